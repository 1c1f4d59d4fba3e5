//! The Macrohistory Database of Jordà, Schularick and Taylor.

use super::{MACROHISTORY_CREDIT, Publisher, levels, nominal_fractions};
use crate::history::field::Field;
use crate::history::label::INFLATION;
use crate::table::Table;

pub const PUBLISHER: Publisher = Publisher {
    name: "the Macrohistory Database",
    credit: Some(MACROHISTORY_CREDIT),
    fields,
    ..Publisher::PLAIN
};

fn fields(table: &Table) -> Option<Vec<Field>> {
    table.column_named("eq tr").and(table.column_named("country|iso"))?;
    let columns = [
        ("stocks", "eq tr", nominal_fractions()),
        ("bonds", "bond tr", nominal_fractions()),
        ("bills", "bill rate", nominal_fractions()),
        (INFLATION, "cpi", levels()),
    ];
    let fields = columns.into_iter().filter_map(|(role, heading, label)| {
        let column = table.column_named(heading)?;
        Some(Field::new(role, column, &table.headers[column], label))
    });
    Some(fields.collect())
}
