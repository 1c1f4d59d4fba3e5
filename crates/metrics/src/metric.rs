use serde::{Deserialize, Serialize};

use crate::Error;

/// A way to score a strategy. Each names a field of [`Scores`](crate::Scores).
///
/// ```
/// let metric: outlast_metrics::Metric = "d_ras".parse()?;
/// assert_eq!(metric.name(), "downside risk-adjusted success");
/// assert!(metric.higher_is_better());
/// # Ok::<(), outlast_metrics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "`explanation` documents each variant")]
pub enum Metric {
    FailureRate,
    ShortfallYears,
    YearsSustainedFailure,
    YearsSustainedSuccess,
    ExpectedYears,
    SdYears,
    SemideviationMean,
    SemideviationHorizon,
    Ras,
    DRas,
    Coverage,
    Utility,
    ShortfallProbability,
    MedianBequest,
    SuccessToVariability,
}

impl Metric {
    /// Every metric.
    pub const ALL: &[Self] = &[
        Self::FailureRate,
        Self::ShortfallYears,
        Self::YearsSustainedFailure,
        Self::YearsSustainedSuccess,
        Self::ExpectedYears,
        Self::SdYears,
        Self::SemideviationMean,
        Self::SemideviationHorizon,
        Self::Ras,
        Self::DRas,
        Self::Coverage,
        Self::Utility,
        Self::ShortfallProbability,
        Self::MedianBequest,
        Self::SuccessToVariability,
    ];

    /// The metrics that are meant for choosing a strategy. The others are their parts.
    pub const HEADLINE: &[Self] = &[
        Self::FailureRate,
        Self::ShortfallYears,
        Self::Ras,
        Self::DRas,
        Self::Coverage,
        Self::Utility,
        Self::ShortfallProbability,
        Self::MedianBequest,
        Self::SuccessToVariability,
    ];

    /// The key in JSON and on the command line, such as `failure_rate`.
    pub fn key(self) -> &'static str {
        self.words()[0]
    }

    /// The name in plain words, in lower case.
    pub fn name(self) -> &'static str {
        self.words()[1]
    }

    /// What it measures, in one line.
    pub fn explanation(self) -> &'static str {
        self.words()[2]
    }

    fn words(self) -> [&'static str; 3] {
        match self {
            Self::FailureRate => {
                ["failure_rate", "failure rate", "How often a year's spending cannot be paid"]
            }
            Self::ShortfallYears => [
                "shortfall_years",
                "shortfall years",
                "Years left unpaid, on average, when it fails",
            ],
            Self::YearsSustainedFailure => [
                "years_sustained_failure",
                "years sustained in failure",
                "Years of spending paid when it fails",
            ],
            Self::YearsSustainedSuccess => [
                "years_sustained_success",
                "years sustained in success",
                "Years paid or left as a bequest when it succeeds",
            ],
            Self::ExpectedYears => {
                ["expected_years", "expected years", "Years paid or left as a bequest, on average"]
            }
            Self::SdYears => [
                "sd_years",
                "standard deviation of years",
                "The spread between failure and success, in years",
            ],
            Self::SemideviationMean => [
                "semideviation_mean",
                "semideviation below the mean",
                "That spread, below the expected years only",
            ],
            Self::SemideviationHorizon => [
                "semideviation_horizon",
                "semideviation below the horizon",
                "That spread, below the length of retirement only",
            ],
            Self::Ras => {
                ["ras", "risk-adjusted success", "Expected years per year of spread (RAS)"]
            }
            Self::DRas => [
                "d_ras",
                "downside risk-adjusted success",
                "As RAS, with only unpaid years as risk",
            ],
            Self::Coverage => {
                ["coverage", "coverage ratio", "Years the money covers, over years needed"]
            }
            Self::Utility => {
                ["utility", "utility", "Coverage, with a lack weighed above a surplus"]
            }
            Self::ShortfallProbability => [
                "shortfall_probability",
                "shortfall probability",
                "How often wealth halves (or falls as you set)",
            ],
            Self::MedianBequest => {
                ["median_bequest", "median bequest", "What is left at the end, in the middle case"]
            }
            Self::SuccessToVariability => [
                "success_to_variability",
                "success-to-variability",
                "Success rate over the size of yearly swings",
            ],
        }
    }

    /// Whether a strategy is better for scoring higher.
    pub fn higher_is_better(self) -> bool {
        use Metric::*;
        !matches!(
            self,
            FailureRate
                | ShortfallYears
                | SdYears
                | SemideviationMean
                | SemideviationHorizon
                | ShortfallProbability
        )
    }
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

impl std::fmt::Display for Metric {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.key())
    }
}
