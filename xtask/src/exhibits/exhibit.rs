//! One exhibit's content, apart from how its page is laid out.

use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use outlast::Results;
use outlast_report::Table;
use outlast_report::chart::Chart;

use super::cell::{Basis, Cell, Ours, Verdict};
use super::explained::{self, Explanation};
use super::grid::Grid;

use super::published::Rows;
use super::workbench::Workbench;

pub struct Exhibit {
    pub paper: &'static Paper,
    pub recipe: &'static Recipe,
    /// Paragraphs of Markdown that come first.
    pub paragraphs: Vec<String>,
    pub figure: Option<Figure>,
    pub grids: Vec<Grid>,
    /// Figures from the paper's text.
    pub quotes: Vec<Cell>,
    /// Each plan's caption and TOML.
    pub plans: Vec<(String, String)>,
    printed_quotes: Rows,
}

pub struct Figure {
    pub chart: Chart,
    /// Every point of the chart.
    pub data: Table,
}

impl Exhibit {
    pub fn build(
        paper: &'static Paper,
        recipe: &'static Recipe,
        bench: &Workbench,
    ) -> Result<Self> {
        let mut exhibit = Self {
            paper,
            recipe,
            paragraphs: Vec::new(),
            figure: None,
            grids: Vec::new(),
            quotes: Vec::new(),
            plans: Vec::new(),
            printed_quotes: (bench.published.quoted)
                .with("paper", paper.key)
                .with("exhibit", recipe.number),
        };
        (recipe.build)(&mut exhibit, bench).with_context(|| exhibit.stem())?;
        for name in exhibit.printed_quotes.texts("figure") {
            let is_compared = exhibit.quotes.iter().any(|cell| cell.name == name);
            ensure!(is_compared, "{}: the quoted figure `{name}` is not compared", exhibit.stem());
        }
        Ok(exhibit)
    }

    /// The path of its files, without an extension.
    pub fn stem(&self) -> String {
        format!("{}/{}", self.paper.key, self.recipe.number)
    }

    /// Runs a plan, and puts it on the page.
    pub fn run(&mut self, bench: &Workbench, caption: &str, plan: String) -> Result<Rc<Results>> {
        let results = bench.run(&plan)?;
        self.plans.push((caption.into(), plan));
        Ok(results)
    }

    pub fn say(&mut self, paragraph: impl Into<String>) {
        self.paragraphs.push(paragraph.into());
    }

    /// Whether the paper's text gives this figure.
    pub fn has_quote(&self, name: &str) -> bool {
        self.printed_quotes.texts("figure").iter().any(|other| other == name)
    }

    /// Compares ours with a figure that the paper's text gives.
    pub fn quote(&mut self, name: &str, basis: Basis, ours: Ours) -> Result<()> {
        let printed = self.printed_quotes.with("figure", name).printed("value");
        let printed = printed.with_context(|| format!("the quoted figure `{name}`"))?.remove(0);
        self.quotes.push(Cell { name: name.into(), basis, printed, ours });
        Ok(())
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.grids.iter().flat_map(Grid::cells).chain(&self.quotes)
    }

    /// What its CSV file holds.
    pub fn data(&self) -> Table {
        self.figure.as_ref().map_or_else(|| Grid::merge(&self.grids), |figure| figure.data.clone())
    }

    /// The cells that should match and do not, each with its explanation if it has one.
    pub fn differences(&self) -> impl Iterator<Item = (&Cell, Option<&'static Explanation>)> {
        self.cells()
            .filter(|cell| cell.basis != Basis::OpenData && cell.verdict() != Verdict::Match)
            .map(|cell| (cell, explained::find(&self.stem(), cell)))
    }

    pub fn unexplained_differences(&self) -> Vec<String> {
        let describe = |(cell, _): (&Cell, _)| {
            format!(
                "{}, {}: ours is {}, against the printed {} with a tolerance of {}",
                self.stem(),
                cell.name,
                cell.ours_text(),
                cell.printed.text,
                cell.tolerance_text(),
            )
        };
        self.differences().filter(|(_, explanation)| explanation.is_none()).map(describe).collect()
    }
}

pub struct Paper {
    /// The name of its folder.
    pub key: &'static str,
    pub name: &'static str,
    pub citation: &'static str,
    pub recipes: &'static [Recipe],
}

type Build = fn(&mut Exhibit, &Workbench) -> Result<()>;

/// How to make one exhibit.
pub struct Recipe {
    pub number: &'static str,
    pub title: &'static str,
    /// Whether it rests on a history of returns, and so changes with `--markets`.
    pub is_historical: bool,
    pub build: Build,
}

impl Recipe {
    pub const fn new(number: &'static str, title: &'static str, build: Build) -> Self {
        Self { number, title, is_historical: false, build }
    }

    pub const fn historical(number: &'static str, title: &'static str, build: Build) -> Self {
        Self { number, title, is_historical: true, build }
    }
}
