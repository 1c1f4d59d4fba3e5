//! Kenneth French's factors: nominal percentages, with the market's as an excess over bills.

use super::Publisher;
use crate::history::dates::is_in_our_era;
use crate::history::field::{Addend, Field};
use crate::history::label::Label;
use crate::history::options::Units;
use crate::sheet::{Cell, Row, Sheet};
use crate::table::Table;
use crate::words::Words;

pub const PUBLISHER: Publisher =
    Publisher { name: "French's factors", reshape, fields, ..Publisher::PLAIN };

/// The first table alone, with a heading over its dates. A second gives the same by year.
fn reshape(sheet: &Sheet, notices: &mut Vec<String>) -> Option<Sheet> {
    let is_header = |row: &Row| row.cells.iter().any(|cell| Words::new(cell).is("mkt rf"));
    let top = sheet
        .rows
        .iter()
        .take(40)
        .position(is_header)
        .filter(|top| sheet.rows[*top].cell(0).is_empty())?;
    let (header, rest) = (&sheet.rows[top], &sheet.rows[top + 1..]);
    let end = rest.iter().position(is_header).unwrap_or(rest.len());
    let end = rest[..end].iter().rposition(|row| is_in_our_era(row.cell(0)))? + 1;
    if let Some(second) = rest.iter().find(|row| is_header(row)) {
        notices.push(format!("the second table, from {}, is left out", sheet.line(second)));
    }
    let mut rows = Vec::from_iter([header].into_iter().chain(&rest[..end]).cloned());
    rows[0].cells[0] = Cell::text("date");
    // His signs for a missing figure.
    for cell in rows
        .iter_mut()
        .flat_map(|row| &mut row.cells)
        .filter(|cell| ["-99.99", "-999"].contains(&&*cell.to_string()))
    {
        *cell = Cell::Empty;
    }
    Some(Sheet { separator: sheet.separator, ..sheet.with_rows(rows) })
}

fn fields(table: &Table) -> Option<Vec<Field>> {
    let (excess, risk_free) = table.column_named("mkt rf").zip(table.column_named("rf"))?;
    let label = Label {
        real: Some(false),
        units: Some(Units::Percent),
        says_return: true,
        says_monthly: true,
        ..Label::default()
    };
    let field =
        |role, column: usize| Field::new(role, column, &table.headers[column], label.clone());
    Some(vec![
        Field { addend: Some(Addend::RiskFree(risk_free)), ..field("stocks", excess) },
        field("bills", risk_free),
    ])
}
