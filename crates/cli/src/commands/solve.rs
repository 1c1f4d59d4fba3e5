//! `outlast solve`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use outlast::solve::{Request, Solutions};
use outlast_report::Report;
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::failure::Failure;
use crate::output::{self, Format};
use crate::plan_arguments::{PlanArguments, split};
use crate::progress::Bar;
use crate::report_arguments::ReportArguments;

pub const EXAMPLES: &str = "\
Examples:
  outlast solve withdrawal --max-failure 0%
  outlast solve saving --set saving.years=20 --wealth 100000 --amount 50000
  outlast solve allocation --objective median_bequest --max-shortfall 25%
  outlast solve glide --model bootstrap
  outlast solve policy --model lognormal --save policy.json

If no answer meets the limits, the nearest is printed and the exit code is 1.";

const GOAL: &str = "The goal";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
enum Question {
    /// The highest spending that meets the limits, for each mix
    Withdrawal,
    /// The least yearly saving that meets the limits, or reaches a wealth
    Saving,
    /// The best fixed mix, to a tenth of a point
    Allocation,
    /// The best mix for each year
    Glide,
    /// The best mix for each year, wealth and survivor
    Policy,
}

#[derive(Args, Debug)]
pub struct Arguments {
    /// What to solve for
    #[arg(value_enum)]
    question: Question,
    /// How to print the answer
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Write the policy to a file, which a plan can name as allocation.policy
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArguments,

    /// The metric to do best by, as its JSON key [default: utility; for a policy, shortfall_probability]
    #[arg(long, value_name = "METRIC", help_heading = GOAL)]
    objective: Option<String>,
    /// The highest failure rate to allow [default for withdrawal and saving: 5%]
    #[arg(long, value_name = "RATIO", help_heading = GOAL)]
    max_failure: Option<String>,
    /// The highest shortfall probability to allow
    #[arg(long, alias = "max-shortfall-probability", value_name = "RATIO", help_heading = GOAL)]
    max_shortfall: Option<String>,
    /// The lowest utility to allow
    #[arg(long, value_name = "NUMBER", help_heading = GOAL)]
    min_utility: Option<String>,
    /// The most that any metric may be, such as shortfall_years=3
    #[arg(long, value_name = "METRIC=VALUE", help_heading = GOAL)]
    max: Vec<String>,
    /// The least that any metric may be, such as median_bequest=500000
    #[arg(long, value_name = "METRIC=VALUE", help_heading = GOAL)]
    min: Vec<String>,
    /// For saving, in place of limits: the wealth to reach by retirement
    #[arg(long, value_name = "AMOUNT", help_heading = GOAL)]
    target_wealth: Option<String>,
    /// The chance with which to reach it [default: 90%]
    #[arg(long, value_name = "RATIO", help_heading = GOAL)]
    probability: Option<String>,
    /// The assets to mix [default: all that the returns have]
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = GOAL)]
    assets: Vec<String>,
    /// The least and the greatest share of an asset, such as stocks=20%..80%
    #[arg(long, alias = "bounds", value_name = "ASSET=LOW..HIGH", help_heading = GOAL)]
    bound: Vec<String>,

    #[command(flatten)]
    plan: PlanArguments,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        if self.save.is_some() && self.question != Question::Policy {
            return Err(Failure::input(
                "--save is for a policy; keep any other answer with --format json",
            ));
        }
        if self.report.is_wanted() && self.question != Question::Policy {
            return Err(Failure::input(
                "--report and --charts are for a policy; put any other answer in a plan, and use `outlast run --report`",
            ));
        }
        let (request, plan, bar) = (self.request()?, self.plan.plan()?, Bar::new());
        let solved = self.plan.runner(&bar).solve(&plan, &request)?;
        drop(bar);
        output::warn(&solved.warnings);
        if let Some(path) = &self.save {
            save(path, &solved)?;
        }
        if self.report.is_wanted() {
            self.report.write(&Report::of_policy(&solved), &solved.files)?;
        }
        self.format.print(&solved)?;
        match solved.solutions.iter().any(|solution| solution.met) {
            true => Ok(()),
            false => Err(Failure::Unmet(unmet(&solved))),
        }
    }

    fn request(&self) -> Result<Request, Failure> {
        let limits = |flag: &str, given: &[String], named: &[(&str, &Option<String>)]| {
            let mut limits = Map::new();
            let named =
                named.iter().filter_map(|(metric, value)| Some(Ok((*metric, value.as_deref()?))));
            for limit in named.chain(given.iter().map(|text| split(flag, text, "coverage=1.5"))) {
                let (metric, value) = limit?;
                if limits.insert(metric.into(), figure(value)).is_some() {
                    return Err(Failure::input(format!(
                        "{flag} is given twice for {metric}; keep one"
                    )));
                }
            }
            Ok(limits)
        };
        let mut bounds = Map::new();
        for text in &self.bound {
            let (asset, range) = split("--bound", text, "stocks=20%..80%")?;
            let (least, most) = range.split_once("..").unwrap_or((range, range));
            let end = |text: &str, open: f64| {
                if text.trim().is_empty() { open.into() } else { figure(text) }
            };
            bounds.insert(asset.into(), json!([end(least, 0.0), end(most, 1.0)]));
        }
        let most =
            [("failure_rate", &self.max_failure), ("shortfall_probability", &self.max_shortfall)];
        Ok(Request::from_value(json!({
            "solve": self.question,
            "objective": self.objective,
            "max": limits("--max", &self.max, &most)?,
            "min": limits("--min", &self.min, &[("utility", &self.min_utility)])?,
            "assets": self.assets.iter().map(|asset| asset.trim()).collect::<Vec<_>>(),
            "bounds": bounds,
            "target_wealth": self.target_wealth.as_deref().map(figure),
            "probability": self.probability.as_deref().map(figure),
        }))?)
    }
}

/// A flag's value as JSON has it: a number, or else text such as `5%`.
pub(super) fn figure(text: &str) -> Value {
    let digits = text.trim().replace('_', "");
    digits.parse().map_or_else(|_| text.trim().into(), Value::Number)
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

/// Why nothing meets the goal, from the solution that comes nearest.
fn unmet(solved: &Solutions) -> String {
    let limit = solved.request.max.iter().chain(&solved.request.min).next();
    let lack = |solution: &&outlast::solve::Solution| match (limit, &solution.scores) {
        (Some((metric, limit)), Some(scores)) => {
            scores.get(*metric).map_or(f64::INFINITY, |value| (value - limit).abs())
        }
        _ => -solution.objective.unwrap_or(0.0),
    };
    let explained = solved.solutions.iter().filter(|solution| solution.message.is_some());
    let nearest = explained.min_by(|a, b| lack(a).total_cmp(&lack(b)));
    nearest.map_or("the goal cannot be met".into(), |nearest| {
        let message = nearest.message.as_deref().unwrap_or_default();
        if nearest.amount.or(nearest.rate).is_some() {
            format!("{}: {message}", nearest.label)
        } else {
            message.into()
        }
    })
}
