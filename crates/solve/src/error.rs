/// Why a question cannot be answered. A goal that cannot be met is an answer, not an error.
///
/// ```
/// let error = outlast_solve::Bounds::new([("stocks", 0.6, 1.0), ("bonds", 0.5, 1.0)]).unwrap_err();
/// assert!(error.to_string().contains("110%"));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The engine refused a study, or was stopped.
    #[error(transparent)]
    Engine(#[from] outlast_engine::Error),
    /// The question is out of range, or does not fit the study.
    #[error("{0}")]
    Question(String),
    /// Wealth and who is alive are not the study's whole state, so the recursion cannot follow it.
    #[error("the recursion follows only wealth and who is alive, but {0}")]
    NotExact(Obstacle),
}

macro_rules! through_engine {
    ($($error:ty),*) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                Self::Engine(error.into())
            }
        }
    )*};
}

through_engine!(outlast_metrics::Error, outlast_spending::Error);

impl From<outlast_household::Error> for Error {
    fn from(error: outlast_household::Error) -> Self {
        Self::Question(error.to_string())
    }
}

/// What keeps a study from the recursion. See [`exact`](crate::exact) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Obstacle {
    #[error("these returns are not independent and alike from year to year")]
    Returns,
    /// With the rule's place among the study's.
    #[error("this spending rule depends on earlier years too")]
    Rule(usize),
    #[error("years of saving give each path its own wealth at retirement")]
    Saving,
    #[error("an amount that is not indexed depends on each path's inflation too")]
    Inflation,
    #[error(
        "utility follows from those only if spending is fixed, nothing is paid after a failure, and any partial years have the kinked utility"
    )]
    Utility,
    /// With the feature's name.
    #[error("it cannot follow this plan's {}", .0.to_lowercase().replace('_', " "))]
    Feature(&'static str),
}
