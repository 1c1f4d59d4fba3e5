//! The five papers, and what their exhibits are made from.

mod estrada_2018a;
mod estrada_2018b;
mod estrada_kritzman_2018;
mod estrada_kritzman_2019;
mod markets;
mod smith_gould;

use anyhow::Result;

use super::exhibit::Exhibit;
use super::workbench::Workbench;

pub struct Paper {
    /// The name of its folder.
    pub key: &'static str,
    pub name: &'static str,
    pub citation: &'static str,
    recipes: &'static [Recipe],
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
    const fn new(number: &'static str, title: &'static str, build: Build) -> Self {
        Self { number, title, is_historical: false, build }
    }

    const fn historical(number: &'static str, title: &'static str, build: Build) -> Self {
        Self { number, title, is_historical: true, build }
    }
}

static PAPERS: [Paper; 5] = [
    estrada_2018a::PAPER,
    estrada_2018b::PAPER,
    estrada_kritzman_2018::PAPER,
    estrada_kritzman_2019::PAPER,
    smith_gould::PAPER,
];

/// Every exhibit, in order.
pub fn recipes() -> impl Iterator<Item = (&'static Paper, &'static Recipe)> {
    PAPERS.iter().flat_map(|paper| paper.recipes.iter().map(move |recipe| (paper, recipe)))
}
