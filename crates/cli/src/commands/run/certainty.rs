//! `--exact`, `--precision` and `--intervals`.

use clap::Args;
use outlast::solve::RunOptions;
use serde_json::{Map, json};

use crate::failure::Failure;
use crate::plan_arguments::figure;

#[derive(Args, Debug)]
#[group(skip)]
#[command(next_help_heading = "How sure the answer is")]
pub struct Arguments {
    /// Score by a recursion over a grid of wealth, without sampling noise
    #[arg(long, conflicts_with_all = ["precision", "intervals", "outcomes"])]
    exact: bool,
    /// Add paths until each 95% interval reaches no further than this: 0.1% for the failure rate
    /// and the shortfall probability, or such as utility=0.002
    #[arg(long, value_name = "[METRIC=]VALUE", conflicts_with_all = ["outcomes", "paths"])]
    precision: Vec<String>,
    /// Show 95% intervals; for history, resample it to get them and the odds of each pick
    #[arg(long)]
    intervals: bool,
    /// How many histories to resample [default: 1000]
    #[arg(long, value_name = "N", requires = "intervals")]
    histories: Option<u32>,
    /// The years that stay together in a resampled history [default: 10]
    #[arg(long, value_name = "YEARS", requires = "intervals")]
    block: Option<u32>,
}

impl Arguments {
    pub fn options(&self) -> Result<RunOptions, Failure> {
        let mut precision = Map::new();
        for text in &self.precision {
            match text.split_once('=') {
                Some((metric, value)) => precision.extend([(metric.trim().into(), figure(value))]),
                None => precision.extend(
                    ["failure_rate", "shortfall_probability"]
                        .map(|metric| (metric.into(), figure(text))),
                ),
            }
        }
        let Self { exact, intervals, histories, block, .. } = self;
        let options = json!({ "exact": exact, "precision": precision, "intervals": intervals, "histories": histories, "block": block });
        Ok(RunOptions::from_value(options)?)
    }
}
