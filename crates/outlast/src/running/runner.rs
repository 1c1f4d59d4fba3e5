use std::collections::BTreeMap;
use std::sync::Arc;

use outlast_engine::{Control, Progress};
use outlast_returns::History;

use crate::language::sources::Sources;
use crate::{Error, GivenPaths, Plan, Prepared};

/// Runs plans: on how many threads, with what progress, and with which data beside the bundled.
///
/// ```
/// use outlast::{Plan, Runner, returns::History};
///
/// let steady = History::new(1900, [("stocks", [0.05; 40]), ("bonds", [0.02; 40])])?;
/// let runner = Runner::new().threads(1).with_histories("steady", vec![steady]);
/// let results = runner.run(&Plan::from_toml(r#"returns.data = "steady""#)?)?;
/// assert_eq!(results.paths, 11);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Runner {
    control: Control,
    histories: BTreeMap<String, Arc<[History]>>,
    #[cfg(feature = "files")]
    held_files: Vec<crate::DataFile>,
    paths: BTreeMap<String, GivenPaths>,
    refuses_files: bool,
}

impl Runner {
    /// Runs on all cores, and reads the files that a plan names.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses at most this many threads. The result is the same for any number.
    pub fn threads(self, threads: usize) -> Self {
        Self { control: self.control.threads(threads), ..self }
    }

    /// Calls `report` as work gets done, from any thread.
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { control: self.control.on_progress(report), ..self }
    }

    /// Ends a run, with an error that [is stopped](Error::is_stopped), soon after `stop` says yes.
    pub fn stop_when(self, stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { control: self.control.stop_when(stop), ..self }
    }

    /// Makes `data = name` in a plan mean these histories, of which `country` picks one by name.
    pub fn with_histories(mut self, name: impl Into<String>, histories: Vec<History>) -> Self {
        self.histories.insert(name.into(), histories.into());
        self
    }

    /// Makes the file's name in a plan mean this file, which is read as one on disk would be.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    #[cfg(feature = "files")]
    pub fn with_file(mut self, file: crate::DataFile) -> Self {
        self.held_files.insert(0, file);
        self
    }

    /// Makes `data = name` in a plan mean these paths, in place of any model. See [`GivenPaths`].
    pub fn with_paths(mut self, name: impl Into<String>, paths: GivenPaths) -> Self {
        self.paths.insert(name.into(), paths);
        self
    }

    /// Never opens a path that a plan names, for plans that come from others.
    pub fn without_files(self) -> Self {
        Self { refuses_files: true, ..self }
    }

    /// The threads, progress and stopping that the engine is given.
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// Checks a plan, fills in its defaults and loads its data.
    pub fn prepare(&self, plan: &Plan) -> Result<Prepared, Error> {
        Prepared::new(plan, &mut self.sources(plan))
    }

    pub(crate) fn sources<'a>(&'a self, plan: &'a Plan) -> Sources<'a> {
        let sources = Sources::new(
            &self.histories,
            &self.paths,
            (!self.refuses_files).then(|| plan.folder()),
        );
        #[cfg(feature = "files")]
        let sources = sources.holding(&self.held_files);
        sources
    }
}
