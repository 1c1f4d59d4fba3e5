//! MSCI's index levels, with a column for each index.

use super::{Publisher, levels};
use crate::history::field::Field;
use crate::history::label::Label;
use crate::table::Table;
use crate::words::Words;

pub const PUBLISHER: Publisher =
    Publisher { name: "MSCI's index levels", fields, ..Publisher::PLAIN };

/// One index is the stocks. Among several, none has a role until the user names it.
fn fields(table: &Table) -> Option<Vec<Field>> {
    let says_dividends = Words::new(table.sheet.beside("index level")?).has("gross|net|total");
    let label =
        Label { real: Some(false), says_dividends, lacks_dividends: !says_dividends, ..levels() };
    let columns = Vec::from_iter(
        (0..table.headers.len())
            .filter(|column| *column != table.key_column && !table.headers[*column].is_empty()),
    );
    // Prices are refused whichever is meant, so asking would only delay that.
    let role = |column| {
        if column == columns[0] && (columns.len() == 1 || !says_dividends) { "stocks" } else { "" }
    };
    Some(
        columns
            .iter()
            .map(|column| {
                Field::new(role(*column), *column, &table.headers[*column], label.clone())
            })
            .collect(),
    )
}
