//! The coverage ratio and its kinked utility, on history and on simulated returns.

use anyhow::Result;
use outlast::metrics::Metric;

use super::estrada_kritzman_2018::{self as earlier, BASE_CASE, GAMMA, LAMBDA, PICK};
use super::markets::{self, STATISTICS, STRATEGIES};
use crate::exhibits::cell::{Basis, Ours, Printed, Verdict};
use crate::exhibits::exhibit::{Exhibit, Paper, Recipe};
use crate::exhibits::explained::{MEANS, SDS};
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
    let stated = earlier::metrics(GAMMA, Some(LAMBDA));
    let milder = earlier::metrics(GAMMA, Some("1.5")) + "partial_years = true\n";
    let panel = simulate(exhibit, bench, "All 30 years", 30, &stated)?;
    let diagnosis = simulate(exhibit, bench, "Diagnosis: λ = 1.5 and partial years", 30, &milder)?;
    let matches =
        |grid: &Grid| grid.cells().filter(|cell| cell.verdict() == Verdict::Match).count();
    exhibit.say(format!("{SIMULATION} {PICK}"));
    exhibit.say(format!(
        "**The stated method gives {} of the 16 printed picks.** The second table is a diagnosis, \
        not the paper's method, and counts in no total: with λ = 1.5, and credit for a partly paid \
        year, {} of them come out.",
        matches(&panel),
        matches(&diagnosis),
    ));
    exhibit.grids.extend([panel, diagnosis.into_aside("diagnosis")]);
    Ok(())
}

fn last_years(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    exhibit.say(format!("{SIMULATION} {PICK}"));
    exhibit.say(
        "The paper holds each mix for the years before a shorter horizon too. So all 30 years are \
        simulated, and coverage is that of the last 20, 10 or 5. It is negative if the money ran \
        out before them. [Exhibit 4](4.md) looks into the difference from print.",
    );
    for years in [20, 10, 5] {
        let metrics = earlier::metrics(GAMMA, Some(LAMBDA)) + &format!("last_years = {years}\n");
        let panel = simulate(exhibit, bench, &format!("Last {years} years"), years, &metrics)?;
        exhibit.grids.push(panel);
    }
    Ok(())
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
