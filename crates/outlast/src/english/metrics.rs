//! Metrics and limits in plain words.

use outlast_metrics::{Metric, Scores, Unit};
use outlast_solve::Limit;

use super::words::{decimal, list, money, percent};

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
    let Some(value) = value else { return "n/a".into() };
    let is_near_one = matches!(metric, Metric::Utility | Metric::Coverage);
    match metric.unit() {
        Unit::Probability => format!("{:.2}%", value * 100.0),
        Unit::Money => money(value),
        Unit::Ratio if is_near_one && value.abs() < 100.0 => format!("{value:.4}"),
        Unit::Years | Unit::Ratio if value.abs() < 1e7 => format!("{value:.2}"),
        Unit::Years | Unit::Ratio => format!("{value:.2e}"),
    }
}

/// Such as `failure rate at most 5%`.
pub fn limits(limits: &[Limit]) -> String {
    let describe = |limit: &Limit| {
        let value = match limit.metric.unit() {
            Unit::Probability => percent(limit.value),
            Unit::Money => money(limit.value),
            Unit::Years | Unit::Ratio => decimal(limit.value, 6),
        };
        let side = if limit.is_most { "most" } else { "least" };
        format!("{} at {side} {value}", limit.metric.name())
    };
    list(&Vec::from_iter(limits.iter().map(describe)))
}

/// Says that no `kind` of thing meets the `wanted` limits, and how near `nearest` comes.
pub fn unmet(wanted: &[Limit], kind: &str, nearest: &str, scores: &Scores) -> String {
    let value = |limit: &Limit| {
        format!("{} {}", limit.metric.name(), figure(limit.metric, scores.get(limit.metric)))
    };
    let values = list(&Vec::from_iter(wanted.iter().map(value)));
    format!("no {kind} gives {}; the nearest is {nearest}, with {values}", limits(wanted))
}
