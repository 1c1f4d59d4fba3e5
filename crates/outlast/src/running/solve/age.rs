//! The earliest age of retiring that meets the limits.

use std::collections::BTreeSet;

use outlast_engine::MAX_SAVING_YEARS;
use outlast_solve as solvers;
use outlast_spending::Bound;
use serde_json::Value;

use super::{AgeTried, Solution, Solutions};
use crate::english::metrics::unmet;
use crate::english::notes::{Topic, restate};
use crate::english::warnings::DIFFERENT_STARTS;
use crate::language::document::item_key;
use crate::language::keys::Spec;
use crate::language::time_line::DEFAULT_AGE;
use crate::language::values::{List, Whole};
use crate::running::late_starts::LateFailures;
use crate::{Error, Plan, Prepared, Runner};

/// Everybody is taken to live until retiring, which is no longer plausible past this age.
const LAST_AGE: u32 = 85;

/// The plan as this question reads it, unless it cannot be asked of it.
pub(super) fn with_its_defaults(runner: &Runner, plan: &Plan) -> Result<Plan, Error> {
    let (spec, mut asked) = (&plan.spec, plan.clone());
    check(spec).map_err(|error| plan.locate(error))?;
    let data = spec.returns.as_ref().and_then(|returns| returns.data.as_ref());
    if data.is_none_or(|name| !runner.sources(plan).given_paths.contains_key(name)) {
        asked.wrap_by_default()?;
    }
    let last = last_age(spec);
    if spec.written_age().is_none() && last < DEFAULT_AGE {
        asked.set_value(spec.age_key(), last.into())?;
    }
    Ok(asked)
}

fn check(spec: &Spec) -> Result<(), Error> {
    if spec.age_now.is_none() {
        return Err(Error::at(
            "age_now",
            "the earliest age is counted from today; give `age_now`, the first person's age today, with `wealth` as it is today",
        ));
    }
    if spec.until_age.is_none() && List::items(&spec.people).is_empty() {
        return Err(Error::at(
            "years",
            "a number of `years` would end later for every later age; give `until_age` in its place, or [[people]]",
        ));
    }
    let (usual, sections) = ([Default::default()], List::items(&spec.spending));
    for (index, section) in if sections.is_empty() { &usual } else { sections }.iter().enumerate() {
        let key = if sections.len() > 1 { item_key("spending", index) } else { "spending".into() };
        let fix = match section.is_total() {
            true if section.amount.is_none() => {
                "set its `amount` to what a year of retirement will cost"
            }
            false if section.floor.is_none() => {
                "set its `floor` to the least that you could live on"
            }
            _ => continue,
        };
        return Err(Error::at(
            key,
            format!("spending is a share of wealth, so it shrinks to fit any age; {fix}"),
        ));
    }
    Ok(())
}

/// The last age of the first person that leaves everybody a year of retirement.
fn last_age(spec: &Spec) -> u32 {
    let now = spec.age_now.map_or(0, |age| age.0);
    let end = List::items(&spec.people).first().map_or(spec.until_age, |first| first.until_age);
    let last = end.map_or(u32::MAX, |end| end.0.saturating_sub(1));
    last.min(LAST_AGE).min(now.saturating_add(MAX_SAVING_YEARS)).max(now)
}

/// The plan, which is `prepared` as it was written, with retirement at `age`.
fn retiring_at(plan: &Plan, prepared: &Prepared, age: u32) -> Result<Plan, Error> {
    let mut moved = plan.clone();
    moved.set_value(plan.spec.age_key(), age.into())?;
    if plan.spec.saving.is_some() {
        let has_years = plan.spec.age_now != Some(Whole(age));
        moved.set_value(if has_years { "saving.years" } else { "saving" }, Value::Null)?;
    }
    if let [first, second] = prepared.study().household().people() {
        moved
            .set_value("people[2].age", (age + second.age()).saturating_sub(first.age()).into())?;
    }
    Ok(moved)
}

pub(super) fn earliest(
    runner: &Runner,
    plan: &Plan,
    prepared: &Prepared,
    solved: &mut Solutions,
) -> Result<(), Error> {
    let (goal, control, mut sources) =
        (solved.request.goal(), runner.control(), runner.sources(plan));
    let mut prepare = |age| Prepared::new(&retiring_at(plan, prepared, age)?, &mut sources);
    let (first, mut last) = (plan.spec.age_now.map_or(0, |age| age.0), last_age(&plan.spec));
    let second_end = List::items(&plan.spec.people).get(1).and_then(|second| second.until_age);
    if let (Some(Whole(end)), [own, second]) = (second_end, prepared.study().household().people()) {
        last = last.min((end + own.age()).saturating_sub(second.age() + 1)).max(first);
    }

    // A score need not improve with every year, so only trying each in turn finds the earliest.
    let mut tried: Vec<Vec<AgeTried>> = vec![Vec::new(); prepared.labels().len()];
    let (mut warnings, mut counts_of_starts, mut left) = (Vec::new(), BTreeSet::new(), 0.9);
    for age in first..=last {
        let is_open = |strategy: &usize| tried[*strategy].last().is_none_or(|latest| !latest.met);
        let open = Vec::from_iter((0..tried.len()).filter(is_open));
        if open.is_empty() {
            break;
        }
        let at_age = match prepare(age) {
            Err(error) if age > first => {
                warnings.push(format!("no age from {age} on was tried, since then {error}"));
                break;
            }
            at_age => at_age?,
        };
        counts_of_starts.insert(at_age.study().model().periods().map(<[_]>::len));
        let stage = control.stage(0.9 - left, 0.9 - 0.88 * left);
        left *= 0.88;
        for (strategy, scores) in open.iter().zip(solvers::on_strategies(
            at_age.study(),
            at_age.study().settings().clone(),
            &open,
            |study| Ok(study.run(&stage)?),
        )?) {
            tried[*strategy].push(AgeTried { age, met: goal.is_met(&scores), scores });
        }
    }
    warnings.extend((counts_of_starts.len() > 1).then(|| DIFFERENT_STARTS.into()));

    let nearest = |ages: &Vec<AgeTried>| {
        ages.iter().rev().max_by(|a, b| goal.compare(&a.scores, &b.scores)).cloned()
    };
    let answers = Vec::from_iter(tried.iter().map(|ages| nearest(ages).unwrap_or_default()));
    let shown =
        answers.iter().min_by_key(|answer| (!answer.met, answer.age)).map(|answer| answer.age);
    let (mut late, control) = (LateFailures::default(), control.stage(0.9, 1.0));
    solved.solutions = vec![Solution::default(); answers.len()];
    for age in BTreeSet::from_iter(answers.iter().map(|answer| answer.age)) {
        let at_age = prepare(age)?;
        let chosen =
            Vec::from_iter((0..answers.len()).filter(|strategy| answers[*strategy].age == age));
        let fresh = solvers::on_strategies(
            at_age.study(),
            at_age.study().settings().clone(),
            &chosen,
            |study| solvers::fresh_sample(study, &control),
        )?;
        for (strategy, fresh) in chosen.into_iter().zip(fresh) {
            let (names, AgeTried { met, scores, .. }) =
                (&prepared.labels()[strategy], answers[strategy].clone());
            let kind =
                format!("age from {first} to {}", first as usize + tried[strategy].len() - 1);
            let paths = at_age.study().paths().div_ceil(solvers::FRESH_SAMPLE);
            solved.solutions[strategy] = Solution {
                label: names.label.clone(),
                spending: names.spending.clone(),
                message: (!met).then(|| unmet(&goal.limits, &kind, &age.to_string(), &scores)),
                age: Some(age),
                ages: std::mem::take(&mut tried[strategy]),
                ..Solution::scored(&goal, scores, fresh, paths)
            }
            .under(prepared.study().spending_of(strategy));
            let study = at_age.study();
            let (spending, mix) =
                (study.spending_of(strategy).clone(), study.allocation_of(strategy).clone());
            late.add_one(
                &at_age,
                (spending, mix, study.settings().clone()),
                &names.label,
                &control,
            )?;
        }
        if shown == Some(age) {
            describe(solved, &at_age, first);
        }
    }
    solved.warnings.extend(warnings.into_iter().chain(late.warning(prepared)));
    let is_share = |floor| matches!(floor, Some(Bound::Share(_)));
    if List::items(&prepared.spec.spending)
        .iter()
        .any(|own| !own.is_total() && is_share(own.floor.map(|floor| floor.0)))
    {
        solved.warnings.push("a `floor` that is a percentage shrinks with wealth at retirement, so it can be met at any age by spending little; give it as an amount".into());
    }
    Ok(())
}

/// The assumptions and warnings are those of the earliest answer.
fn describe(solved: &mut Solutions, at_age: &Prepared, first: u32) {
    solved.assumptions = at_age.assumptions().to_vec();
    solved.warnings.retain(|_| at_age.has_given_paths);
    let new = Vec::from_iter(
        at_age.warnings().iter().filter(|own| !solved.warnings.contains(own)).cloned(),
    );
    solved.warnings.extend(new);
    solved.paths = at_age.study().paths();
    let age = at_age.study().household().age();
    let search =
        format!("each age from {first} is tried in turn; what follows is for retiring at {age}");
    restate(&mut solved.assumptions, Topic::Search, [search]);
    solved.assumptions.rotate_right(1);
}
