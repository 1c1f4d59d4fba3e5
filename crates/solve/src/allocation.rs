//! The best fixed mix.

use std::slice::from_ref;

use outlast_engine::{Allocation, Control, Spending, Study};
use outlast_metrics::{Metric, Scores, compare};

use crate::resample::fresh_scores;
use crate::search::Search;
use crate::work::{check_size, is_small, score_allocations, stage, with};
use crate::{Bounds, Error, Goal, run_in_groups};

/// The best fixed mix for one spending rule. See [`best_mix`] for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestMix {
    /// The share in each asset of the bounds, in whole tenths of a point.
    pub weights: Vec<f64>,
    /// The other mixes that were tried and did just as well by the goal. Utility broke the tie.
    pub ties: Vec<Vec<f64>>,
    /// Of it and those, the one with the least shortfall probability, and then the most utility.
    pub safest_tie: Vec<f64>,
    /// For two assets under a simulation: the first one's least and greatest share among the mixes,
    /// whole points apart, that meet the limits and [cannot be told](crate::Grouped::contenders)
    /// from the best.
    pub close: Option<[f64; 2]>,
    /// Its scores on the draws that were searched with.
    pub scores: Scores,
    /// Its scores on [fresh draws](crate).
    pub fresh: Scores,
}

/// The fixed mix that does best by a goal with this spending, or else comes nearest to its limits.
///
/// Two assets are searched on a grid, and more by differential evolution from a grid. The study's
/// own strategies play no part.
///
/// ```
/// # use outlast_engine::*;
/// # use outlast_solve::*;
/// # use outlast_spending::{Fixed, Start};
/// # use outlast_metrics::Metric;
/// # let history = outlast_returns::Rolling::new(&outlast_data::history("us").unwrap(), 30)?;
/// # let (spending, mix) = (Fixed::new(Start::Rate(0.04)), Allocation::fixed(Mix::stocks(1.0)?));
/// # let household = outlast_household::Household::fixed(30, 65)?;
/// # let study = Study::new(history, household, vec![spending.into()], vec![mix], Settings::default())?;
/// let bounds = Bounds::new([("stocks", 0.0, 0.75), ("bonds", 0.0, 1.0)])?;
/// let (goal, control) = (Goal::new(Metric::MedianBequest), Control::default());
/// let best = best_mix(&study, &study.spending()[0], &bounds, &goal, &control)?;
/// assert_eq!(best.weights, [0.75, 0.25]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn best_mix(
    study: &Study,
    spending: &Spending,
    bounds: &Bounds,
    goal: &Goal,
    control: &Control,
) -> Result<BestMix, Error> {
    check_size(study)?;
    let score = |mixes: &[Vec<f64>], control: &Control| {
        score_allocations(study, spending, &fixed(bounds, mixes)?, control)
    };
    let mut search = Search::new(goal, bounds, &score);
    let grid = match (is_small(study), bounds.assets().len()) {
        (true, 2) => 1_001,
        (true, _) => 2_000,
        (false, _) => 300,
    };
    search_mixes(&mut search, grid, study.settings().seed, &control.stage(0.0, 0.7))?;

    let (weights, scores) = search.best().clone();
    let is_tie = |(other, others): &(Vec<f64>, Scores)| {
        *other != weights && goal.compare(others, &scores).is_eq()
    };
    let is_round = |mix: &[f64]| (mix[0] * 1e3).round() % 10.0 == 0.0 || mix == weights;
    let rivals = search.tried.iter().filter(|(mix, scores)| is_round(mix) && goal.is_met(scores));
    let rivals: Vec<Vec<f64>> = rivals.map(|(mix, _)| mix.clone()).collect();
    let close = if weights.len() == 2 && rivals.len() > 1 && study.model().periods().is_none() {
        let all = with(study, from_ref(spending), &fixed(bounds, &rivals)?)?;
        let run = run_in_groups(&all, &control.stage(0.7, 0.97))?;
        let shares = run
            .contenders(goal.objective, 0..rivals.len())
            .into_iter()
            .map(|place| rivals[place][0]);
        Some(
            shares
                .fold([weights[0]; 2], |[least, most], share| [least.min(share), most.max(share)]),
        )
    } else {
        None
    };
    let tied = search.tried.iter().filter(|(_, others)| goal.compare(others, &scores).is_eq());
    let safest = tied.max_by(|(_, a), (_, b)| {
        compare(Metric::ShortfallProbability, a, b).then(compare(Metric::Utility, a, b))
    });
    let safest_tie = safest.map_or(&weights, |(mix, _)| mix).clone();
    let ties = search.tried.into_iter().filter(is_tie).map(|(mix, _)| mix).collect();
    let alone = with(study, from_ref(spending), &fixed(bounds, from_ref(&weights))?)?;
    let fresh = fresh_scores(&alone, &control.stage(0.97, 1.0))?.remove(0);
    Ok(BestMix { weights, ties, safest_tie, close, scores, fresh })
}

pub(crate) fn fixed(bounds: &Bounds, mixes: &[Vec<f64>]) -> Result<Vec<Allocation>, Error> {
    mixes.iter().map(|weights| bounds.mix(weights).map(Allocation::fixed)).collect()
}

/// Tries a grid of at most `grid` mixes, and goes on from the best of them.
pub(crate) fn search_mixes(
    search: &mut Search<'_>,
    grid: usize,
    seed: u64,
    control: &Control,
) -> Result<(), Error> {
    let assets = search.bounds.assets().len();
    let first = if assets == 2 { 0.5 } else { 0.2 };
    search.try_all(search.bounds.grid(grid), &control.stage(0.0, first))?;
    if assets == 2 {
        // Sampling noise makes several small peaks, so the search looks closely at several leaders.
        let leaders = (grid / 50).clamp(1, 6);
        trade(search, leaders, &[10, 20, 30, 40], &control.stage(0.5, 0.6))?;
        return trade(search, leaders, &[1, 2, 3, 4, 5, 6, 7, 8, 9], &control.stage(0.6, 1.0));
    }
    search.evolve((6 * assets).clamp(24, 64), 20 + 5 * assets, seed, &control.stage(first, 0.9))?;
    let steps = [20, 10, 5, 5, 2, 2, 1, 1, 1];
    steps.into_iter().enumerate().try_for_each(|(round, step)| {
        trade(search, 1, &[step], &stage(&control.stage(0.9, 1.0), round, steps.len()))
    })
}

/// From each leader, tries moving each of `steps` tenths of a point from an asset that it holds to
/// any other.
fn trade(
    search: &mut Search<'_>,
    leaders: usize,
    steps: &[u32],
    control: &Control,
) -> Result<(), Error> {
    let mut candidates = Vec::new();
    for leader in search.leaders(leaders) {
        let mix = &search.tried[leader].0;
        let held = (0..mix.len()).filter(|from| mix[*from] > 0.0);
        for (from, to) in held.flat_map(|from| (0..mix.len()).map(move |to| (from, to))) {
            candidates.extend(steps.iter().map(|step| {
                let (mut moved, step) = (mix.clone(), f64::from(*step) / 1e3);
                moved[from] -= step;
                moved[to] += step;
                search.nearest(&moved)
            }));
        }
    }
    search.try_all(candidates, control).map(drop)
}
