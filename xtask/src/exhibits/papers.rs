//! The five papers, and what their exhibits are made from.

mod estrada_2018a;
mod estrada_2018b;
mod estrada_kritzman_2018;
mod estrada_kritzman_2019;
mod markets;
mod smith_gould;

use super::exhibit::{Paper, Recipe};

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
