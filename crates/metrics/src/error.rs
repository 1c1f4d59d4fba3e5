use crate::{MAX_PATHS, Metric};

/// Why outcomes cannot be scored.
///
/// ```
/// let error = outlast_metrics::Utility::kinked(-1.0, 10.0).unwrap_err();
/// assert_eq!(error.to_string(), "gamma is -1; it must be from 0 to 100");
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("{name} is {value}; it must be {allowed}")]
    #[non_exhaustive]
    Value { name: &'static str, value: f64, allowed: String },
    #[error("{0} is missing, though the failure rate says that there is one; give it")]
    Missing(&'static str),
    #[error("there are no outcomes to score; add at least one")]
    Empty,
    #[error("a summary holds at most {MAX_PATHS} paths; score them in several")]
    TooManyPaths,
    #[error("the summaries were scored with different settings; merge only those of one study")]
    DifferentScoring,
    #[error(
        "an amount is not a finite number; check that returns are fractions, and in real terms"
    )]
    Overflow,
    #[error("there is no metric called {0:?}; use one of: {keys}", keys = Metric::ALL.iter().map(|metric| metric.key()).collect::<Vec<_>>().join(", "))]
    UnknownMetric(String),
}

/// Passes a finite value from `least` to `most`.
pub(crate) fn within(name: &'static str, value: f64, least: f64, most: f64) -> Result<f64, Error> {
    if value.is_finite() && (least..=most).contains(&value) {
        return Ok(value);
    }
    let allowed = if most.is_finite() {
        format!("from {least} to {most}")
    } else {
        format!("{least} or more")
    };
    Err(Error::Value { name, value, allowed })
}

impl std::str::FromStr for Metric {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let key = text.to_lowercase().replace('-', "_");
        Self::ALL
            .iter()
            .copied()
            .find(|metric| metric.key() == key)
            .ok_or_else(|| Error::UnknownMetric(text.into()))
    }
}
