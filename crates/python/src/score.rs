//! The papers' metrics, for outcomes that were made elsewhere.

use outlast::Runner;
use outlast::metrics::{Outcome, Scoring, Summary, Utility};
use pyo3::prelude::*;

use crate::failure::Failure;
use crate::returns::floats;
use crate::work::interruptible;

/// Each row of `outcomes` has the years, unpaid years, bequest, withdrawal and shortfall flag.
#[pyfunction]
pub fn score(
    py: Python<'_>,
    outcomes: &[u8],
    gamma: f64,
    penalty: Option<f64>,
    last_years: Option<u32>,
    independent: bool,
) -> PyResult<String> {
    interruptible(py, &Runner::new(), |runner| {
        let utility =
            penalty.map_or(Utility::power(gamma), |penalty| Utility::kinked(gamma, penalty))?;
        let scoring =
            last_years.into_iter().try_fold(Scoring::new(utility), Scoring::over_last_years)?;
        let (mut summary, outcomes) = (Summary::new(scoring), floats(outcomes));
        for (path, &[years, unpaid, bequest, withdrawal, shortfall]) in
            outcomes.as_chunks().0.iter().enumerate()
        {
            if runner.control().is_stopped() {
                return Err(outlast::engine::Error::Stopped.into());
            }
            let mut outcome = Outcome::of_fixed_spending(years as u32, unpaid, bequest, withdrawal)
                .map_err(|error| Failure::new(format!("the outcome at index {path}: {error}")))?;
            outcome.shortfall = shortfall != 0.0;
            summary.add(&outcome)?;
        }
        let scores = summary.scores()?;
        let scores = if independent { scores } else { scores.without_standard_errors() };
        Ok(serde_json::to_string(&scores)?)
    })
}
