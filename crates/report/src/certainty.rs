//! How sure a run is, printed: close calls, intervals, odds, and the error of exact scores.

use outlast::metrics::{Metric, Scores, Unit};
use outlast::words::{count, list, thousands};
use outlast::{Best, Results, StrategyResult};

use crate::Page;
use crate::figures::{self, chance, number};
use crate::scores::metric_table;

/// One sentence for each set of strategies that luck cannot tell from some metrics' pick.
pub(crate) fn close_calls(results: &Results, rule: &Best) -> Vec<String> {
    let mut groups: Vec<(&Vec<String>, Vec<&str>)> = Vec::new();
    for (metric, labels) in
        rule.contenders.iter().filter(|(metric, labels)| rule.picks.get(metric) != Some(labels))
    {
        match groups.iter_mut().find(|(others, _)| *others == labels) {
            Some((_, metrics)) => metrics.push(metric.name()),
            None => groups.push((labels, vec![metric.name()])),
        }
    }
    if groups.is_empty() && !rule.contenders.is_empty() {
        return vec!["Every pick leads by more than the luck of the draws.".into()];
    }
    let sentence = |(labels, metrics): (&Vec<String>, Vec<&str>)| {
        let names =
            labels.iter().filter_map(|label| Some(results.strategy(label)?.allocation.as_str()));
        let names = match names.collect::<Vec<_>>().as_slice() {
            all @ [first, _, _, _, .., last] => {
                format!("{} mixes, from {first} to {last}", all.len())
            }
            few => list(few),
        };
        format!("By {}, these draws cannot choose between {names}.", list(&metrics))
    };
    groups.into_iter().map(sentence).collect()
}

/// Adds the intervals, and the odds of each pick, if the run asked for them.
pub(crate) fn add_tables(page: &mut Page, results: &Results, rule: &Best) {
    if !results.options.intervals {
        return;
    }
    let strategies = results.strategies_of(&rule.spending);
    let interval = |strategy: &StrategyResult, metric: Metric| {
        let end = |end: Option<f64>, unbounded: &str| match end {
            None => unbounded.to_owned(),
            // A simulation's intervals are narrow, and need another digit.
            _ if results.periods.is_none() && metric.unit() != Unit::Money => {
                outlast::solve::figure(metric, end)
            }
            _ => figures::metric(metric, end),
        };
        let [low, high] = *strategy.interval.get(&metric)?;
        Some(format!("{} – {}", end(low, "-∞"), end(high, "∞")))
    };
    page.heading(format!("95% intervals for {}", rule.spending))
        .table(metric_table(results, &strategies, interval), 1);
    if let Some((histories, block)) = results.options.histories.zip(results.options.block) {
        let odds = |strategy: &StrategyResult, metric| {
            Some(chance(*rule.odds.get(&metric)?.get(&strategy.label)?))
        };
        page.heading("The odds that each metric picks each mix").table(metric_table(results, &strategies, odds), 1).paragraph(format!(
            "Both come from {} other histories, each pieced together from random runs of {} of this one. \
             Slower swings than that are lost, so the real history may lie near an interval's end.",
            thousands(histories.into()),
            count(block.into(), "year")
        ));
    }
}

/// How often a strategy with exact scores fails.
pub(crate) fn exact_failures(subject: &str, scores: &Scores) -> String {
    match scores.shortfall_years.zip(scores.mean_failure_year) {
        Some((unpaid, year)) => format!(
            "{subject} has a chance of {} to fail: in year {year:.0} on average, with {} years not paid in full.",
            chance(scores.failure_rate),
            number(unpaid, 1)
        ),
        None => format!(
            "{subject} has less than one chance in ten billion to fail, if returns follow this model."
        ),
    }
}

/// The largest error of exact probabilities, as a sentence that another follows.
pub(crate) fn describe_error(results: &Results) -> String {
    let errors = results.strategies.iter().flat_map(|strategy| &strategy.error);
    let errors = errors.filter(|(metric, _)| metric.unit() == Unit::Probability);
    let largest = errors.map(|(_, error)| *error).fold(0.0, f64::max);
    format!("The grid's own error in these probabilities is about {} or less. ", points(largest))
}

/// A small error in a probability, rounded up.
pub(crate) fn points(error: f64) -> String {
    format!("{:.3} points", ((error * 1e5).ceil() / 1e3).max(0.001))
}

/// The columns of CSV, in the order of [`values`].
pub(crate) fn keys() -> impl Iterator<Item = String> {
    let of = |metric: &Metric| {
        ["low", "high", "error", "contender", "odds"].map(|part| format!("{metric}_{part}"))
    };
    Metric::HEADLINE.iter().flat_map(of)
}

pub(crate) fn values(
    results: &Results,
    strategy: &StrategyResult,
) -> impl Iterator<Item = Option<f64>> {
    let rule = results.best.iter().find(|rule| rule.spending == strategy.spending);
    Metric::HEADLINE.iter().flat_map(move |metric| {
        let [low, high] = strategy.interval.get(metric).copied().unwrap_or_default();
        let contenders = rule.and_then(|rule| rule.contenders.get(metric));
        let is_contender = contenders.map(|labels| f64::from(labels.contains(&strategy.label)));
        let odds = rule.and_then(|rule| rule.odds.get(metric)?.get(&strategy.label).copied());
        [low, high, strategy.error.get(metric).copied(), is_contender, odds]
    })
}
