//! A column, and what it stands for.

use super::label::{CAPE, INFLATION, Label};

/// One series of numbers: an asset's returns, inflation or CAPE.
#[derive(Clone)]
pub struct Field {
    /// An asset's name, [`INFLATION`] or [`CAPE`].
    pub role: String,
    pub column: usize,
    pub heading: String,
    pub label: Label,
    /// Where countries stand side by side, the one that this column belongs to.
    pub country: Option<String>,
    /// Where assets stand one under another, what this one's rows have in the series column.
    pub series: String,
}

impl Field {
    pub fn new(role: &str, column: usize, heading: &str, label: Label) -> Self {
        let (role, heading) = (role.into(), heading.into());
        Self { role, column, heading, label, country: None, series: String::new() }
    }

    pub fn is_asset(&self) -> bool {
        self.role != INFLATION && self.role != CAPE
    }

    pub fn is_among(&self, others: &[Self]) -> bool {
        others.iter().any(|other| other.column == self.column && other.series == self.series)
    }
}
