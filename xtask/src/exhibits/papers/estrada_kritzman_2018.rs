//! The coverage ratio and its kinked utility, on history. The 2019 paper repeats some of this.

use anyhow::{Context, Result};
use outlast::metrics::{Metric, Outcome, Scoring, Utility};
use outlast_report::Table;
use outlast_report::chart::{Axis, Chart, Point, Series};

use super::markets::{self, SETTING};
use crate::exhibits::cell::{Basis, Ours};
use crate::exhibits::exhibit::{Exhibit, Figure, Paper, Recipe};
use crate::exhibits::grid::Grid;
use crate::exhibits::published::Rows;
use crate::exhibits::workbench::Workbench;

pub const PAPER: Paper = Paper {
    key: "estrada-kritzman-2018",
    name: "Estrada and Kritzman 2018",
    citation: "Javier Estrada and Mark Kritzman, “Evaluating Retirement Strategies: \
        A Utility-Based Approach”, working paper, October 2018",
    recipes: &[
        UTILITY_FUNCTION,
        Recipe::historical("2", "Picks by utility, with and without the kink", |exhibit, bench| {
            picks_by_market(exhibit, bench, &[BASE_CASE, ("without the kink", GAMMA, None)])
        }),
        Recipe::historical("3", "Picks in the USA as γ or λ grows", sensitivity),
        markets::SUMMARY_STATISTICS,
        Recipe::historical("A2", "Picks by utility with γ = 0", |exhibit, bench| {
            picks_by_market(exhibit, bench, &[("with γ = 0", "0", Some(LAMBDA))])
        }),
        Recipe::historical("A3", "Picks by utility with γ = 0.5", |exhibit, bench| {
            picks_by_market(exhibit, bench, &[("with γ = 0.5", "0.5", Some(LAMBDA))])
        }),
        Recipe::historical("A4", "Picks by utility with γ = 2", |exhibit, bench| {
            picks_by_market(exhibit, bench, &[("with γ = 2", "2", Some(LAMBDA))])
        }),
        Recipe::historical("A5", "Picks by utility with λ = 1", |exhibit, bench| {
            picks_by_market(exhibit, bench, &[("with λ = 1", GAMMA, Some("1"))])
        }),
        Recipe::historical("A6", "Picks by utility with λ = 5", |exhibit, bench| {
            picks_by_market(exhibit, bench, &[("with λ = 5", GAMMA, Some("5"))])
        }),
        Recipe::historical("A7", "Picks by utility with λ = 20", |exhibit, bench| {
            picks_by_market(exhibit, bench, &[("with λ = 20", GAMMA, Some("20"))])
        }),
    ],
};

pub const GAMMA: &str = "0.9999";
pub const LAMBDA: &str = "10";

/// A utility function's name, its γ, and its λ if it has the kink.
type Case = (&'static str, &'static str, Option<&'static str>);

pub const BASE_CASE: Case = ("with the kink", GAMMA, Some(LAMBDA));

pub const PICK: &str = "A pick is the percentage in stocks with the highest mean utility. γ is the \
    aversion to risk above full coverage, and λ the penalty below it; unless stated, they are \
    0.9999 and 10.";

pub const UTILITY_FUNCTION: Recipe = Recipe::new("1", "The utility of a coverage ratio", utility);

/// The `[metrics]` table of a plan.
pub fn metrics(gamma: &str, lambda: Option<&str>) -> String {
    let kink = lambda.map_or("kink = false".into(), |lambda| format!("lambda = {lambda}"));
    format!("\n[metrics]\ngamma = {gamma}\n{kink}\n")
}

fn utility(exhibit: &mut Exhibit, _: &Workbench) -> Result<()> {
    exhibit.say(
        "The coverage ratio C is the years of spending that were paid or left as a bequest, over \
        the 30 years of retirement. Its utility is (C^(1−γ) − 1) ÷ (1 − γ) from 1 up, and −λ(1 − C) \
        below. The curve comes from the function that scores every run, so there is no plan.",
    );
    let utility = Utility::default();
    let (mut data, mut points) = (Table::new(["coverage", "utility"]), Vec::new());
    for twentieths in 10..=60 {
        let coverage = f64::from(twentieths) / 20.0;
        let value = utility.of(coverage).context("the kinked utility is always finite")?;
        data.push([format!("{coverage:.2}"), format!("{value:.4}")]);
        let point = Point::new(coverage, value);
        points.push(match twentieths {
            16 => point.labelled("6 years unpaid"),
            20 => point.highlighted().labelled("just enough"),
            24 => point.labelled("6 years left over"),
            _ => point,
        });
    }
    let coverage = Axis::new("Coverage ratio (years covered ÷ years of retirement)");
    let chart = Chart::new(exhibit.recipe.title, coverage, Axis::new("Utility"))
        .with_series(Series::line("Utility", points))
        .with_description("Utility climbs steeply to zero at a coverage of 1, and slowly after it.")
        .with_note(format!("γ = {GAMMA} and λ = {LAMBDA}. The marked points are for 30 years."));
    exhibit.figure = Some(Figure { chart, data });

    for years in [20.0, 24.0, 30.0, 36.0, 40.0_f64] {
        let (unpaid_years, bequest) = ((30.0 - years).max(0.0), (years - 30.0).max(0.0) * 40.0);
        let name = format!(
            "Coverage of {years} years paid{}",
            if bequest > 0.0 { " or left" } else { "" }
        );
        if exhibit.has_quote(&name) {
            let outcome = Outcome::of_fixed_spending(30, unpaid_years, bequest, 40.0)?;
            exhibit.quote(
                &name,
                Basis::SameInputs,
                Ours::number(Scoring::default().coverage(&outcome)),
            )?;
        }
    }
    exhibit.quote(
        "Utility at a coverage of 1",
        Basis::SameInputs,
        Ours::number(utility.of(1.0)).within(0.0),
    )
}

/// Each market's pick under each utility function.
pub fn picks_by_market(exhibit: &mut Exhibit, bench: &Workbench, cases: &[Case]) -> Result<()> {
    exhibit.say(format!("{SETTING} {PICK}"));
    let mut grid = Grid::tall("Market", bench.published.markets());
    for &(name, gamma, lambda) in cases {
        let rows = bench.published.market_utility_picks.with("gamma", gamma);
        let rows = rows.with("lambda", lambda.unwrap_or_default());
        let metrics = metrics(gamma, lambda);
        let pick =
            |market: &String| Ok(markets::run(bench, market, &metrics)?.picks(Metric::Utility));
        let ours = rows.texts("market").iter().map(pick).collect::<Result<Vec<_>>>()?;
        let average = format!("Average pick {name}");
        if exhibit.has_quote(&average) {
            let printed: Vec<_> =
                rows.numbers("stocks_pct")?.into_iter().map(Ours::number).collect();
            exhibit.quote(&average, Basis::Recomputed, Ours::mean(&printed))?;
            exhibit.quote(&average, Basis::OpenData, Ours::mean(&ours))?;
        }
        grid.compare(
            &format!("Pick {name}"),
            &rows.printed("stocks_pct")?,
            [(Basis::OpenData, ours)],
        )?;
        markets::show_plan(exhibit, bench, &format!(", {name}"), &metrics);
    }
    exhibit.grids.push(grid);
    Ok(())
}

fn sensitivity(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let [by_gamma, by_lambda] = bench.published.us_utility_picks.with("paper", 2018).halves();
    for (panel, column, rows) in
        [("As γ grows", "gamma", by_gamma), ("As λ grows", "lambda", by_lambda)]
    {
        let mut grid = Grid::wide("Value", rows.texts(column)).in_panel(panel);
        compare_usa_picks(&mut grid, bench, "Pick", &rows)?;
        exhibit.grids.push(grid);
    }
    finish_sensitivity(exhibit, bench)
}

/// Compares the USA's pick at each row's γ and λ.
pub fn compare_usa_picks(
    grid: &mut Grid,
    bench: &Workbench,
    name: &str,
    rows: &Rows,
) -> Result<()> {
    let pick = |(gamma, lambda): (&String, String)| {
        Ok(markets::run(bench, "USA", &metrics(gamma, Some(&lambda)))?.picks(Metric::Utility))
    };
    let ours: Result<_> = rows.texts("gamma").iter().zip(rows.texts("lambda")).map(pick).collect();
    grid.compare(name, &rows.printed("stocks_pct")?, [(Basis::OpenData, ours?)])
}

/// Adds the words, the plan and the lowest pick to a page of the USA's picks.
pub fn finish_sensitivity(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    exhibit.say(format!("{SETTING} {PICK}"));
    let caption = "; the other cells change gamma and lambda";
    markets::show_plan(exhibit, bench, caption, &metrics(GAMMA, Some(LAMBDA)));
    let lowest = exhibit.cells().filter_map(|cell| cell.ours.value()).reduce(f64::min);
    exhibit.quote("Lowest pick", Basis::OpenData, lowest.map_or(Ours::NO_DATA, Ours::number))
}
