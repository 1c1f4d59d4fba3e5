use std::f64::consts::LOG2_E;

use outlast_simd::wide::{Part, Simd, parts};
use outlast_simd::{Aligned, Lanes, single, vectorize};

use super::chi_squared::InverseRoot;
use super::gaussian::{Gaussian, LaneGaussians, with_shocks};
use crate::matrix::{self, row_start};
use crate::{Error, History, Random, ReturnModel, Scenarios};

/// Lognormal years whose parameters are themselves drawn, as Smith and Gould propose.
///
/// With S and m the history's log covariance and log means, k assets and strength n, each block
/// draws Σ from an inverse Wishart with n degrees of freedom and scale (n − k − 1)·S, so that its
/// mean is S, and then the log means from a normal around m with covariance Σ ÷ n.
///
/// Source: the normal-inverse-Wishart model of Gelman and others (2013), "Bayesian Data Analysis".
///
/// ```
/// use outlast_returns::{Hierarchical, History};
///
/// let stocks = (0..79).map(|year| 0.07 + 0.2 * f64::from(year).sin());
/// assert!(Hierarchical::new(&History::new(1926, [("stocks", stocks)])?, 15, 30.0).is_ok());
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hierarchical {
    assets: Vec<String>,
    years: usize,
    strength: f64,
    /// The history's medians, and the Cholesky factor of the inverse Wishart's scale.
    prior: LaneGaussians,
    diagonal: Vec<InverseRoot>,
}

impl Hierarchical {
    /// Redraws every `years`, with the uncertainty of an estimate from `strength` years of data.
    pub fn new(history: &History, years: u32, strength: f64) -> Result<Self, Error> {
        let assets = history.assets().to_vec();
        let count = assets.len() as f64;
        Error::unless_within("the block's length in years", years.into(), 1.0..=1000.0)?;
        Error::unless_within("the strength in years", strength, count + 2.0..=1e6)?;
        for (index, asset) in assets.iter().enumerate() {
            if let Some((year, _)) =
                history.years().zip(history.returns(index)).find(|(_, value)| **value == Some(-1.0))
            {
                return Err(Error::TotalLoss { asset: asset.clone(), year });
            }
        }
        let mut logs = history.complete_columns(0..history.year_count());
        if logs[0].len() < 2 {
            return Err(Error::TooShort { needed: 2, found: logs[0].len() });
        }
        logs.iter_mut().flatten().for_each(|value| *value = libm::log1p(*value));
        let (means, covariance) = matrix::sample_moments(&logs);
        let (sds, correlation) = matrix::standardize(&(covariance * (strength - count - 1.0)));
        let centres = means.into_iter().map(libm::exp).collect();
        let diagonal = (1..=assets.len())
            .map(|row| InverseRoot::new(1.0, strength - count + row as f64))
            .collect();
        let prior = Gaussian { centres, factor: matrix::packed_factor(&sds, &correlation) };
        let prior = LaneGaussians::splat(&prior);
        Ok(Self { assets, years: years as usize, strength, prior, diagonal })
    }

    /// Bartlett's decomposition: with a random lower triangle T, the factor F of Σ solves F·T = C,
    /// where C is the factor of the scale. `normals` has a row for each entry of T, and then one to
    /// move each mean.
    #[inline(always)]
    fn redraw<S: Simd>(
        &self,
        part: Part<S>,
        normals: &mut [Aligned<Lanes<f32>>],
        lanes: &mut LaneGaussians,
    ) {
        let (triangle, movers) = normals.split_at_mut(row_start(self.assets.len()));
        let mean_error = (LOG2_E / self.strength.sqrt()) as f32;
        for (row, inverse_root) in self.diagonal.iter().enumerate() {
            let at = |column: usize| row_start(row) + column;
            let inverse = inverse_root.of(part, part.singles(&triangle[at(row)]));
            part.store(inverse, &mut triangle[at(row)]);
            let mut drift = inverse * 0.0;
            for column in (0..=row).rev() {
                let entry = |row: usize| &triangle[row_start(row) + column];
                let mut loading = part.singles(&self.prior.factor[at(column)]);
                for later in column + 1..=row {
                    loading = loading
                        - part.singles(&lanes.factor[at(later)]) * part.singles(entry(later));
                }
                let loading = loading * part.singles(entry(column));
                part.store(loading, &mut lanes.factor[at(column)]);
                drift = drift + loading * part.singles(&movers[column]);
            }
            let moved = single::exp2(part, drift * mean_error);
            part.widen(moved, &self.prior.centres[row], &mut lanes.centres[row], |by, median| {
                median * by
            });
        }
    }
}

impl ReturnModel for Hierarchical {
    fn assets(&self) -> &[String] {
        &self.assets
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        let (mut lanes, instructions) = (self.prior.clone(), random.instructions());
        let rows = row_start(self.assets.len()) + self.assets.len();
        for first in (0..scenarios.years()).step_by(self.years) {
            with_shocks(rows, random, scenarios, |normals, _| {
                vectorize!(instructions, simd => for part in parts(simd) {
                    self.redraw(part, normals, &mut lanes);
                });
            });
            lanes.draw_lognormal(
                first..scenarios.years().min(first + self.years),
                random,
                scenarios,
            );
        }
    }
}
