//! Years sustained and risk-adjusted success.

use anyhow::Result;
use outlast::metrics::{Outcome, Scores, Scoring, Summary};

use super::markets::{self, BOTH_BASES, E, F, RAS, S_Y, SD, Y_FAILURE, Y_SUCCESS};
use crate::exhibits::cell::{Basis, Ours};
use crate::exhibits::exhibit::{Exhibit, Paper, Recipe};
use crate::exhibits::grid::Grid;
use crate::exhibits::mixes::in_printed_units;
use crate::exhibits::workbench::Workbench;

pub const PAPER: Paper = Paper {
    key: "estrada-2018a",
    name: "Estrada 2018a",
    citation: "Javier Estrada, “From Failure to Success: Replacing the Failure Rate”, \
        *The Journal of Wealth Management* 20(4), 2018",
    recipes: &[
        Recipe::new("1", "Four strategies", four_strategies),
        Recipe::historical("2", "Risk-adjusted success in the USA and the world", usa_and_world),
        markets::SUMMARY_STATISTICS,
        Recipe::historical("A2", "Risk-adjusted success in 22 markets", all_markets),
    ],
};

fn four_strategies(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    const PERIODS: u32 = 100;
    exhibit.say(
        "A worked example: 100 retirements of 30 years, none with a bequest. Its outcomes are \
        given, so there is no plan to run; they go straight to the code that scores every run. F is \
        the failure rate (%), S_Y the shortfall years and Y_S-F the years sustained in failure. E \
        and SD are the mean and standard deviation of years sustained, and RAS is E ÷ SD.",
    );
    let rows = &bench.published.four_strategies;
    let score = |(failures, years_short): (f64, f64)| -> Result<Scores> {
        let mut summary = Summary::new(Scoring::default());
        for period in 0..PERIODS {
            let unpaid_years = if f64::from(period) < failures { years_short } else { 0.0 };
            summary.add(&Outcome::of_fixed_spending(30, unpaid_years, 0.0, 40.0)?)?;
        }
        Ok(summary.scores()?)
    };
    let given = rows.numbers("failures")?.into_iter().zip(rows.numbers("years_short_per_failure")?);
    let strategies = given.map(score).collect::<Result<Vec<_>>>()?;
    let ours = |figure: &dyn Fn(&Scores) -> Option<f64>| {
        [(
            Basis::SameInputs,
            strategies.iter().map(|scores| Ours::number(figure(scores))).collect(),
        )]
    };

    let mut grid = Grid::wide("Strategy", rows.texts("strategy"));
    grid.show("Failures, given", rows.texts("failures"))?;
    grid.show("Years short in each, given", rows.texts("years_short_per_failure"))?;
    let total =
        ours(&|scores| Some(scores.shortfall_years? * (scores.failure_rate * f64::from(PERIODS))));
    grid.compare("Years short in all", &rows.printed("years_short_total")?, total)?;
    for quantity in [F, S_Y, Y_FAILURE, E, SD, RAS] {
        let ours = ours(&|scores| in_printed_units(scores, quantity.metric));
        grid.compare(quantity.symbol, &rows.printed(quantity.column)?, ours)?;
    }
    exhibit.grids.push(grid);
    Ok(())
}

fn usa_and_world(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    markets::by_mix(exhibit, bench, &["USA", "World"], &[F, S_Y, RAS])?;
    let spread = |mix: &Scores| Some(mix.years_sustained_success? - mix.years_sustained_failure?);
    for basis in BOTH_BASES {
        let usa = markets::mixes(bench, "USA", basis)?;
        for stocks in [80, 70] {
            let place = format!("in the USA at {stocks}% stocks");
            exhibit.quote(&format!("SD {place}"), basis, usa.at(stocks, |mix| mix.sd_years))?;
            exhibit.quote(&format!("Y_S-S less Y_S-F {place}"), basis, usa.at(stocks, spread))?;
        }
    }
    Ok(())
}

fn all_markets(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let quantities = [F, S_Y, Y_FAILURE, Y_SUCCESS, RAS];
    markets::by_mix(exhibit, bench, &bench.published.markets(), &quantities)?;
    for basis in BOTH_BASES {
        let spain = markets::mixes(bench, "Spain", basis)?;
        let picks = markets::each_market(bench, basis, |mixes| mixes.picks(RAS.metric))?;
        for stocks in [100, 0] {
            for quantity in [E, SD] {
                let name = format!("{} in Spain at {stocks}% stocks", quantity.symbol);
                exhibit.quote(&name, basis, spain.at(stocks, |mix| mix.get(quantity.metric)))?;
            }
            let count = Ours::count(&picks, |pick| pick == f64::from(stocks));
            exhibit.quote(&format!("Markets where RAS picks {stocks}% stocks"), basis, count)?;
        }
    }
    Ok(())
}
