//! `outlast solve`.

use std::path::{Path, PathBuf};

use clap::Args;
use outlast::solve::{Answer, Question, Solutions};
use outlast_report::Report;

use crate::failure::Failure;
use crate::goal_arguments::{GoalArguments, questions};
use crate::messages;
use crate::output::{self, Format};
use crate::plan_arguments::PlanArguments;
use crate::progress::Bar;
use crate::report_arguments::ReportArguments;

pub const EXAMPLES: &str = "\
Examples:
  outlast solve withdrawal --max-failure 0%
  outlast solve withdrawal --rule percent --objective equivalent_spending
  outlast solve triggers --stocks 60%
  outlast solve saving --set saving.years=20 --wealth 100000 --amount 50000
  outlast solve age --age-now 50 --until-age 95 --wealth 600000 --amount 50000
  outlast solve allocation --objective median_bequest --max-shortfall 25%
  outlast solve claiming plan.toml --report claiming.html
  outlast solve conversions plan.toml --set tax.heirs=24%
  outlast solve glide --model bootstrap
  outlast solve policy --model lognormal --save policy.json

If no answer meets the limits, the nearest is printed and the exit code is 1.";

#[derive(Args, Debug)]
pub struct Arguments {
    /// What to solve for
    #[arg(value_parser = questions())]
    question: Question,
    /// How to print the answer
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Write the policy to a file, which a plan can name as allocation.policy
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArguments,

    #[command(flatten)]
    goal: GoalArguments,
    #[command(flatten)]
    plan: PlanArguments,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        let is_policy = self.question.solver().answer == Answer::Policy;
        if self.save.is_some() && !is_policy {
            return Err(Failure::input(
                "--save is for a policy; keep any other answer with --format json",
            ));
        }
        let (request, plan, bar) =
            (self.goal.request(self.question)?, self.plan.plan()?, Bar::new());
        let solved = self.plan.runner(&bar).solve(&plan, &request)?;
        drop(bar);
        messages::warn(&solved.warnings);
        if let Some(path) = &self.save {
            save(path, &solved)?;
        }
        if self.report.is_wanted() {
            self.report.write(&Report::of_solutions(&solved), &solved.files)?;
        }
        self.format.print(&solved)?;
        solved.why_unmet().map_or(Ok(()), |why| Err(Failure::Unmet(why)))
    }
}

fn save(path: &Path, solved: &Solutions) -> Result<(), Failure> {
    output::spare_inputs(path, &solved.files)?;
    let [solution] = solved.solutions.as_slice() else {
        return Err(Failure::input(
            "--save keeps one policy, but each spending rule has its own; give the plan one rule",
        ));
    };
    Ok(outlast_ingest::write_atomically(
        path,
        solution.policy_file().unwrap_or_default().as_bytes(),
    )?)
}
