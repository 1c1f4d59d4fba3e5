//! What the pages of all questions have in common.

use outlast::metrics::Metric;
use outlast::solve::{Solution, Solutions, figure};

use crate::figures::capitalized;

/// The objective, and any other metric with a limit.
pub(super) fn watched(solved: &Solutions) -> Vec<Metric> {
    let limited = solved.request.max.keys().chain(solved.request.min.keys()).copied();
    distinct(solved.request.objective.into_iter().chain(limited))
}

pub(super) fn distinct(metrics: impl IntoIterator<Item = Metric>) -> Vec<Metric> {
    let all: Vec<Metric> = metrics.into_iter().collect();
    (0..all.len())
        .filter(|place| !all[..*place].contains(&all[*place]))
        .map(|place| all[place])
        .collect()
}

/// A metric's value on the draws that were searched with, and on fresh ones.
pub(super) fn both(solution: &Solution, metric: Metric) -> [String; 2] {
    [&solution.scores, &solution.fresh.scores]
        .map(|scores| figure(metric, scores.as_ref().and_then(|scores| scores.get(metric))))
}

/// Each solution's message, once for all that share it.
pub(super) fn messages(solutions: &[Solution]) -> Vec<String> {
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
pub(super) fn fresh_legend(solved: &Solutions) -> String {
    format!(
        "A search can fit its own luck, so each answer is scored again on fresh draws: {}.",
        solved.fresh_draws
    )
}
