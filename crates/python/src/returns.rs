//! The caller's own returns, read once for all the plans that use them.

use std::path::PathBuf;

use outlast::{DataFile, GivenPaths, Plan, Runner};
use pyo3::prelude::*;

use crate::failure::Failure;

/// What a plan's `returns.data` calls the caller's table, and the caller's array.
const HISTORY: &str = "<history>";
const SCENARIOS: &str = "<scenarios>";

/// The assets' names, the number of years, and the returns.
type Scenarios<'a> = (Vec<String>, usize, &'a [u8]);

#[pyclass(frozen, module = "outlast._native")]
pub struct Returns {
    runner: Runner,
    name: Option<&'static str>,
}

#[pymethods]
impl Returns {
    #[new]
    fn new(
        py: Python<'_>,
        history: Option<&str>,
        scenarios: Option<Scenarios<'_>>,
    ) -> Result<Self, Failure> {
        let runner = Runner::new();
        py.detach(|| {
            Ok(match (history, scenarios) {
                (Some(csv), _) => Self {
                    runner: runner.with_file(DataFile::new(HISTORY, csv)),
                    name: Some(HISTORY),
                },
                (_, Some((assets, years, bytes))) => Self {
                    runner: runner
                        .with_paths(SCENARIOS, GivenPaths::new(assets, years, floats(bytes))?),
                    name: Some(SCENARIOS),
                },
                _ => Self { runner, name: None },
            })
        })
    }
}

impl Returns {
    /// A plan, from its file or else its JSON, that uses these returns, and a runner that has them.
    pub fn load(
        &self,
        document: &str,
        path: Option<PathBuf>,
        threads: Option<usize>,
    ) -> Result<(Plan, Runner), Failure> {
        let mut plan = path.map_or_else(|| Plan::from_json(document), Plan::from_path)?;
        if let Some(name) = self.name {
            plan.set_value("returns.data", name.into())?;
        }
        Ok((plan, threads.into_iter().fold(self.runner.clone(), Runner::threads)))
    }
}

/// The numbers of a little-endian array.
pub fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|number| f64::from_le_bytes(*number)).collect()
}
