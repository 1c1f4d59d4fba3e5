//! What the recursion asks of a plan.

use outlast_engine::RULES;
use outlast_solve::{self as solvers, Obstacle};
use outlast_spending::Features;

use crate::language::document::item_key;
use crate::{Error, Prepared};

/// Blames a key of the plan for what the recursion cannot follow. The study that was refused held
/// the plan's spending rules from `first_rule` on.
pub(super) fn with_the_fix(prepared: &Prepared, error: solvers::Error, first_rule: usize) -> Error {
    let solvers::Error::NotExact(obstacle) = error else { return error.into() };
    let is_stressed = prepared.spec.returns.as_ref().is_some_and(|own| own.stress.is_some());
    let memoryless = RULES.iter().filter(|rule| rule.by_default().rule().is_memoryless());
    let mut names = Vec::from_iter(memoryless.map(|rule| rule.declaration.name));
    let last = names.pop().unwrap_or_default();
    let other_rules = format!("use {} or {last}", names.join(", "));
    let study = prepared.study();
    let uses = |feature| {
        (0..study.strategy_count()).any(|strategy| study.features(strategy).contains(feature))
    };
    let (key, fix) = match obstacle {
        Obstacle::Returns if is_stressed => ("returns.stress".into(), "remove the stress"),
        Obstacle::Returns => (
            "returns.model".into(),
            "use the model lognormal, normal, student-t, or bootstrap with single years",
        ),
        Obstacle::Rule(rule) => {
            let is_alone = prepared.study().spending().len() == 1;
            let key =
                if is_alone { "spending".into() } else { item_key("spending", first_rule + rule) };
            (key + ".rule", other_rules.as_str())
        }
        Obstacle::Saving if prepared.spec.age_now.is_some() => {
            ("age_now".into(), "remove it, and give wealth at retirement")
        }
        Obstacle::Feature(_) if prepared.spec.accounts.is_some() => (
            "accounts".into(),
            "each pool and its basis would have to be followed too, so simulate it instead",
        ),
        Obstacle::Feature(_) if prepared.study().settings().social_security.is_claimed() => (
            "people.social_security".into(),
            "a survivor's benefit depends on when the other died, so simulate it, or give benefits as [[income]]",
        ),
        Obstacle::Feature(_) if uses(Features::ANNUITY) => (
            "annuity".into(),
            "what it pays depends on the wealth that bought it, so simulate it instead",
        ),
        Obstacle::Feature(_) if uses(Features::REBALANCING) => (
            "allocation.rebalance".into(),
            "the mix would have to be followed too, so rebalance yearly, or simulate it instead",
        ),
        Obstacle::Feature(_) if uses(Features::RISK_AVERSION) => {
            ("metrics.risk_aversion".into(), "remove it")
        }
        Obstacle::Feature(_) if prepared.study().settings().wealth == 0.0 => {
            ("wealth".into(), "simulate it instead")
        }
        Obstacle::Saving => ("saving".into(), "remove them, and give wealth at retirement"),
        Obstacle::Inflation => (
            "returns.model".into(),
            "remove `indexed`, `indexed_before`, `raise` and `cap`, or use a model with constant inflation, such as lognormal",
        ),
        Obstacle::Feature(_) => (String::new(), "simulate it instead"),
        _ => (String::new(), "use the objective shortfall_probability or failure_rate"),
    };
    Error::at(key, format!("{error}; {fix}"))
}
