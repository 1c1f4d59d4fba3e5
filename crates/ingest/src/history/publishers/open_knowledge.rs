//! Shiller's prices and dividends, as Open Knowledge's data package gives them.

use super::{Publisher, levels};
use crate::history::field::{Addend, Field};
use crate::history::label::{INFLATION, Label};
use crate::number::readings;
use crate::sheet::{Cell, Sheet};
use crate::table::Table;
use crate::words::Words;

pub const PUBLISHER: Publisher =
    Publisher { name: "Shiller's prices and dividends", reshape, fields, ..Publisher::PLAIN };

const HEADINGS: [&str; 3] = ["sp 500", "dividend", "consumer price index"];

/// It writes zero for a missing figure.
fn reshape(sheet: &Sheet, _: &mut Vec<String>) -> Option<Sheet> {
    let header = sheet.rows.first()?;
    HEADINGS
        .iter()
        .all(|name| header.cells.iter().any(|cell| Words::new(cell).is(name)))
        .then_some(())?;
    let mut rows = sheet.rows.clone();
    for cell in rows.iter_mut().flat_map(|row| &mut row.cells) {
        if readings(cell).iter().flatten().any(|number| number.value == 0.0) {
            *cell = Cell::Empty;
        }
    }
    Some(Sheet { separator: sheet.separator, ..sheet.with_rows(rows) })
}

fn fields(table: &Table) -> Option<Vec<Field>> {
    let [price, dividend, prices] = HEADINGS.map(|name| table.column_named(name));
    let field = |role, column: usize| {
        Field::new(role, column, &table.headers[column], Label { real: Some(false), ..levels() })
    };
    Some(vec![
        Field { addend: Some(Addend::Dividend(dividend?)), ..field("stocks", price?) },
        field(INFLATION, prices?),
    ])
}
