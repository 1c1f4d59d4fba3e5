//! Reading the source files.

use std::path::Path;

use anyhow::{Context, Result, ensure};

pub fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The rows of a CSV file, from the header that starts with `first_column` on.
pub fn rows<Row: serde::de::DeserializeOwned>(path: &Path, first_column: &str) -> Result<Vec<Row>> {
    let text = read(path)?;
    let table: String =
        text.split_inclusive('\n').skip_while(|line| !line.starts_with(first_column)).collect();
    ensure!(!table.is_empty(), "{} has no column {first_column}", path.display());
    let rows = csv::Reader::from_reader(table.as_bytes()).into_deserialize();
    rows.collect::<Result<_, _>>().with_context(|| format!("cannot read {}", path.display()))
}
