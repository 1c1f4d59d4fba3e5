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
    /// Another column, without which this one is not a total return.
    pub addend: Option<Addend>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Addend {
    /// Beside an excess return: the risk-free one.
    RiskFree(usize),
    /// Beside a price: its dividends, at a yearly rate.
    Dividend(usize),
}

impl Field {
    pub fn new(role: &str, column: usize, heading: &str, label: Label) -> Self {
        let (role, heading) = (role.into(), heading.into());
        Self { role, column, heading, label, country: None, series: String::new(), addend: None }
    }

    pub fn is_asset(&self) -> bool {
        self.role != INFLATION && self.role != CAPE
    }

    pub fn is_among(&self, others: &[Self]) -> bool {
        others.iter().any(|other| {
            other.columns().any(|column| column == self.column) && other.series == self.series
        })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        [self.column]
            .into_iter()
            .chain(self.addend.map(|(Addend::RiskFree(column) | Addend::Dividend(column))| column))
    }
}
