//! What to spend, and what to save.

use outlast::metrics::Metric;
use outlast::solve::{Amount, Solution, Solutions, StartLimit, figure};
use outlast::words::{money, percent, start};

use super::shared::{Columns, cautions, fresh_legend, messages, ties, watched};
use crate::scores::name_in_two_lines;
use crate::{Page, Table};

pub(super) fn add(page: &mut Page, solved: &Solutions, sought: &Amount) {
    let (request, title) = (&solved.request, sought.title);
    page.heading(match request.target_wealth.zip(request.probability) {
        Some((wealth, chance)) => {
            format!("{title} that reaches {} with a chance of {}", money(wealth), percent(chance))
        }
        None if request.seeks_the_best_level() => match request.describe_limits().as_str() {
            "" => "The level with the most equivalent spending".into(),
            limits => format!("The level with the most equivalent spending, with {limits}"),
        },
        None => format!("{title} with {}", request.describe_limits()),
    });

    let mut columns = Columns::new(solved);
    columns.add("Rate", |own| own.rate.map(rate));
    columns.add(sought.column, |own| own.amount.map(money));
    if request.target_wealth.is_some() {
        columns.add("Chance", |own| Some(figure(Metric::FailureRate, own.objective)));
        columns
            .add("On fresh\ndraws", |own| Some(figure(Metric::FailureRate, own.fresh.objective)));
    }
    columns.add_scores();
    if request.seeks_the_best_level() {
        // Equivalent spending ignores heirs, and a safety net softens failure.
        for metric in [Metric::FailureRate, Metric::MedianBequest]
            .into_iter()
            .filter(|metric| !watched(solved).contains(metric))
        {
            columns.add(&name_in_two_lines(metric), |own| {
                Some(figure(metric, own.scores.as_ref()?.get(metric)))
            });
        }
    }
    let is_saving = solved.outline().is_saving;
    columns.add(if is_saving { "Worst\nyear to\nretire" } else { "Worst\nstart" }, |own| {
        own.worst_start().map(|worst| start(retired(worst), worst.month))
    });
    columns.add("Its own\nhighest", |own| Some(level(own.worst_start()?)));
    page.table(columns.table(), 1);

    let tied = solved.best(None);
    let verdict = tied.first().map(|best| verdict(best, sought, solved) + &ties(&tied));
    page.bullets(verdict.into_iter().chain(messages(&solved.solutions)).chain(cautions(solved)));
    if let Some(best) = tied.first().filter(|best| !best.start_years.is_empty()) {
        let each = if is_saving {
            "The highest for each year of retiring"
        } else {
            "Each start year's own highest"
        };
        let months = if best.start_years[0].month.is_some() { ", in its worst month" } else { "" };
        page.heading(format!("{each}{months}, for {}", best.label))
            .table(by_decade(&best.start_years), 1);
    }
    page.paragraph(fresh_legend(solved));
}

fn retired(start: &StartLimit) -> i32 {
    start.retirement_year.unwrap_or(start.year)
}

fn rate(rate: f64) -> String {
    format!("{:.3}%", rate * 100.0)
}

fn level(start: &StartLimit) -> String {
    start.rate.map(rate).or(start.amount.map(money)).unwrap_or("none".into())
}

fn verdict(best: &Solution, sought: &Amount, solved: &Solutions) -> String {
    let value = match (best.rate, best.amount) {
        (Some(share), Some(amount)) => {
            format!("{}, or {} in the first year", rate(share), money(amount))
        }
        (Some(share), None) => format!("{} of wealth at retirement", rate(share)),
        (None, amount) => format!("{} a year", money(amount.unwrap_or(0.0))),
    };
    if solved.request.seeks_the_best_level() {
        let sure = money(best.objective.unwrap_or_default());
        return format!(
            "{} does best at {value}, which is worth a sure {sure} a year.",
            best.label
        );
    }
    let rank = match (solved.solutions.len() > 1, sought.higher_is_better) {
        (false, _) => "",
        (true, true) => " the most:",
        (true, false) => " the least:",
    };
    format!("{} {}{rank} {value}.", best.label, sought.verb)
}

/// Rates in percent, or else amounts, with a row for each decade.
fn by_decade(starts: &[StartLimit]) -> Table {
    let mut table = Table::new(
        std::iter::once("Decade".to_owned()).chain((0..10).map(|year| format!("+{year}"))),
    );
    let mut starts = starts.to_vec();
    let level = |start: &StartLimit| start.rate.or(start.amount).unwrap_or(0.0);
    starts.sort_by(|a, b| retired(a).cmp(&retired(b)).then(level(a).total_cmp(&level(b))));
    starts.dedup_by_key(|start| retired(start));
    for decade in starts.chunk_by(|a, b| retired(a).div_euclid(10) == retired(b).div_euclid(10)) {
        let mut row = vec![String::new(); 11];
        row[0] = (retired(&decade[0]).div_euclid(10) * 10).to_string();
        for start in decade {
            // Rounded down, so that what is shown also meets the limits.
            let share =
                start.rate.map(|rate| format!("{:.1}%", (rate * 1e3 + 1e-6).floor() / 10.0));
            let amount = start.amount.map(crate::figures::short_money);
            row[1 + retired(start).rem_euclid(10) as usize] =
                share.or(amount).unwrap_or("none".into());
        }
        table.push(row);
    }
    table
}
