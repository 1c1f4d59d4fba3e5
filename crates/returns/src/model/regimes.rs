use std::ops::Range;

use outlast_simd::LANES;

use super::gaussian::{Gaussian, LaneGaussians};
use super::lognormal::nearest_lognormal;
use crate::{Error, History, Moments, Random, ReturnModel, Scenarios};

/// The most numbers in the table of every pair of blocks.
const MAX_PARAMETERS: usize = 4_000_000;

/// Smith and Gould's changing distribution: lognormal years whose moments are redrawn from history.
///
/// One random block of history gives the means. Another, drawn independently, gives the standard
/// deviations and correlations. Both are drawn again when the block's years have passed.
///
/// Source: one reading of Smith and Gould (2007).
///
/// ```
/// use outlast_returns::{History, Regimes};
///
/// let stocks = (0..79).map(|year| 0.07 + 0.2 * f64::from(year).sin());
/// assert!(Regimes::disjoint(&History::new(1926, [("stocks", stocks)])?, 15).is_ok());
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Regimes {
    assets: Vec<String>,
    years: usize,
    /// For each way to cut the history, the distribution of each pair of its blocks.
    cuts: Vec<Vec<Gaussian>>,
}

impl Regimes {
    /// Each path cuts the history into as many blocks of `years` as fit, from a random offset.
    pub fn disjoint(history: &History, years: u32) -> Result<Self, Error> {
        let (length, count) = (Self::length(years)?, history.year_count());
        let starts = |offset| (0..count / length).map(|block| offset + block * length).collect();
        Self::new(history, length, (0..=count % length).map(starts).collect())
    }

    /// Any `years` in a row are a block.
    pub fn overlapping(history: &History, years: u32) -> Result<Self, Error> {
        let length = Self::length(years)?;
        Self::new(
            history,
            length,
            vec![(0..(history.year_count() + 1).saturating_sub(length)).collect()],
        )
    }

    fn length(years: u32) -> Result<usize, Error> {
        Error::unless_within("the block's length in years", years.into(), 2.0..=1000.0)
            .map(|()| years as usize)
    }

    fn new(history: &History, years: usize, cuts: Vec<Vec<usize>>) -> Result<Self, Error> {
        let assets = history.assets().to_vec();
        let pairs: usize = cuts.iter().map(|starts| starts.len().pow(2)).sum();
        let most_pairs = MAX_PARAMETERS / (assets.len() + 1).pow(2);
        if pairs > most_pairs {
            let allowed =
                format!("at most {most_pairs}; use fewer years of history, or fewer assets");
            return Err(Error::Parameter {
                name: "the number of pairs of blocks",
                value: pairs as f64,
                allowed,
            });
        }
        let mut distributions = Vec::new();
        for starts in cuts {
            let blocks = starts.iter().map(|start| history.complete_columns(*start..start + years));
            let whole = blocks.filter(|columns| columns[0].len() == years);
            let blocks: Vec<Moments> = whole
                .map(|columns| Moments::of_columns(&assets, &columns))
                .collect::<Result<_, _>>()?;
            let pairs = blocks
                .iter()
                .flat_map(|means| blocks.iter().map(|spread| spread.with_means_of(means)));
            distributions
                .push(pairs.map(|moments| nearest_lognormal(&moments)).collect::<Vec<_>>());
        }
        distributions.retain(|pairs| !pairs.is_empty());
        if distributions.is_empty() {
            let found = history.complete_runs().iter().map(Range::len).max().unwrap_or(0);
            return Err(Error::TooShort { needed: years, found });
        }
        Ok(Self { assets, years, cuts: distributions })
    }
}

impl ReturnModel for Regimes {
    fn assets(&self) -> &[String] {
        &self.assets
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        let cuts: [_; LANES] =
            std::array::from_fn(|_| &self.cuts[random.below(self.cuts.len() as u32) as usize]);
        let mut lanes = LaneGaussians::splat(&self.cuts[0][0]);
        for first in (0..scenarios.years()).step_by(self.years) {
            for (lane, pairs) in cuts.iter().enumerate() {
                lanes.set(lane, &pairs[random.below(pairs.len() as u32) as usize]);
            }
            lanes.draw_lognormal(
                first..scenarios.years().min(first + self.years),
                random,
                scenarios,
            );
        }
    }
}
