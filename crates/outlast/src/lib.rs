//! Will the money outlast the retiree, and which strategy is best?
//!
//! This crate is the front door: a [`Plan`] is checked, resolved and run.
//!
//! ```
//! let plan = outlast::Plan::from_toml(r#"
//!     allocation.stocks = ["60%", "80%"]
//!     returns = { from = 1900, to = 2014 }
//! "#)?;
//! let results = outlast::run(&plan)?;
//! assert_eq!(results.paths, 86);
//! assert_eq!(results.strategies[0].label, "60/40");
//! assert_eq!(results.strategies[0].scores.failure_rate, 4.0 / 86.0);
//! # Ok::<(), outlast::Error>(())
//! ```
//!
//! The crates below it are re-exported. The default feature `files` reads users' histories and life
//! tables; without it there is no polars to build.
//!
//! All that these pages show is stable, and so are the keys of plans and of results in JSON. Items
//! that they hide serve Outlast's own crates and may change, as may the wording of any message.

#[cfg(feature = "files")]
mod data_file;
mod document;
mod error;
mod notes;
mod outlook;
mod overrides;
mod plan;
mod prepared;
mod results;
mod runner;
pub mod solve;
mod sources;
mod spec;
mod starts;
mod sweep;
mod trace;
#[doc(hidden)]
pub mod words;

#[cfg(feature = "files")]
#[doc(hidden)]
pub use data_file::DataFile;
pub use error::Error;
pub use notes::Assumption;
#[cfg(feature = "files")]
pub use outlast_ingest as ingest;
pub use outlook::{Odds, Outlook, Spread};
pub use plan::Plan;
pub use prepared::{Label, Prepared};
pub use results::{Best, Results, StrategyResult};
pub use runner::Runner;
pub use spec::GivenPaths;
pub use starts::StartYear;
pub use sweep::{Sweep, SweepResults, SweepRun};
pub use trace::{Trace, TraceYear};
pub use {
    outlast_data as data, outlast_engine as engine, outlast_household as household,
    outlast_metrics as metrics, outlast_returns as returns, outlast_solve as solvers,
    outlast_spending as spending,
};

/// The version of the JSON that results are stored in.
pub const FORMAT: u32 = 1;

/// Runs a plan on all cores. [`Runner`] gives more control. See the [crate's example](crate).
pub fn run(plan: &Plan) -> Result<Results, Error> {
    Runner::new().run(plan)
}
