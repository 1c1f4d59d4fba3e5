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

    /// Turns each year's independent normals into its assets' deviations from their centres. Each
    /// year has `rows_a_year` rows, of which those past the assets are left alone.
    #[inline(always)]
    pub fn correlate(&self, shocks: &mut [Lanes<f32>], rows_a_year: usize) {
        // Last asset first, since each reads the normals of those before it.
        for asset in (0..self.centres.len()).rev() {
            let loadings = &self.factor[row_start(asset)..row_start(asset + 1)];
            for (other, &loading) in loadings.iter().enumerate().rev() {
                for year in shocks.chunks_exact_mut(rows_a_year) {
                    let shock = year[other];
                    let mut sum = if other == asset { [0.0; LANES] } else { year[asset] };
                    for lane in 0..LANES {
                        sum[lane] += loading[lane] * shock[lane];
                    }
                    year[asset] = sum;
                }
            }
        }
    }

    /// Writes the returns of `years`, each from its asset's centre and its row of `values`.
    #[inline(always)]
    pub fn write(
        &self,
        years: Range<usize>,
        values: &[Lanes<f32>],
        scenarios: &mut Scenarios,
        as_return: impl Fn(f64, f64) -> f64,
    ) {
        let rows_a_year = (values.len() / years.len().max(1)).max(1);
        for (asset, &centre) in self.centres.iter().enumerate() {
            for (year, rows) in years.clone().zip(values.chunks_exact(rows_a_year)) {
                let row = rows[asset];
                let returns = scenarios.returns_mut(year, asset);
                for lane in 0..LANES {
                    returns[lane] = as_return(centre[lane], row[lane].into());
                }
            }
        }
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
                self.correlate(shocks, assets);
                for deviation in shocks.as_flattened_mut() {
                    *deviation = single::exp(*deviation);
                }
                self.write(years, shocks, scenarios, |median, factor| median * factor - 1.0);
            });
        });
    }
}

/// Lends `use_them` this many rows of fresh normals, in the scenarios' own scratch space.
pub(super) fn with_shocks(
    rows: usize,
    random: &mut Random,
    scenarios: &mut Scenarios,
    use_them: impl FnOnce(&mut [Lanes<f32>], &mut Scenarios),
) {
    let mut shocks = std::mem::take(&mut scenarios.shocks);
    shocks.resize(rows, [0.0; LANES]);
    random.fill_normals(&mut shocks);
    use_them(&mut shocks, scenarios);
    scenarios.shocks = shocks;
}
