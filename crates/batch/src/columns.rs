//! The data set's columns: a household's own, and then those of the command's CSV.

use std::path::Path;

use outlast::ingest::{Column, ColumnType, TableWriter};
use outlast_report::Table;

use crate::Error;

pub const HOUSEHOLD: &str = "household";
pub const OWN: [&str; 4] = [HOUSEHOLD, "id", "error", "warnings"];
const TEXTS: [&str; 7] =
    ["label", "spending", "allocation", "method", "message", "caution", "order"];

pub fn kind(name: &str) -> ColumnType {
    match name {
        HOUSEHOLD => ColumnType::Integer,
        "met" => ColumnType::Bool,
        _ if OWN.contains(&name) || TEXTS.contains(&name) => ColumnType::Text,
        _ => ColumnType::Float,
    }
}

/// A table's rows under these columns, or else a column of its own for which they have no place.
pub fn aligned(table: Table, columns: &[String]) -> Result<Vec<Vec<String>>, String> {
    let (names, rows) = table.into_cells();
    if let Some(other) = names.iter().find(|name| !columns.contains(name)) {
        return Err(other.clone());
    }
    let places =
        Vec::from_iter(columns.iter().map(|column| names.iter().position(|name| name == column)));
    let row = |mut cells: Vec<String>| {
        places
            .iter()
            .map(|place| place.map_or(String::new(), |place| std::mem::take(&mut cells[place])))
            .collect()
    };
    Ok(rows.into_iter().map(row).collect())
}

/// Writes rows of text in the types of their columns.
pub struct Writer {
    table: TableWriter,
    kinds: Vec<ColumnType>,
}

impl Writer {
    pub fn create(path: &Path, names: &[String]) -> Result<Self, Error> {
        let header = Vec::from_iter(names.iter().map(|name| (name.as_str(), kind(name))));
        Ok(Self {
            table: TableWriter::create(path, &header)?,
            kinds: header.iter().map(|column| column.1).collect(),
        })
    }

    pub fn write(&mut self, rows: &[Vec<String>]) -> Result<(), Error> {
        let column = |(place, kind): (usize, &ColumnType)| {
            let cells = rows.iter().map(|row| row.get(place).map_or("", String::as_str));
            match kind {
                ColumnType::Integer => {
                    Column::Integer(cells.map(|cell| cell.parse().unwrap_or(0)).collect())
                }
                ColumnType::Float => Column::Float(cells.map(|cell| cell.parse().ok()).collect()),
                ColumnType::Bool => Column::Bool(cells.map(|cell| cell == "true").collect()),
                _ => Column::Text(cells.map(String::from).collect()),
            }
        };
        Ok(self.table.write(&Vec::from_iter(self.kinds.iter().enumerate().map(column)))?)
    }

    pub fn finish(self) -> Result<(), Error> {
        Ok(self.table.finish()?)
    }
}
