//! `--outcomes`: a row for each strategy and path.
//!
//! The paths are simulated again for the scores. That costs far less than writing them, and keeps
//! the scores the same to the bit as without this flag.

use std::path::Path;

use outlast::Prepared;
use outlast::engine::{BLOCK_PATHS, Control};
use outlast::metrics::Outcome;
use outlast::words::thousands;
use outlast_ingest::{Column, TableWriter};

use crate::failure::Failure;
use crate::output;

/// Tens of gigabytes as CSV.
const MAX_ROWS: u64 = 200_000_000;

pub fn write(path: &Path, prepared: &Prepared, control: &Control) -> Result<(), Failure> {
    output::spare_inputs(path, prepared.files())?;
    let study = prepared.study();
    let rows = study.paths() * study.strategy_count() as u64;
    if rows > MAX_ROWS {
        let (rows, most) = (thousands(rows), thousands(MAX_ROWS));
        return Err(Failure::input(format!(
            "--outcomes would write {rows} rows; use fewer paths or strategies, for at most {most}"
        )));
    }
    let header: Vec<_> =
        columns(prepared, "", 0, &[]).iter().map(|(name, column)| (*name, column.kind())).collect();
    let mut writer = TableWriter::create(path, &header)?;
    for block in 0..study.blocks() {
        for (names, outcomes) in prepared.labels().iter().zip(study.outcomes(block, control)?) {
            let columns = columns(prepared, &names.label, block * BLOCK_PATHS, &outcomes);
            writer.write(&columns.into_iter().map(|(_, column)| column).collect::<Vec<_>>())?;
        }
        control.report(block + 1, study.blocks());
    }
    Ok(writer.finish()?)
}

/// The rows of one strategy's consecutive paths, from `first` on.
fn columns(
    prepared: &Prepared,
    label: &str,
    first: u64,
    outcomes: &[Outcome],
) -> Vec<(&'static str, Column)> {
    let (scoring, paths) =
        (prepared.study().settings().scoring, first..first + outcomes.len() as u64);
    let floats = |value: &dyn Fn(&Outcome) -> Option<f64>| {
        Column::Float(outcomes.iter().map(value).collect())
    };
    let coverages = Vec::from_iter(outcomes.iter().map(|outcome| scoring.coverage(outcome)));
    let mut utilities = Vec::from_iter(coverages.iter().map(|coverage| coverage.unwrap_or(1.0)));
    scoring.utility().of_each(&mut utilities);
    let is_known = |(coverage, utility): (&Option<f64>, f64)| {
        (coverage.as_ref()?.is_finite() && utility.is_finite()).then_some(utility)
    };
    let utilities = coverages.iter().zip(utilities).map(is_known).collect();
    let mut columns = vec![
        ("strategy", Column::Runs(vec![(label.into(), outcomes.len())])),
        ("path", Column::Integer(paths.clone().map(|path| path as i64 + 1).collect())),
        ("years", Column::Integer(outcomes.iter().map(|outcome| outcome.years.into()).collect())),
        ("failed", Column::Bool(outcomes.iter().map(Outcome::failed).collect())),
        ("failure_year", floats(&|outcome| outcome.failure_year.map(f64::from))),
        ("shortfall_years", floats(&|outcome| Some(outcome.unpaid_years))),
        ("years_sustained", floats(&|outcome| outcome.years_sustained)),
        ("coverage", Column::Float(coverages)),
        ("utility", Column::Float(utilities)),
        ("shortfall", Column::Bool(outcomes.iter().map(|outcome| outcome.shortfall).collect())),
        ("bequest", floats(&|outcome| Some(outcome.bequest))),
        ("lowest_spending", floats(&|outcome| Some(outcome.spending?.lowest))),
        ("mean_spending", floats(&|outcome| Some(outcome.spending?.mean))),
        ("largest_cut", floats(&|outcome| Some(outcome.spending?.largest_cut))),
        ("retirement_wealth", floats(&|outcome| outcome.retirement_wealth)),
        ("lifetime_tax", floats(&|outcome| outcome.lifetime_tax)),
    ];
    if let Some(periods) = prepared.study().model().periods() {
        let starts = paths.map(|path| periods[(path % periods.len() as u64) as usize]);
        let years = starts.clone().map(|start| start.first_year.into());
        columns.insert(2, ("start", Column::Integer(years.collect())));
        if periods[0].first_month.is_some() {
            let months = starts.map(|start| start.first_month.unwrap_or(1).into());
            columns.push(("start_month", Column::Integer(months.collect())));
        }
    }
    columns
}
