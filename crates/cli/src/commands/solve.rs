//! `outlast solve`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use outlast::solve::{Answer, Question, Request, Solutions};
use outlast_report::Report;
use serde_json::{Map, json};

use crate::failure::Failure;
use crate::messages;
use crate::output::{self, Format};
use crate::plan_arguments::{PlanArguments, figure, split};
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

const GOAL: &str = "The goal";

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

    /// The metric to do best by, as its JSON key [default: utility; for a policy, shortfall_probability; for conversions, median_bequest]
    #[arg(long, value_name = "METRIC", help_heading = GOAL)]
    objective: Option<String>,
    /// The highest failure rate to allow [default for withdrawal, saving and age: 5%; for triggers: 10%]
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
    /// For triggers: the failure rate at which to cut spending [default: 25%]
    #[arg(long, value_name = "RATIO", help_heading = GOAL)]
    cut_at: Option<String>,
    /// For triggers: the failure rate at which to raise it [default: 2%]
    #[arg(long, value_name = "RATIO", help_heading = GOAL)]
    raise_at: Option<String>,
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
        let is_policy = self.question.solver().answer == Answer::Policy;
        if self.save.is_some() && !is_policy {
            return Err(Failure::input(
                "--save is for a policy; keep any other answer with --format json",
            ));
        }
        let (request, plan, bar) = (self.request()?, self.plan.plan()?, Bar::new());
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
            "cut_at": self.cut_at.as_deref().map(figure),
            "raise_at": self.raise_at.as_deref().map(figure),
        }))?)
    }
}

fn questions() -> impl TypedValueParser<Value = Question> {
    let value =
        |question: &Question| PossibleValue::new(question.key()).help(question.solver().help);
    PossibleValuesParser::new(Question::ALL.iter().map(value))
        .try_map(|key| serde_json::from_value(key.into()))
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
