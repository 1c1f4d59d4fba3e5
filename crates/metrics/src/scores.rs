use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::risk_adjusted::ratio;
use crate::totals::Total;
use crate::{Error, MAX_PATHS, Metric, RiskAdjusted, Summary, standard_error};

/// Every metric of one strategy. Shares are fractions, and amounts are in today's money. A value
/// with nothing to average, or a zero divisor, is `None`.
///
/// ```
/// use outlast_metrics::{Metric, Outcome, Scoring, Summary};
///
/// let mut summary = Summary::new(Scoring::default());
/// summary.add(&Outcome::of_fixed_spending(30, 0.0, 240.0, 40.0)?)?;
/// let scores = summary.scores()?;
/// assert_eq!((scores.get(Metric::Coverage), scores.shortfall_years), (Some(1.2), None));
/// # Ok::<(), outlast_metrics::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Scores {
    /// The share of paths with an unpaid year (F).
    pub failure_rate: f64,
    /// Mean unpaid years of the paths that fail (S_Y).
    pub shortfall_years: Option<f64>,
    /// Mean years sustained of the paths that fail (Y_S-F).
    pub years_sustained_failure: Option<f64>,
    /// Mean years sustained of the paths that succeed (Y_S-S).
    pub years_sustained_success: Option<f64>,
    /// See [`RiskAdjusted::expected_years`].
    pub expected_years: Option<f64>,
    /// See [`RiskAdjusted::sd_years`].
    pub sd_years: Option<f64>,
    /// See [`RiskAdjusted::semideviation_mean`].
    pub semideviation_mean: Option<f64>,
    /// See [`RiskAdjusted::semideviation_horizon`].
    pub semideviation_horizon: Option<f64>,
    /// Risk-adjusted success (RAS).
    pub ras: Option<f64>,
    /// Downside risk-adjusted success (D-RAS).
    pub d_ras: Option<f64>,
    /// The mean coverage ratio.
    pub coverage: Option<f64>,
    /// The mean utility of the coverage ratio; absent if a path's is −∞.
    pub utility: Option<f64>,
    /// The share of paths with a shortfall.
    pub shortfall_probability: f64,
    /// The median bequest of all paths, failures included.
    pub median_bequest: Option<f64>,
    /// Blanchett's ratio. See [`with_volatility`](Self::with_volatility).
    pub success_to_variability: Option<f64>,
    /// The earliest first unpaid year of any path, counted from 1.
    pub earliest_failure_year: Option<u32>,
    /// The mean first unpaid year of the paths that fail, counted from 1.
    pub mean_failure_year: Option<f64>,
    /// What was spent, if every path recorded it.
    pub spending_statistics: Option<SpendingScores>,
    /// Each metric's standard error, where it has one.
    pub standard_error: BTreeMap<Metric, Option<f64>>,
}

/// What flexible spending cost, in today's money a year and before any survivor's drop.
///
/// ```
/// let spending = outlast_metrics::SpendingScores::default();
/// assert!(spending.lowest_5th_percentile <= spending.lowest_median);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SpendingScores {
    /// The median over paths of a path's lowest spending.
    pub lowest_median: f64,
    /// Its 5th percentile.
    pub lowest_5th_percentile: f64,
    /// The median over paths of a path's mean spending.
    pub mean_median: f64,
    /// Its 5th percentile.
    pub mean_5th_percentile: f64,
    /// The share of paths on which spending falls more than 10% below the first year's plan.
    pub cut_probability: f64,
}

impl Scores {
    pub(crate) fn of(summary: &Summary) -> Result<Self, Error> {
        let paths = match summary.paths {
            0 => return Err(Error::Empty),
            paths if paths > MAX_PATHS => return Err(Error::TooManyPaths),
            paths => paths as f64,
        };
        let total = |total| summary.totals.get(total).ok_or(Error::Overflow);
        let has_years = total(Total::WithoutYearsSustained)? == 0.0;
        let sums = [
            total(Total::Failures)?,
            total(Total::SustainedInFailure)?,
            total(Total::SustainedInSuccess)?,
            total(Total::Unpaid)?,
        ];
        let earliest_failure_year =
            Some(summary.earliest_failure_year).filter(|year| (1..u32::MAX).contains(year));
        let [median, median_error] =
            standard_error::median_bequest(summary).ok_or(Error::Overflow)?;
        let mut scores = Self {
            coverage: has_years.then_some(total(Total::Coverage)? / paths),
            utility: summary
                .totals
                .get(Total::Utility)
                .filter(|_| has_years)
                .map(|sum| sum / paths),
            shortfall_probability: total(Total::Shortfalls)? / paths,
            median_bequest: Some(median),
            earliest_failure_year,
            mean_failure_year: earliest_failure_year
                .and(ratio(total(Total::FailureYear)?, sums[0])),
            spending_statistics: SpendingScores::of(summary),
            ..Self::of_sums(sums, paths, has_years)
        };
        scores.standard_error = standard_error::of(summary, sums, &scores, median_error);
        Ok(scores)
    }

    /// Estrada's metrics, from sums over paths: of failures, of years sustained in failure and in
    /// success, and of unpaid years.
    pub(crate) fn of_sums(
        [failures, in_failure, in_success, unpaid]: [f64; 4],
        paths: f64,
        has_years: bool,
    ) -> Self {
        let (failure_rate, shortfall_years) = (failures / paths, ratio(unpaid, failures));
        let in_failure = ratio(in_failure, failures).filter(|_| has_years);
        let in_success = ratio(in_success, paths - failures).filter(|_| has_years);
        let adjusted =
            RiskAdjusted::new(failure_rate, shortfall_years, in_failure, in_success).ok();
        Self {
            failure_rate,
            shortfall_years,
            years_sustained_failure: in_failure,
            years_sustained_success: in_success,
            expected_years: adjusted.map(|adjusted| adjusted.expected_years),
            sd_years: adjusted.map(|adjusted| adjusted.sd_years),
            semideviation_mean: adjusted.map(|adjusted| adjusted.semideviation_mean),
            semideviation_horizon: Some(failure_rate.sqrt() * shortfall_years.unwrap_or(0.0)),
            ras: adjusted.and_then(|adjusted| adjusted.ras),
            d_ras: adjusted.and_then(|adjusted| adjusted.d_ras),
            ..Self::default()
        }
    }

    /// Adds Blanchett's success-to-variability ratio: the success rate over `sd`, the standard
    /// deviation of the portfolio's yearly return.
    pub fn with_volatility(mut self, sd: f64) -> Self {
        self.success_to_variability = ratio(1.0 - self.failure_rate, sd);
        let error = self.standard_error_of(Metric::FailureRate).and_then(|error| ratio(error, sd));
        self.standard_error.insert(Metric::SuccessToVariability, error);
        self
    }

    /// For paths that are not independent, such as overlapping periods of history.
    pub fn without_standard_errors(mut self) -> Self {
        self.standard_error.values_mut().for_each(|error| *error = None);
        self
    }

    /// A metric's standard error, if it has one.
    pub fn standard_error_of(&self, metric: Metric) -> Option<f64> {
        self.standard_error.get(&metric).copied().flatten()
    }

    /// A metric's value, if it has one.
    pub fn get(&self, metric: Metric) -> Option<f64> {
        match metric {
            Metric::FailureRate => Some(self.failure_rate),
            Metric::ShortfallYears => self.shortfall_years,
            Metric::YearsSustainedFailure => self.years_sustained_failure,
            Metric::YearsSustainedSuccess => self.years_sustained_success,
            Metric::ExpectedYears => self.expected_years,
            Metric::SdYears => self.sd_years,
            Metric::SemideviationMean => self.semideviation_mean,
            Metric::SemideviationHorizon => self.semideviation_horizon,
            Metric::Ras => self.ras,
            Metric::DRas => self.d_ras,
            Metric::Coverage => self.coverage,
            Metric::Utility => self.utility,
            Metric::ShortfallProbability => Some(self.shortfall_probability),
            Metric::MedianBequest => self.median_bequest,
            Metric::SuccessToVariability => self.success_to_variability,
        }
    }
}

impl SpendingScores {
    fn of(summary: &Summary) -> Option<Self> {
        if summary.paths_with_spending < summary.paths {
            return None;
        }
        let [lowest_median, lowest_5th_percentile] =
            summary.lowest_spending.quantiles([0.5, 0.05])?;
        let [mean_median, mean_5th_percentile] = summary.mean_spending.quantiles([0.5, 0.05])?;
        let cut_probability = summary.totals.get(Total::Cuts)? / summary.paths as f64;
        Some(Self {
            lowest_median,
            lowest_5th_percentile,
            mean_median,
            mean_5th_percentile,
            cut_probability,
        })
    }
}
