//! Outlast beside other simulators, on one core. Times count only once the answers agree.

use anyhow::{Result, ensure};
use outlast_report::Table;

use super::tools::Tools;
use super::{LOGNORMAL, MIXES};

const YEARS: f64 = 30.0;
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
    let nanoseconds = |seconds: f64, paths: u64| seconds * 1e9 / (paths as f64 * YEARS);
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
    let mut times = Vec::new();
    for ((strategies, stocks), paths) in MIXES.into_iter().zip([1_000_000, 1_000_000, 400_000]) {
        let (seconds, theirs) = tools.peer("baseline.py", &[strategies.into(), paths])?;
        let timed = tools
            .outlast(LOGNORMAL, &format!("--threads 1 --stocks {stocks} --paths {}", 4 * paths))?;
        let ours = timed.results.strategies[strategies as usize / 2].scores.failure_rate;
        agree("the Numba baseline", theirs, paths, [ours, ours])?;
        times.push(nanoseconds(timed.seconds, 4 * paths));
        row(
            "Numba baseline",
            strategies,
            nanoseconds(seconds, paths),
            times[times.len() - 1],
            format!("{theirs:.4} and {ours:.4}"),
        );
    }

    // Monthly withdrawals fall between those at the start of a year and those at its end.
    let (seconds, theirs) = tools.peer("monteplan_peer.py", &[MONTEPLAN_PATHS])?;
    let ours = |timing: &str| {
        let flags = format!(
            "--stocks 50% --years 29 --amount 40000 --set saving.years=1 --paths 1000000 --timing {timing}"
        );
        tools
            .outlast(LOGNORMAL, &flags)
            .map(|timed| timed.results.strategies[0].scores.failure_rate)
    };
    let [low, high] = [ours("end")?, ours("start")?];
    agree("monteplan", theirs, MONTEPLAN_PATHS, [low, high])?;
    row(
        "monteplan 0.6, monthly",
        1,
        nanoseconds(seconds, MONTEPLAN_PATHS),
        times[0],
        format!("{theirs:.4} and {low:.4}–{high:.4}"),
    );
    for (name, what) in
        [("rand_chacha's bytes alone", "bytes"), ("Outlast's normals alone", "normals")]
    {
        row(name, 1, tools.random_numbers(what)?, times[0], String::new());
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
