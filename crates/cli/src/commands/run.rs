//! `outlast run`.

mod outcomes;

use std::path::PathBuf;

use clap::Args;

use crate::failure::Failure;
use crate::output::{self, Format};
use crate::plan_arguments::PlanArguments;
use crate::progress::Bar;

#[derive(Args, Debug)]
pub struct Arguments {
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also write a row for each strategy and path, to a .csv or .parquet file
    #[arg(long, value_name = "FILE")]
    outcomes: Option<PathBuf>,
    #[command(flatten)]
    plan: PlanArguments,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        let bar = Bar::new();
        let runner = self.plan.runner(&bar);
        let prepared = runner.prepare(&self.plan.plan()?)?;
        output::warn(prepared.warnings());
        if let Some(path) = &self.outcomes {
            outcomes::write(path, &prepared, runner.control())?;
        }
        let results = prepared.run(runner.control())?;
        drop(bar);
        self.format.print(&results)
    }
}
