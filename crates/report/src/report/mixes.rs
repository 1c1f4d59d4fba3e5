//! Charts that compare allocations: the frontier, and each metric.

use outlast::metrics::{Metric, Unit};
use outlast::words::percent;
use outlast::{Best, MixKind, Results, StrategyResult};

use super::{Figure, look};
use crate::chart::{Axis, Chart, Point, Series};
use crate::figures::{self, capitalized};
use crate::scores::short;

/// More rules than this would not stay apart on one chart.
const MOST_RULES: usize = 6;
/// More mixes than this make a line without a marker or a name for each.
const MOST_MARKED: usize = 21;

/// One spending rule's strategies.
struct Rule<'a> {
    best: &'a Best,
    /// The fixed mixes of stocks and bonds by their share in stocks, which a line can join.
    joined: Vec<&'a StrategyResult>,
    /// Glide paths and mixes of other assets.
    others: Vec<&'a StrategyResult>,
}

impl<'a> Rule<'a> {
    fn all(results: &'a Results) -> Vec<Self> {
        let kinds = results.outline().mixes;
        let rule = |best: &'a Best| {
            let mut rule = Self { best, joined: Vec::new(), others: Vec::new() };
            for (place, strategy) in results.strategies_of(&best.spending).into_iter().enumerate() {
                let is_joined = kinds.get(place) == Some(&MixKind::Stocks);
                if is_joined { &mut rule.joined } else { &mut rule.others }.push(strategy);
            }
            rule.joined.sort_by(|a, b| a.stocks.total_cmp(&b.stocks));
            rule
        };
        results.best.iter().take(MOST_RULES).map(rule).collect()
    }

    fn strategies(&self) -> impl Iterator<Item = &'a StrategyResult> {
        self.joined.iter().chain(&self.others).copied()
    }

    fn picks(&self, metric: Metric, strategy: &StrategyResult) -> bool {
        self.best.picks.get(&metric).is_some_and(|labels| labels.contains(&strategy.label))
    }
}

fn left_out(results: &Results) -> &'static str {
    if results.best.len() > MOST_RULES {
        "Only the first six spending rules are drawn."
    } else {
        ""
    }
}

pub(super) fn frontier(
    results: &Results,
    chosen: Option<&StrategyResult>,
    pinned: Option<&StrategyResult>,
) -> Figure {
    let fall = percent(results.outline().shortfall);
    let risk = Axis::new(format!("Chance that wealth falls {fall}")).percent().including(0.0);
    let bequest = Axis::new("Median bequest, in today's money").money().including(0.0);
    let mut chart = Chart::new("Risk against bequest", risk, bequest).with_height(300);
    let (rules, mut least_risky) = (Rule::all(results), Vec::new());
    let is_alone = rules.len() == 1;
    for (place, rule) in rules.iter().enumerate() {
        let is_efficient =
            |strategy: &&StrategyResult| rule.best.frontier.contains(&strategy.label);
        let mut efficient: Vec<_> = rule.strategies().filter(is_efficient).collect();
        efficient.sort_by(|a, b| {
            a.scores.shortfall_probability.total_cmp(&b.scores.shortfall_probability)
        });
        let Some(&least) = efficient.first() else { continue };
        least_risky.push(least.label.as_str());
        let is_crowded = rule.strategies().count() > MOST_MARKED;
        let point = |strategy: &StrategyResult| {
            let point = risk_and_bequest(strategy).with_key(&strategy.label);
            let is_special = rule.others.iter().any(|other| other.label == strategy.label);
            match short(&strategy.allocation) {
                name if strategy.label == least.label => {
                    point.labelled(format!("Least risk: {name}")).highlighted()
                }
                name if chosen.is_some_and(|chosen| chosen.label == strategy.label) => {
                    point.labelled(format!("Chosen: {name}"))
                }
                name if is_alone && (is_special || !is_crowded) => point.labelled(name),
                _ if is_crowded && !is_special => point,
                _ => point.marked(),
            }
        };
        let beaten = |strategy: &&StrategyResult| {
            if is_efficient(strategy) { risk_and_bequest(strategy) } else { point(strategy) }
        };
        let quiet = if is_alone { look::QUIET } else { place };
        let joined = Series::hairline("Beaten on both counts", rule.joined.iter().map(beaten))
            .with_look(quiet);
        let others = rule.others.iter().filter(|other| !is_efficient(other)).map(beaten);
        let name = if is_alone { "The frontier".into() } else { short(&rule.best.spending) };
        chart = chart
            .with_series(if is_alone { joined } else { joined.unlisted() })
            .with_series(Series::points("", others).with_look(quiet).unlisted())
            .with_series(Series::line(name, efficient.into_iter().map(point)).with_look(place));
    }
    if let Some(pinned) = pinned {
        let point = risk_and_bequest(pinned).labelled("Pinned");
        chart = chart.with_series(Series::points("Pinned", [point]).with_look(look::PINNED));
    }
    let chart = chart.with_description(format!("The least risk is at {}.", least_risky.join("; ")));
    Figure::chart("frontier", chart.with_note(format!(
        "Up and to the left is better. Along the frontier, the thick line, a larger bequest costs more risk. {}",
        left_out(results)
    )))
}

fn risk_and_bequest(strategy: &StrategyResult) -> Point {
    let (risk, bequest) = (strategy.scores.shortfall_probability, strategy.scores.median_bequest);
    Point::new(risk, bequest.unwrap_or(f64::NAN)).with_tooltip(format!(
        "{}: risk {}, median bequest {}",
        strategy.label,
        figures::chance(risk),
        figures::metric(Metric::MedianBequest, bequest)
    ))
}

/// A chart for each metric that some strategy has.
pub(super) fn metrics(results: &Results) -> Vec<Figure> {
    let rules = Rule::all(results);
    let has = |metric: &&Metric| {
        results.strategies.iter().any(|strategy| strategy.scores.get(**metric).is_some())
    };
    let figure = |metric: &Metric| {
        Figure::chart(
            metric.key().replace('_', "-"),
            across_mixes(&rules, *metric).with_note(left_out(results)),
        )
    };
    Metric::HEADLINE.iter().filter(has).map(figure).collect()
}

fn across_mixes(rules: &[Rule], metric: Metric) -> Chart {
    let better = if metric.higher_is_better() { "higher" } else { "lower" };
    let axis = |unit: &str| Axis::new(format!("{unit}; {better} is better"));
    let all = rules.iter().flat_map(Rule::strategies);
    let highest = all.filter_map(|strategy| strategy.scores.get(metric)).fold(0.0, f64::max);
    let values = match metric.unit() {
        Unit::Probability => axis("Chance").percent().including(0.0),
        Unit::Money => axis("Today's money").money().including(0.0),
        Unit::Years => axis("Years").including(0.0),
        Unit::Ratio if metric == Metric::Utility => axis("Score"),
        // Their intervals have no upper end where failure may never come.
        Unit::Ratio if matches!(metric, Metric::Ras | Metric::DRas) => {
            axis("Ratio").including(0.0).at_most(1.5 * highest)
        }
        Unit::Ratio => axis("Ratio").including(0.0),
    };
    let stocks = Axis::new("Share in stocks at the start").percent();
    // The papers use "shortfall" for both of these.
    let title = match metric {
        Metric::ShortfallYears => "Years short".into(),
        Metric::ShortfallProbability => "Chance of a large fall".into(),
        _ => capitalized(metric.name()),
    };
    let mut chart = Chart::new(title, stocks, values).with_height(150);
    for (place, rule) in rules.iter().enumerate() {
        // Where nearly all tie, rings would only hide the line.
        let is_decisive = rule.best.picks.get(&metric).is_some_and(|labels| labels.len() <= 4);
        let point = |strategy: &&StrategyResult| {
            let value = strategy.scores.get(metric);
            let margin = strategy.interval.get(&metric).map(|ends| {
                let [low, high] = ends.map(|end| {
                    end.map_or("no limit".into(), |end| figures::metric(metric, Some(end)))
                });
                format!(" ({low} to {high})")
            });
            let tooltip = format!(
                "{}: {}{}",
                strategy.label,
                figures::metric(metric, value),
                margin.unwrap_or_default()
            );
            let point = Point::new(strategy.stocks, value.unwrap_or(f64::NAN));
            match point.with_tooltip(tooltip).with_key(&strategy.label) {
                point if is_decisive && rule.picks(metric, strategy) => point.highlighted(),
                point if rule.joined.len() <= MOST_MARKED => point.marked(),
                point => point,
            }
        };
        // Several bands over each other are mud, so the others keep theirs for the tooltips.
        let spans = rule.joined.iter().filter(|_| place == 0).filter_map(|strategy| {
            let [low, high] = *strategy.interval.get(&metric)?;
            Some([strategy.stocks, low?, high.unwrap_or(10.0 * highest)])
        });
        let others = rule.others.iter().map(|other| match rules.len() {
            1 => point(other).labelled(short(&other.allocation)),
            _ => point(other),
        });
        let others = Series::points("", others).with_look(if rules.len() == 1 {
            look::QUIET
        } else {
            place
        });
        chart = chart
            .with_series(Series::band("", spans, 0.18).with_look(place).unlisted())
            .with_series(
                Series::line(short(&rule.best.spending), rule.joined.iter().map(point))
                    .with_look(place),
            )
            .with_series(others.unlisted());
    }
    let explanation = match rules {
        [first, _, ..] if !first.others.is_empty() => {
            format!("{}. Lone points are the other allocations.", metric.explanation())
        }
        _ => format!("{}.", metric.explanation()),
    };
    chart.with_description(&explanation).with_note(explanation)
}
