//! Where each year's money comes from, and the tax.

use outlast::{Funding, Outline, Outlook};

use super::over_time::{HEIGHT, age_axis};
use super::{Figure, look};
use crate::Table;
use crate::chart::{Axis, Chart, Point, Series};
use crate::figures::short_money;

/// A name, its amount, and its look.
type Part = (&'static str, fn(&Funding) -> f64, usize);

const TAX: [Part; 2] =
    [("Tax", |year| year.tax, look::SHORT), ("Converted", |year| year.conversion, look::QUIET)];

/// Those that the outlook has any of.
fn present(outlook: &Outlook, parts: &[Part]) -> Vec<Part> {
    parts
        .iter()
        .copied()
        .filter(|(_, amount, _)| outlook.funding.iter().any(|year| amount(year) >= 0.5))
        .collect()
}

fn sources(plan: &Outline, outlook: &Outlook) -> Vec<Part> {
    let parts: [Part; 5] = [
        ("Social Security", |year| year.social_security, look::MAIN),
        ("Other income", |year| year.other_income, look::QUIET),
        (if plan.has_accounts { "Taxable" } else { "Savings" }, |year| year.taxable, 2),
        ("Deferred", |year| year.deferred, look::PINNED),
        ("Tax-free", |year| year.tax_free, 3),
    ];
    present(outlook, &parts)
}

/// Nothing, if all of the money is savings that are taxed alike.
pub(super) fn figures(plan: &Outline, outlook: &Outlook) -> Vec<Figure> {
    let (sources, years) = (sources(plan, outlook), &outlook.funding);
    if sources.len() < 2 && !plan.has_accounts {
        return Vec::new();
    }
    let chart = |title| {
        let amounts = Axis::new("A year on average, in today's money")
            .money()
            .including(0.0)
            .including(1_000.0);
        Chart::new(title, age_axis(plan.people), amounts)
            .with_height(HEIGHT)
            .with_description("A table below gives these figures.")
    };
    let mut stacked = chart("Where the money comes from");
    for (index, (name, amount, look)) in sources.iter().enumerate() {
        // Steps, since money moves once a year.
        let spans = years.iter().flat_map(|year| {
            let below: f64 = sources[..index].iter().map(|(_, amount, _)| amount(year)).sum();
            [0.0, 1.0].map(|side| [year.age as f64 + side, below, below + amount(year)])
        });
        stacked = stacked.with_series(Series::band(*name, spans, 0.6).with_look(*look));
    }
    let mut figures = vec![Figure::chart(
        "funding",
        stacked.with_note(
            "It pays for spending, expenses, any annuity and tax. Any rest is invested.",
        ),
    )];
    if plan.has_accounts {
        let lines = present(outlook, &TAX).into_iter().map(|(name, amount, look)| {
            Series::line(name, years.iter().map(|year| Point::new(year.age as f64, amount(year))))
                .with_look(look)
        });
        figures.extend(
            lines
                .fold(None, |tax: Option<Chart>, line| {
                    Some(tax.unwrap_or_else(|| chart("Tax")).with_series(line))
                })
                .map(|tax| Figure::chart("tax", tax)),
        );
    }
    figures
}

/// The same figures, at every fifth age.
pub(super) fn table(plan: &Outline, outlook: &Outlook) -> Option<Table> {
    let sources =
        Some(sources(plan, outlook)).filter(|sources| sources.len() > 1 || plan.has_accounts)?;
    let parts = [sources, present(outlook, &TAX)].concat();
    let mut table = Table::new(["Age"].into_iter().chain(parts.iter().map(|(name, ..)| *name)));
    for year in outlook.funding.iter().step_by(5) {
        table.push(
            [year.age.to_string()]
                .into_iter()
                .chain(parts.iter().map(|(_, amount, _)| short_money(amount(year).round()))),
        );
    }
    Some(table)
}
