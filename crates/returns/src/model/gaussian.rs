//! The kernel of every parametric model: correlated normals, with parameters for each lane.

use std::ops::Range;

use outlast_simd::{LANES, Lanes, single, vectorize};

use crate::matrix::row_start;
use crate::{Random, Scenarios};

/// The centre and packed Cholesky factor of a joint normal.
#[derive(Clone, Debug)]
pub(super) struct Gaussian {
    /// Mean returns or, where the logarithms are normal, the medians of one plus the return.
    pub centres: Vec<f64>,
    pub factor: Vec<f64>,
}

/// A [`Gaussian`] for each lane.
#[derive(Clone, Debug)]
pub(super) struct LaneGaussians {
    /// Kept in `f64`, so that an asset with no variance earns exactly its mean.
    pub centres: Vec<Lanes>,
    pub factor: Vec<Lanes<f32>>,
}

impl LaneGaussians {
    /// Every lane has the same parameters.
    pub fn splat(gaussian: &Gaussian) -> Self {
        Self {
            centres: gaussian.centres.iter().map(|centre| [*centre; LANES]).collect(),
            factor: gaussian.factor.iter().map(|loading| [*loading as f32; LANES]).collect(),
        }
    }

    /// Gives one lane other parameters.
    #[inline]
    pub fn set(&mut self, lane: usize, gaussian: &Gaussian) {
        self.centres
            .iter_mut()
            .zip(&gaussian.centres)
            .for_each(|(row, centre)| row[lane] = *centre);
        self.factor
            .iter_mut()
            .zip(&gaussian.factor)
            .for_each(|(row, loading)| row[lane] = *loading as f32);
    }

    /// An asset's deviation from its centre, given the year's independent normals.
    #[inline(always)]
    pub fn deviation(&self, asset: usize, shocks: &[Lanes<f32>]) -> Lanes<f32> {
        let mut sum = [0.0; LANES];
        for (loading, shock) in
            self.factor[row_start(asset)..row_start(asset + 1)].iter().zip(shocks)
        {
            for lane in 0..LANES {
                sum[lane] += loading[lane] * shock[lane];
            }
        }
        sum
    }

    /// Draws lognormal returns for `years`.
    pub fn draw_lognormal(
        &self,
        years: Range<usize>,
        random: &mut Random,
        scenarios: &mut Scenarios,
    ) {
        let (assets, instructions) = (self.centres.len(), random.instructions());
        with_shocks(years.len() * assets, random, scenarios, |shocks, scenarios| {
            vectorize!(instructions, {
                for (year, shocks) in years.zip(shocks.chunks_exact(assets)) {
                    for (asset, median) in self.centres.iter().enumerate() {
                        let (deviation, median) = (self.deviation(asset, shocks), *median);
                        let returns = scenarios.returns_mut(year, asset);
                        for lane in 0..LANES {
                            returns[lane] =
                                median[lane] * f64::from(single::exp(deviation[lane])) - 1.0;
                        }
                    }
                }
            });
        });
    }
}

/// Lends `use_them` this many rows of fresh normals, in the scenarios' own scratch space.
pub(super) fn with_shocks(
    rows: usize,
    random: &mut Random,
    scenarios: &mut Scenarios,
    use_them: impl FnOnce(&[Lanes<f32>], &mut Scenarios),
) {
    let mut shocks = std::mem::take(&mut scenarios.shocks);
    shocks.resize(rows, [0.0; LANES]);
    random.fill_normals(&mut shocks);
    use_them(&shocks, scenarios);
    scenarios.shocks = shocks;
}
