//! The only differences from print that `--check` lets pass.

use super::cell::{Basis, Cell};

pub struct Explanation {
    pub title: &'static str,
    pub reason: &'static str,
    /// Each excused cell: its exhibit, and its name or the panel that starts its name.
    cells: &'static [(&'static str, &'static str)],
    limit: Limit,
}

/// What ours must be for a cell to be excused.
enum Limit {
    /// For each of the cells, exactly these picks.
    Picks(&'static [&'static [f64]]),
    /// For each of the panels, exactly the independent calculation's picks for this horizon.
    Horizons(&'static [u32]),
}

pub static ALL: [Explanation; 2] = [
    Explanation {
        title: "Picks that hang on unprinted digits",
        reason: "Ireland's and Italy's lowest shortfall years tie at the one printed decimal, and \
            that rounding also decides the Netherlands' highest D-RAS.",
        cells: &[
            ("estrada-2018b/1", "Picks / Market Ireland / Pick by S_Y"),
            ("estrada-2018b/1", "Picks / Market Italy / Pick by S_Y"),
            ("estrada-2018b/3", "Market Netherlands / Pick by D-RAS"),
        ],
        limit: Limit::Picks(&[&[100.0, 60.0, 40.0], &[90.0, 80.0], &[90.0]]),
    },
    Explanation {
        title: "Estrada and Kritzman's simulated picks for 30, 20 and 10 years",
        reason: "They do not follow from the stated method, which picks fewer stocks, as an independent \
            calculation in NumPy does too. All come within one step if the years sustained are not divided by \
            the horizon: see the diagnosis in their Exhibits 4 and 5.",
        cells: &[
            ("estrada-kritzman-2019/4", "All 30 years"),
            ("estrada-kritzman-2019/5", "Last 20 years"),
            ("estrada-kritzman-2019/5", "Last 10 years"),
        ],
        limit: Limit::Horizons(&[30, 20, 10]),
    },
];

/// The output of `simulated_picks.py`: each horizon, mean and SD of stocks, and pick.
const INDEPENDENT_PICKS: &str = include_str!("../../reference/simulated-picks.csv");

fn is_independent_pick(cell: &Cell, horizon: u32) -> bool {
    INDEPENDENT_PICKS.lines().any(|line| {
        match Vec::from_iter(line.split(',').map(str::parse::<u32>))[..] {
            [Ok(own), Ok(mean), Ok(sd), Ok(pick)] => {
                own == horizon
                    && cell.name.ends_with(&format!(" {sd} / Pick at mean {mean}%"))
                    && cell.ours.is(&[pick.into()])
            }
            _ => false,
        }
    })
}

pub fn find(stem: &str, cell: &Cell) -> Option<&'static Explanation> {
    let panel = cell.name.split(" / ").next().unwrap_or_default();
    ALL.iter().find(|explanation| {
        let is_named =
            |(own, name): &(&str, &str)| *own == stem && [&*cell.name, panel].contains(name);
        explanation.cells.iter().position(is_named).is_some_and(|index| match explanation.limit {
            Limit::Picks(picks) => cell.ours.is(picks[index]),
            Limit::Horizons(horizons) => {
                cell.basis == Basis::SameInputs && is_independent_pick(cell, horizons[index])
            }
        })
    })
}
