//! What a run says, in plain sentences.

use outlast::words::{count, list, money};
use outlast::{Best, Results, StrategyResult};

use crate::figures::{capitalized, chance, number};

/// More tied strategies than this are counted, not named.
const MOST_NAMED: usize = 4;

/// What the results say of one spending rule: which mix each metric picks, how often and how early
/// the safest fails, its worst historical starts, and what flexible spending cost.
pub(crate) fn findings(results: &Results, rule: &Best) -> Vec<String> {
    let strategies = results.strategies_of(&rule.spending);
    let Some(safest) = results.safest_of(&rule.spending) else { return Vec::new() };
    let mut sentences = Vec::new();
    if strategies.len() > 1 {
        sentences.extend(picks(rule, |label| {
            results.strategy(label).map_or(label, |strategy| &strategy.allocation)
        }));
        sentences.extend(crate::certainty::close_calls(results, rule));
    }
    sentences.push(failures(results, safest, strategies.len() > 1));
    sentences.extend(worst_starts(results, safest));
    sentences.extend(spending(safest));
    sentences
}

/// One sentence for each set of strategies that some metrics agree on.
pub(crate) fn picks<'a>(best: &'a Best, name: impl Fn(&'a str) -> &'a str) -> Vec<String> {
    let mut groups: Vec<(&Vec<String>, Vec<&str>)> = Vec::new();
    for (metric, labels) in best.picks.iter().filter(|(_, labels)| !labels.is_empty()) {
        match groups.iter_mut().find(|(others, _)| *others == labels) {
            Some((_, metrics)) => metrics.push(metric.name()),
            None => groups.push((labels, vec![metric.name()])),
        }
    }
    let sentence = |(labels, metrics): (&'a Vec<String>, Vec<&str>)| {
        let names: Vec<&str> = labels.iter().map(|label| name(label)).collect();
        let picked = match names.as_slice() {
            [only] => (*only).to_owned(),
            [first, .., last] if names.len() > MOST_NAMED => {
                format!("a tie of {}, from {first} to {last}", names.len())
            }
            tied if tied.iter().any(|name| name.contains(", ")) => {
                format!("a tie of {}", tied.join("; "))
            }
            tied => format!("a tie of {}", list(tied)),
        };
        capitalized(&format!(
            "{} pick{} {picked}.",
            list(&metrics),
            if metrics.len() == 1 { "s" } else { "" }
        ))
    };
    groups.into_iter().map(sentence).collect()
}

fn failures(results: &Results, strategy: &StrategyResult, is_picked: bool) -> String {
    let scores = &strategy.scores;
    let subject = if is_picked {
        format!("The safest mix, {},", strategy.allocation)
    } else {
        strategy.allocation.clone()
    };
    if results.options.exact {
        return crate::certainty::exact_failures(&subject, scores);
    }
    let all = count(
        results.paths,
        if results.is_plain_history() { "period" } else { "simulated retirement" },
    );
    let Some(unpaid) = scores.shortfall_years else {
        return format!("{subject} never fails in {all}, which is no promise that it cannot.");
    };
    let failed = money((scores.failure_rate * results.paths as f64).round());
    let mut sentence =
        format!("{subject} fails in {failed} of {all} ({})", chance(scores.failure_rate));
    if let (Some(earliest), Some(mean)) = (scores.earliest_failure_year, scores.mean_failure_year) {
        sentence += &format!(": in year {earliest} at the earliest and year {mean:.0} on average");
    }
    format!("{sentence}, with {} years not paid in full.", number(unpaid, 1))
}

fn worst_starts(results: &Results, strategy: &StrategyResult) -> Option<String> {
    let starts = strategy.worst_starts.iter().map(|start| match start.failure_year {
        Some(year) if results.is_plain_history() => {
            format!("{} (fails in year {year})", start.year)
        }
        Some(_) => format!(
            "{} (fails in {:.0}% of lifetimes)",
            start.year,
            (start.failure_rate * 100.0).max(1.0)
        ),
        None => start.year.to_string(),
    });
    let starts: Vec<String> = starts.collect();
    (starts.len() > 1).then(|| format!("Its worst starts are {}.", list(&starts)))
}

fn spending(strategy: &StrategyResult) -> Option<String> {
    let spent = strategy.scores.spending_statistics?;
    let [lowest, worst, mean] =
        [spent.lowest_median, spent.lowest_5th_percentile, spent.mean_median].map(money);
    Some(format!(
        "It typically spends {mean} a year, and {lowest} in its leanest year; one time in 20, that year is {worst} or less. \
         The chance of a year over 10% below the first is {}.",
        chance(spent.cut_probability)
    ))
}
