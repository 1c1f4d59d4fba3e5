use std::collections::BTreeMap;

use outlast_metrics::Metric;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Error;
use crate::language::limits;

/// How to run a plan: the flags `--exact`, `--precision` and `--intervals` of `outlast run`.
///
/// ```
/// use outlast::{Plan, Runner, metrics::Metric, solve::RunOptions};
///
/// let plan = Plan::from_toml(r#"returns.model = "lognormal""#)?;
/// let options = RunOptions::from_value(serde_json::json!({ "exact": true }))?;
/// let results = Runner::new().run_with(&plan, &options)?;
/// assert!(results.strategies[6].error[&Metric::FailureRate] < 1e-4);
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table of keys")]
#[non_exhaustive]
pub struct RunOptions {
    /// Scores by a recursion over a grid of wealth, in place of paths.
    pub exact: bool,
    /// Runs as many paths as it takes for each of these metrics' 95% intervals to reach no further
    /// than this from its value.
    #[serde(deserialize_with = "limits::limits")]
    pub precision: BTreeMap<Metric, f64>,
    /// Resamples a replayed history, for intervals and the odds of each pick. A simulation has its
    /// intervals anyway, and this only has a report show them.
    pub intervals: bool,
    /// How many histories to make; 1,000 by default.
    pub histories: Option<u32>,
    /// The consecutive years that stay together in them; 10 by default.
    pub block: Option<u32>,
}

impl RunOptions {
    /// Reads JSON, with errors that name the key.
    pub fn from_value(value: Value) -> Result<Self, Error> {
        limits::read(value)
    }
}
