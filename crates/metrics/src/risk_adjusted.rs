use crate::Error;
use crate::error::within;

/// Estrada's risk-adjusted success and its parts. All but the two ratios are in years.
///
/// Years sustained is here the papers' variable with two values, its mean in failure and its mean
/// in success, so `sd_years` is not the standard deviation over paths.
///
/// ```
/// // The US at 70% stocks, in Estrada's Exhibit A2.
/// let success = outlast_metrics::RiskAdjusted::new(3.0 / 86.0, Some(2.7), Some(27.3), Some(82.0))?;
/// assert_eq!(format!("{:.1}", success.ras.unwrap()), "8.0");
/// # Ok::<(), outlast_metrics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RiskAdjusted {
    /// Expected years sustained (E).
    pub expected_years: f64,
    /// Their standard deviation (SD).
    pub sd_years: f64,
    /// Their semideviation below the mean (SSD_E).
    pub semideviation_mean: f64,
    /// Their semideviation below the length of retirement (SSD_L).
    pub semideviation_horizon: f64,
    /// E ÷ SD; absent if SD is zero.
    pub ras: Option<f64>,
    /// E ÷ SSD_L; absent if no path failed.
    pub d_ras: Option<f64>,
}

impl RiskAdjusted {
    /// From F, S_Y, Y_S-F and Y_S-S. A mean may be absent only if there is nothing to average.
    pub fn new(
        failure_rate: f64,
        shortfall_years: Option<f64>,
        years_sustained_failure: Option<f64>,
        years_sustained_success: Option<f64>,
    ) -> Result<Self, Error> {
        let failure = within("the failure rate", failure_rate, 0.0, 1.0)?;
        let mean = |name, value: Option<f64>, share: f64| match value {
            None if share == 0.0 => Ok(0.0),
            None => Err(Error::Missing(name)),
            Some(value) => within(name, value, 0.0, f64::INFINITY),
        };
        let shortfall_years = mean("the number of shortfall years", shortfall_years, failure)?;
        let in_failure =
            mean("the number of years sustained in failure", years_sustained_failure, failure)?;
        let in_success = mean(
            "the number of years sustained in success",
            years_sustained_success,
            1.0 - failure,
        )?;

        let expected_years = failure * in_failure + (1.0 - failure) * in_success;
        let sd_years = (failure * (1.0 - failure)).sqrt() * (in_success - in_failure).abs();
        let semideviation_horizon = failure.sqrt() * shortfall_years;
        Ok(Self {
            expected_years,
            sd_years,
            semideviation_mean: failure.sqrt() * (expected_years - in_failure).abs(),
            semideviation_horizon,
            ras: ratio(expected_years, sd_years),
            d_ras: ratio(expected_years, semideviation_horizon),
        })
    }
}

/// Absent where the divisor is zero.
pub(crate) fn ratio(dividend: f64, divisor: f64) -> Option<f64> {
    Some(dividend / divisor).filter(|ratio| ratio.is_finite())
}
