//! Outlast beside other simulators, on one core. Times count only once the answers agree.

use anyhow::{Result, ensure};
use outlast_report::Table;

use super::plans::{LOGNORMAL, MIXES};
use super::tools::{Tools, race};

const YEARS: u64 = 30;
const BASELINE_PATHS: u64 = 1_000_000;
const NUMBERS_PATHS: u64 = 4_000_000;
const MONTEPLAN_PATHS: u64 = 20_000;

pub fn compare(tools: &Tools) -> Result<Table> {
    let mut table = Table::new([
        "ns per path-year",
        "strategies",
        "peer",
        "Outlast",
        "times as fast",
        "failure rates",
    ]);
    let nanoseconds = |seconds: f64, paths: u64| seconds * 1e9 / (paths * YEARS) as f64;
    let mut row = |peer: &str, strategies: u32, theirs: f64, ours: f64, rates: String| {
        table.push([
            peer.into(),
            strategies.to_string(),
            format!("{theirs:.1}"),
            format!("{ours:.1}"),
            format!("{:.1}", theirs / ours),
            rates,
        ]);
    };
    let mut alone = 0.0;
    let paths = BASELINE_PATHS;
    for (strategies, stocks) in MIXES {
        // Outlast takes four times the paths, so that both run for about as long.
        let words = format!("run --threads 1 --stocks {stocks} --paths {}", 4 * paths);
        let baseline = tools.peer("baseline.py", &[strategies.into(), paths]);
        let timed = race([Ok(baseline), tools.outlast(LOGNORMAL, &words)])?;
        let (theirs, ours) = (timed[0].printed.parse()?, timed[1].failure_rate()?);
        agree("the Numba baseline", theirs, paths, [ours, ours])?;
        let time = nanoseconds(timed[1].seconds, 4 * paths);
        let rates = format!("{theirs:.4} and {ours:.4}");
        row("Numba baseline", strategies, nanoseconds(timed[0].seconds, paths), time, rates);
        if strategies == 1 {
            alone = time;
        }
    }

    let numbers = |what| Ok(tools.random_numbers(what, NUMBERS_PATHS * YEARS));
    let monteplan = tools.peer("monteplan_peer.py", &[MONTEPLAN_PATHS]);
    let timed = race([Ok(monteplan), numbers("bytes"), numbers("normals")])?;
    // Monthly withdrawals fall between those at the start of a year and those at its end.
    let ours = |timing: &str| {
        let words = format!(
            "run --stocks 50% --years 29 --amount 40000 --set saving.years=1 --paths 1000000 --timing {timing}"
        );
        tools.outlast(LOGNORMAL, &words)?.once()?.failure_rate()
    };
    let (theirs, [low, high]) = (timed[0].printed.parse()?, [ours("end")?, ours("start")?]);
    agree("monteplan", theirs, MONTEPLAN_PATHS, [low, high])?;
    let rates = format!("{theirs:.4} and {low:.4}–{high:.4}");
    row("monteplan 0.6, monthly", 1, nanoseconds(timed[0].seconds, MONTEPLAN_PATHS), alone, rates);
    for (name, timed) in
        ["rand_chacha's bytes alone", "Outlast's normals alone"].iter().zip(&timed[1..])
    {
        row(name, 1, nanoseconds(timed.seconds, NUMBERS_PATHS), alone, String::new());
    }
    Ok(table)
}

/// Passes a peer's failure rate that is within four of its standard errors of our range.
fn agree(peer: &str, theirs: f64, paths: u64, [low, high]: [f64; 2]) -> Result<()> {
    let margin = 4.0 * (high * (1.0 - high) / paths as f64).sqrt();
    ensure!(
        (low - margin..=high + margin).contains(&theirs),
        "{peer} fails at {theirs} and Outlast at {low}–{high}, so they do different jobs"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_peer_with_another_answer_is_not_timed() {
        assert!(super::agree("a peer", 0.0705, 1_000_000, [0.07, 0.07]).is_ok());
        assert!(super::agree("a peer", 0.072, 1_000_000, [0.07, 0.07]).is_err());
    }
}
