//! The best policy, and what the recursion asks of a plan.

use outlast_engine::{Control, Policy};
use outlast_solve::{self as solvers, Exact, Obstacle};
use serde_json::Value;

use super::mixes::{Search, for_each_rule, of_mix};
use super::{Solution, Solutions};
use crate::spec::SavedPolicy;
use crate::words::count;
use crate::{Error, Prepared};

pub(super) fn policy(
    prepared: &Prepared,
    solved: &mut Solutions,
    control: &Control,
) -> Result<(), Error> {
    let study = prepared.study();
    solved.fresh_draws = format!("seed {}", study.settings().seed);
    for assumption in solved.assumptions.iter_mut().filter(|other| other.topic == "Luck") {
        let paths = count(study.paths(), "path");
        assumption.text =
            format!("none in the search; {paths} check its answer ({})", solved.fresh_draws);
    }
    for_each_rule(prepared, solved, control, |search| {
        let Search { goal, bounds, spending, rule, control, .. } = search;
        let solution = |exact: Exact, simulated| Solution {
            error: exact.error.get(&goal.objective).copied(),
            ..Solution::scored(goal, exact.scores, simulated, study.paths())
        };
        let best = solvers::best_policy(study, spending, bounds, goal.objective, control);
        let best = best.map_err(|error| with_the_fix(prepared, error, rule))?;
        let fixed =
            of_mix(bounds, &best.fixed_weights, solution(best.fixed_exact, best.fixed_simulated));
        let own = solution(best.exact, best.simulated);
        let saved = serde_json::to_value(SavedPolicy::new(&best.policy, study.household()));
        Ok(vec![Solution {
            label: "best policy".into(),
            policy: Some(saved.map_err(Error::new)?),
            fixed_gives_up: own
                .objective
                .zip(fixed.objective)
                .map(|(own, fixed)| (own - fixed).abs()),
            best_fixed: Some(Box::new(fixed)),
            ..own
        }])
    })
}

/// Blames a key of the plan for what the recursion cannot follow. The study that was refused held
/// the plan's spending rules from `first_rule` on.
pub(super) fn with_the_fix(prepared: &Prepared, error: solvers::Error, first_rule: usize) -> Error {
    let solvers::Error::NotExact(obstacle) = error else { return error.into() };
    let (key, fix) = match obstacle {
        Obstacle::Returns if !prepared.plan()["returns"]["stress"].is_null() => {
            ("returns.stress".into(), "remove the stress")
        }
        Obstacle::Returns => (
            "returns.model".into(),
            "use the model lognormal, normal, student-t, or bootstrap with single years",
        ),
        Obstacle::Rule(rule) => {
            let is_alone = prepared.study().spending().len() == 1;
            let key = if is_alone {
                "spending".into()
            } else {
                crate::document::item_key("spending", first_rule + rule)
            };
            (key + ".rule", "use fixed, elastic, percent, one-over-n, vpw or life-expectancy")
        }
        Obstacle::Saving => ("saving".into(), "remove them, and give wealth at retirement"),
        Obstacle::Inflation => (
            "returns.model".into(),
            "index it, or use a model with constant inflation, such as lognormal",
        ),
        _ => (String::new(), "use the objective shortfall_probability or failure_rate"),
    };
    Error::at(key, format!("{error}; {fix}"))
}

impl Solution {
    /// The policy, if that is what was solved for, ready to be asked for its mix in any state.
    pub fn to_policy(&self) -> Option<Policy> {
        SavedPolicy::read(self.policy.as_ref()?).ok()?.policy().ok()
    }

    /// The text of a file that holds the policy, with a line for each year. A plan names that file
    /// as `allocation.policy`.
    pub fn policy_file(&self) -> Option<String> {
        let policy = self.policy.as_ref()?;
        let years: Vec<String> = policy["years"].as_array()?.iter().map(Value::to_string).collect();
        Some(format!(
            "{{\"policy_format\":{},\"assets\":{},\"years\":[\n{}\n]}}\n",
            policy["policy_format"],
            policy["assets"],
            years.join(",\n")
        ))
    }
}
