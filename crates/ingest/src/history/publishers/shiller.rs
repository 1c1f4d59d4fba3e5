//! Robert Shiller's workbook, `ie_data.xls`.

use super::{Publisher, levels};
use crate::history::field::Field;
use crate::history::label::{CAPE, INFLATION, Label};
use crate::table::Table;
use crate::words::Words;

pub const PUBLISHER: Publisher = Publisher {
    name: "Shiller's workbook",
    credit: Some("Robert Shiller, US stock market data (no licence stated)"),
    fields,
    ..Publisher::PLAIN
};

/// His headings run down several rows, a word to a cell.
fn fields(table: &Table) -> Option<Vec<Field>> {
    let bottom = table.header_row();
    let find = |name: &str| bottom.cells.iter().position(|cell| Words::new(cell).is(name));
    find("p").and(find("d")).and(find("e")).and(find("cpi"))?;
    let stack = &table.rows_above()[table.rows_above().len().saturating_sub(3)..];
    let stacked = |phrases: &str| {
        (0..bottom.cells.len()).find(|column| {
            let cells = stack.iter().chain([bottom]).map(|row| row.cell(*column).to_string());
            Words::new(cells.collect::<Vec<_>>().join(" ")).is(phrases)
        })
    };
    let real_levels = Label { real: Some(true), ..levels() };
    let columns = [
        (
            "stocks",
            "Real Total Return Price",
            stacked("real total return price"),
            real_levels.clone(),
        ),
        ("bonds", "Real Total Bond Returns", stacked("real total bond returns"), real_levels),
        (INFLATION, "CPI", find("cpi"), levels()),
        (CAPE, "CAPE", find("cape"), Label::default()),
    ];
    let fields = columns.into_iter().filter_map(|(role, heading, column, label)| {
        Some(Field::new(role, column?, heading, label))
    });
    Some(fields.collect())
}
