//! Tables of strategies' scores and spending.

use outlast::metrics::{Metric, SpendingScores};
use outlast::words::{money, percent};
use outlast::{Results, StrategyResult};

use crate::Table;
use crate::figures::{self, ABSENT, capitalized, chance};

/// A figure of spending: its key, its heading, its value, and how that is shown.
type Spent = (&'static str, &'static str, fn(&SpendingScores) -> f64, fn(f64) -> String);

pub(crate) const SPENDING: [Spent; 5] = [
    ("mean_median", "Mean year,\ntypical", |spent| spent.mean_median, money),
    ("mean_5th_percentile", "Mean year,\n1 in 20", |spent| spent.mean_5th_percentile, money),
    ("lowest_median", "Leanest,\ntypical", |spent| spent.lowest_median, money),
    ("lowest_5th_percentile", "Leanest,\n1 in 20", |spent| spent.lowest_5th_percentile, money),
    ("cut_probability", "Cut over\n10%", |spent| spent.cut_probability, chance),
];

/// A metric's name as the heading of a narrow column.
pub(crate) fn name_in_two_lines(metric: Metric) -> String {
    capitalized(metric.name()).replacen(' ', "\n", 1)
}

/// The same, but shorter for the names that would make a run's table too wide.
pub(crate) fn heading(metric: Metric, results: &Results) -> String {
    match metric {
        Metric::ShortfallYears => "Years\nshort".into(),
        Metric::Ras => "Risk-\nadjusted\nsuccess".into(),
        Metric::DRas => "Downside\nsuccess".into(),
        Metric::ShortfallProbability => {
            format!("Wealth\nfalls\n{}", percent(results.outline().shortfall))
        }
        other => name_in_two_lines(other),
    }
}

/// A row for each strategy, and a column for each headline metric that there is room for.
pub(crate) fn metric_table(
    results: &Results,
    strategies: &[&StrategyResult],
    cell: impl Fn(&StrategyResult, Metric) -> Option<String>,
) -> Table {
    let metrics = Metric::HEADLINE.iter().filter(|metric| **metric != Metric::SuccessToVariability);
    let headings = metrics.clone().map(|metric| heading(*metric, results));
    let mut table = Table::new(std::iter::once("Mix".to_owned()).chain(headings));
    for strategy in strategies {
        let cells = metrics.clone().map(|metric| cell(strategy, *metric).unwrap_or(ABSENT.into()));
        table.push(std::iter::once(short(&strategy.allocation)).chain(cells));
    }
    table
}

pub(crate) fn scores_table(results: &Results, strategies: &[&StrategyResult]) -> Table {
    metric_table(results, strategies, |strategy, metric| {
        Some(figures::metric(metric, strategy.scores.get(metric)))
    })
}

pub(crate) fn spending_table<'a>(
    first: &str,
    rows: impl Iterator<Item = (String, &'a StrategyResult)>,
) -> Table {
    let mut table = Table::new(std::iter::once(first).chain(SPENDING.map(|figure| figure.1)));
    for (name, strategy) in rows {
        let spent = strategy.scores.spending_statistics.as_ref();
        let cell = |(.., value, show): Spent| spent.map(value).map_or(ABSENT.into(), show);
        table.push(std::iter::once(short(&name)).chain(SPENDING.map(cell)));
    }
    table
}

/// A name cut to leave its row room for figures.
pub(crate) fn short(name: &str) -> String {
    const MOST: usize = 30;
    if name.chars().count() > MOST {
        name.chars().take(MOST - 1).chain(['…']).collect()
    } else {
        name.to_owned()
    }
}
