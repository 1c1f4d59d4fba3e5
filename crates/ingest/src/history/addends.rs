//! Total returns from two columns: an excess return and the risk-free one, or a price and its dividends.

use super::field::{Addend, Field};
use super::label::Label;
use super::timeline::Timeline;
use crate::Error;
use crate::column::read_column;
use crate::number::Number;
use crate::table::Table;
use crate::words::{Words, quoted};

/// The dividend yields, a year, that a whole market typically has.
const USUAL_YIELDS: std::ops::Range<f64> = 0.007..0.15;

/// The column that completes a field, if it needs one. The user vouches for an index that `is_named`.
pub fn find(table: &Table, field: &Field, is_named: bool) -> Result<Option<Addend>, Error> {
    let label = &field.label;
    if label.says_excess {
        let column = table
            .column_named("rf|risk free|risk free rate|riskfree|risk free return|bills|t bills");
        return column.map(|column| Some(Addend::RiskFree(column))).ok_or_else(|| {
            table.sheet.error(format!(
                "column {} is an excess return; add the risk-free return, in a column \"RF\"",
                quoted(&field.heading)
            ))
        });
    }
    if field.role != "stocks"
        || label.says_return
        || label.says_dividends
        || (is_named && !label.is_not_return)
    {
        return Ok(None);
    }
    let is_dividend = |heading: &String| {
        let mut words = Words::new(heading);
        words.take("real|nominal|per share|annual");
        words.is("dividend|dividends")
            && Label::new(heading).real.unwrap_or(false) == label.real.unwrap_or(false)
    };
    Ok(table.headers.iter().position(is_dividend).map(Addend::Dividend))
}

/// A field's numbers, with its addend's in them.
pub fn read(
    table: &Table,
    field: &Field,
    timeline: &Timeline,
) -> Result<Vec<Option<Number>>, Error> {
    let own = read_column(table, &timeline.rows, field.column)?;
    match field.addend {
        None => Ok(own),
        Some(Addend::RiskFree(column)) => {
            let pairs = own
                .into_iter()
                .zip(read_column(table, &timeline.rows, column)?)
                .zip(&timeline.rows);
            let sum = |((excess, free), row): ((Option<Number>, Option<Number>), _)| {
                match excess.zip(free) {
                Some((excess, free)) if excess.has_percent_sign != free.has_percent_sign => {
                    Err(table.error(row, column, "only one of this and the excess return has a percent sign; write both alike"))
                }
                pair => Ok(pair.map(|(excess, free)| Number { value: excess.value + free.value, ..excess })),
            }
            };
            pairs.map(|(pair, row)| sum((pair, *row))).collect()
        }
        Some(Addend::Dividend(column)) => reinvested(table, field, timeline, &own, column),
    }
}

/// An index that earns each row's price change and its part of a year's dividends.
fn reinvested(
    table: &Table,
    field: &Field,
    timeline: &Timeline,
    prices: &[Option<Number>],
    column: usize,
) -> Result<Vec<Option<Number>>, Error> {
    timeline.irregularity.clone().map_or(Ok(()), Err)?;
    let pairs = prices.iter().zip(read_column(table, &timeline.rows, column)?);
    let pairs = Vec::from_iter(pairs.map(|(price, dividend)| price.zip(dividend)));
    let is_usual = |(price, dividend): &&(Number, Number)| {
        !(price.has_percent_sign || dividend.has_percent_sign)
            && price.value > 0.0
            && USUAL_YIELDS.contains(&(dividend.value / price.value))
    };
    if 4 * pairs.iter().flatten().filter(is_usual).count() <= 3 * pairs.iter().flatten().count() {
        return Err(table.sheet.error(format!(
            "column {} seems to be a price index, and {} is not its dividends at a yearly rate; give those, or total returns",
            quoted(&field.heading),
            quoted(&table.headers[column])
        )));
    }
    let (first, last) =
        (pairs.iter().position(Option::is_some), pairs.iter().rposition(Option::is_some));
    let (mut levels, mut shares) = (vec![None; pairs.len()], 1.0);
    for index in first.unwrap_or(0)..=last.unwrap_or(0) {
        let Some((price, dividend)) =
            pairs[index].filter(|(price, dividend)| price.value > 0.0 && dividend.value >= 0.0)
        else {
            return Err(table.error(
                timeline.rows[index],
                column,
                "a price above 0 and a dividend are both needed here; fill them in",
            ));
        };
        shares *= 1.0 + dividend.value * f64::from(timeline.months_per_row) / 12.0 / price.value;
        levels[index] = Some(Number { value: shares * price.value, ..price });
    }
    Ok(levels)
}
