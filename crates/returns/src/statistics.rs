use statrs::statistics::Statistics as _;

/// Summary statistics of yearly returns, as in Estrada's Exhibit A1. All are fractions.
///
/// ```
/// let statistics = outlast_returns::Statistics::of(&[1.0, -0.5]).unwrap();
/// assert_eq!(statistics.mean, 0.25);
/// assert!(statistics.geometric_mean.abs() < 1e-15);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The arithmetic mean (AM).
    pub mean: f64,
    /// The compound yearly return (GM).
    pub geometric_mean: f64,
    /// The standard deviation, over n − 1 (SD).
    pub sd: f64,
    /// The root mean square of losses, over all n years (SSD).
    pub semideviation: f64,
    /// The worst year.
    pub min: f64,
    /// The best year.
    pub max: f64,
}

impl Statistics {
    /// `None` unless there are two or more returns, all finite and none below −1.
    pub fn of(returns: &[f64]) -> Option<Self> {
        let valid =
            returns.len() >= 2 && returns.iter().all(|value| (-1.0..f64::INFINITY).contains(value));
        valid.then(|| Self {
            mean: returns.mean(),
            geometric_mean: libm::expm1(
                returns.iter().map(|value| libm::log1p(*value)).sum::<f64>() / returns.len() as f64,
            ),
            sd: returns.std_dev(),
            semideviation: returns.iter().map(|value| f64::min(*value, 0.0)).quadratic_mean(),
            min: statrs::statistics::Statistics::min(returns),
            max: statrs::statistics::Statistics::max(returns),
        })
    }
}
