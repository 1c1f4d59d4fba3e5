//! The report of a sweep: heat maps of the failure rate.

use outlast::words::count;
use outlast::{Plan, StrategyResult, SweepResults, SweepRun};
use serde_json::Value;

use super::{Figure, Report, WIDE, look, quoted};
use crate::Printable;
use crate::chart::{Cell, HeatMap};
use crate::figures::chance;
use crate::sweep::values;

const MOST_MAPS: usize = 24;

/// A strategy, and where it lies.
struct Entry<'a> {
    /// What the cells of its map share: the values of any earlier keys, and the rule's place.
    map: (Vec<String>, usize),
    row: String,
    column: String,
    /// The spending rule's name, without the rate that the sweep may vary.
    rule: String,
    strategy: &'a StrategyResult,
}

impl Report {
    /// The report of a sweep over `plan`. The last two keys make the columns and rows of a heat
    /// map; with one key, the rows are the mixes.
    pub fn of_sweep(sweep: &SweepResults, plan: &Plan) -> Self {
        let entries: Vec<Entry> = sweep.runs.iter().flat_map(entries).collect();
        let rates = || entries.iter().map(|entry| entry.strategy.scores.failure_rate);
        let (least, most) = (rates().fold(1.0, f64::min), rates().fold(0.0, f64::max));
        let mut report = Self::new(match [least, most].map(chance) {
            [least, most] if least == most => {
                format!("The money runs short in {most} of retirements")
            }
            [least, most] => format!("The money runs short in {least} to {most} of retirements"),
        });
        let keys = outlast::words::list(&sweep.keys);
        let lead = format!(
            "That is the range over {}, which differ in {keys}.",
            count(sweep.runs.len() as u64, "plan")
        );
        report.paragraph("lead", &lead).warnings(&sweep.warnings);

        let maps = distinct(entries.iter().map(|entry| &entry.map));
        let figures = maps.iter().take(MOST_MAPS).enumerate().map(|(place, map)| {
            let entries: Vec<&Entry> = entries.iter().filter(|entry| entry.map == **map).collect();
            let name =
                if place == 0 { "heat-map".into() } else { format!("heat-map-{}", place + 1) };
            Figure::map(name, heat_map(&sweep.keys, &entries, most))
        });
        report.figures(figures.collect(), WIDE);
        if maps.len() > MOST_MAPS {
            let note = format!("These are the first {MOST_MAPS} of {} maps.", maps.len());
            report.paragraph("note", &note);
        }
        report.html(sweep.page().without_assumptions().to_markup());

        let all = || sweep.runs.iter().map(|run| &run.results);
        let first = all().take(1).flat_map(|results| &results.assumptions);
        let shared = first.filter(|fact| all().all(|results| results.assumptions.contains(fact)));
        let credits = distinct(all().flat_map(|results| results.credits.iter().cloned()));
        report.small_print(shared, &credits, plan.to_json(), &command(sweep));
        report
    }
}

fn entries(run: &SweepRun) -> Vec<Entry<'_>> {
    let mut earlier: Vec<String> = values(run).collect();
    let (column, row) = (earlier.pop().unwrap_or_default(), earlier.pop());
    let mut entries = Vec::new();
    let names = run.results.outline().rules;
    for (place, rule) in run.results.best.iter().enumerate() {
        let strategies = match row {
            Some(_) => Vec::from_iter(run.results.safest_of(&rule.spending)),
            None => run.results.strategies_of(&rule.spending),
        };
        entries.extend(strategies.into_iter().rev().map(|strategy| Entry {
            map: (earlier.clone(), place),
            row: row.clone().unwrap_or_else(|| strategy.allocation.clone()),
            column: column.clone(),
            rule: names.get(place).unwrap_or(&rule.spending).clone(),
            strategy,
        }));
    }
    entries
}

fn heat_map(keys: &[String], entries: &[&Entry], most: f64) -> HeatMap {
    let columns = distinct(entries.iter().map(|entry| entry.column.as_str()));
    let mut names = keys.iter().rev().map(String::as_str);
    let (x_title, y_title) = (names.next().unwrap_or_default(), names.next().unwrap_or("Mix"));
    let full = distinct(entries.iter().map(|entry| &entry.strategy.spending));
    let bare = distinct(entries.iter().map(|entry| &entry.rule));
    let rule = match (&full[..], &bare[..]) {
        ([only], _) | (_, [only]) => format!(" ({only})"),
        _ => String::new(),
    };
    let earlier =
        keys.iter().zip(&entries[0].map.0).map(|(key, value)| format!(", {key} = {value}"));
    let title = format!("Chance of running short{rule}{}", String::from_iter(earlier));
    let mut map = HeatMap::new(title, x_title, columns.iter().copied(), y_title)
        .with_look(look::SHORT)
        .with_key(chance(0.0), chance(most))
        .with_description("The table of results gives these figures.");
    for row in distinct(entries.iter().map(|entry| entry.row.as_str())) {
        let in_row: Vec<_> = entries.iter().filter(|entry| entry.row == row).collect();
        let cell = |column: &&str| {
            let strategy = in_row.iter().find(|entry| entry.column == *column)?.strategy;
            let rate = strategy.scores.failure_rate;
            Some(Cell::new(rate / most, chance(rate)).with_detail(format!("at {}", strategy.label)))
        };
        map = map.with_row(row, columns.iter().map(cell));
    }
    if keys.len() > 1 { map.with_note("Each cell is the mix that fails least.") } else { map }
}

/// Each item once, in the order in which they first come.
fn distinct<T: Clone + Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = std::collections::BTreeSet::new();
    items.filter(|item| seen.insert(item.clone())).collect()
}

/// The command that runs the sweep again.
fn command(sweep: &SweepResults) -> String {
    let flag = |key: &String| {
        let values = distinct(sweep.runs.iter().filter_map(|run| run.values.get(key)).map(as_toml));
        format!(" --vary {}", quoted(&format!("{key}=[{}]", values.join(", "))))
    };
    format!("outlast sweep plan.toml{}", String::from_iter(sweep.keys.iter().map(flag)))
}

fn as_toml(value: &Value) -> String {
    let joined = |items: Vec<String>| items.join(", ");
    match value {
        Value::Array(items) => format!("[{}]", joined(items.iter().map(as_toml).collect())),
        Value::Object(table) => {
            let pair = |(key, value): (&String, _)| {
                format!("{} = {}", Value::from(key.as_str()), as_toml(value))
            };
            format!("{{ {} }}", joined(table.iter().map(pair).collect()))
        }
        plain => plain.to_string(),
    }
}
