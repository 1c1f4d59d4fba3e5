use outlast_simd::{LANES, vectorize};

use super::table::{Table, gather};
use crate::random::scale_word;
use crate::{Error, History, Moments, Random, ReturnModel, Scenarios};

/// How many consecutive years a [`Bootstrap`] takes at a time.
///
/// ```
/// assert_eq!(outlast_returns::Blocks::default(), outlast_returns::Blocks::Fixed(1));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Blocks {
    /// Circular blocks of this many years.
    Fixed(u32),
    /// Politis and Romano's stationary bootstrap: geometric lengths with this mean, in years.
    Stationary(f64),
}

impl Default for Blocks {
    fn default() -> Self {
        Self::Fixed(1)
    }
}

/// Years of history drawn with replacement, with all assets, inflation and CAPE together.
///
/// With several histories every year of each is equally likely, and a block stays in its own. A
/// block that reaches a gap or the end of its history goes on from the start of the same stretch.
///
/// Source: Politis and Romano, for circular blocks (1992) and for those of random length (1994).
///
/// ```
/// use outlast_returns::{Blocks, Bootstrap, History, Random, ReturnModel, Scenarios};
///
/// let history = History::new(2000, [("stocks", [0.1, -0.2, 0.3])])?;
/// let mut scenarios = Scenarios::new(1, 30);
/// Bootstrap::new(&[history], Blocks::Fixed(2))?.draw(&mut Random::new(1, 0), &mut scenarios);
/// assert!([0.1, -0.2, 0.3].contains(&scenarios.returns(29, 0)[0]));
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bootstrap {
    table: Table,
    next_rows: Vec<u32>,
    blocks: Blocks,
}

impl Bootstrap {
    /// A bootstrap of one history, or of several with the same assets.
    pub fn new(histories: &[History], blocks: Blocks) -> Result<Self, Error> {
        let table = Table::new(histories)?;
        let (name, length) = match blocks {
            Blocks::Fixed(years) => ("the block's length in years", years.into()),
            Blocks::Stationary(years) => ("the mean block's length in years", years),
        };
        Error::unless_within(name, length, 1.0..=table.longest_run() as f64)?;
        let mut next_rows = Vec::new();
        for market in &table.markets {
            let mut stretch_start = market.start;
            for row in market.clone() {
                let goes_on = table.is_unbroken(market, row, 2);
                next_rows.push(if goes_on {
                    row + 1
                } else {
                    std::mem::replace(&mut stretch_start, row + 1)
                });
            }
        }
        Ok(Self { table, next_rows, blocks })
    }
}

impl ReturnModel for Bootstrap {
    fn assets(&self) -> &[String] {
        &self.table.assets
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        let count = self.next_rows.len() as u32;
        let mut rows = [0; LANES];
        vectorize!(random.instructions(), {
            for year in 0..scenarios.years() {
                match self.blocks {
                    Blocks::Fixed(length) if !(year as u32).is_multiple_of(length) => {
                        gather(&self.next_rows, &{ rows }, &mut rows)
                    }
                    Blocks::Stationary(mean) if year > 0 => {
                        gather(&self.next_rows, &{ rows }, &mut rows);
                        let [choices, tosses] = random.words();
                        let restart = (f64::from(u32::MAX) / mean) as u32;
                        for lane in 0..LANES {
                            let fresh = scale_word(choices[lane], count);
                            rows[lane] = if tosses[lane] <= restart { fresh } else { rows[lane] };
                        }
                    }
                    _ => {
                        let [choices] = random.words();
                        for lane in 0..LANES {
                            rows[lane] = scale_word(choices[lane], count);
                        }
                    }
                }
                self.table.copy(&rows, year, scenarios);
            }
        });
    }

    fn has_cape(&self) -> bool {
        self.table.has_cape()
    }

    fn moments(&self) -> Option<Moments> {
        self.table.moments()
    }

    fn portfolio_returns(&self, weights: &[f64]) -> Option<Vec<(f64, f64)>> {
        let is_independent = [Blocks::Fixed(1), Blocks::Stationary(1.0)].contains(&self.blocks);
        is_independent.then(|| self.table.portfolio_returns(weights))
    }
}
