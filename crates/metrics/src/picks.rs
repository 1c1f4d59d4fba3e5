use std::cmp::Ordering;

use crate::{Metric, Scores};

/// Values that differ by less than this share are tied: the difference is rounding.
const TIE: f64 = 1e-12;

/// How a strategy that never failed ranks by shortfall years, RAS and D-RAS, which it lacks.
///
/// ```
/// assert_eq!(outlast_metrics::NeverFailed::default(), outlast_metrics::NeverFailed::RankFirst);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NeverFailed {
    /// First, since the ratios tend to infinity as failures vanish. Expected years break ties.
    #[default]
    RankFirst,
    /// Not at all, as in the papers.
    PassOver,
}

/// A tier, and a value within it. Higher is better in both; `None` ranks last.
fn rank(metric: Metric, scores: &Scores, never_failed: NeverFailed) -> Option<(u8, f64)> {
    let needs_failures = matches!(metric, Metric::ShortfallYears | Metric::Ras | Metric::DRas);
    if needs_failures && scores.failure_rate == 0.0 && never_failed == NeverFailed::RankFirst {
        return Some((1, scores.expected_years.unwrap_or(0.0)));
    }
    scores.get(metric).map(|value| (0, if metric.higher_is_better() { value } else { -value }))
}

fn order(a: (u8, f64), b: (u8, f64)) -> Ordering {
    let is_tied = (a.1 - b.1).abs() <= TIE * a.1.abs().max(b.1.abs());
    a.0.cmp(&b.0).then(if is_tied { Ordering::Equal } else { a.1.total_cmp(&b.1) })
}

/// `Greater` if `a` is better than `b` by the metric. A strategy without a value ranks last, except
/// as [`NeverFailed::RankFirst`] says.
///
/// ```
/// use outlast_metrics::{Metric, Scores, compare};
///
/// let mut risky = Scores::default();
/// risky.failure_rate = 0.1;
/// assert!(compare(Metric::FailureRate, &Scores::default(), &risky).is_gt());
/// ```
pub fn compare(metric: Metric, a: &Scores, b: &Scores) -> Ordering {
    match [a, b].map(|scores| rank(metric, scores, NeverFailed::RankFirst)) {
        [Some(a), Some(b)] => order(a, b),
        [a, b] => a.is_some().cmp(&b.is_some()),
    }
}

/// The places of the best strategies by a metric, with all ties. Empty if none has a value.
///
/// ```
/// use outlast_metrics::{Metric, NeverFailed, Scores, picks};
///
/// let mut strategies = vec![Scores::default(); 3];
/// strategies[1].failure_rate = 0.1;
/// assert_eq!(picks(Metric::FailureRate, &strategies, NeverFailed::RankFirst), [0, 2]);
/// ```
pub fn picks<'a>(
    metric: Metric,
    strategies: impl IntoIterator<Item = &'a Scores>,
    never_failed: NeverFailed,
) -> Vec<usize> {
    let ranked = strategies.into_iter().enumerate();
    let ranked: Vec<_> = ranked
        .filter_map(|(place, scores)| Some((place, rank(metric, scores, never_failed)?)))
        .collect();
    let best =
        ranked.iter().map(|(_, rank)| *rank).max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    ranked
        .iter()
        .filter(|(_, rank)| best.is_some_and(|best| order(*rank, best).is_eq()))
        .map(|(place, _)| *place)
        .collect()
}

/// The places of the (risk, reward) points that no other matches in both and beats in one: Smith
/// and Gould's frontier of shortfall probability against median bequest.
///
/// ```
/// let points = [(0.0, 0.0), (0.5, 0.4), (1.0, 1.0), (0.6, 0.4)];
/// assert_eq!(outlast_metrics::frontier(&points), [0, 1, 2]);
/// ```
pub fn frontier(points: &[(f64, f64)]) -> Vec<usize> {
    let beats = |a: &(f64, f64), b: &(f64, f64)| a.0 <= b.0 && a.1 >= b.1 && a != b;
    (0..points.len())
        .filter(|place| !points.iter().any(|other| beats(other, &points[*place])))
        .collect()
}
