//! What the page asks about a plan, and the answers. The server remembers no plan between requests.

use outlast::engine::BLOCK_PATHS;
use outlast::{Outlook, Plan, Prepared, Results, Runner, StrategyResult};
use outlast_report::{Printable, Report, safest_strategies};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::refusal::Refusal;
use super::work::check_size;
use crate::report_arguments::FOLLOWED_PATHS;

const MOST_CHANGES: usize = 100;
/// Of years in a pinned chart; no life is half as long.
const MOST_PINNED_YEARS: usize = 500;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Question {
    /// A plan as JSON, or the text of a plan's file.
    plan: Value,
    /// Keys to set in it, in order. `null` removes one.
    changes: Vec<(String, Value)>,
    /// Whether a replayed history wraps its late starts round, unless the plan says otherwise.
    wraps: bool,
    /// The place of the spending rule to follow.
    rule: usize,
    /// The name of the mix to follow; by default the one that fails least.
    mix: Option<String>,
    pinned: Option<Pin>,
    /// The room for charts, in CSS pixels.
    width: u32,
    /// For a ledger: the year of history in which it starts, or its month as text, or else the path's number.
    start: Option<Value>,
    path: Option<u64>,
    /// For safe spending: the highest failure rate that is accepted, as a plan writes a ratio.
    risk: Value,
}

/// All that a comparison needs of a strategy. The page keeps it, so pinning costs no second run.
#[derive(Deserialize, Serialize)]
struct Pin {
    strategy: StrategyResult,
    outlook: Outlook,
}

impl Question {
    fn plan(&self) -> Result<Plan, Refusal> {
        if self.changes.len() > MOST_CHANGES {
            return Err(Refusal::invalid("there are too many changes at once; reload the page"));
        }
        let mut plan = match &self.plan {
            Value::Null => Plan::default(),
            Value::String(text) => Plan::from_text(text)?,
            document => Plan::from_value(document.clone())?,
        };
        for (key, value) in &self.changes {
            plan.set_value(key, value.clone())?;
        }
        let mut plan = Plan::from_value(without_nulls(plan.to_json().clone()))?;
        if self.wraps {
            plan.wrap_by_default()?;
        }
        Ok(plan)
    }

    fn prepare(&self, runner: &Runner) -> Result<(Plan, Prepared), Refusal> {
        let plan = self.plan()?;
        let prepared = runner.prepare(&plan)?;
        check_size(&prepared).map(|()| (plan, prepared))
    }

    /// The place of the chosen rule, or of the first if the plan has lost it.
    fn rule(&self, prepared: &Prepared) -> usize {
        if self.rule < prepared.study().spending().len() { self.rule } else { 0 }
    }

    /// The place of the chosen mix, if the plan has it.
    fn mix(&self, prepared: &Prepared) -> Option<usize> {
        prepared.labels().iter().position(|names| Some(&names.allocation) == self.mix.as_ref())
    }

    /// The place of the strategy with the chosen rule and mix.
    fn chosen(&self, prepared: &Prepared) -> Option<usize> {
        Some(self.rule(prepared) * prepared.study().allocations().len() + self.mix(prepared)?)
    }

    fn report(
        &self,
        runner: &Runner,
        prepared: &Prepared,
        results: &Results,
        paths: u64,
    ) -> Result<(Report, Pin), Refusal> {
        let place = self
            .chosen(prepared)
            .unwrap_or_else(|| safest_strategies(results)[self.rule(prepared)]);
        let outlook = prepared.outlook(place, paths, runner.control())?;
        let outlooks = std::slice::from_ref(&outlook);
        let report = match &self.pinned {
            Some(Pin { outlook, .. })
                if outlook.wealth.len().max(outlook.spending.len()).max(outlook.odds.len())
                    > MOST_PINNED_YEARS =>
            {
                return Err(Refusal::invalid(
                    "the pinned strategy has too many years; pin it again",
                ));
            }
            Some(pin) => Report::of_comparison(results, outlooks, (&pin.strategy, &pin.outlook)),
            None => Report::of_run(results, outlooks),
        };
        let strategy = results.strategies[place].clone();
        Ok((report, Pin { strategy, outlook }))
    }
}

fn without_nulls(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        Value::Object(table) => {
            let kept = table.into_iter().filter(|(_, value)| !value.is_null());
            kept.map(|(key, value)| (key, without_nulls(value))).collect()
        }
        plain => plain,
    }
}

/// The scores are of all the plan's paths. The fans are of one block, so that they keep up.
pub fn run(runner: &Runner, question: &Question) -> Result<Value, Refusal> {
    let (plan, prepared) = question.prepare(runner)?;
    let results = prepared.run(runner.control())?;
    let (report, mut pin) = question.report(runner, &prepared, &results, BLOCK_PATHS)?;
    pin.outlook.start_years.clear();
    let strategies = prepared.labels().iter().map(|names| [&names.label, &names.allocation]);
    Ok(json!({
        "plan": plan,
        "filled": results.plan,
        "rules": Vec::from_iter(results.best.iter().map(|rule| &rule.spending)),
        "rule": question.rule(&prepared),
        "strategies": Vec::from_iter(strategies),
        "periods": results.periods,
        "starts": results.start_names(),
        "headline": report.headline(),
        "html": report.to_body(question.width),
        "followed": pin,
    }))
}

pub fn report(runner: &Runner, question: &Question) -> Result<Value, Refusal> {
    let (_, prepared) = question.prepare(runner)?;
    let results = prepared.run(runner.control())?;
    let results = prepared.with_intervals(&results, runner.control())?;
    let (report, _) = question.report(runner, &prepared, &results, FOLLOWED_PATHS)?;
    Ok(json!({ "text": report.to_html() }))
}

pub fn plan(_: &Runner, question: &Question) -> Result<Value, Refusal> {
    Ok(json!({ "text": question.plan()?.to_toml()? }))
}

pub fn ledger(runner: &Runner, question: &Question) -> Result<Value, Refusal> {
    let (_, prepared) = question.prepare(runner)?;

    let strategy = question.chosen(&prepared).unwrap_or(0);
    let trace = match &question.start {
        Some(Value::String(start)) => prepared.trace_from(strategy, start)?,
        Some(year) => prepared.trace_from(strategy, &year.to_string())?,
        None => prepared.trace(strategy, question.path.unwrap_or(1))?,
    };
    Ok(json!({ "html": trace.page().without_assumptions().to_html() }))
}

pub fn safe_spending(runner: &Runner, question: &Question) -> Result<Value, Refusal> {
    let (plan, prepared) = question.prepare(runner)?;
    let (rule, mix) = (question.rule(&prepared), question.mix(&prepared));
    Ok(json!(runner.safe_spending((&plan, &prepared), rule, mix, &question.risk)?))
}
