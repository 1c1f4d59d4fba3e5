//! What to spend this year, and the wealths at which to cut and to raise that.

use outlast_engine::{Control, Spending, Study};
use outlast_metrics::Metric;
use outlast_solve::{self as solvers, Limit, Reach, Unit};

use super::{Solution, Solutions};
use crate::english::metrics::unmet;
use crate::english::notes::{Topic, restate};
use crate::english::words::{money, percent};
use crate::language::document::item_key;
use crate::language::values::{Amount, List};
use crate::running::late_starts::LateFailures;
use crate::running::prepared::strategy_label;
use crate::{Error, Prepared};

pub(super) fn triggers(
    prepared: &Prepared,
    solved: &mut Solutions,
    control: &Control,
) -> Result<(), Error> {
    let (study, sections) = (prepared.study(), List::items(&prepared.spec.spending));
    let key =
        |index| if sections.len() > 1 { item_key("spending", index) } else { "spending".into() };
    for (index, section) in sections.iter().enumerate() {
        let own = match () {
            _ if section.rule != Some(Default::default()) => "rule",
            _ if section.floor.is_some() => "floor",
            _ if section.ceiling.is_some() => "ceiling",
            _ => continue,
        };
        let message = format!(
            "triggers take the place of a flexible rule and its bounds, so they need plain fixed spending; remove `{own}`"
        );
        return Err(Error::at(format!("{}.{own}", key(index)), message));
    }
    let (goal, count) = (solved.request.goal(), study.strategy_count() as f64);
    let rates = [solved.request.cut_at, solved.request.raise_at].map(Option::unwrap_or_default);
    let (mut assumed, mut late) = (Vec::new(), LateFailures::default());
    for (index, (section, labels)) in sections.iter().zip(prepared.labels_by_rule()).enumerate() {
        let (name, _) = section.as_sought(&labels[0].spending, sections, study.household())?;
        let mut section = section.clone();
        (section.rate, section.amount) = (None, Some(Amount(0.0)));
        assumed.push(section.as_sought(&name, &[], study.household())?.1);
        let rule =
            |amount| section.at_level(amount).unwrap_or_else(|_| study.spending()[index].clone());
        for (names, allocation) in labels.iter().zip(study.allocations()) {
            let done = solved.solutions.len() as f64;
            let control = control.stage(done / count, (done + 1.0) / count);
            let with = |spending| {
                study.varied(vec![spending], vec![allocation.clone()], study.settings().clone())
            };
            let found = solvers::highest_withdrawal(
                &with(rule(0.0))?,
                &rule,
                Unit::Amount,
                &goal.limits,
                &control.stage(0.0, 0.2),
            )?
            .remove(0);
            let label = strategy_label(sections.len(), &name, &names.allocation);
            late.add_one(
                prepared,
                (rule(found.value), allocation.clone(), study.settings().clone()),
                &label,
                &control,
            )?;
            let mut solution = Solution {
                label,
                spending: name.clone(),
                amount: Some(found.value),
                ..Solution::scored(&goal, found.scores.clone(), found.fresh, study.paths())
            };
            if found.reach == Reach::Found {
                let spending_it = with(rule(found.value))?;
                let at = |rate, from| {
                    trigger(
                        &spending_it,
                        &rule,
                        rate,
                        &goal.limits,
                        &control.stage(from, from + 0.4),
                    )
                };
                let (cut, raise) = (at(rates[0], 0.2)?, at(rates[1], 0.6)?);
                solution.message = match (cut, raise) {
                    (None, _) => Some(format!(
                        "even without savings it fails in no more than {} of cases, so no fall calls for a cut",
                        percent(rates[0])
                    )),
                    (_, None) => Some(format!(
                        "no wealth brings its failure rate down to {}",
                        percent(rates[1])
                    )),
                    (Some((wealth, None)), _) => {
                        Some(format!("with {}, no spending restores the target", money(wealth)))
                    }
                    _ => None,
                };
                let parts = |found: Option<(f64, Option<f64>)>| {
                    (found.map(|own| own.0), found.and_then(|own| own.1))
                };
                (solution.cut_wealth, solution.cut_amount) = parts(cut);
                (solution.raise_wealth, solution.raise_amount) = parts(raise);
            } else {
                solution.met = false;
                solution.message =
                    Some(unmet(&goal.limits, "spending", &money(found.value), &found.scores));
            }
            solved.solutions.push(solution);
        }
    }
    restate(&mut solved.assumptions, Topic::Spending, assumed);
    solved.warnings.extend(late.warning(prepared));
    Ok(())
}

/// The wealth at which a study's one strategy fails at `rate`, and the spending that then meets the `target`.
fn trigger(
    study: &Study,
    rule: &(dyn Fn(f64) -> Spending + Sync),
    rate: f64,
    target: &[Limit],
    control: &Control,
) -> Result<Option<(f64, Option<f64>)>, Error> {
    let wealth = solvers::least_wealth(
        study,
        &[Limit::at_most(Metric::FailureRate, rate)],
        &control.stage(0.0, 0.5),
    )?;
    if wealth.reach != Reach::Found {
        return Ok(None);
    }
    let then = study.varied(
        study.spending().to_vec(),
        study.allocations().to_vec(),
        study.settings().with_wealth(wealth.value),
    )?;
    let amount =
        solvers::highest_withdrawal(&then, rule, Unit::Amount, target, &control.stage(0.5, 1.0))?
            .remove(0);
    Ok(Some((wealth.value, (amount.reach == Reach::Found).then_some(amount.value))))
}
