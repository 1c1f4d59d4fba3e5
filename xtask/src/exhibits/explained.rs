//! The only differences from print that `--check` lets pass.

use super::cell::Cell;

pub struct Explanation {
    pub title: &'static str,
    pub reason: &'static str,
    /// Each excused cell: its exhibit, and its name or the panel that starts its name.
    cells: &'static [(&'static str, &'static str)],
    /// How far ours may be from print, if the reason sets a limit.
    limit: Option<f64>,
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
        limit: None,
    },
    Explanation {
        title: "Estrada and Kritzman's simulated picks for 30 and 20 years",
        reason: "They do not follow from the stated method, which picks fewer stocks. A far \
            milder penalty than the stated λ = 10 gives most of the 30-year picks.",
        cells: &[
            ("estrada-kritzman-2019/4", "All 30 years"),
            ("estrada-kritzman-2019/5", "Last 20 years"),
        ],
        limit: None,
    },
    Explanation {
        title: "Estrada and Kritzman's simulated picks for 10 years",
        reason: "The stated method comes within one step of ten points.",
        cells: &[("estrada-kritzman-2019/5", "Last 10 years")],
        limit: Some(10.0),
    },
];

pub fn find(stem: &str, cell: &Cell) -> Option<&'static Explanation> {
    let panel = cell.name.split(" / ").next().unwrap_or_default();
    ALL.iter().find(|explanation| {
        let is_named = |name: &str| explanation.cells.contains(&(stem, name));
        (is_named(&cell.name) || is_named(panel))
            && explanation.limit.is_none_or(|limit| cell.is_within(limit))
    })
}
