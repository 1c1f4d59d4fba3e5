//! The only differences from print that `--check` lets pass.

use super::cell::Cell;

/// Stocks' mean and standard deviation, in percent, in Estrada and Kritzman's simulations.
pub const MEANS: [u32; 4] = [3, 4, 5, 6];
pub const SDS: [u32; 4] = [15, 20, 25, 30];

pub struct Explanation {
    pub title: &'static str,
    pub reason: &'static str,
    /// Each excused cell: its exhibit, and its name or the panel that starts its name.
    cells: &'static [(&'static str, &'static str)],
    limit: Limit,
}

/// What ours must be for a cell to be excused.
enum Limit {
    /// No further than this from print.
    Within(f64),
    /// For each of the cells, exactly these picks.
    Picks(&'static [&'static [f64]]),
    /// For each of the panels, exactly this pick at each mean and SD of stocks.
    Panels(&'static [[[f64; 4]; 4]]),
}

pub static ALL: [Explanation; 3] = [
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
        title: "Estrada and Kritzman's simulated picks for 30 and 20 years",
        reason: "They do not follow from the stated method, which picks fewer stocks. A far \
            milder penalty than the stated λ = 10 gives most of the 30-year picks.",
        cells: &[
            ("estrada-kritzman-2019/4", "All 30 years"),
            ("estrada-kritzman-2019/5", "Last 20 years"),
        ],
        // From NumPy, by the stated method, on 100,000 antithetic paths.
        limit: Limit::Panels(&[
            [
                [10.0, 10.0, 0.0, 0.0],
                [20.0, 10.0, 10.0, 0.0],
                [40.0, 20.0, 10.0, 10.0],
                [90.0, 30.0, 20.0, 10.0],
            ],
            [
                [10.0, 10.0, 0.0, 0.0],
                [20.0, 10.0, 10.0, 0.0],
                [40.0, 20.0, 10.0, 10.0],
                [70.0, 30.0, 10.0, 10.0],
            ],
        ]),
    },
    Explanation {
        title: "Estrada and Kritzman's simulated picks for 10 years",
        reason: "The stated method comes within one step of ten points.",
        cells: &[("estrada-kritzman-2019/5", "Last 10 years")],
        limit: Limit::Within(10.0),
    },
];

pub fn find(stem: &str, cell: &Cell) -> Option<&'static Explanation> {
    let panel = cell.name.split(" / ").next().unwrap_or_default();
    ALL.iter().find(|explanation| {
        let is_named =
            |(own, name): &(&str, &str)| *own == stem && [&*cell.name, panel].contains(name);
        explanation.cells.iter().position(is_named).is_some_and(|index| match explanation.limit {
            Limit::Within(distance) => cell.is_within(distance),
            Limit::Picks(picks) => cell.ours.is(picks[index]),
            Limit::Panels(panels) => MEANS.iter().zip(panels[index]).any(|(mean, picks)| {
                SDS.iter().zip(picks).any(|(sd, pick)| {
                    cell.name.ends_with(&format!(" {sd} / Pick at mean {mean}%"))
                        && cell.ours.is(&[pick])
                })
            }),
        })
    })
}
