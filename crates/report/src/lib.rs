//! Outlast's results as tables, charts and pages.

pub mod chart;
mod table;
mod text;

pub use table::Table;
