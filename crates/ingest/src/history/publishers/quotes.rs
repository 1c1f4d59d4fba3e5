//! A fund's quotes, as Yahoo and others give them.

use super::Publisher;
use crate::history::field::Field;
use crate::history::label::Label;
use crate::table::Table;

pub const PUBLISHER: Publisher = Publisher { name: "a fund's quotes", fields, ..Publisher::PLAIN };

/// Only the adjusted close includes dividends. A heading that also names an asset needs no help.
fn fields(table: &Table) -> Option<Vec<Field>> {
    let columns = table
        .headers
        .iter()
        .enumerate()
        .map(|(column, heading)| Field::new("stocks", column, heading, Label::new(heading)));
    let mut adjusted = Vec::from_iter(
        columns.filter(|Field { label, .. }| label.is_known_level && label.says_dividends),
    );
    adjusted.retain(|field| field.label.role.is_none_or(|role| role == "stocks"));
    (!adjusted.is_empty()).then_some(adjusted)
}
