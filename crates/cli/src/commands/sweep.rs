//! `outlast sweep`.

use clap::Args;
use outlast::Sweep;
use outlast_report::Report;

use crate::failure::Failure;
use crate::messages;
use crate::output::Format;
use crate::plan_arguments::{PlanArguments, split};
use crate::progress::Bar;
use crate::report_arguments::ReportArguments;

#[derive(Args, Debug)]
pub struct Arguments {
    /// A key and its values: years=30,40 or spending.rate=3%..5%:0.5%. Repeat it for a grid
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    report: ReportArguments,
    #[command(flatten)]
    plan: PlanArguments,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        let mut sweep = Sweep::new();
        for axis in &self.vary {
            let (key, values) = split("--vary", axis, "years=30,40")?;
            sweep = sweep.vary(key, values)?;
        }
        let (bar, plan) = (Bar::new(), self.plan.plan()?);
        let results = self.plan.runner(&bar).sweep(&plan, &sweep)?;
        drop(bar);
        messages::warn(&results.warnings);
        if self.report.is_wanted() {
            self.report.write(&Report::of_sweep(&results, &plan), &results.files)?;
        }
        self.format.print(&results)
    }
}
