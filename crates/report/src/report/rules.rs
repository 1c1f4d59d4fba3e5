//! The chart that compares spending rules.

use outlast::metrics::{Metric, compare};
use outlast::words::money;
use outlast::{Results, StrategyResult};

use super::{Figure, look};
use crate::chart::{Axis, Chart, Point, Series};
use crate::findings::spending_frontier;
use crate::scores::short;

/// Every strategy's equivalent spending against its bequest, with the frontier.
pub(super) fn frontier(results: &Results) -> Figure {
    let point = |own: &StrategyResult| {
        let [left, sure] = [own.scores.median_bequest, own.scores.equivalent_spending]
            .map(|value| value.unwrap_or(f64::NAN));
        let tooltip = format!(
            "{}: equivalent spending {}, median bequest {}",
            own.label,
            money(sure),
            money(left)
        );
        Point::new(left, sure).with_tooltip(tooltip).with_key(&own.label)
    };
    let bequest = Axis::new("Median bequest, in today's money").money().including(0.0);
    let efficient = spending_frontier(results);
    let mut chart = Chart::new(
        "Spending against bequest",
        bequest,
        Axis::new("Equivalent spending, a year").money(),
    )
    .with_height(300)
    .with_series(
        Series::hairline("The frontier", efficient.iter().map(|own| point(own)))
            .with_look(look::QUIET),
    );
    for (index, rule) in results.best.iter().enumerate() {
        let strategies = results.strategies_of(&rule.spending);
        let most = strategies
            .iter()
            .max_by(|a, b| compare(Metric::EquivalentSpending, &a.scores, &b.scores));
        let points = strategies.iter().map(|own| {
            let point = if most.is_some_and(|most| most.label == own.label) {
                point(own).labelled(short(&own.label))
            } else {
                point(own)
            };
            if results.spending_frontier.contains(&own.label) { point.highlighted() } else { point }
        });
        chart = chart.with_series(Series::points(short(&rule.spending), points).with_look(index));
    }
    let names = Vec::from_iter(efficient.iter().map(|own| own.label.as_str()));
    let note = "Up and to the right is better. A ring marks the frontier, which nothing beats on both counts.";
    Figure::chart(
        "spending-frontier",
        chart.with_description(format!("The frontier: {}.", names.join("; "))).with_note(note),
    )
}
