//! How much a file may hold. Each limit is many times what the largest published table needs.

use std::fmt::Display;

use crate::Error;

const MEGABYTE: usize = 1 << 20;

/// The largest file that is read, in bytes.
pub const MAX_FILE_BYTES: usize = 32 * MEGABYTE;

/// The most that a workbook or a Parquet file may unpack to, in bytes.
pub(crate) const MAX_UNPACKED_BYTES: usize = 64 * MEGABYTE;

/// The most cells in a file, counting the empty ones between those in use.
pub(crate) const MAX_CELLS: usize = 2_000_000;

/// The most columns in a table.
pub(crate) const MAX_COLUMNS: usize = 2_000;

/// The most countries in a file.
pub(crate) const MAX_COUNTRIES: usize = 500;

/// The deepest nesting of elements in XML, or of records in a Parquet file's description.
pub(crate) const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy)]
pub(crate) enum Limit {
    File,
    Unpacked,
    Cells,
    Columns,
    Countries,
    Depth,
}

impl Limit {
    pub fn check(self, place: impl Display, amount: usize) -> Result<(), Error> {
        let (most, unit, what) = match self {
            Self::File => (MAX_FILE_BYTES, MEGABYTE, "MB"),
            Self::Unpacked => (MAX_UNPACKED_BYTES, MEGABYTE, "MB unpacked"),
            Self::Cells => (MAX_CELLS, 1, "cells"),
            Self::Columns => (MAX_COLUMNS, 1, "columns"),
            Self::Countries => (MAX_COUNTRIES, 1, "countries"),
            Self::Depth => (MAX_DEPTH, 1, "levels of nesting"),
        };
        if amount <= most {
            return Ok(());
        }
        let limit = most / unit;
        let problem = format!(
            "the file is past the limit of {limit} {what}; save only the table that you need, as CSV"
        );
        Err(Error::new(place, problem))
    }
}
