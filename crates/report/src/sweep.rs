//! A grid of runs, printed.

use outlast::metrics::Metric;
use outlast::{SweepResults, SweepRun};
use serde_json::Value;

use crate::figures::{self, chance};
use crate::findings::{is_plain_history, safest, strategies_of};
use crate::{Page, Printable, Table, run};

const COLUMNS: [(Metric, &str); 4] = [
    (Metric::FailureRate, "Failure\nrate"),
    (Metric::ShortfallYears, "Years\nshort"),
    (Metric::Utility, "Utility"),
    (Metric::MedianBequest, "Median\nbequest"),
];

impl Printable for SweepResults {
    fn page(&self) -> Page {
        let mut page = Page::default();
        let Some(first) = self.runs.first() else { return page };
        let is_shared = |fact: &&outlast::Assumption| {
            self.runs.iter().all(|run| run.results.assumptions.contains(fact))
        };
        let (shared, varied): (Vec<_>, Vec<_>) =
            first.results.assumptions.iter().partition(is_shared);
        page.assumptions(shared);
        if !varied.is_empty() {
            page.heading("Assumed in the first row")
                .facts(varied.iter().map(|fact| (fact.topic.clone(), fact.text.clone())));
        }

        // Periods drop out as the horizon grows, so their number belongs beside each rate.
        let counted = if self.runs.iter().all(|run| is_plain_history(&run.results)) {
            "Periods"
        } else {
            "Paths"
        };
        let has_spending = self
            .runs
            .iter()
            .flat_map(|run| &run.results.strategies)
            .any(|strategy| strategy.scores.spending_statistics.is_some());
        let keys = self.keys.iter().map(|key| key.replace('.', ".\n"));
        let headings = ["Strategy", counted]
            .into_iter()
            .chain(COLUMNS.map(|(_, heading)| heading))
            .chain(has_spending.then_some("Cut over\n10%"));
        let mut table = Table::new(keys.chain(headings.map(String::from)));
        for run in &self.runs {
            let results = &run.results;
            let starts = results
                .periods
                .as_ref()
                .filter(|_| counted == "Periods")
                .and_then(|years| Some((years.first()?, years.last()?)));
            let paths = outlast::words::money(results.paths as f64)
                + &starts.map_or(String::new(), |(first, last)| format!(" ({first}–{last})"));
            for strategy in
                results.best.iter().filter_map(|rule| safest(&strategies_of(results, rule)))
            {
                let scores =
                    COLUMNS.map(|(metric, _)| figures::metric(metric, strategy.scores.get(metric)));
                let cut =
                    strategy.scores.spending_statistics.map(|spent| chance(spent.cut_probability));
                let names =
                    values(run).chain([strategy.label.clone()]).map(|name| run::short(&name));
                table.push(names.chain([paths.clone()]).chain(scores).chain(cut));
            }
        }
        page.heading("Results").table(table, self.keys.len() + 1);
        if self.runs.iter().any(|run| run.results.strategies.len() > run.results.best.len()) {
            page.paragraph(
                "Each row shows the mix that fails least. --format csv gives every mix and metric.",
            );
        }
        let has_many_plans =
            first.results.best.len() > 1 || self.keys.iter().any(|key| key.starts_with("spending"));
        if has_many_plans && first.results.plan["metrics"]["target"].is_null() {
            page.paragraph("Utility is measured against each row's own spending. To compare it across rows, set metrics.target.");
        }
        page
    }

    fn assumptions(&self) -> &[outlast::Assumption] {
        self.runs.first().map_or(&[], |run| &run.results.assumptions)
    }

    fn rows(&self) -> Table {
        // A varied key can share its name with a column, as `spending` does.
        let columns = run::keys();
        let key =
            |key: &String| if columns.contains(key) { format!("plan.{key}") } else { key.clone() };
        let mut table = Table::new(self.keys.iter().map(key).chain(columns.iter().cloned()));
        for run in &self.runs {
            for strategy in &run.results.strategies {
                table.push(values(run).chain(run::row(&run.results, strategy)));
            }
        }
        table
    }
}

pub(crate) fn values(run: &SweepRun) -> impl Iterator<Item = String> {
    run.values.values().map(|value| match value {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    })
}
