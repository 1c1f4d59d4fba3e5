//! One market's scores at the papers' eleven mixes, from a run or from the printed figures.

use anyhow::Result;
use outlast::Results;
use outlast::metrics::{Metric, NeverFailed, RiskAdjusted, Scores, picks};
use statrs::statistics::Statistics;

use super::cell::{Ours, Printed};
use super::published::Rows;

/// Percentages in stocks, in the papers' order.
pub const STOCKS: [u32; 11] = [100, 90, 80, 70, 60, 50, 40, 30, 20, 10, 0];

/// The years of each retirement, and how many of those fit in 1900–2014.
const YEARS: f64 = 30.0;
const PERIODS: f64 = 86.0;

/// Empty for a market without data.
#[derive(Default)]
pub struct Mixes {
    scores: Vec<Scores>,
    /// Each mix's scores at the four extremes that the rounding of its printed inputs allows.
    extremes: Vec<[Scores; 4]>,
}

impl Mixes {
    /// From a run of 0% to 100% stocks in steps of ten.
    pub fn of(results: &Results) -> Self {
        let scores = results.strategies.iter().rev().map(|strategy| strategy.scores.clone());
        Self { scores: scores.collect(), extremes: Vec::new() }
    }

    /// From a market's printed F, S_Y and Y_S-S.
    pub fn recomputed(rows: &Rows) -> Result<Self> {
        let shortfalls = rows.printed("shortfall_years")?;
        let inputs = shortfalls.iter().zip(rows.printed("years_sustained_success")?);
        let mut mixes = Self::default();
        for (percent, (shortfall, success)) in rows.numbers("failure_rate_pct")?.iter().zip(inputs)
        {
            // A failure rate is a count of periods, so its rounding can be undone.
            let failure_rate = (percent / 100.0 * PERIODS).round() / PERIODS;
            let moved = |figure: &Printed, by: f64| Some(figure.value()? + by * figure.rounding());
            let at = |a, b| scores_from(failure_rate, moved(shortfall, a), moved(&success, b));
            mixes.scores.push(at(0.0, 0.0)?);
            mixes.extremes.push([at(-1.0, -1.0)?, at(-1.0, 1.0)?, at(1.0, -1.0)?, at(1.0, 1.0)?]);
        }
        Ok(mixes)
    }

    /// A statistic of the mixes, give or take the sum of what each mix's rounding can do to it.
    pub fn estimate(&self, statistic: impl Fn(&[Scores]) -> Option<f64>) -> Ours {
        if self.scores.is_empty() {
            return Ours::NO_DATA;
        }
        let value = statistic(&self.scores);
        let (mut varied, mut error) = (self.scores.clone(), 0.0);
        for (mix, extremes) in self.extremes.iter().enumerate() {
            let change = |extreme: &Scores| {
                varied[mix] = extreme.clone();
                Some((statistic(&varied)? - value?).abs())
            };
            error += extremes.iter().filter_map(change).fold(0.0, f64::max);
            varied[mix] = self.scores[mix].clone();
        }
        Ours::number(value).give_or_take(error)
    }

    /// A statistic of the mix with this percentage in stocks.
    pub fn at(&self, stocks: u32, statistic: impl Fn(&Scores) -> Option<f64>) -> Ours {
        self.estimate(|scores| statistic(&scores[STOCKS.iter().position(|mix| *mix == stocks)?]))
    }

    /// A metric at each mix.
    pub fn each(&self, metric: Metric) -> Vec<Ours> {
        STOCKS.map(|stocks| self.at(stocks, |scores| in_printed_units(scores, metric))).into()
    }

    /// The percentages in stocks that a metric picks, with all ties.
    pub fn picks(&self, metric: Metric) -> Ours {
        if self.scores.is_empty() {
            return Ours::NO_DATA;
        }
        Ours::picks(best(metric, &self.scores).into_iter().map(|mix| STOCKS[mix].into()))
    }

    /// The most conservative of tied picks, which is what the papers average.
    pub fn lowest_pick(&self, metric: Metric) -> Ours {
        self.estimate(|scores| Some(STOCKS[*best(metric, scores).last()?].into()))
    }

    /// A metric's value at its own pick.
    pub fn best_value(&self, metric: Metric) -> Ours {
        self.estimate(|scores| in_printed_units(&scores[*best(metric, scores).first()?], metric))
    }

    /// The correlation of a metric with the failure rate, over the mixes that have it.
    pub fn correlation_with_failure(&self, metric: Metric) -> Ours {
        self.estimate(|scores| {
            let pairs = scores.iter().filter_map(|mix| Some((mix.failure_rate, mix.get(metric)?)));
            let (rates, values): (Vec<f64>, Vec<f64>) = pairs.unzip();
            let spread = rates.iter().std_dev() * values.iter().std_dev();
            Some(rates.covariance(values) / spread).filter(|correlation| correlation.is_finite())
        })
    }
}

/// The papers give the failure rate in percent.
pub fn in_printed_units(scores: &Scores, metric: Metric) -> Option<f64> {
    Some(scores.get(metric)? * if metric == Metric::FailureRate { 100.0 } else { 1.0 })
}

fn best(metric: Metric, scores: &[Scores]) -> Vec<usize> {
    picks(metric, scores, NeverFailed::PassOver)
}

fn scores_from(failure_rate: f64, shortfall: Option<f64>, success: Option<f64>) -> Result<Scores> {
    let failure = shortfall.map(|shortfall| YEARS - shortfall);
    let adjusted = RiskAdjusted::new(failure_rate, shortfall, failure, success)?;
    let mut scores = Scores::default();
    scores.failure_rate = failure_rate;
    scores.shortfall_years = shortfall;
    scores.years_sustained_failure = failure;
    scores.years_sustained_success = success;
    scores.expected_years = Some(adjusted.expected_years);
    scores.sd_years = Some(adjusted.sd_years);
    scores.semideviation_horizon = Some(adjusted.semideviation_horizon);
    (scores.ras, scores.d_ras) = (adjusted.ras, adjusted.d_ras);
    Ok(scores)
}
