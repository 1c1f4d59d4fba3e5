//! Metrics and limits in plain words.

use outlast_metrics::{Metric, Scores};
use outlast_solve::Limit;

use super::Request;
use crate::words::{decimal, list, money, percent};

pub(crate) fn is_probability(metric: Metric) -> bool {
    matches!(metric, Metric::FailureRate | Metric::ShortfallProbability)
}

/// A metric's value with its unit, and enough decimals to compare answers by. No part of the
/// stable interface.
///
/// ```
/// use outlast::{metrics::Metric, solve::figure};
///
/// assert_eq!(figure(Metric::FailureRate, Some(0.05)), "5.00%");
/// assert_eq!(figure(Metric::Ras, None), "n/a");
/// ```
pub fn figure(metric: Metric, value: Option<f64>) -> String {
    match (metric, value) {
        (_, None) => "n/a".into(),
        (_, Some(value)) if is_probability(metric) => format!("{:.2}%", value * 100.0),
        (Metric::MedianBequest, Some(value)) => money(value),
        (Metric::Utility | Metric::Coverage, Some(value)) if value.abs() < 100.0 => {
            format!("{value:.4}")
        }
        (_, Some(value)) if value.abs() < 1e7 => format!("{value:.2}"),
        (_, Some(value)) => format!("{value:.2e}"),
    }
}

fn describe(limit: &Limit) -> String {
    let value = match limit.metric {
        metric if is_probability(metric) => percent(limit.value),
        Metric::MedianBequest => money(limit.value),
        _ => decimal(limit.value, 6),
    };
    format!("{} at {} {value}", limit.metric.name(), if limit.is_most { "most" } else { "least" })
}

impl Request {
    /// The limits in plain words, such as `failure rate at most 5%`.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn describe_limits(&self) -> String {
        list(&self.limits().iter().map(describe).collect::<Vec<_>>())
    }

    /// Says that no `kind` of thing meets the limits, and how near `nearest` comes.
    pub(super) fn unmet(&self, kind: &str, nearest: &str, scores: &Scores) -> String {
        let value = |limit: &Limit| {
            format!("{} {}", limit.metric.name(), figure(limit.metric, scores.get(limit.metric)))
        };
        let values = list(&self.limits().iter().map(value).collect::<Vec<_>>());
        format!(
            "no {kind} gives {}; the nearest is {nearest}, with {values}",
            self.describe_limits()
        )
    }
}
