//! What a run's text opens with: the answer, and the next thing to try.

use outlast::words::{in_10, in_100};
use outlast::{Results, StrategyResult};

use crate::figures::cut;

/// The failure rate that the solvers accept unless they are told otherwise.
const USUAL_RISK: f64 = 0.05;

/// A sentence or two for each spending rule, at its safest mix.
pub(crate) fn answers(results: &Results) -> Vec<String> {
    let answer = |strategy: &StrategyResult| {
        let (scores, count) = (&strategy.scores, results.strategies_of(&strategy.spending).len());
        let among =
            if count > 1 { format!(", the safest of {count} mixes") } else { String::new() };
        let spent = scores.spending_statistics.and_then(|spent| spent.largest_cut_median);
        let cuts = spent.filter(|share| *share > 0.0 && scores.failure_rate < 0.45);
        format!(
            "With {} and {}{among}, the money lasts in {} cases{}. It runs short in {}.",
            strategy.spending,
            strategy.allocation,
            in_10(1.0 - scores.failure_rate),
            cuts.map_or(String::new(), |share| format!(
                ", by cuts that typically reach {}",
                cut(share)
            )),
            in_100(scores.failure_rate),
        )
    };
    results.safest().map(answer).collect()
}

pub(crate) fn next_step(results: &Results) -> String {
    let plan = results.outline();
    let is_safe = results.safest().all(|strategy| strategy.scores.failure_rate <= USUAL_RISK);
    let step = match () {
        () if plan.is_saving && plan.has_age_now => {
            "`outlast solve age` finds the earliest safe age to retire"
        }
        () if plan.has_open_claim => "`outlast solve claiming` finds when to claim Social Security",
        () if is_safe => "`outlast solve withdrawal` finds how much more you could spend",
        () => "`outlast solve withdrawal` finds the most that you can safely spend",
    };
    format!("Next, on the same plan, {step}, and `outlast serve` shows what helps most.")
}
