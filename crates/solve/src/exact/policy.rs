//! The best policy, and the best fixed mix beside it.

use std::slice::from_ref;

use outlast_engine::{Allocation, Control, Policy, Spending, Study};
use outlast_metrics::{Metric, Scores, compare};

use super::backward;
use super::grid::Growth;
use super::scores::{Exact, check, exact, rough};
use crate::allocation::{fixed, search_mixes};
use crate::search::Search;
use crate::work::{check_size, with};
use crate::{Bounds, Error, Goal, Obstacle};

/// A policy, and what it adds to the best fixed mix. See [`best_policy`] for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestPolicy {
    /// The policy.
    pub policy: Policy,
    /// Its scores by the recursion.
    pub exact: Exact,
    /// Its scores when it is simulated on the study's paths, which played no part in finding it.
    pub simulated: Scores,
    /// The best fixed mix: its share in each asset of the bounds.
    pub fixed_weights: Vec<f64>,
    /// That mix's scores by the recursion.
    pub fixed_exact: Exact,
    /// That mix's scores on the same paths.
    pub fixed_simulated: Scores,
}

/// The mix for each year, wealth and survivor that gives the least shortfall probability, the least
/// failure rate or bequest shortfall, or the most utility. The study must be one that [`exact`] takes.
///
/// Two assets are mixed in steps of five points, and more by a few dozen mixes along their
/// efficient frontier. Wherever none gains anything, the policy holds the best fixed mix.
///
/// ```
/// # use outlast_engine::*;
/// # use outlast_solve::*;
/// # use outlast_returns::{Lognormal, Moments};
/// # use outlast_spending::{Fixed, Start};
/// # use outlast_metrics::Metric;
/// # let model = Lognormal::new(&Moments::new([("stocks", 0.07, 0.18), ("bonds", 0.02, 0.08)])?)?;
/// # let (spending, mix) = (Fixed::new(Start::Rate(0.05)), Allocation::fixed(Mix::stocks(1.0)?));
/// # let household = outlast_household::Household::fixed(20, 65)?;
/// # let study = Study::new(model, household, vec![spending.into()], vec![mix], Settings::default())?;
/// let (bounds, control) = (Bounds::any(["stocks", "bonds"])?, Control::default());
/// let best = best_policy(&study, &study.spending()[0], &bounds, Metric::FailureRate, &control)?;
/// assert!(best.simulated.failure_rate < best.fixed_simulated.failure_rate);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn best_policy(
    study: &Study,
    spending: &Spending,
    bounds: &Bounds,
    objective: Metric,
    control: &Control,
) -> Result<BestPolicy, Error> {
    if !matches!(
        objective,
        Metric::ShortfallProbability
            | Metric::FailureRate
            | Metric::BequestShortfall
            | Metric::Utility
    ) {
        return Err(Error::Question(format!(
            "a policy cannot be chosen by {objective}; use shortfall_probability, failure_rate, bequest_shortfall or utility"
        )));
    }
    let holding = |allocations: &[Allocation]| with(study, from_ref(spending), allocations);
    let mixes = bounds.menu(study.model().moments())?;
    check(&holding(&fixed(bounds, &mixes)?)?)?;
    check_size(study)?;

    let goal = Goal::new(objective);
    let score = |mixes: &[Vec<f64>], control: &Control| {
        let scores = if mixes.is_empty() {
            Vec::new()
        } else {
            rough(&holding(&fixed(bounds, mixes)?)?, control)?
        };
        if !scores.is_empty() && scores.iter().all(|scores| scores.get(objective).is_none()) {
            return Err(Error::NotExact(Obstacle::Utility));
        }
        Ok(scores)
    };
    let mut search = Search::new(&goal, bounds, &score);
    search_mixes(&mut search, 70, study.settings().seed, &control.stage(0.0, 0.5))?;
    let fixed_weights = search.best().0.clone();
    let usual = Allocation::fixed(bounds.mix(&fixed_weights)?);

    let menu = [vec![fixed_weights.clone()], mixes].concat();
    let growth = |weights: &Vec<f64>| {
        let mix = bounds.mix(weights)?;
        Growth::new(
            study,
            &Vec::from_iter(study.model().assets().iter().map(|asset| mix.share(asset))),
        )
    };
    let growths = menu.iter().map(growth).collect::<Result<Vec<_>, _>>()?;
    let choices = backward::choose(
        &holding(from_ref(&usual))?,
        &growths,
        objective,
        &control.stage(0.5, 0.8),
    )?;

    let scored = |choices: Vec<[backward::Choices; 3]>| -> Result<BestPolicy, Error> {
        let steps = |choices: backward::Choices| {
            choices.into_iter().map(|(from, mix)| (from, menu[mix].clone())).collect()
        };
        let policy = Policy::new(
            bounds.assets(),
            choices.into_iter().map(|year| year.map(steps)).collect(),
        )?;
        let both = holding(&[Allocation::from_policy(policy.clone()), usual.clone()])?;
        let (mut exact, mut simulated) =
            (exact(&both, &control.stage(0.8, 0.9))?, both.run(&control.stage(0.9, 1.0))?);
        Ok(BestPolicy {
            policy,
            exact: exact.remove(0),
            simulated: simulated.remove(0),
            fixed_weights: fixed_weights.clone(),
            fixed_exact: exact.remove(0),
            fixed_simulated: simulated.remove(0),
        })
    };
    let best = scored(choices)?;
    // A rule whose spending follows the mix can undo what the recursion counted on.
    if compare(objective, &best.exact.scores, &best.fixed_exact.scores).is_lt() {
        return scored(vec![std::array::from_fn(|_| vec![(0.0, 0)])]);
    }
    Ok(best)
}
