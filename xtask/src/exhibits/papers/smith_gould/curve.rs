//! Shortfall risk against bequest over all mixes, and the figure made of such curves.

use std::collections::BTreeMap;

use anyhow::Result;
use outlast::metrics::{Metric, NeverFailed, Scores, picks};
use outlast_report::Table;
use outlast_report::chart::{Axis, Chart, Point, Series};

use super::couple::Couple;
use crate::exhibits::exhibit::{Exhibit, Figure};
use crate::exhibits::grid::Grid;
use crate::exhibits::mixes::STOCKS;
use crate::exhibits::workbench::Workbench;

/// A run of fixed mixes.
pub struct Curve {
    pub name: String,
    /// By percentage in stocks.
    mixes: BTreeMap<u32, Scores>,
}

impl Curve {
    /// Runs the couple's plan, and shows it on the page.
    pub fn run(
        exhibit: &mut Exhibit,
        bench: &Workbench,
        name: &str,
        couple: &Couple,
    ) -> Result<Self> {
        let mut mixes = BTreeMap::new();
        for strategy in &exhibit.run(bench, name, couple.plan())?.strategies {
            mixes.insert((strategy.stocks * 100.0).round() as u32, strategy.scores.clone());
        }
        Ok(Self { name: name.into(), mixes })
    }

    pub fn at(&self, stocks: u32) -> &Scores {
        &self.mixes[&stocks]
    }

    pub fn mixes(&self) -> impl Iterator<Item = &Scores> {
        self.mixes.values()
    }

    /// The percentage in stocks with the lowest shortfall probability. Of tied mixes, the one with
    /// the most stocks is taken, since it leaves the most.
    pub fn least_risk(&self) -> u32 {
        let tied = picks(Metric::ShortfallProbability, self.mixes(), NeverFailed::RankFirst);
        tied.last().and_then(|place| self.mixes.keys().nth(*place)).map_or(0, |stocks| *stocks)
    }

    fn series(&self) -> Series {
        let least_risk = self.least_risk();
        let point = |stocks: u32| {
            let (risk, bequest) = risk_and_bequest(self.at(stocks));
            let point = Point::new(risk, bequest);
            match stocks {
                _ if stocks == least_risk => point.highlighted().labelled(format!("{stocks}%")),
                0 | 100 => point.labelled(format!("{stocks}% stocks")),
                _ if stocks.is_multiple_of(10) => point.marked(),
                _ => point,
            }
        };
        Series::line(&self.name, self.mixes.keys().copied().map(point))
    }
}

/// The shortfall probability, and the median bequest in millions.
pub fn risk_and_bequest(scores: &Scores) -> (f64, f64) {
    (scores.shortfall_probability, scores.median_bequest.unwrap_or(0.0) / 1e6)
}

/// Gives the exhibit a figure of curves and single strategies, and a table of every tenth mix.
pub fn draw(exhibit: &mut Exhibit, curves: &[Curve], others: &[(&str, &Scores)]) -> Result<()> {
    let risk = Axis::new("Shortfall probability").percent().including(0.0);
    let bequest = Axis::new("Median bequest ($ million, real)").including(0.0);
    let mut chart = Chart::new(exhibit.recipe.title, risk, bequest);
    let mut data =
        Table::new(["series", "stocks_pct", "shortfall_probability", "median_bequest_millions"]);
    let mut record = |name: &str, stocks: String, scores: &Scores| {
        let (risk, bequest) = risk_and_bequest(scores);
        data.push([name.into(), stocks, format!("{risk:.6}"), format!("{bequest:.3}")]);
    };
    let mut grid = Grid::tall("Stocks (%)", STOCKS).in_panel("Our points");
    let mut least_risks = Vec::new();
    for curve in curves {
        let (name, least_risk) = (&curve.name, curve.least_risk());
        chart = chart.with_series(curve.series());
        curve.mixes.iter().for_each(|(stocks, scores)| record(name, stocks.to_string(), scores));
        let points = STOCKS.map(|stocks| risk_and_bequest(curve.at(stocks)));
        grid.show(&format!("Probability, {name}"), points.map(|(risk, _)| format!("{risk:.3}")))?;
        grid.show(&format!("Bequest ($M), {name}"), points.map(|(_, left)| format!("{left:.2}")))?;
        least_risks.push(format!("{least_risk}% ({name})"));
    }
    for (name, scores) in others {
        let (risk, bequest) = risk_and_bequest(scores);
        chart =
            chart.with_series(Series::points(*name, [Point::new(risk, bequest).labelled(*name)]));
        record(name, String::new(), scores);
    }
    let finding = format!("The least risk is at a stock share of {}.", least_risks.join(", "));
    let chart = chart
        .with_description(format!("Median bequest against shortfall probability. {finding}"))
        .with_note(format!(
            "Markers are 10 points apart; a ring marks the least risk. Outlast, after {}, Exhibit {}.",
            exhibit.paper.name, exhibit.recipe.number,
        ));
    exhibit.say(finding);
    exhibit.figure = Some(Figure { chart, data });
    exhibit.grids.push(grid);
    Ok(())
}
