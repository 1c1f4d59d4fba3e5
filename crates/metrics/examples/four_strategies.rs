//! Estrada's four strategies: `cargo run -p outlast-metrics --example four_strategies`.

use outlast_metrics::{Error, Metric, NeverFailed, Outcome, Scoring, Summary, picks};

fn main() -> Result<(), Error> {
    let mut strategies = Vec::new();
    // Of 100 periods of 30 years: how many fail, and by how many years.
    for (failures, years_short) in [(1, 15.0), (99, 15.0), (1, 25.0), (25, 1.0)] {
        let mut summary = Summary::new(Scoring::default());
        for period in 0..100 {
            let unpaid_years = if period < failures { years_short } else { 0.0 };
            summary.add(&Outcome::of_fixed_spending(30, unpaid_years, 0.0, 40.0)?)?;
        }
        strategies.push(summary.scores()?);
    }
    for metric in [Metric::FailureRate, Metric::ShortfallYears, Metric::Ras, Metric::Utility] {
        let best = picks(metric, &strategies, NeverFailed::RankFirst);
        let names: Vec<String> = best.iter().map(|place| format!("S{}", place + 1)).collect();
        println!("By {}: {}", metric.name(), names.join(" and "));
    }
    Ok(())
}
