//! A solver's answers, printed.

mod amounts;
mod mixes;

use outlast::metrics::Metric;
use outlast::solve::{Question, Solution, Solutions, figure};

use crate::figures::{capitalized, exact};
use crate::{Page, Printable, Table};

impl Printable for Solutions {
    fn page(&self) -> Page {
        let mut page = Page::default();
        page.assumptions(&self.assumptions);
        match self.request.solve {
            Question::Withdrawal | Question::Saving => amounts::add(&mut page, self),
            Question::Glide => mixes::add_glides(&mut page, self),
            Question::Policy => mixes::add_policies(&mut page, self),
            _ => mixes::add_mixes(&mut page, self),
        }
        page
    }

    fn assumptions(&self) -> &[outlast::Assumption] {
        &self.assumptions
    }

    /// A row for each solution or, for a glide, for each of its years.
    fn rows(&self) -> Table {
        let names = [
            "label",
            "spending",
            "method",
            "met",
            "objective",
            "fresh_objective",
            "rate",
            "amount",
            "year",
        ];
        let weights = self.request.assets.iter().map(|asset| format!("weight_{asset}"));
        let metrics = ["", "fresh_"]
            .into_iter()
            .flat_map(|draws| Metric::ALL.iter().map(move |metric| format!("{draws}{metric}")));
        let mut table = Table::new(
            names
                .map(String::from)
                .into_iter()
                .chain(weights)
                .chain(metrics)
                .chain(["message".into()]),
        );
        for solution in self
            .solutions
            .iter()
            .flat_map(|own| std::iter::once(own).chain(own.best_fixed.as_deref()))
        {
            let years = solution
                .weights_by_year
                .iter()
                .flat_map(|assets| assets.values())
                .map(Vec::len)
                .max();
            for year in 0..years.unwrap_or(1) {
                let weight = |asset: &String| match (&solution.weights, &solution.weights_by_year) {
                    (Some(weights), _) => weights.get(asset).copied(),
                    (_, by_year) => by_year.as_ref()?.get(asset)?.get(year).copied(),
                };
                let scores = [&solution.scores, &solution.fresh.scores].into_iter();
                let values = [
                    solution.objective,
                    solution.fresh.objective,
                    solution.rate,
                    solution.amount,
                    years.map(|_| year as f64 + 1.0),
                ]
                .into_iter()
                .chain(self.request.assets.iter().map(weight))
                .chain(scores.flat_map(|scores| {
                    Metric::ALL.iter().map(move |metric| scores.as_ref()?.get(*metric))
                }));
                let names = [
                    solution.label.clone(),
                    solution.spending.clone(),
                    exact(solution.method.as_ref()),
                    solution.met.to_string(),
                ];
                table.push(
                    names
                        .into_iter()
                        .chain(values.map(exact))
                        .chain([exact(solution.message.as_ref())]),
                );
            }
        }
        table
    }
}

/// The objective, and any other metric with a limit.
fn watched(solved: &Solutions) -> Vec<Metric> {
    let limited = solved.request.max.keys().chain(solved.request.min.keys()).copied();
    distinct(solved.request.objective.into_iter().chain(limited))
}

fn distinct(metrics: impl IntoIterator<Item = Metric>) -> Vec<Metric> {
    let all: Vec<Metric> = metrics.into_iter().collect();
    (0..all.len())
        .filter(|place| !all[..*place].contains(&all[*place]))
        .map(|place| all[place])
        .collect()
}

/// A metric's name as the heading of a narrow column.
fn heading(metric: Metric) -> String {
    capitalized(metric.name()).replacen(' ', "\n", 1)
}

/// A metric's value on the draws that were searched with, and on fresh ones.
fn both(solution: &Solution, metric: Metric) -> [String; 2] {
    [&solution.scores, &solution.fresh.scores]
        .map(|scores| figure(metric, scores.as_ref().and_then(|scores| scores.get(metric))))
}

/// Each solution's message, once for all that share it.
fn messages(solutions: &[Solution]) -> Vec<String> {
    let mut groups: Vec<(&str, Vec<&str>)> = Vec::new();
    for (message, label) in
        solutions.iter().filter_map(|own| Some((own.message.as_deref()?, own.label.as_str())))
    {
        match groups.iter_mut().find(|(other, _)| *other == message) {
            Some((_, labels)) => labels.push(label),
            None => groups.push((message, vec![label])),
        }
    }
    let sentence = |(message, labels): (&str, Vec<&str>)| match labels.len() {
        count if count == solutions.len() => format!("{}.", capitalized(message)),
        _ => format!("For {}, {message}.", outlast::words::list(&labels)),
    };
    groups.into_iter().map(sentence).collect()
}

/// What fresh draws are, and why they are shown.
fn fresh_legend(solved: &Solutions) -> String {
    format!(
        "A search can fit its own luck, so each answer is scored again on fresh draws: {}.",
        solved.fresh_draws
    )
}
