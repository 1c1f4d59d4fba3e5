//! Scores by the recursion, and which studies it can follow.

use std::collections::BTreeMap;

use outlast_engine::{Control, Study};
use outlast_metrics::{Metric, RiskAdjusted, Scores};
use outlast_returns::{Random, Scenarios};
use outlast_spending::Features;

use super::forward;
use crate::work::each;
use crate::{Error, Obstacle};

/// One strategy's scores by the recursion. See [`exact`] for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exact {
    /// The scores, without standard errors or statistics of spending. Utility is absent unless
    /// spending is fixed, nothing is paid after a failure, and any partial years have the kinked
    /// utility. What depends on the years sustained in failure is absent if a path that fails can
    /// have spent both more and less than was planned.
    pub scores: Scores,
    /// An estimate of each value's error: how far it moves when the grids are twice as coarse.
    pub error: BTreeMap<Metric, f64>,
}

/// Every strategy's scores without simulation. The study's paths and seed play no part.
///
/// ```
/// # use outlast_engine::*;
/// # use outlast_returns::{Lognormal, Moments};
/// # use outlast_spending::{Fixed, Guardrails, Start};
/// # use outlast_solve::{Error, Obstacle, exact};
/// let model = Lognormal::new(&Moments::new([("stocks", 0.07, 0.18)])?)?;
/// let (household, mixes) = (outlast_household::Household::fixed(30, 65)?, vec![Allocation::fixed(Mix::stocks(1.0)?)]);
/// let study = Study::new(model, household, vec![Fixed::new(Start::Rate(0.04)).into()], mixes.clone(), Settings::default())?;
/// let control = Control::default();
/// let (exact_rate, simulated) = (exact(&study, &control)?[0].scores.failure_rate, study.run(&control)?);
/// assert!((exact_rate - simulated[0].failure_rate).abs() < 0.004);
///
/// let guarded = study.varied(vec![Guardrails::new(Start::Rate(0.05)).into()], mixes, Settings::default())?;
/// assert_eq!(exact(&guarded, &control), Err(Error::NotExact(Obstacle::Rule(0))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn exact(study: &Study, control: &Control) -> Result<Vec<Exact>, Error> {
    check(study)?;
    each(study.strategy_count(), control, |strategy, control| {
        let [fine, middle, coarse] = forward::on_grids(study, strategy, [1.0, 2.0, 4.0], control)?;
        let (scores, rough) = (extrapolate(&fine, &middle), extrapolate(&middle, &coarse));
        let moved =
            |metric: &Metric| Some((*metric, (scores.get(*metric)? - rough.get(*metric)?).abs()));
        let mut error: BTreeMap<Metric, f64> = Metric::ALL.iter().filter_map(moved).collect();
        let Some(sd) = study.volatility(strategy) else { return Ok(Exact { scores, error }) };
        if sd > 0.0 {
            error.insert(Metric::SuccessToVariability, error[&Metric::FailureRate] / sd);
        }
        Ok(Exact { scores: scores.with_volatility(sd), error })
    })
}

/// As [`exact`], from the coarser grids alone: four times as fast, for a search.
pub(super) fn rough(study: &Study, control: &Control) -> Result<Vec<Scores>, Error> {
    each(study.strategy_count(), control, |strategy, control| {
        let [middle, coarse] = forward::on_grids(study, strategy, [2.0, 4.0], control)?;
        Ok(extrapolate(&middle, &coarse))
    })
}

/// What the recursion can do. It can also follow an amount that meets a constant inflation.
const CAN_DO: Features = Features::YEAR_END
    .union(Features::FEE)
    .union(Features::FLAT_TAX)
    .union(Features::CASH_FLOWS)
    .union(Features::SURVIVOR)
    .union(Features::BOUNDS)
    .union(Features::FLEXIBLE)
    .union(Features::POLICY)
    .union(Features::PARTIAL_YEARS)
    .union(Features::TARGET)
    .union(Features::PROFILE)
    .union(Features::STATISTICS);

pub(super) fn check(study: &Study) -> Result<(), Error> {
    let (model, settings) = (study.model(), study.settings());
    let even = vec![1.0 / model.assets().len() as f64; model.assets().len()];
    let draws_inflation = || {
        let mut scenarios = Scenarios::new(even.len(), 32).with_inflation(settings.inflation);
        model.draw(&mut Random::new(0, 0), &mut scenarios);
        let mut rates = (0..32).filter_map(|year| scenarios.inflation(year)).flatten();
        rates.any(|rate| *rate != settings.inflation)
    };
    if let Some((name, _)) =
        (settings.features() & (Features::ACCOUNTS | Features::SOCIAL_SECURITY)).iter_names().next()
    {
        // No other model or rule would help, so this is said first.
        return Err(Error::NotExact(Obstacle::Feature(name)));
    }
    if model.portfolio_returns(&even).is_none() {
        return Err(Error::NotExact(Obstacle::Returns));
    }
    let can_do = CAN_DO | Features::NOMINAL.when(!settings.needs_inflation() || !draws_inflation());
    let lacking = |strategy| study.features(strategy) - can_do;
    let remembers =
        (0..study.strategy_count()).find(|own| lacking(*own).contains(Features::MEMORY));
    let lacking: Features = (0..study.strategy_count()).map(lacking).collect();
    Err(Error::NotExact(match (remembers, lacking.iter_names().next()) {
        (_, None) => return Ok(()),
        (Some(strategy), _) => Obstacle::Rule(strategy / study.allocations().len()),
        (_, Some((_, Features::SAVING))) => Obstacle::Saving,
        (_, Some((_, Features::NOMINAL))) => Obstacle::Inflation,
        (_, Some((name, _))) => Obstacle::Feature(name),
    }))
}

/// A grid's error goes as the square of its step, so two grids give the limit (Richardson).
fn extrapolate(fine: &Scores, coarse: &Scores) -> Scores {
    let limit = |metric: Metric, most: f64| {
        let (fine, coarse) = (fine.get(metric)?, coarse.get(metric));
        let limit = coarse.map_or(fine, |coarse| fine + (fine - coarse) / 3.0);
        // A value that is almost nothing, or almost certain, is past what the rule describes.
        let is_signed = matches!(metric, Metric::Utility | Metric::Coverage);
        Some(if is_signed || (fine > 0.0 && fine < most && limit > 0.0 && limit < most) {
            limit
        } else {
            fine
        })
    };
    let mut scores = fine.clone();
    scores.failure_rate = limit(Metric::FailureRate, 1.0).unwrap_or_default();
    scores.shortfall_probability = limit(Metric::ShortfallProbability, 1.0).unwrap_or_default();
    scores.bequest_shortfall = limit(Metric::BequestShortfall, 1.0);
    let limit = |metric| limit(metric, f64::INFINITY);
    scores.shortfall_years = limit(Metric::ShortfallYears);
    scores.years_sustained_failure = limit(Metric::YearsSustainedFailure);
    scores.years_sustained_success = limit(Metric::YearsSustainedSuccess);
    scores.median_bequest = limit(Metric::MedianBequest);
    (scores.coverage, scores.utility) = (limit(Metric::Coverage), limit(Metric::Utility));

    let (failure_rate, unpaid) = (scores.failure_rate, scores.shortfall_years);
    scores.semideviation_horizon = Some(failure_rate.sqrt() * unpaid.unwrap_or(0.0));
    let (in_failure, in_success) = (scores.years_sustained_failure, scores.years_sustained_success);
    if let Ok(adjusted) = RiskAdjusted::new(failure_rate, unpaid, in_failure, in_success) {
        (scores.expected_years, scores.sd_years) =
            (Some(adjusted.expected_years), Some(adjusted.sd_years));
        scores.semideviation_mean = Some(adjusted.semideviation_mean);
        (scores.ras, scores.d_ras) = (adjusted.ras, adjusted.d_ras);
    }
    scores
}
