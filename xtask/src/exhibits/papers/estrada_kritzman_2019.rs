//! The coverage ratio and its kinked utility, on history and on simulated returns.

use anyhow::{Context, Result};
use outlast::metrics::Metric;
use outlast::{Plan, Runner};

use super::estrada_kritzman_2018::{self as earlier, BASE_CASE, GAMMA, LAMBDA, PICK};
use super::markets::{self, STATISTICS, STRATEGIES};
use crate::exhibits::cell::{Basis, Ours, Printed};
use crate::exhibits::exhibit::{Exhibit, Paper, Recipe};
use crate::exhibits::grid::Grid;
use crate::exhibits::mixes::Mixes;
use crate::exhibits::workbench::Workbench;

pub const PAPER: Paper = Paper {
    key: "estrada-kritzman-2019",
    name: "Estrada and Kritzman 2019",
    citation: "Javier Estrada and Mark Kritzman, “Toward Determining the Optimal Investment \
        Strategy for Retirement”, working paper, March 2019",
    recipes: &[
        earlier::UTILITY_FUNCTION,
        Recipe::historical("2", "Picks by utility in 22 markets", all_markets),
        Recipe::historical("3", "Picks in the USA for each γ and λ", sensitivity),
        Recipe::new("4", "Picks on simulated returns", thirty_years),
        Recipe::new("5", "Picks on simulated returns for the last years", last_years),
    ],
};

/// Stocks' mean and standard deviation, in percent.
const MEANS: [u32; 4] = [3, 4, 5, 6];
const SDS: [u32; 4] = [15, 20, 25, 30];

const SIMULATION: &str = "Each mix pays out 4% of its first value, in real terms, at the start of \
    each of 30 years. There are 25,000 paths of normal, uncorrelated returns. Bonds have a mean of \
    2% and a standard deviation (SD) of 3%; the mean and SD of stocks vary.";

fn all_markets(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    const COUNTRIES: usize = 21;
    earlier::picks_by_market(exhibit, bench, &[BASE_CASE])?;
    let rounded = |figure: &Printed| Ours::number(figure.value()).give_or_take(figure.rounding());
    for asset in ["stocks", "bonds"] {
        let rows = bench.published.market_statistics.with("asset", asset);
        for (symbol, column, of) in &STATISTICS[..3] {
            let name = format!("{symbol} of {asset} (%), average of {COUNTRIES} countries");
            let printed: Vec<Ours> = rows.printed(column)?.iter().map(rounded).collect();
            let ours = markets::statistic(bench, asset, *of);
            exhibit.quote(&name, Basis::Recomputed, Ours::mean(&printed[..COUNTRIES]))?;
            exhibit.quote(&name, Basis::OpenData, Ours::mean(&ours[..COUNTRIES]))?;
        }
    }
    Ok(())
}

fn sensitivity(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let rows = bench.published.us_utility_picks.with("paper", 2019);
    let mut grid = Grid::wide("γ", rows.with("lambda", LAMBDA).texts("gamma"));
    for lambda in rows.with("gamma", GAMMA).texts("lambda") {
        let name = format!("Pick with λ = {lambda}");
        earlier::compare_usa_picks(&mut grid, bench, &name, &rows.with("lambda", lambda))?;
    }
    exhibit.grids.push(grid);
    earlier::finish_sensitivity(exhibit, bench)
}

fn thirty_years(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    exhibit.say(format!("{SIMULATION} {PICK}"));
    let panel =
        simulate(exhibit, bench, "All 30 years", 30, &earlier::metrics(GAMMA, Some(LAMBDA)))?;
    exhibit.grids.push(panel);
    diagnose(exhibit, bench, &[30])
}

fn last_years(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    exhibit.say(format!("{SIMULATION} {PICK}"));
    exhibit.say(
        "The paper holds each mix for the years before a shorter horizon too. So all 30 years are \
        simulated, and coverage is that of the last 20, 10 or 5. It is negative if the money ran \
        out before them.",
    );
    for years in [20, 10, 5] {
        let metrics = earlier::metrics(GAMMA, Some(LAMBDA)) + &format!("last_years = {years}\n");
        let panel = simulate(exhibit, bench, &format!("Last {years} years"), years, &metrics)?;
        exhibit.grids.push(panel);
    }
    diagnose(exhibit, bench, &[20, 10, 5])
}

/// Adds a panel for each horizon, with utility taken of the years sustained in it, undivided.
fn diagnose(exhibit: &mut Exhibit, bench: &Workbench, horizons: &[u32]) -> Result<()> {
    let met = |grids: &[Grid]| {
        grids.iter().flat_map(Grid::cells).filter(|cell| cell.is_within(0.0)).count()
    };
    let widest = |grids: &[Grid]| {
        grids.iter().flat_map(Grid::cells).filter_map(|cell| cell.gap()).fold(0.0, f64::max)
    };
    let name = |horizon| format!("Diagnosis for {horizon} years, which is not the paper's method");
    let mut grids = Vec::from_iter(
        horizons.iter().map(|horizon| Grid::wide("SD of stocks (%)", SDS).in_panel(name(horizon))),
    );
    for mean in MEANS {
        let picks = SDS
            .into_iter()
            .map(|sd| undivided_picks(mean, sd, horizons))
            .collect::<Result<Vec<_>>>()?;
        for (index, (grid, horizon)) in grids.iter_mut().zip(horizons).enumerate() {
            let rows = bench
                .published
                .simulated_picks
                .with("horizon_years", horizon)
                .with("stock_mean_pct", mean);
            let ours = picks.iter().map(|picks| Ours::number(picks[index]).within(10.0)).collect();
            grid.compare(
                &format!("Pick at mean {mean}%"),
                &rows.printed("stocks_pct")?,
                [(Basis::Diagnosis, ours)],
            )?;
        }
    }
    exhibit.say(format!(
        "**The stated method gives {} of the {} printed picks**, and misses by up to {} points.",
        met(&exhibit.grids),
        16 * horizons.len(),
        widest(&exhibit.grids)
    ));
    exhibit.say(format!(
        "**The diagnosis was found afterwards, among some 200 readings, and is not what the paper describes.** It takes \
         the same utility of the years sustained within the horizon, without dividing them by its length, and credits a \
         partly paid year with its part. The kink then sits at one year, so it penalises little over 30 years and much \
         over 5. On the same paths it gives {} of the picks exactly, and misses none by more than {} points. It is \
         none of Outlast's metrics.",
        met(&grids),
        widest(&grids)
    ));
    exhibit.grids.extend(grids);
    Ok(())
}

/// For each horizon, the percentage in stocks that the diagnosis picks.
fn undivided_picks(mean: u32, sd: u32, horizons: &[u32]) -> Result<Vec<f64>> {
    let (runner, metrics) =
        (Runner::new(), earlier::metrics(GAMMA, Some(LAMBDA)) + "partial_years = true\n");
    let prepared = runner.prepare(&Plan::from_toml(&plan(mean, sd, &metrics))?)?;
    let (study, mut sums) = (prepared.study(), vec![[0.0; 11]; horizons.len()]);
    let utility = study.settings().scoring.utility();
    for block in 0..study.blocks() {
        for (mix, outcomes) in study.outcomes(block, runner.control())?.iter().enumerate() {
            for outcome in outcomes {
                for (sums, horizon) in sums.iter_mut().zip(horizons) {
                    let years = outcome.years_sustained.context("nothing was spent")?
                        - f64::from(30 - horizon);
                    sums[mix] += utility.of(years.max(0.0)).context("no utility")?;
                }
            }
        }
    }
    let best = |sums: &[f64; 11]| {
        (0..11).max_by(|a, b| sums[*a].total_cmp(&sums[*b])).unwrap_or(0) as f64 * 10.0
    };
    Ok(sums.iter().map(best).collect())
}

/// The pick for each mean and SD, beside the printed panel for a horizon. Shows the first plan.
fn simulate(
    exhibit: &mut Exhibit,
    bench: &Workbench,
    panel: &str,
    horizon: u32,
    metrics: &str,
) -> Result<Grid> {
    let rows = bench.published.simulated_picks.with("horizon_years", horizon);
    let mut grid = Grid::wide("SD of stocks (%)", SDS).in_panel(panel);
    for mean in MEANS {
        let pick =
            |sd| Ok(Mixes::of(&*bench.run(&plan(mean, sd, metrics))?).picks(Metric::Utility));
        let ours = SDS.into_iter().map(pick).collect::<Result<_>>()?;
        let printed = rows.with("stock_mean_pct", mean).printed("stocks_pct")?;
        grid.compare(&format!("Pick at mean {mean}%"), &printed, [(Basis::SameInputs, ours)])?;
    }
    let caption = format!("{panel}; the other cells change the mean and sd of stocks");
    exhibit.plans.push((caption, plan(MEANS[0], SDS[0], metrics)));
    Ok(grid)
}

fn plan(mean: u32, sd: u32, metrics: &str) -> String {
    format!(
        r#"{STRATEGIES}
[returns]
model = "normal"
assets = [
  {{ name = "stocks", mean = "{mean}%", sd = "{sd}%" }},
  {{ name = "bonds", mean = "2%", sd = "3%" }},
]

[simulation]
paths = 25_000
{metrics}"#
    )
}
