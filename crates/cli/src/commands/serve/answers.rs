//! What the page asks about a plan, and the answers. The server remembers no plan between requests.

use outlast::engine::BLOCK_PATHS;
use outlast::solve::{Request, RunOptions, Solution};
use outlast::words::{money, percent};
use outlast::{Outlook, Plan, Prepared, Results, Runner, StrategyResult};
use outlast_report::{Printable, Report, safest_strategies};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::refusal::Refusal;
use super::work::check_size;
use crate::report_arguments::{FOLLOWED_PATHS, with_intervals};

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
    /// The place of the spending rule to follow.
    rule: usize,
    /// The name of the mix to follow; by default the one that fails least.
    mix: Option<String>,
    pinned: Option<Pin>,
    /// The room for charts, in CSS pixels.
    width: u32,
    /// For a ledger: the year of history in which it starts, or else the path's number.
    start: Option<i32>,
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
            Value::String(text) if text.trim_start().starts_with('{') => Plan::from_json(text)?,
            Value::String(text) => Plan::from_toml(text)?,
            document => Plan::from_value(document.clone())?,
        };
        for (key, value) in &self.changes {
            plan.set_value(key, value.clone())?;
        }
        Ok(Plan::from_value(without_nulls(plan.to_json().clone()))?)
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

    /// The place of the strategy with the chosen rule and mix, if the plan has that mix.
    fn chosen(&self, prepared: &Prepared) -> Option<usize> {
        let mixes = &prepared.labels()[..prepared.study().allocations().len()];
        let mix = mixes.iter().position(|names| Some(&names.allocation) == self.mix.as_ref())?;
        Some(self.rule(prepared) * mixes.len() + mix)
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
        "headline": report.headline(),
        "html": report.to_body(question.width),
        "followed": pin,
    }))
}

pub fn report(runner: &Runner, question: &Question) -> Result<Value, Refusal> {
    let (_, prepared) = question.prepare(runner)?;
    let results = prepared.run_with(&RunOptions::default(), runner.control())?;
    let results = with_intervals(&results, &prepared, runner.control())?;
    let (report, _) = question.report(runner, &prepared, &results, FOLLOWED_PATHS)?;
    Ok(json!({ "text": report.to_html() }))
}

pub fn plan(_: &Runner, question: &Question) -> Result<Value, Refusal> {
    Ok(json!({ "text": question.plan()?.to_toml()? }))
}

pub fn ledger(runner: &Runner, question: &Question) -> Result<Value, Refusal> {
    let (_, prepared) = question.prepare(runner)?;
    let path = question.start.map(|year| prepared.path_starting(year)).transpose()?;
    let strategy = question.chosen(&prepared).unwrap_or(0);
    let trace = prepared.trace(strategy, path.or(question.path).unwrap_or(1))?;
    Ok(json!({ "html": trace.page().without_assumptions().to_html() }))
}

/// The change to the followed rule that spends the most within the risk: at the chosen mix, or
/// else at whichever allows the most.
pub fn safe_spending(runner: &Runner, question: &Question) -> Result<Value, Refusal> {
    let (plan, prepared) = question.prepare(runner)?;
    let request = json!({ "solve": "withdrawal", "max": { "failure_rate": question.risk } });
    let request = Request::from_value(request)?;
    let (rule, chosen) = (question.rule(&prepared), question.chosen(&prepared));
    // The other rules would only cost time, and some have no level to solve for.
    let rules = &prepared.plan()["spending"];
    let section = rules.get(rule).unwrap_or(rules);
    let mut alone = plan;
    alone.set_value("spending", section.clone())?;
    let solutions = runner.solve(&alone, &request)?.solutions;

    let is_amount = section.get("amount").is_some();
    let level = |solution: &Solution| {
        if is_amount { solution.amount } else { solution.rate }.filter(|_| solution.met)
    };
    let best = match chosen {
        Some(place) => solutions.get(place % prepared.study().allocations().len()),
        None => solutions
            .iter()
            .max_by(|a, b| level(a).unwrap_or(-1.0).total_cmp(&level(b).unwrap_or(-1.0))),
    };
    let Some((best, level)) = best.and_then(|best| Some((best, level(best)?))) else {
        let message = best.and_then(|best| best.message.as_deref());
        return Err(Refusal::invalid(message.unwrap_or("no spending stays within this risk")));
    };
    // Rounding down stays within the limit.
    let (key, value, shown) = if is_amount {
        ("amount", json!(level.floor() as u64), money(level.floor()))
    } else {
        let rate = percent((level * 1e4).floor() / 1e4);
        ("rate", json!(rate), rate)
    };
    let caveat = match prepared.study().model().periods() {
        Some(_) => "It is fitted to this one history, so leave a margin.",
        None => "It is only as good as the assumptions.",
    };
    Ok(json!({
        "change": [format!("spending[{}].{key}", rule + 1), value],
        "message": format!("The most is {shown}, at {}. {caveat}", best.label),
    }))
}
