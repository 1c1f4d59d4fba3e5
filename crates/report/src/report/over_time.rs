//! Charts of one strategy: its fans, its odds by age, and its start years.

use outlast::words::{self, thousands};
use outlast::{Odds, Outline, Outlook, Results, Spread, StartYear};

use super::answer::Followed;
use super::{Figure, look};
use crate::Table;
use crate::chart::{Axis, Chart, Point, Series};
use crate::clock::{Clock, retiring};
use crate::figures::{chance, short_money};

pub(super) const HEIGHT: u32 = 220;

pub(super) fn figures(
    results: &Results,
    followed: Followed,
    pinned: Option<Followed>,
) -> Vec<Figure> {
    let (outlook, pinned) = (followed.outlook, pinned.map(|pinned| pinned.outlook));
    let plan = results.outline();
    let people = plan.people;
    let wealth = fan(
        people,
        "Wealth",
        "In today's money",
        &smoothed(&outlook.wealth),
        pinned.map(|other| &*other.wealth),
    );
    let spending = fan(
        people,
        "Spending",
        "A year, in today's money",
        &outlook.spending,
        pinned.map(|other| &*other.spending),
    );
    let sample = match thousands(outlook.paths) {
        paths if results.options.exact => format!("Drawn from {paths} simulated paths."),
        paths if outlook.paths < results.paths => format!("Drawn from the first {paths} paths."),
        _ => String::new(),
    };
    let living = if plan.is_mortal { "Among those still living. " } else { "" };
    let alone = if people > 1 { "It includes the lower spending of a survivor. " } else { "" };
    let mut figures = vec![
        Figure::chart(
            "wealth",
            wealth.with_note(format!("{living}The bands' edges are smoothed. {sample}")),
        ),
        Figure::chart("odds", odds(&plan, outlook, pinned).with_note(&sample)),
        Figure::chart("spending", spending.with_note(format!("{living}{alone}{sample}"))),
    ];
    figures.extend(start_years(&plan, followed).map(|chart| Figure::chart("start-years", chart)));
    figures.extend(super::funding::figures(&plan, outlook));
    figures
}

pub(super) fn age_axis(people: usize) -> Axis {
    Axis::new(if people > 1 { "First person's age (years)" } else { "Age (years)" }).years()
}

/// A quantile of 150 histories jumps from one to another, which says nothing about an age.
fn smoothed(years: &[Spread]) -> Vec<Spread> {
    let mut smooth = years.to_vec();
    for (year, near) in smooth.iter_mut().skip(1).zip(years.windows(3)) {
        let mean = |edge: fn(&Spread) -> f64| near.iter().map(edge).sum::<f64>() / 3.0;
        year.lower_quartile = mean(|own| own.lower_quartile).min(year.median);
        year.upper_quartile = mean(|own| own.upper_quartile).max(year.median);
        // Where savings have run out, that must show.
        year.low = if year.low > 0.0 { mean(|own| own.low).min(year.lower_quartile) } else { 0.0 };
        year.high = mean(|own| own.high).max(year.upper_quartile);
    }
    smooth
}

fn fan(
    people: usize,
    title: &str,
    unit: &str,
    years: &[Spread],
    pinned: Option<&[Spread]>,
) -> Chart {
    let band = |name, opacity, ends: fn(&Spread) -> [f64; 2]| {
        let spans = years.iter().map(|year| [year.age as f64, ends(year)[0], ends(year)[1]]);
        Series::band(name, spans, opacity).with_look(look::MAIN)
    };
    let line = |years: &[Spread], value: fn(&Spread) -> f64| -> Vec<Point> {
        years.iter().map(|year| Point::new(year.age as f64, value(year))).collect()
    };
    // A few lucky paths would flatten the rest, where the decision lies.
    let all = || years.iter().chain(pinned.unwrap_or_default());
    let median = all().map(|year| year.median).fold(1.0, f64::max);
    let highest = years.iter().map(|year| year.high).fold(median, f64::max);
    let is_cut = highest > 1.5 * median;
    let limit = if is_cut { 1.3 * median } else { highest };
    let amounts = Axis::new(unit).money().including(0.0).including(1.05 * median).at_most(limit);
    let mut chart = Chart::new(title, age_axis(people), amounts)
        .with_height(HEIGHT)
        .with_series(band("9 in 10 cases", 0.24, |year| [year.low, year.high]))
        .with_series(band("Middle half", 0.32, |year| [year.lower_quartile, year.upper_quartile]))
        .with_series(Series::line("Median", line(years, |year| year.median)).with_look(look::MAIN));
    if let Some(pinned) = pinned {
        let median = Series::line("Pinned", line(pinned, |year| year.median));
        let low = Series::hairline("", line(pinned, |year| year.low));
        chart = chart
            .with_series(median.with_look(look::PINNED))
            .with_series(low.with_look(look::PINNED).unlisted());
    }
    let Some(last) = years.last() else { return chart };
    let [low, median, high] = [last.low, last.median, last.high].map(short_money);
    let summary = match low == high {
        true => format!("At {} it is {median} in at least 9 cases of 10.", last.age),
        false => format!(
            "At {} the median is {median}, and 9 in 10 cases lie from {low} to {high}.",
            last.age
        ),
    };
    let lines = pinned.map_or("", |_| " Pinned are the median and, thin, the low of 1 in 20.");
    let cut = if is_cut { " The best cases run off the top." } else { "" };
    chart.with_description(&summary).with_note(summary + cut + lines)
}

fn odds(plan: &Outline, outlook: &Outlook, pinned: Option<&Outlook>) -> Chart {
    let people = plan.people;
    // Ages that hardly anybody reaches would only add grey.
    fn seen(outlook: &Outlook) -> impl Iterator<Item = &Odds> {
        outlook.odds.iter().take_while(|odds| odds.dead < 0.998)
    }
    let band = |name, look, opacity, ends: fn(&Odds) -> [f64; 2]| {
        let spans = seen(outlook).map(|odds| [odds.age as f64, ends(odds)[0], ends(odds)[1]]);
        Series::band(name, spans, opacity).with_look(look)
    };
    let title = if plan.is_mortal { "Broke, solvent or dead" } else { "Broke or solvent" };
    let mut chart = Chart::new(
        title,
        age_axis(people),
        Axis::new("Chance").percent().including(0.0).including(1.0),
    )
    .with_height(HEIGHT)
    .with_series(band("Broke", look::SHORT, 0.95, |odds| [0.0, odds.broke]))
    .with_series(band("Solvent", look::MAIN, 0.3, |odds| [odds.broke, 1.0 - odds.dead]));
    if plan.is_mortal {
        let name = if people > 1 { "Both dead" } else { "Dead" };
        chart = chart.with_series(band(name, look::QUIET, 0.22, |odds| [1.0 - odds.dead, 1.0]));
    }
    if let Some(pinned) = pinned {
        let broke = seen(pinned).map(|odds| Point::new(odds.age as f64, odds.broke));
        chart = chart.with_series(Series::line("Pinned: broke", broke).with_look(look::PINNED));
    }
    let summary = match outlook.odds.iter().max_by(|a, b| a.broke.total_cmp(&b.broke)) {
        Some(peak) if peak.broke > 0.0 => format!(
            "Broke is alive with the year not paid in full. Its chance peaks at {}, at age {}.",
            chance(peak.broke),
            peak.age
        ),
        _ => "Every year is paid in full on these paths.".into(),
    };
    chart.with_description(&summary).with_note(summary)
}

fn start_years(plan: &Outline, followed: Followed) -> Option<Chart> {
    let (all, is_mortal) = (&followed.outlook.start_years, plan.is_mortal);
    let worse = |a: &&StartYear, b: &&StartYear| {
        b.failure_rate.total_cmp(&a.failure_rate).then(a.bequest.total_cmp(&b.bequest))
    };
    let starts = Vec::from_iter(
        all.chunk_by(|a, b| a.year == b.year)
            .filter_map(|months| months.iter().min_by(worse))
            .cloned(),
    );
    let name = |start: &StartYear| words::start(start.year, start.month);
    let retired = |start: &StartYear| start.retirement_year.unwrap_or(start.year);
    let (first, last) = (starts.iter().map(retired).min()?, starts.iter().map(retired).max()?);
    let outcome = |start: &StartYear| {
        let name = start
            .retirement_year
            .map_or(name(start), |year| retiring(start.year, year, start.month));
        match start.failure_year {
            Some(_) if is_mortal => {
                format!("{name} runs short in {} of lifetimes", chance(start.failure_rate))
            }
            Some(year) => format!("{name} runs short {}", Clock::of(plan).age_in(year.into())),
            None => format!("{name} leaves {}", short_money(start.bequest)),
        }
    };
    let point = |start: &StartYear, y| {
        Point::new(retired(start).into(), y).with_tooltip(outcome(start)).with_key(name(start))
    };
    let failures: Vec<Point> = starts
        .iter()
        .filter(|start| start.failure_rate > 0.0)
        .map(|start| point(start, 0.0))
        .collect();
    let years = Axis::new(if plan.is_saving { "Year of retiring" } else { "Start year" })
        .years()
        .including(f64::from(first) - 1.0)
        .including(f64::from(last) + 1.0);
    let unit = if is_mortal {
        "Left at the end on average, in today's money"
    } else {
        "Left at the end, in today's money"
    };
    let mut chart = Chart::new(
        if starts[0].month.is_some() {
            "Each start year in history, at its worst month"
        } else {
            "Each start year in history"
        },
        years,
        Axis::new(unit).money().including(0.0).including(1000.0),
    )
    .with_height(HEIGHT)
    .with_series(Series::bars(
        "Money left",
        starts.iter().map(|start| point(start, start.bequest)),
    ));
    if !failures.is_empty() {
        let name = if is_mortal { "Runs short in some lifetimes" } else { "Runs short" };
        chart = chart.with_series(Series::points(name, failures).with_look(look::SHORT));
    }
    let worst: Vec<String> = followed.strategy.worst_starts.iter().map(outcome).collect();
    let summary = format!("The worst: {}.", worst.join("; "));
    Some(chart.with_description(&summary).with_note(summary))
}

/// The charts' figures at every fifth age, and at the last.
pub(super) fn table(results: &Results, outlook: &Outlook) -> Table {
    let headings = [
        "Age",
        "Wealth, low (1 in 20)",
        "Wealth, median",
        "Spending, low (1 in 20)",
        "Spending, median",
        "Broke",
        "Solvent",
    ];
    let is_mortal = results.outline().is_mortal;
    let mut table = Table::new(headings.into_iter().chain(is_mortal.then_some("Dead")));
    for (place, (spending, odds)) in outlook.spending.iter().zip(&outlook.odds).enumerate() {
        let is_shown = place % 5 == 0 || place + 1 == outlook.spending.len();
        let Some(wealth) = outlook.wealth.iter().find(|wealth| is_shown && wealth.age == odds.age)
        else {
            continue;
        };
        let amounts = [wealth.low, wealth.median, spending.low, spending.median].map(short_money);
        let chances = [odds.broke, odds.solvent].into_iter().chain(is_mortal.then_some(odds.dead));
        table.push([odds.age.to_string()].into_iter().chain(amounts).chain(chances.map(chance)));
    }
    table
}
