//! The results of a run, printed.

use outlast::metrics::{Metric, SpendingScores};
use outlast::words::{money, percent};
use outlast::{Results, StrategyResult};

use crate::figures::{self, ABSENT, chance, exact};
use crate::findings::{self, findings, safest, strategies_of};
use crate::{Page, Printable, Table, certainty};

pub(crate) const COLUMNS: [(Metric, &str); 8] = [
    (Metric::FailureRate, "Failure\nrate"),
    (Metric::ShortfallYears, "Years\nshort"),
    (Metric::Ras, "Risk-\nadjusted\nsuccess"),
    (Metric::DRas, "Downside\nsuccess"),
    (Metric::Coverage, "Coverage\nratio"),
    (Metric::Utility, "Utility"),
    (Metric::ShortfallProbability, "Wealth\nfalls"),
    (Metric::MedianBequest, "Median\nbequest"),
];

type Figure = (&'static str, &'static str, fn(&SpendingScores) -> f64);

/// The key, heading and value of each figure of spending.
const SPENDING: [Figure; 5] = [
    ("mean_median", "Mean year,\ntypical", |spent| spent.mean_median),
    ("mean_5th_percentile", "Mean year,\n1 in 20", |spent| spent.mean_5th_percentile),
    ("lowest_median", "Leanest,\ntypical", |spent| spent.lowest_median),
    ("lowest_5th_percentile", "Leanest,\n1 in 20", |spent| spent.lowest_5th_percentile),
    ("cut_probability", "Cut over\n10%", |spent| spent.cut_probability),
];

impl Printable for Results {
    fn page(&self) -> Page {
        let mut page = Page::default();
        page.assumptions(&self.assumptions);
        for rule in &self.best {
            let strategies = strategies_of(self, rule);
            page.heading(format!("Results for {}", rule.spending))
                .table(scores_table(self, &strategies), 1);
            // Beside other rules, one row each says the same in less room.
            if self.best.len() == 1
                && strategies.iter().all(|strategy| strategy.scores.spending_statistics.is_some())
            {
                page.table(
                    spending_table(
                        "Mix",
                        strategies.iter().map(|strategy| (strategy.allocation.clone(), *strategy)),
                    ),
                    1,
                );
            }
            page.bullets(findings(self, rule));
            certainty::add_tables(&mut page, self, rule);
        }
        if self.best.len() > 1 {
            let safest = self.best.iter().filter_map(|rule| safest(&strategies_of(self, rule)));
            page.heading("What each rule spends, at its safest mix");
            page.table(
                spending_table(
                    "Strategy",
                    safest.map(|strategy| (strategy.label.clone(), strategy)),
                ),
                1,
            );
            match &self.best_overall {
                Some(best) => page.heading("Across all rules, against the target").bullets(findings::picks(best, |label| label)),
                None => page.paragraph(
                    "Each rule is scored against its own first year, which favours spending less. To rank \
                     rules against each other, set metrics.target to the yearly spending that you want.",
                ),
            };
        }
        page.paragraph(legend(self));
        page
    }

    fn assumptions(&self) -> &[outlast::Assumption] {
        &self.assumptions
    }

    fn rows(&self) -> Table {
        let mut table = Table::new(keys());
        self.strategies.iter().for_each(|strategy| table.push(row(self, strategy)));
        table
    }
}

pub(crate) fn scores_table(results: &Results, strategies: &[&StrategyResult]) -> Table {
    let headings = COLUMNS.map(|(metric, heading)| heading_of(results, metric, heading));
    let mut table = Table::new(std::iter::once("Mix".to_owned()).chain(headings));
    for strategy in strategies {
        let values =
            COLUMNS.map(|(metric, _)| figures::metric(metric, strategy.scores.get(metric)));
        table.push(std::iter::once(short(&strategy.allocation)).chain(values));
    }
    table
}

pub(crate) fn heading_of(results: &Results, metric: Metric, heading: &str) -> String {
    match results.plan["metrics"]["shortfall"].as_f64() {
        Some(fall) if metric == Metric::ShortfallProbability => {
            format!("{heading}\n{}", percent(fall))
        }
        _ => heading.to_owned(),
    }
}

pub(crate) fn spending_table<'a>(
    first: &str,
    rows: impl Iterator<Item = (String, &'a StrategyResult)>,
) -> Table {
    let mut table =
        Table::new(std::iter::once(first).chain(SPENDING.map(|(_, heading, _)| heading)));
    for (name, strategy) in rows {
        let figure = |(key, _, value): Figure| {
            let show = if key == "cut_probability" { chance } else { money };
            strategy
                .scores
                .spending_statistics
                .as_ref()
                .map_or(ABSENT.into(), |spent| show(value(spent)))
        };
        table.push(std::iter::once(short(&name)).chain(SPENDING.map(figure)));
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

fn legend(results: &Results) -> String {
    let errors = results
        .strategies
        .iter()
        .filter_map(|strategy| strategy.scores.standard_error_of(Metric::FailureRate));
    let certainty = match errors.reduce(f64::max) {
        _ if results.options.exact => certainty::describe_error(results),
        _ if results.periods.is_some() && results.options.intervals => String::new(),
        _ if results.periods.is_some() => {
            "Periods of history overlap, so small differences mean little; --intervals says how little. ".to_owned()
        }
        Some(error) if error > 0.0 => format!(
            "Luck moves these failure rates by up to {:.2} points, 19 times in 20. ",
            error * 196.0
        ),
        _ => String::new(),
    };
    format!(
        "{certainty}\"Wealth falls\" is the shortfall probability; `outlast run --help` explains each metric."
    )
}

/// The columns of CSV.
pub(crate) fn keys() -> Vec<String> {
    let metrics = Metric::ALL.iter().map(|metric| metric.key().to_owned());
    let errors = Metric::HEADLINE.iter().map(|metric| format!("{metric}_standard_error"));
    let names =
        ["label", "spending", "allocation", "stocks", "paths"].map(String::from).into_iter();
    let years = ["earliest_failure_year", "mean_failure_year", "first_start", "last_start"]
        .map(String::from);
    names
        .chain(metrics)
        .chain(years)
        .chain(SPENDING.map(|(key, ..)| format!("spending_{key}")))
        .chain(errors)
        .chain(certainty::keys())
        .collect()
}

pub(crate) fn row(results: &Results, strategy: &StrategyResult) -> Vec<String> {
    let scores = &strategy.scores;
    let names =
        [&strategy.label, &strategy.spending, &strategy.allocation].map(String::clone).into_iter();
    let values = [Some(strategy.stocks), Some(results.paths as f64)]
        .into_iter()
        .chain(Metric::ALL.iter().map(|metric| scores.get(*metric)));
    let values =
        values.chain([scores.earliest_failure_year.map(f64::from), scores.mean_failure_year]);
    let starts = results.periods.as_deref().unwrap_or_default();
    let values =
        values.chain([starts.first(), starts.last()].map(|year| year.copied().map(f64::from)));
    let values =
        values.chain(SPENDING.map(|(.., value)| scores.spending_statistics.as_ref().map(value)));
    names
        .chain(
            values
                .chain(Metric::HEADLINE.iter().map(|metric| scores.standard_error_of(*metric)))
                .chain(certainty::values(results, strategy))
                .map(exact),
        )
        .collect()
}
