//! The questions whose answer is a way to hold assets.

use std::collections::BTreeMap;

use outlast_engine::{Allocation, Control, Mix, Rebalance, Spending, Study};
use outlast_solve::{self as solvers, Bounds, Goal};
use serde_json::{Map, Value};

use super::{Answer, Request, Solution, Solutions};
use crate::english::assumptions;
use crate::english::metrics::unmet;
use crate::english::notes::{Topic, restate};
use crate::english::words::{decimal, list};
use crate::language::keys::allocation::common_rebalance;
use crate::language::values::List;
use crate::running::late_starts::LateFailures;
use crate::running::prepared::strategy_label;
use crate::{Error, Plan, Prepared};

/// The plan with an allocation that holds the assets to choose from, so that their data is loaded.
pub(super) fn holding_the_assets(plan: &Plan, request: &Request) -> Result<Plan, Error> {
    check_rebalancing(plan, request.solve.solver().answer)
        .map_err(|message| plan.locate(Error::at("allocation.rebalance", message)))?;
    let (mut plan, mut assets) = (plan.clone(), request.assets.clone());
    // A plan may name the very policy that is about to be saved.
    let mut sections = List::items(&plan.spec.allocation).to_vec();
    if request.chooses_mixes()
        && sections.extract_if(.., |own| own.policy.is_some() && own.rebalance.is_none()).count()
            > 0
    {
        plan.set_value(
            "allocation",
            serde_json::json!((!sections.is_empty()).then_some(sections)),
        )?;
    }
    if assets.is_empty() && request.chooses_mixes() && plan.spec.allocation.is_none() {
        let given = plan.spec.returns.iter().flat_map(|returns| &returns.assets).flatten();
        assets = given.map(|asset| asset.name.clone()).collect();
    }
    if !assets.is_empty() {
        Bounds::any(&assets)?;
        let share = Value::from(1.0 / assets.len() as f64);
        let weights: Map<_, _> = assets.into_iter().map(|asset| (asset, share.clone())).collect();
        plan.set_value("allocation.weights", weights.into())?;
    }
    Ok(plan)
}

/// The mix that is found rebalances as the plan's own do.
fn check_rebalancing(plan: &Plan, answer: Answer) -> Result<(), &'static str> {
    match (answer, common_rebalance(List::items(&plan.spec.allocation))) {
        (Answer::Mix | Answer::Glide | Answer::Policy, None) => {
            Err("this question takes one way to rebalance, and the allocations differ; keep one")
        }
        (Answer::Glide, Some(Rebalance::Never)) => Err(
            "a mix that is never rebalanced cannot follow a glide path; rebalance yearly, or in a band",
        ),
        (Answer::Policy, Some(way)) if way != Rebalance::Yearly => {
            Err("a policy sets the mix every year; remove `rebalance`")
        }
        _ => Ok(()),
    }
}

/// The request's bounds. The solutions are told which assets they are over.
fn bounds(prepared: &Prepared, solved: &mut Solutions) -> Result<Bounds, Error> {
    let (request, settings) = (&mut solved.request, prepared.study().settings());
    if request.assets.is_empty() {
        request.assets = prepared.study().model().assets().to_vec();
    }
    if let Some(asset) = request.bounds.keys().find(|asset| !request.assets.contains(asset)) {
        let known = list(&request.assets);
        return Err(Error::new(format!(
            "{asset:?} has bounds, but the assets to choose from are {known}"
        )));
    }
    let range = |asset: &String| request.bounds.get(asset).copied().unwrap_or([0.0, 1.0]);
    let bounds =
        Bounds::new(request.assets.iter().map(|asset| (asset, range(asset)[0], range(asset)[1])))?;

    let mixes = assumptions::mixes(
        Some(&request.assets),
        &request.bounds,
        (Some(settings.rebalance), settings),
    );
    restate(&mut solved.assumptions, Topic::Mixes, [mixes]);
    Ok(bounds)
}

/// A question about mixes, as it is put for one spending rule.
pub(super) struct Search<'a> {
    pub study: &'a Study,
    pub goal: &'a Goal,
    pub bounds: &'a Bounds,
    pub spending: &'a Spending,
    /// The rule's place among the plan's.
    pub rule: usize,
    pub control: &'a Control,
}

/// Solves for each spending rule in turn, and names what `solve` gives.
pub(super) fn for_each_rule(
    prepared: &Prepared,
    solved: &mut Solutions,
    control: &Control,
    solve: impl Fn(Search<'_>) -> Result<Vec<Solution>, Error>,
) -> Result<(), Error> {
    super::choices::check_one_way(prepared)?;
    let (study, bounds) = (prepared.study(), &bounds(prepared, solved)?);
    let (goal, rules) = (&solved.request.goal(), study.spending().len());
    let mut late = LateFailures::default();
    for (rule, labels) in prepared.labels_by_rule().enumerate() {
        let (spending, name) = (&study.spending()[rule], &labels[0].spending);
        let control = &control.stage(rule as f64 / rules as f64, (rule + 1) as f64 / rules as f64);
        for solution in solve(Search { study, goal, bounds, spending, rule, control })? {
            let label = strategy_label(rules, name, &solution.label);
            if let Some(weights) = &solution.weights {
                let mix = Allocation::fixed(Mix::new(weights.clone())?);
                late.add_one(
                    prepared,
                    (spending.clone(), mix, study.settings().clone()),
                    &label,
                    control,
                )?;
            }
            solved
                .solutions
                .push(Solution { label, spending: name.clone(), ..solution }.under(spending));
        }
    }
    solved.warnings.extend(late.warning(prepared));
    Ok(())
}

/// A fixed mix's label and weights.
pub(super) fn of_mix(bounds: &Bounds, weights: &[f64], solution: Solution) -> Solution {
    let shares: Vec<String> = weights.iter().map(|share| decimal(share * 100.0, 1)).collect();
    let weights = bounds.assets().iter().cloned().zip(weights.iter().copied()).collect();
    Solution { label: shares.join("/"), weights: Some(weights), ..solution }
}

pub(super) fn allocation(search: Search<'_>) -> Result<Vec<Solution>, Error> {
    let Search { study, goal, bounds, spending, control, .. } = search;
    let best = solvers::best_mix(study, spending, bounds, goal, control)?;
    let scored = Solution::scored(goal, best.scores.clone(), best.fresh, study.paths());
    let mut solution = of_mix(bounds, &best.weights, scored);
    solution.message =
        (!solution.met).then(|| unmet(&goal.limits, "mix", &solution.label, &best.scores));
    solution.close = best.close;
    solution.safest_tie = (best.safest_tie != best.weights)
        .then(|| bounds.assets().iter().cloned().zip(best.safest_tie).collect());
    solution.ties = best.ties.iter().map(|mix| mix[0]).collect();
    solution.ties.sort_by(f64::total_cmp);
    Ok(vec![solution])
}

pub(super) fn glide(search: Search<'_>) -> Result<Vec<Solution>, Error> {
    let Search { study, goal, bounds, spending, control, .. } = search;
    let solution = |method: &str, label: &str, glide: solvers::Glide| {
        let shares = |asset: &String| {
            let years = 1..=study.household().planning_years();
            let share = |year| (glide.allocation.share(asset, year) * 1e12).round() / 1e12;
            (asset.clone(), years.map(share).collect())
        };
        let weights: BTreeMap<String, Vec<f64>> = bounds.assets().iter().map(shares).collect();
        let years = study.household().planning_years() as usize;
        let has_stocks = weights.keys().any(|asset| study.settings().is_stocks(asset));
        let stocks_in = |year: usize| {
            study.stock_share(|_, asset| weights.get(asset).map_or(0.0, |shares| shares[year]))
        };
        Solution {
            label: label.into(),
            method: Some(method.into()),
            stocks_by_year: has_stocks.then(|| (0..years).map(stocks_in).collect()),
            weights_by_year: Some(weights),
            ..Solution::scored(goal, glide.scores, glide.fresh, study.paths())
        }
    };
    let glides = solvers::best_glides(study, spending, bounds, goal, control)?;
    let [own, fixed] = [&glides.direct, &glides.fixed].map(|glide| glide.fresh.get(goal.objective));
    let sign = if goal.objective.higher_is_better() { 1.0 } else { -1.0 };
    let scores = &glides.direct.scores;
    let message = (!goal.is_met(scores))
        .then(|| unmet(&goal.limits, "glide path that was tried", "the one shown", scores));
    Ok(vec![
        Solution {
            message,
            fixed_gives_up: own.zip(fixed).map(|(own, fixed)| sign * (own - fixed) + 0.0),
            fixed_gives_up_interval: glides.lead,
            ..solution("direct-search", "direct search", glides.direct)
        },
        solution("shorter-horizons", "shorter horizons", glides.shorter_horizons),
        solution("fixed", "best fixed mix", glides.fixed),
    ])
}
