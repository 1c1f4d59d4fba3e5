//! The best policy.

use outlast_engine::Control;
use outlast_solve::{self as solvers, Exact};

use super::mixes::{Search, for_each_rule, of_mix};
use super::{Solution, Solutions};
use crate::english::notes::{Topic, restate};
use crate::english::words::count;
use crate::language::policy::SavedPolicy;
use crate::running::obstacles::with_the_fix;
use crate::{Error, Prepared};

pub(super) fn policy(
    prepared: &Prepared,
    solved: &mut Solutions,
    control: &Control,
) -> Result<(), Error> {
    let study = prepared.study();
    solved.fresh_draws = format!("seed {}", study.settings().seed);
    let paths = count(study.paths(), "path");
    let luck = format!("none in the search; {paths} check its answer ({})", solved.fresh_draws);
    restate(&mut solved.assumptions, Topic::Luck, [luck]);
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
