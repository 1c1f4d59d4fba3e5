//! What the four papers by Estrada share: one plan, run on the history of 22 markets.

use anyhow::Result;
use outlast::metrics::Metric;
use outlast::returns::Statistics;

use crate::exhibits::cell::{Basis, Ours};
use crate::exhibits::exhibit::{Exhibit, Recipe};
use crate::exhibits::grid::Grid;
use crate::exhibits::mixes::{Mixes, STOCKS};
use crate::exhibits::source::PAPERS_YEARS;
use crate::exhibits::workbench::Workbench;

pub const BOTH_BASES: [Basis; 2] = [Basis::Recomputed, Basis::OpenData];

/// All of the papers' plan but its returns and metrics.
pub const STRATEGIES: &str = r#"wealth = 1_000
years = 30

[spending]
rate = "4%"

[allocation]
stocks = "0%..100%:10%"
"#;

pub const SETTING: &str = "Each mix of stocks and bonds pays out 4% of its first value, in real \
    terms, at the start of each of 30 years. There are 86 such retirements in 1900–2014.";

/// A metric under the papers' symbol, and its column in the published tables.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub symbol: &'static str,
    pub column: &'static str,
    pub metric: Metric,
}

impl Quantity {
    const fn new(symbol: &'static str, column: &'static str, metric: Metric) -> Self {
        Self { symbol, column, metric }
    }

    /// The bases on which comparing it says something. Recomputing an input would not.
    pub fn bases(&self) -> &'static [Basis] {
        let inputs = [F, S_Y, Y_FAILURE, Y_SUCCESS].map(|input| input.metric);
        if inputs.contains(&self.metric) { &[Basis::OpenData] } else { &BOTH_BASES }
    }
}

pub const F: Quantity = Quantity::new("F", "failure_rate_pct", Metric::FailureRate);
pub const S_Y: Quantity = Quantity::new("S_Y", "shortfall_years", Metric::ShortfallYears);
pub const Y_FAILURE: Quantity =
    Quantity::new("Y_S-F", "years_sustained_failure", Metric::YearsSustainedFailure);
pub const Y_SUCCESS: Quantity =
    Quantity::new("Y_S-S", "years_sustained_success", Metric::YearsSustainedSuccess);
pub const E: Quantity = Quantity::new("E", "expected_years", Metric::ExpectedYears);
pub const SD: Quantity = Quantity::new("SD", "sd_years", Metric::SdYears);
pub const SSD_L: Quantity =
    Quantity::new("SSD_L", "semideviation_horizon", Metric::SemideviationHorizon);
pub const RAS: Quantity = Quantity::new("RAS", "ras", Metric::Ras);
pub const D_RAS: Quantity = Quantity::new("D-RAS", "d_ras", Metric::DRas);

/// The plan for a market, if it has data. `metrics` is a `[metrics]` table, or empty.
fn plan(bench: &Workbench, market: &str, metrics: &str) -> Option<String> {
    let returns = bench.source.returns(market, "history", PAPERS_YEARS)?;
    Some(format!("{STRATEGIES}\n{returns}{metrics}"))
}

pub fn run(bench: &Workbench, market: &str, metrics: &str) -> Result<Mixes> {
    match plan(bench, market, metrics) {
        Some(plan) => Ok(Mixes::of(&*bench.run(&plan)?)),
        None => Ok(Mixes::default()),
    }
}

/// Shows the plan of the USA, or failing that of another market.
pub fn show_plan(exhibit: &mut Exhibit, bench: &Workbench, caption: &str, metrics: &str) {
    let with_data = bench.source.histories.iter().map(|history| history.name());
    let mut markets = std::iter::once("USA").chain(with_data);
    exhibit
        .plans
        .extend(markets.find_map(|market| {
            Some((format!("{market}{caption}"), plan(bench, market, metrics)?))
        }));
}

pub fn mixes(bench: &Workbench, market: &str, basis: Basis) -> Result<Mixes> {
    match basis {
        Basis::Recomputed => {
            Mixes::recomputed(&bench.published.market_results.with("market", market))
        }
        _ => run(bench, market, ""),
    }
}

/// One figure for each of the 22 markets.
pub fn each_market(
    bench: &Workbench,
    basis: Basis,
    figure: impl Fn(&Mixes) -> Ours,
) -> Result<Vec<Ours>> {
    let markets = bench.published.markets();
    markets.iter().map(|market| Ok(figure(&mixes(bench, market, basis)?))).collect()
}

/// Opens a page with the setting and the meaning of its symbols, and shows its plan.
pub fn introduce(exhibit: &mut Exhibit, bench: &Workbench, quantities: &[Quantity]) {
    let define = |quantity: &Quantity| {
        let unit = if quantity.metric == F.metric { " (%)" } else { "" };
        format!("**{}** {}{unit}", quantity.symbol, quantity.metric.name())
    };
    let symbols: Vec<String> = quantities.iter().map(define).collect();
    exhibit.say(format!("{SETTING} Recomputed figures start from the printed F, S_Y and Y_S-S."));
    exhibit.say(symbols.join(" · "));
    show_plan(exhibit, bench, "", "");
}

/// A panel for each market, with these quantities at each mix.
pub fn by_mix(
    exhibit: &mut Exhibit,
    bench: &Workbench,
    markets: &[impl AsRef<str>],
    quantities: &[Quantity],
) -> Result<()> {
    introduce(exhibit, bench, quantities);
    for market in markets.iter().map(AsRef::as_ref) {
        let results = bench.published.market_results.with("market", market);
        let moments = bench.published.us_world_moments.with("market", market);
        let mut grid = Grid::wide("Stocks (%)", STOCKS).in_panel(market);
        for quantity in quantities {
            let printed =
                results.printed(quantity.column).or_else(|_| moments.printed(quantity.column))?;
            let ours =
                |basis: &Basis| Ok((*basis, mixes(bench, market, *basis)?.each(quantity.metric)));
            let ours: Result<Vec<_>> = quantity.bases().iter().map(ours).collect();
            grid.compare(quantity.symbol, &printed, ours?)?;
        }
        exhibit.grids.push(grid);
    }
    Ok(())
}

/// A statistic's symbol, its published column, and where to find ours.
pub type Statistic = (&'static str, &'static str, fn(&Statistics) -> f64);

pub const STATISTICS: [Statistic; 6] = [
    ("AM", "arithmetic_mean_pct", |statistics| statistics.mean),
    ("GM", "geometric_mean_pct", |statistics| statistics.geometric_mean),
    ("SD", "sd_pct", |statistics| statistics.sd),
    ("SSD", "semideviation_pct", |statistics| statistics.semideviation),
    ("Min", "min_pct", |statistics| statistics.min),
    ("Max", "max_pct", |statistics| statistics.max),
];

/// A statistic of an asset's returns in each market, in percent.
pub fn statistic(bench: &Workbench, asset: &str, of: fn(&Statistics) -> f64) -> Vec<Ours> {
    let ours = |market: &String| {
        let statistics = bench.source.statistics(market, asset);
        statistics.map_or(Ours::NO_DATA, |statistics| Ours::number(100.0 * of(&statistics)))
    };
    bench.published.markets().iter().map(ours).collect()
}

/// Three of the papers print this same exhibit.
pub const SUMMARY_STATISTICS: Recipe =
    Recipe::historical("A1", "Yearly real returns, 1900–2014", |exhibit, bench| {
        exhibit.say(
            "All in percent: the arithmetic (AM) and geometric (GM) mean, the standard deviation \
            (SD), the semideviation below zero (SSD), and the worst and best year. They show how \
            near the returns behind the other pages are to the paper's.",
        );
        for (asset, panel) in [("stocks", "Stocks"), ("bonds", "Bonds")] {
            let rows = bench.published.market_statistics.with("asset", asset);
            let mut grid = Grid::tall("Market", rows.texts("market")).in_panel(panel);
            for (symbol, column, of) in STATISTICS {
                let ours = [(Basis::OpenData, statistic(bench, asset, of))];
                grid.compare(symbol, &rows.printed(column)?, ours)?;
            }
            exhibit.grids.push(grid);
        }
        Ok(())
    });
