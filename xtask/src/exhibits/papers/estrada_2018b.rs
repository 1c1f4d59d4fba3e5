//! Downside risk-adjusted success.

use anyhow::Result;

use super::markets::{self, BOTH_BASES, Quantity, each_market};
use super::markets::{D_RAS, E, F, RAS, S_Y, SD, SSD_L, Y_FAILURE, Y_SUCCESS};
use crate::exhibits::cell::{Basis, Ours, Printed};
use crate::exhibits::exhibit::{Exhibit, Paper, Recipe};
use crate::exhibits::grid::Grid;
use crate::exhibits::mixes::Mixes;
use crate::exhibits::workbench::Workbench;

pub const PAPER: Paper = Paper {
    key: "estrada-2018b",
    name: "Estrada 2018b",
    citation: "Javier Estrada, “Replacing the Failure Rate: A Downside Risk Perspective”, \
        *The Journal of Retirement* 5(4), 2018",
    recipes: &[
        Recipe::historical("1", "The mixes that three metrics pick", three_metrics),
        Recipe::historical("2", "Every metric in the USA and the world", usa_and_world),
        Recipe::historical("3", "The mixes that RAS and D-RAS pick", two_ratios),
        Recipe::historical("4", "How RAS and D-RAS follow the failure rate", correlations),
        markets::SUMMARY_STATISTICS,
        Recipe::historical("A2", "RAS and D-RAS in 22 markets", |exhibit, bench| {
            markets::by_mix(exhibit, bench, &bench.published.markets(), &[F, S_Y, RAS, D_RAS])
        }),
    ],
};

const PICKS: &str = "A pick is a percentage in stocks, and ties are all shown. As in the paper, \
    only F can pick a mix that never failed, and an average takes the lowest of tied picks.";

/// The most that rounded inputs may move a correlation. With its own rounding, that makes 0.015.
const CORRELATION_ERROR: f64 = 0.01;

fn three_metrics(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    markets::introduce(exhibit, bench, &[F, S_Y, RAS]);
    exhibit.say(PICKS);
    let mut best_values = market_grid(bench).in_panel("Each metric at its pick");
    let mut picks = market_grid(bench).in_panel("Picks");
    for quantity in [F, S_Y, RAS] {
        let printed_picks = compare_picks(exhibit, bench, &mut picks, quantity)?;
        let at_pick = |(market, pick): (&String, &Printed)| {
            let rows = bench.published.market_results.with("market", market);
            let rows = rows.with("stocks_pct", pick.value().unwrap_or_default());
            Ok(rows.printed(quantity.column)?.remove(0))
        };
        let printed: Result<Vec<_>> =
            bench.published.markets().iter().zip(&printed_picks).map(at_pick).collect();
        let ours = on_each(bench, quantity.bases(), |mixes| mixes.best_value(quantity.metric))?;
        best_values.compare(quantity.symbol, &printed?, ours)?;
    }
    exhibit.grids.extend([picks, best_values]);
    Ok(())
}

fn usa_and_world(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let quantities = [F, S_Y, Y_FAILURE, Y_SUCCESS, E, SD, RAS, SSD_L, D_RAS];
    markets::by_mix(exhibit, bench, &["USA", "World"], &quantities)?;
    for basis in BOTH_BASES {
        for risk in [SD, SSD_L] {
            let name = |place: &str| format!("Correlation of F and {}, {place}", risk.symbol);
            for market in ["USA", "World"] {
                let ours = correlation(&markets::mixes(bench, market, basis)?, risk);
                exhibit.quote(&name(market), basis, ours)?;
            }
            let all = each_market(bench, basis, |mixes| correlation(mixes, risk))?;
            exhibit.quote(&name("average"), basis, Ours::mean(&all))?;
        }
    }
    Ok(())
}

fn two_ratios(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    markets::introduce(exhibit, bench, &[RAS, D_RAS]);
    exhibit.say(PICKS);
    let mut grid = market_grid(bench);
    for quantity in [RAS, D_RAS] {
        compare_picks(exhibit, bench, &mut grid, quantity)?;
    }
    exhibit.grids.push(grid);
    Ok(())
}

fn correlations(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    markets::introduce(exhibit, bench, &[F, RAS, D_RAS]);
    exhibit.say("Each figure is a correlation over the mixes of one market that ever failed.");
    let mut grid = market_grid(bench);
    for ratio in [RAS, D_RAS] {
        let symbol = ratio.symbol;
        let ours = on_each(bench, &BOTH_BASES, |mixes| correlation(mixes, ratio))?;
        for (basis, all) in &ours {
            exhibit.quote(
                &format!("Correlation of F and {symbol}, average"),
                *basis,
                Ours::mean(all),
            )?;
            let rising = Ours::count(all, |correlation| correlation > 0.0);
            exhibit.quote(&format!("Markets where {symbol} rises with F"), *basis, rising)?;
        }
        let printed =
            bench.published.market_picks.printed(&format!("correlation_f_{}", ratio.column))?;
        grid.compare(&format!("F and {symbol}"), &printed, ours)?;
    }
    exhibit.grids.push(grid);
    Ok(())
}

/// Compares a metric's picks and their average, and returns the printed picks.
fn compare_picks(
    exhibit: &mut Exhibit,
    bench: &Workbench,
    grid: &mut Grid,
    Quantity { symbol, metric, .. }: Quantity,
) -> Result<Vec<Printed>> {
    let printed = bench.published.market_picks.printed(&format!("by_{metric}"))?;
    let ours = on_each(bench, &BOTH_BASES, |mixes| mixes.picks(metric))?;
    grid.compare(&format!("Pick by {symbol}"), &printed, ours)?;
    for (basis, lowest) in on_each(bench, &BOTH_BASES, |mixes| mixes.lowest_pick(metric))? {
        exhibit.quote(&format!("Average pick by {symbol}"), basis, Ours::mean(&lowest))?;
    }
    Ok(printed)
}

fn correlation(mixes: &Mixes, quantity: Quantity) -> Ours {
    mixes.correlation_with_failure(quantity.metric).with_error_at_most(CORRELATION_ERROR)
}

fn market_grid(bench: &Workbench) -> Grid {
    Grid::tall("Market", bench.published.markets())
}

/// One figure for each market, on each basis.
fn on_each(
    bench: &Workbench,
    bases: &[Basis],
    figure: impl Fn(&Mixes) -> Ours,
) -> Result<Vec<(Basis, Vec<Ours>)>> {
    bases.iter().map(|basis| Ok((*basis, each_market(bench, *basis, &figure)?))).collect()
}
