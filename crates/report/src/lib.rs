//! Outlast's results as tables, charts and pages.

mod certainty;
pub mod chart;
pub mod figures;
mod findings;
mod page;
mod report;
mod run;
mod solve;
mod sweep;
mod table;
mod text;
mod trace;

pub use findings::findings;
pub use page::{Page, Printable};
pub use report::{Report, safest_strategies};
pub use table::Table;
