//! What to spend, and what to save.

use outlast::metrics::Metric;
use outlast::solve::{Amount, Solution, Solutions, StartLimit, figure};
use outlast::words::{money, percent};

use super::shared::{both, fresh_legend, messages, watched};
use crate::scores::{name_in_two_lines, short};
use crate::{Page, Table};

pub(super) fn add(page: &mut Page, solved: &Solutions, sought: &Amount) {
    let (request, title) = (&solved.request, sought.title);
    page.heading(match request.target_wealth.zip(request.probability) {
        Some((wealth, chance)) => {
            format!("{title} that reaches {} with a chance of {}", money(wealth), percent(chance))
        }
        None => format!("{title} with {}", request.describe_limits()),
    });

    let mut columns: Vec<(String, Vec<String>)> = Vec::new();
    // A column in which no solution has a value is left out.
    let mut column = |heading: &str, cell: &dyn Fn(&Solution) -> Option<String>| {
        let cells: Vec<_> = solved.solutions.iter().map(cell).collect();
        if cells.iter().any(Option::is_some) {
            columns
                .push((heading.into(), cells.into_iter().map(Option::unwrap_or_default).collect()));
        }
    };
    column("Strategy", &|own| Some(short(&own.label)));
    column("Limit", &|own| (!own.met).then(|| "not met".into()));
    column("Rate", &|own| own.rate.map(rate));
    column(sought.column, &|own| own.amount.map(money));
    if request.target_wealth.is_some() {
        column("Chance", &|own| Some(figure(Metric::FailureRate, own.objective)));
        column("On fresh\ndraws", &|own| Some(figure(Metric::FailureRate, own.fresh.objective)));
    }
    for metric in watched(solved) {
        column(&name_in_two_lines(metric), &|own| Some(both(own, metric)[0].clone()));
        column("On fresh\ndraws", &|own| Some(both(own, metric)[1].clone()));
    }
    column("Leanest,\n1 in 20", &|own| {
        Some(money(own.scores.as_ref()?.spending_statistics?.lowest_5th_percentile))
    });
    column("Worst\nstart", &|own| Some(own.worst_start()?.year.to_string()));
    column("Its own\nhighest", &|own| Some(level(own.worst_start()?)));
    let mut table = Table::new(columns.iter().map(|(heading, _)| heading));
    (0..solved.solutions.len())
        .for_each(|row| table.push(columns.iter().map(|(_, cells)| &cells[row])));
    page.table(table, 1);

    let best = solved.best_amount(sought);
    let mut sentences =
        Vec::from_iter(best.map(|best| verdict(best, sought, solved.solutions.len() > 1)));
    sentences.extend(messages(&solved.solutions));
    page.bullets(sentences);
    if let Some(best) = best.filter(|best| !best.start_years.is_empty()) {
        page.heading(format!("Each start year's own highest, for {}", best.label))
            .table(by_decade(&best.start_years), 1);
    }
    page.paragraph(fresh_legend(solved));
}

fn rate(rate: f64) -> String {
    format!("{:.3}%", rate * 100.0)
}

fn level(start: &StartLimit) -> String {
    start.rate.map(rate).or(start.amount.map(money)).unwrap_or("none".into())
}

fn verdict(best: &Solution, sought: &Amount, is_picked: bool) -> String {
    let value = match (best.rate, best.amount) {
        (Some(share), Some(amount)) => {
            format!("{}, or {} in the first year", rate(share), money(amount))
        }
        (Some(share), None) => format!("{} of wealth at retirement", rate(share)),
        (None, amount) => format!("{} a year", money(amount.unwrap_or(0.0))),
    };
    let rank = match (is_picked, sought.higher_is_better) {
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
    for decade in starts.chunk_by(|a, b| a.year.div_euclid(10) == b.year.div_euclid(10)) {
        let mut row = vec![String::new(); 11];
        row[0] = (decade[0].year.div_euclid(10) * 10).to_string();
        for start in decade {
            // Rounded down, so that what is shown also meets the limits.
            let share =
                start.rate.map(|rate| format!("{:.1}%", (rate * 1e3 + 1e-6).floor() / 10.0));
            let amount = start.amount.map(crate::figures::short_money);
            row[1 + start.year.rem_euclid(10) as usize] = share.or(amount).unwrap_or("none".into());
        }
        table.push(row);
    }
    table
}
