//! The questions whose answer is an amount: what to spend, and what to save.

use outlast_engine::Control;
use outlast_metrics::Metric;
use outlast_solve::{self as solvers, Reach, Unit};

use super::{Check, Solution, Solutions, StartLimit};
use crate::english::assumptions::{self, AMOUNT_FOUND};
use crate::english::metrics::unmet;
use crate::english::notes::{Topic, restate};
use crate::english::words::{money, percent};
use crate::language::keys::spending::Spending;
use crate::language::values::List;
use crate::running::late_starts::LateFailures;
use crate::running::prepared::strategy_label;
use crate::{Error, Prepared};

pub(super) fn withdrawal(
    prepared: &Prepared,
    solved: &mut Solutions,
    control: &Control,
) -> Result<(), Error> {
    let (study, sections) = (prepared.study(), List::items(&prepared.spec.spending));
    let (goal, rules) = (solved.request.goal(), sections.len());
    // With years of saving, wealth at retirement differs from path to path.
    let wealth = Some(study.settings().wealth)
        .filter(|_| study.settings().saving.as_ref().is_none_or(|saving| saving.years == 0));
    let (mut assumed, mut late) = (Vec::new(), LateFailures::default());
    for (place, (section, labels)) in sections.iter().zip(prepared.labels_by_rule()).enumerate() {
        let own = &study.spending()[place];
        let (name, assumption) =
            section.as_sought(&labels[0].spending, sections, study.household())?;
        assumed.push(assumption);
        let Some(unit) = section.level() else {
            let warning = format!("{name} has no rate or amount to solve for, so it is left out");
            solved.warnings.push(warning);
            continue;
        };
        if unit == Unit::Rate && wealth == Some(0.0) {
            let message = "every rate of a `wealth` of 0 is nothing; give spending an `amount`, under a rule that takes one";
            return Err(Error::at("spending.rate", message));
        }
        let rule = |level| section.at_level(level).unwrap_or_else(|_| own.clone());
        let both = |value: Option<f64>| match unit {
            Unit::Rate => (value, value.zip(wealth).map(|(rate, wealth)| cents_of(rate * wealth))),
            _ => (
                value
                    .zip(wealth.filter(|wealth| *wealth > 0.0))
                    .map(|(amount, wealth)| amount / wealth),
                value,
            ),
        };
        let control = control.stage(place as f64 / rules as f64, (place + 1) as f64 / rules as f64);
        let limits = &goal.limits;
        let (found, starts) = if solved.request.seeks_the_best_level() {
            (
                solvers::best_withdrawal(study, &rule, unit, &goal, &control)?,
                vec![Vec::new(); labels.len()],
            )
        } else {
            (
                solvers::highest_withdrawal(study, &rule, unit, limits, &control.stage(0.0, 0.8))?,
                solvers::highest_by_start_year(
                    study,
                    &rule,
                    unit,
                    limits,
                    &control.stage(0.8, 1.0),
                )?,
            )
        };
        let strategies = labels.iter().zip(study.allocations());
        for ((found, starts), (names, allocation)) in found.into_iter().zip(starts).zip(strategies)
        {
            let (label, spending) = (strategy_label(rules, &name, &names.allocation), name.clone());
            if found.reach == Reach::Unlimited {
                let message = Some(never_broken(&solved.request.describe_limits(), section));
                solved.solutions.push(Solution { label, spending, message, ..Solution::default() });
                continue;
            }
            let strategy = (rule(found.value), allocation.clone(), study.settings().clone());
            late.add_one(prepared, strategy, &label, &control)?;
            let value = if unit == Unit::Rate { percent(found.value) } else { money(found.value) };
            let (rate, amount) = both(Some(found.value));
            let leanest = found
                .scores
                .spending_statistics
                .map(|spent| spent.lowest_median)
                .filter(|_| !own.is_fixed());
            let is_cut_deeply = leanest
                .zip(amount)
                .map_or(rate > Some(0.5), |(leanest, first)| leanest < first / 3.0);
            let message = match found.reach {
                Reach::Found if solved.request.seeks_the_best_level() => {
                    let net = study.settings().scoring.risk_aversion().1;
                    (found.scores.equivalent_spending < Some(1.5 * net)).then(|| format!(
                        "spending is near the safety net of {}, so running out costs little in this measure; lower metrics.safety_net, or limit the failure rate", money(net)
                    ))
                }
                Reach::Found if is_cut_deeply => Some(format!(
                    "the rule meets the limits at {value} only by cutting most of its spending later; give it a floor, or limit another metric"
                )),
                Reach::Unmet => Some(unmet(limits, "spending", &value, &found.scores)),
                _ => None,
            };
            let periods = (0..).zip(study.model().periods().unwrap_or_default()).zip(starts);
            let limited = periods
                .filter(|(_, value)| !value.is_some_and(|value| unit.is_unlimited_at(value)));
            let start_years = limited.map(|((path, period), value)| {
                let ((rate, amount), retirement_year) =
                    (both(value), prepared.retirement_year(path));
                StartLimit {
                    year: period.first_year,
                    month: period.first_month,
                    retirement_year,
                    rate,
                    amount,
                }
            });
            solved.solutions.push(
                Solution {
                    label,
                    spending,
                    message,
                    rate,
                    amount,
                    start_years: start_years.collect(),
                    ..Solution::scored(&goal, found.scores, found.fresh, study.paths())
                }
                .under(own),
            );
        }
    }
    if solved.solutions.is_empty() {
        let message =
            "this rule has no `rate` or `amount` to solve for; use one that has, such as \"fixed\"";
        return Err(Error::at("spending.rule", message));
    }
    let settings = study.settings();
    let is_draw_alone = settings.tax == 0.0
        && settings.accounts.is_empty()
        && settings.incomes.is_empty()
        && settings.annuities.is_empty()
        && !settings.social_security.is_claimed();
    if !is_draw_alone && sections.iter().any(|own| own.level().is_some() && !own.is_total()) {
        assumed.push(
            "what is found for a draw rule is its draw from savings, before tax and without income"
                .into(),
        );
    }
    restate(&mut solved.assumptions, Topic::Spending, assumed);
    solved.warnings.extend(late.warning(prepared));
    Ok(())
}

/// Says that there is no highest spending, and what would make it a question.
fn never_broken(limits: &str, section: &Spending) -> String {
    let fix = if section.ceiling.is_some() {
        "its `ceiling` holds spending down, so raise or remove that"
    } else if section.floor.is_none() && section.rule != Some(Default::default()) {
        "it cuts spending in place of failing, so give it a `floor`"
    } else if section.is_total() && section.rate.is_some() {
        "income pays even the highest `rate`, so give it an `amount`"
    } else {
        "raise its `floor`"
    };
    format!(
        "every level of spending gives {limits}, so there is no highest: {fix}, or set a limit on shortfall_probability or utility"
    )
}

/// Drops what multiplying left in an amount's last digits.
fn cents_of(amount: f64) -> f64 {
    if amount < 100.0 { amount } else { (amount * 100.0).round() / 100.0 }
}

pub(super) fn saving(
    prepared: &Prepared,
    solved: &mut Solutions,
    control: &Control,
) -> Result<(), Error> {
    let (study, request) = (prepared.study(), solved.request.clone());
    let Some(saving) = study.settings().saving.as_ref().filter(|saving| saving.years > 0) else {
        let message = "the plan has no years to save in; set `age_now` below the age at retirement, or saving.years to the years until then";
        return Err(Error::at("saving", message));
    };
    restate(
        &mut solved.assumptions,
        Topic::Saving,
        [assumptions::saving(saving, AMOUNT_FOUND, study.household().age())],
    );
    if let Some((wealth, probability)) = request.target_wealth.zip(request.probability) {
        let found = solvers::saving_for_wealth(study, wealth, probability, control)?;
        let solution = |(found, names): (&solvers::TargetSaving, &crate::Label)| {
            let met = found.probability >= probability - 1e-9;
            let nearest = format!(
                "no saving gives that chance, as too many paths lose everything; the nearest is {}, with {}",
                money(found.amount),
                percent(found.probability)
            );
            let fresh = Check {
                met: found.fresh_probability >= probability,
                objective: Some(found.fresh_probability),
                ..Check::default()
            };
            Solution {
                label: names.allocation.clone(),
                met,
                message: (!met).then_some(nearest),
                objective: Some(found.probability),
                amount: Some(found.amount),
                fresh,
                ..Solution::default()
            }
        };
        solved.solutions = found.iter().zip(prepared.labels()).map(solution).collect();
        return Ok(());
    }

    let goal = request.goal();
    if goal.limits.iter().all(|limit| limit.metric != Metric::MedianBequest) {
        refuse_pure_rates(prepared)?;
    }
    let (found, mut late) =
        (solvers::least_saving(study, &goal.limits, control)?, LateFailures::default());
    for (strategy, (found, names)) in found.into_iter().zip(prepared.labels()).enumerate() {
        let (spending, mut settings) = (study.spending_of(strategy), study.settings().clone());
        settings.saving.iter_mut().for_each(|saving| saving.amount = found.value);
        let mix = study.allocation_of(strategy).clone();
        late.add_one(prepared, (spending.clone(), mix, settings), &names.label, control)?;
        let message = match found.reach {
            Reach::Unmet => Some(unmet(&goal.limits, "saving", &money(found.value), &found.scores)),
            Reach::Unlimited => Some("no saving is needed".into()),
            _ => None,
        };
        solved.solutions.push(
            Solution {
                label: names.label.clone(),
                spending: names.spending.clone(),
                message,
                amount: Some(found.value),
                ..Solution::scored(&goal, found.scores, found.fresh, study.paths())
            }
            .under(spending),
        );
    }
    solved.warnings.extend(late.warning(prepared));
    Ok(())
}

/// Spending that only follows wealth grows with every sum that is saved, so saving cannot help it.
fn refuse_pure_rates(prepared: &Prepared) -> Result<(), Error> {
    let settings = prepared.study().settings();
    if List::items(&prepared.spec.spending).iter().all(Spending::names_money)
        || !settings.expenses.is_empty()
        || settings.target.is_some()
    {
        return Ok(());
    }
    Err(Error::at(
        "spending",
        "spending is a share of wealth, so it grows with whatever is saved; set spending.amount to what retirement will cost each year, or solve for a target wealth",
    ))
}
