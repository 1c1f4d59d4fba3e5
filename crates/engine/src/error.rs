use crate::MAX_STRATEGIES;

/// Why a study cannot be made or run.
///
/// ```
/// let error = outlast_engine::Mix::new([("stocks", 0.6), ("bonds", 0.3)]).unwrap_err();
/// assert_eq!(error.to_string(), "the weights sum to 90%; they must sum to 100%");
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error(transparent)]
    Parameter(#[from] outlast_spending::Error),
    #[error("the weights sum to {}%; they must sum to 100%", (.0 * 100.0) as f32)]
    WeightSum(f64),
    #[error("the allocation holds {name:?}, which the returns lack; their assets are: {}", known.join(", "))]
    #[non_exhaustive]
    UnknownAsset { name: String, known: Vec<String> },
    #[error("a glide needs at least one point, with years from 1 that go up")]
    GlidePoints,
    #[error("in year {year} of the policy, {problem}")]
    #[non_exhaustive]
    Policy { year: usize, problem: String },
    #[error(
        "there are {0} strategies (spending rules times allocations); give 1 to {MAX_STRATEGIES}"
    )]
    StrategyCount(usize),
    #[error(
        "a spending rule needs CAPE, which these returns do not have; replay or bootstrap a history that has it"
    )]
    NoCape,
    #[error(
        "the floor of {floor:.0} is above the ceiling of {ceiling:.0}; lower the floor or raise the ceiling"
    )]
    #[non_exhaustive]
    FloorAboveCeiling { rule: usize, floor: f64, ceiling: f64 },
    #[error("there is no {what} {index}; counted from zero, the last is {last}")]
    #[non_exhaustive]
    NoSuch { what: &'static str, index: u64, last: u64 },
    #[error("the return model drew a return that is not a finite number")]
    NotFinite,
    #[error(transparent)]
    Metrics(#[from] outlast_metrics::Error),
    #[error("the run was stopped")]
    Stopped,
}

impl Error {
    pub(crate) fn unless_exists(what: &'static str, index: u64, count: u64) -> Result<(), Self> {
        if index < count { Ok(()) } else { Err(Self::NoSuch { what, index, last: count - 1 }) }
    }
}
