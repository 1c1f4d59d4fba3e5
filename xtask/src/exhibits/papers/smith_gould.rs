//! A couple's risk of a shortfall against their bequest.

mod couple;
mod curve;

use anyhow::{Context, Result};
use outlast::household::Sex;
use outlast::metrics::{Metric, Scores, frontier};

use crate::exhibits::cell::{Basis, Ours};
use crate::exhibits::exhibit::{Exhibit, Figure, Paper, Recipe};
use crate::exhibits::grid::Grid;
use crate::exhibits::mixes::STOCKS;
use crate::exhibits::published::Rows;
use crate::exhibits::workbench::Workbench;
use couple::{AGE, BORN, Couple, LIFE_TABLE};
use curve::{Curve, risk_and_bequest};

pub const PAPER: Paper = Paper {
    key: "smith-gould",
    name: "Smith and Gould",
    citation: "Gary Smith and Donald P. Gould, “Measuring and Controlling Shortfall Risk in \
        Retirement”, authors' manuscript. Life tables: US Social Security Administration",
    recipes: &[
        Recipe::new("1", "Shortfall probability by withdrawal rate", withdrawal_table),
        Recipe::new("2", "Risk and bequest by withdrawal rate", withdrawal_figure),
        Recipe::new("3", "Shortfall probability by size of fall", fall_table),
        Recipe::new("4", "Risk and bequest by size of fall in wealth", fall_figure),
        Recipe::new("5", "Risk and bequest by the drop in a survivor’s spending", survivor_drops),
        Recipe::new("6", "Risk and bequest with a lower equity premium", lower_premium),
        Recipe::historical("7", "Risk and bequest when returns change every 15 years", regimes),
        Recipe::new("8", "Your age in bonds against fixed mixes", age_in_bonds),
        Recipe::new("9", "Shortfall probability with elastic spending", elastic_table),
        Recipe::new("10", "Risk and bequest with elastic spending", elastic_figure),
    ],
};

/// Tolerances. They cover sampling noise and, above all, a life table that is not the paper's.
mod tolerance {
    pub const TABLE: f64 = 0.008;
    pub const ELASTIC_TABLE: f64 = 0.017;
    pub const LEAST_PROBABILITY: f64 = 0.01;
    pub const QUOTED_PROBABILITY: f64 = 0.005;
    /// A share of the printed bequest.
    pub const BEQUEST: f64 = 0.04;
    /// Points of allocation.
    pub const LEAST_RISK: f64 = 3.0;
    pub const ELASTIC_LEAST_RISK: f64 = 4.0;
}

const SETTING: &str = "A million simulated couples retire at 65 with \\$1 million. Unless stated, \
    they spend 4% of that at the end of each year, in real terms, and a survivor spends 25% less; \
    returns are lognormal; and a shortfall is a fall in real wealth of 50% while either lives. The \
    paper's life table is not to be had, and the tolerances allow for the nearest open one.";

const WITHDRAWALS: [u32; 3] = [3, 4, 5];
const FALLS: [u32; 3] = [50, 75, 100];

/// Opens the page, and runs a curve for each named plan.
fn curves(
    exhibit: &mut Exhibit,
    bench: &Workbench,
    couples: impl IntoIterator<Item = (impl AsRef<str>, Couple)>,
) -> Result<Vec<Curve>> {
    exhibit.say(SETTING);
    couples
        .into_iter()
        .map(|(name, couple)| Curve::run(exhibit, bench, name.as_ref(), &couple))
        .collect()
}

fn by_withdrawal() -> [(String, Couple); 3] {
    WITHDRAWALS.map(|withdrawal| {
        (format!("{withdrawal}% withdrawal"), Couple { withdrawal, ..Couple::default() })
    })
}

fn by_fall() -> [(String, Couple); 3] {
    FALLS.map(|shortfall| (format!("{shortfall}% fall"), Couple { shortfall, ..Couple::default() }))
}

fn by_elasticity() -> [(&'static str, Couple); 3] {
    let following = |rule| Couple { rule, ..Couple::default() };
    [
        ("fixed", Couple::default()),
        ("elastic", following("rule = \"elastic\"\nelasticity = \"50%\"")),
        (
            "elastic with a floor",
            following("rule = \"elastic\"\nelasticity = \"50%\"\nfloor = \"100%\""),
        ),
    ]
}

const ELASTIC: &str = "Elastic spending moves by half as much as wealth, in percent of where each \
    began. With a floor it never falls below the first year's.";

/// Compares each curve with a printed column, within a tolerance.
fn table(exhibit: &mut Exhibit, curves: &[Curve], columns: [(Rows, f64); 3]) -> Result<()> {
    let mut grid = Grid::tall("Stocks (%)", STOCKS);
    let mut tolerances = Vec::new();
    for (curve, (rows, tolerance)) in curves.iter().zip(columns) {
        let ours = |stocks| Ours::number(curve.at(stocks).shortfall_probability).within(tolerance);
        let ours = [(Basis::SameInputs, STOCKS.map(ours).into())];
        grid.compare(&curve.name, &rows.printed("probability")?, ours)?;
        tolerances.push(format!("{tolerance} ({})", curve.name));
    }
    exhibit.say(format!("The tolerances are {}.", tolerances.join(", ")));
    exhibit.grids.push(grid);
    Ok(())
}

fn quote_least_risk(exhibit: &mut Exhibit, curves: &[Curve], tolerance: f64) -> Result<()> {
    for curve in curves {
        let stocks = curve.least_risk();
        let ours = Ours::number(f64::from(stocks)).within(tolerance);
        exhibit.quote(
            &format!("Least-risk stocks (%), {}", curve.name),
            Basis::SameInputs,
            ours,
        )?;
        let least = format!("Least probability, {}", curve.name);
        if exhibit.has_quote(&least) {
            let ours = Ours::number(curve.at(stocks).shortfall_probability);
            exhibit.quote(&least, Basis::SameInputs, ours.within(tolerance::LEAST_PROBABILITY))?;
        }
    }
    Ok(())
}

fn quote_point(exhibit: &mut Exhibit, name: &str, scores: &Scores) -> Result<()> {
    let (risk, bequest) = risk_and_bequest(scores);
    let risk = Ours::number(risk).within(tolerance::QUOTED_PROBABILITY);
    exhibit.quote(&format!("Probability, {name}"), Basis::SameInputs, risk)?;
    let bequest = Ours::number(bequest).within_share(tolerance::BEQUEST);
    exhibit.quote(&format!("Bequest ($M), {name}"), Basis::SameInputs, bequest)
}

/// Draws the curves, and compares each one's least-risk mix.
fn figure(exhibit: &mut Exhibit, curves: &[Curve]) -> Result<()> {
    curve::draw(exhibit, curves, &[])?;
    quote_least_risk(exhibit, curves, tolerance::LEAST_RISK)
}

fn withdrawal_table(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let curves = curves(exhibit, bench, by_withdrawal())?;
    let rows = bench.published.shortfall_probabilities.with("exhibit", 1);
    let columns = WITHDRAWALS.map(|rate| (rows.with("withdrawal_pct", rate), tolerance::TABLE));
    table(exhibit, &curves, columns)?;
    for sex in [Sex::Male, Sex::Female] {
        let mortality = outlast::data::mortality(LIFE_TABLE, sex).context("no such life table")?;
        let ours = Ours::number(mortality.cohort(BORN)?.life_expectancy(AGE));
        exhibit.quote(&format!("Life expectancy at {AGE}, {sex}"), Basis::OpenData, ours)?;
    }
    let error = |mix: &Scores| *mix.standard_error.get(&Metric::ShortfallProbability)?;
    let largest = curves.iter().flat_map(Curve::mixes).filter_map(error).reduce(f64::max);
    exhibit.quote("Largest standard error", Basis::SameInputs, Ours::number(largest))
}

fn withdrawal_figure(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let curves = curves(exhibit, bench, by_withdrawal())?;
    figure(exhibit, &curves)
}

fn fall_table(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let curves = curves(exhibit, bench, by_fall())?;
    let rows = bench.published.shortfall_probabilities.with("exhibit", 3);
    table(exhibit, &curves, FALLS.map(|fall| (rows.with("shortfall_pct", fall), tolerance::TABLE)))
}

fn fall_figure(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let curves = curves(exhibit, bench, by_fall())?;
    figure(exhibit, &curves)
}

fn survivor_drops(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let couples = [50, 25, 0].map(|survivor_drop| {
        (format!("{survivor_drop}% drop"), Couple { survivor_drop, ..Couple::default() })
    });
    let curves = curves(exhibit, bench, couples)?;
    figure(exhibit, &curves)
}

fn lower_premium(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let mut lower = Couple::default();
    lower.returns += "shift = { stocks = \"-3%\" }\n";
    let couples = [("historical mean", Couple::default()), ("mean 3 points lower", lower)];
    let curves = curves(exhibit, bench, couples)?;
    figure(exhibit, &curves)?;
    for (mean, sd) in [(10, 20), (5, 30)] {
        let name = format!("Chance of losing over 30% in a year, mean {mean}%, SD {sd}%");
        let results = exhibit.run(bench, &name, one_year_of_stocks(mean, sd))?;
        let ours = Ours::number(results.strategies[0].scores.shortfall_probability);
        exhibit.quote(&name, Basis::SameInputs, ours)?;
    }
    Ok(())
}

fn one_year_of_stocks(mean: u32, sd: u32) -> String {
    format!(
        r#"years = 1

[spending]
rate = "0%"

[allocation]
weights = {{ stocks = "100%" }}

[returns]
model = "normal"
assets = [{{ name = "stocks", mean = "{mean}%", sd = "{sd}%" }}]

[metrics]
shortfall = "30%"
"#
    )
}

fn regimes(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let mut couples = vec![("one distribution", Couple::default())];
    for (name, model, option) in [
        ("regimes", "regimes", ""),
        ("overlapping regimes", "regimes", "overlap = true\n"),
        ("single years redrawn", "bootstrap", ""),
    ] {
        let returns = bench.source.returns("USA", model, 1926..=2004);
        couples.extend(
            returns
                .map(|returns| (name, Couple { returns: returns + option, ..Couple::default() })),
        );
    }
    let curves = curves(exhibit, bench, couples)?;
    exhibit.say(
        "The paper draws on Ibbotson's licensed US returns of 1926–2004. The first curve has their \
        printed means and spreads; the others draw on the same years of the history named below, \
        so they differ in data as well as in method. Under regimes, every 15 years one block of 15 \
        years gives new means and another new spreads. The paper's blocks do not overlap; the \
        result is sensitive to that, so both readings are shown. For single years redrawn, the \
        paper reports results like those of one distribution, but no figure.",
    );
    curve::draw(exhibit, &curves, &[])?;
    // The figure may travel without its page.
    let credit =
        |figure: Figure| Figure { chart: figure.chart.with_note(&bench.source.credit), ..figure };
    exhibit.figure = exhibit.figure.take().map(credit);
    let ours =
        curves.get(1).map_or(Ours::NO_DATA, |curve| Ours::number(f64::from(curve.least_risk())));
    exhibit.quote("Least-risk stocks (%), regimes", Basis::OpenData, ours)
}

fn age_in_bonds(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    const RULES: [(&str, u32); 3] = [("age in bonds", 0), ("age less 25", 25), ("age less 35", 35)];
    let curves = curves(exhibit, bench, [("fixed mixes", Couple::default())])?;
    let tables = RULES
        .map(|(_, offset)| format!("[[allocation]]\nrule = \"age-in-bonds\"\noffset = {offset}\n"));
    let plan = Couple { allocation: tables.join("\n"), ..Couple::default() }.plan();
    let results = exhibit.run(bench, "bonds by age", plan)?;
    let named = RULES.iter().zip(&results.strategies);
    let rules: Vec<_> = named.map(|((name, _), strategy)| (*name, &strategy.scores)).collect();
    curve::draw(exhibit, &curves, &rules)?;

    let mut points: Vec<_> = rules.iter().map(|(_, scores)| risk_and_bequest(scores)).collect();
    let described = rules.iter().zip(&points).map(|((name, _), (risk, bequest))| {
        format!("{risk:.3} and \\${bequest:.2} million for {name}")
    });
    let described = described.collect::<Vec<_>>().join("; ");
    exhibit.say(format!("The probability and the bequest are {described}."));
    points.extend(curves[0].mixes().map(risk_and_bequest));
    for stocks in [57, 60] {
        quote_point(exhibit, &format!("{stocks}% stocks"), curves[0].at(stocks))?;
    }
    for (name, scores) in [rules[0], rules[2]] {
        quote_point(exhibit, name, scores)?;
    }
    for (place, (name, _)) in rules[..2].iter().enumerate() {
        let ours = Ours::yes_if(frontier(&points).contains(&place));
        exhibit.quote(&format!("On the frontier, {name}"), Basis::SameInputs, ours)?;
    }
    Ok(())
}

fn elastic_table(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let curves = curves(exhibit, bench, by_elasticity())?;
    exhibit.say(ELASTIC);
    let rows = bench.published.shortfall_probabilities.with("exhibit", 9);
    let elastic =
        |floor| (rows.with("elasticity_pct", 50).with("floor", floor), tolerance::ELASTIC_TABLE);
    table(
        exhibit,
        &curves,
        [(rows.with("elasticity_pct", 0), tolerance::TABLE), elastic("no"), elastic("yes")],
    )
}

fn elastic_figure(exhibit: &mut Exhibit, bench: &Workbench) -> Result<()> {
    let curves = curves(exhibit, bench, by_elasticity())?;
    exhibit.say(ELASTIC);
    curve::draw(exhibit, &curves, &[])?;
    quote_least_risk(exhibit, &curves[1..], tolerance::ELASTIC_LEAST_RISK)?;
    for (curve, stocks) in [(&curves[0], 60), (&curves[1], 60), (&curves[1], 70)] {
        quote_point(exhibit, &format!("{} at {stocks}% stocks", curve.name), curve.at(stocks))?;
    }
    Ok(())
}
