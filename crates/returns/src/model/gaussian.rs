//! The kernel of every parametric model: correlated normals, with parameters for each lane.

use std::f32::consts::LOG2_E;
use std::ops::Range;

use outlast_simd::wide::{Simd, parts};
use outlast_simd::{Aligned, LANES, Lanes, single, vectorize};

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
    pub centres: Vec<Aligned<Lanes>>,
    pub factor: Vec<Aligned<Lanes<f32>>>,
}

impl LaneGaussians {
    /// Every lane has the same parameters.
    pub fn splat(gaussian: &Gaussian) -> Self {
        Self {
            centres: gaussian.centres.iter().map(|centre| Aligned([*centre; LANES])).collect(),
            factor: gaussian
                .factor
                .iter()
                .map(|loading| Aligned([*loading as f32; LANES]))
                .collect(),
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

    /// Writes the returns of `years`, whose `shocks` each begin with a row for each asset. The returns,
    /// or with `LOGS` their logarithms, are the shocks' correlated sums about the centres.
    #[inline(always)]
    pub fn write<S: Simd, const LOGS: bool>(
        &self,
        simd: S,
        years: Range<usize>,
        shocks: &[Aligned<Lanes<f32>>],
        scenarios: &mut Scenarios,
    ) {
        let rows_a_year = (shocks.len() / years.len().max(1)).max(1);
        let assets = self.centres.len();
        let rows = &mut scenarios.rows_mut()[years.start * assets..years.end * assets];
        for (asset, Aligned(centres)) in self.centres.iter().enumerate() {
            let loadings = &self.factor[row_start(asset)..row_start(asset + 1)];
            for (rows, shocks) in
                rows.chunks_exact_mut(assets).zip(shocks.chunks_exact(rows_a_year))
            {
                let returns = &mut rows[asset];
                for part in parts(simd) {
                    let mut sum = part.singles(&loadings[0]) * part.singles(&shocks[0]);
                    for (loadings, shocks) in loadings[1..].iter().zip(&shocks[1..]) {
                        sum = part.singles(loadings).mul_add(part.singles(shocks), sum);
                    }
                    if LOGS {
                        let factor = single::exp2(part, sum * LOG2_E);
                        part.widen(factor, centres, returns, |factor, median| {
                            median * factor - 1.0
                        });
                    } else {
                        part.widen(sum, centres, returns, |deviation, mean| mean + deviation);
                    }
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
            vectorize!(instructions, simd => self.write::<_, true>(simd, years, shocks, scenarios));
        });
    }
}

/// Lends `use_them` this many rows of fresh normals, in the scenarios' own scratch space.
pub(super) fn with_shocks(
    rows: usize,
    random: &mut Random,
    scenarios: &mut Scenarios,
    use_them: impl FnOnce(&mut [Aligned<Lanes<f32>>], &mut Scenarios),
) {
    let mut shocks = std::mem::take(&mut scenarios.shocks);
    if shocks.len() < rows {
        shocks.resize(rows, Aligned::default());
    }
    random.fill_rows(&mut shocks[..rows]);
    use_them(&mut shocks[..rows], scenarios);
    scenarios.shocks = shocks;
}
