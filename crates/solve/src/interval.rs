//! 95% intervals for a simulation's scores.

use outlast_metrics::{Metric, Scores, Unit};

/// The normal quantile that leaves 2.5% above it.
pub(crate) const Z: f64 = 1.959_963_984_540_054;

/// The low and high ends of a 95% interval. An end that is `None` is unbounded.
///
/// See [`interval`] for an example.
pub type Interval = [Option<f64>; 2];

/// A metric's 95% interval, if it was scored on so many independent paths and has a standard error.
///
/// Probabilities get Wilson's interval, which holds for rare events too. Ratios that divide by the
/// failures get one that is even in their logarithm.
///
/// ```
/// use outlast_metrics::{Metric, Scores};
///
/// let mut never_failed = Scores::default();
/// never_failed.standard_error.insert(Metric::FailureRate, Some(0.0));
/// let [low, high] = outlast_solve::interval(Metric::FailureRate, &never_failed, 1_000).unwrap();
/// assert_eq!((low, format!("{:.4}", high.unwrap())), (Some(0.0), "0.0038".into()));
/// ```
pub fn interval(metric: Metric, scores: &Scores, paths: u64) -> Option<Interval> {
    let (value, reach) = (scores.get(metric)?, Z * scores.standard_error_of(metric)?);
    let ends = match metric {
        _ if metric.unit() == Unit::Probability => wilson(value, paths),
        Metric::SuccessToVariability if value > 0.0 => {
            let success = 1.0 - scores.failure_rate;
            wilson(success, paths).map(|end| end * value / success)
        }
        Metric::Ras | Metric::DRas if value > 0.0 => {
            [-reach, reach].map(|reach| value * libm::exp(reach / value))
        }
        Metric::Utility | Metric::Coverage => [value - reach, value + reach],
        _ => [(value - reach).max(0.0), value + reach],
    };
    Some(ends.map(|end| Some(end).filter(|end| end.is_finite())))
}

fn wilson(share: f64, paths: u64) -> [f64; 2] {
    let (paths, pull) = (paths as f64, Z * Z / paths as f64);
    let reach = Z * (share * (1.0 - share) / paths + pull / (4.0 * paths)).sqrt();
    let end = |reach: f64| (share + pull / 2.0 + reach) / (1.0 + pull);
    [end(-reach).clamp(0.0, share), end(reach).clamp(share, 1.0)]
}
