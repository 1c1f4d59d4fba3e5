//! The publishers whose headings need knowing. Each is recognised by its content.

use super::field::Field;
use super::label::{CAPE, INFLATION, Label};
use super::options::Units;
use crate::table::Table;
use crate::words::Words;

pub const MACROHISTORY_CREDIT: &str = "Jordà, Schularick and Taylor, Macrohistory Database; returns \
    from Jordà, Knoll, Kuvshinov, Schularick and Taylor (2019). CC BY-NC-SA 4.0";

#[derive(Clone, Copy)]
pub struct Publisher {
    pub name: &'static str,
    pub credit: &'static str,
}

pub fn recognise(table: &Table) -> Option<(Publisher, Vec<Field>)> {
    macrohistory(table).or_else(|| shiller(table)).or_else(|| damodaran(table))
}

fn nominal_fractions() -> Label {
    Label { real: Some(false), units: Some(Units::Fraction), says_return: true, ..Label::default() }
}

fn levels() -> Label {
    Label { is_known_level: true, says_dividends: true, ..Label::default() }
}

fn macrohistory(table: &Table) -> Option<(Publisher, Vec<Field>)> {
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
    let publisher = Publisher { name: "the Macrohistory Database", credit: MACROHISTORY_CREDIT };
    Some((publisher, fields.collect()))
}

/// His headings run down several rows, a word to a cell.
fn shiller(table: &Table) -> Option<(Publisher, Vec<Field>)> {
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
    let credit = "Robert Shiller, US stock market data (no licence stated)";
    Some((Publisher { name: "Shiller's workbook", credit }, fields.collect()))
}

/// The same headings recur under "Value of $100", "Real Returns" and so on. The nominal returns
/// are the group that he heads "Annual Returns on Investments in".
fn damodaran(table: &Table) -> Option<(Publisher, Vec<Field>)> {
    let groups = table.rows_above().last()?;
    let (start, _) = groups
        .filled()
        .find(|(_, cell)| Words::new(cell).is("annual returns on investments in"))?;
    let end = groups.filled().map(|(column, _)| column).find(|column| *column > start);
    let mut fields: Vec<Field> = Vec::new();
    for (column, cell) in table.header_row().filled() {
        let heading = cell.to_string();
        let label = Label::new(&heading);
        let is_return = column >= start && end.is_none_or(|end| column < end);
        if let Some(role) = label.role.filter(|role| is_return || *role == INFLATION)
            && !label.is_not_return
            && fields.iter().all(|field| field.role != role)
        {
            let label = Label { real: label.real.or(Some(false)), ..nominal_fractions() };
            fields.push(Field::new(role, column, &heading, label));
        }
    }
    let credit =
        "Aswath Damodaran, historical returns on stocks, bonds and bills (no licence stated)";
    Some((Publisher { name: "Damodaran's workbook", credit }, fields))
}
