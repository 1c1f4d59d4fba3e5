use outlast_simd::{LANES, Lanes, single, vectorize};
use rand_distr::ChiSquared;

use super::gaussian::{Gaussian, LaneGaussians, with_shocks};
use crate::matrix::{self, row_start};
use crate::{Error, History, Random, ReturnModel, Scenarios};

/// Lognormal years whose parameters are themselves drawn, as Smith and Gould propose.
///
/// With S and m the history's log covariance and log means, k assets and strength n, each block
/// draws Σ from an inverse Wishart with n degrees of freedom and scale (n − k − 1)·S, so that its
/// mean is S, and then the log means from a normal around m with covariance Σ ÷ n.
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
    prior: Gaussian,
    diagonal: Vec<ChiSquared<f32>>,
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
            .map(|row| {
                ChiSquared::new((strength - count + row as f64) as f32)
                    .expect("strength exceeds the assets")
            })
            .collect();
        let prior = Gaussian { centres, factor: matrix::packed_factor(&sds, &correlation) };
        Ok(Self { assets, years: years as usize, strength, prior, diagonal })
    }

    /// Bartlett's decomposition: with a random lower triangle T, the factor F of Σ solves F·T = C,
    /// where C is the factor of the scale. `normals` has a row for each entry of the triangle; those
    /// of the diagonal, which T takes from `roots`, move the means.
    #[inline(always)]
    fn solve(&self, roots: &[Lanes<f32>], normals: &[Lanes<f32>], lanes: &mut LaneGaussians) {
        let mean_error = self.strength.sqrt().recip() as f32;
        for row in 0..self.assets.len() {
            let mut drift = [0.0; LANES];
            for column in (0..=row).rev() {
                let mut loading = [self.prior.factor[row_start(row) + column] as f32; LANES];
                for later in column + 1..=row {
                    let (solved, entry) = (
                        &lanes.factor[row_start(row) + later],
                        &normals[row_start(later) + column],
                    );
                    for lane in 0..LANES {
                        loading[lane] -= solved[lane] * entry[lane];
                    }
                }
                let (root, normal) = (&roots[column], &normals[row_start(column) + column]);
                for lane in 0..LANES {
                    loading[lane] /= root[lane];
                    drift[lane] += loading[lane] * normal[lane];
                }
                lanes.factor[row_start(row) + column] = loading;
            }
            let (median, centres) = (self.prior.centres[row], &mut lanes.centres[row]);
            for lane in 0..LANES {
                centres[lane] = median * f64::from(single::exp(drift[lane] * mean_error));
            }
        }
    }
}

impl ReturnModel for Hierarchical {
    fn assets(&self) -> &[String] {
        &self.assets
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        let (mut lanes, instructions) = (LaneGaussians::splat(&self.prior), random.instructions());
        let mut roots = vec![[0.0; LANES]; self.assets.len()];
        for first in (0..scenarios.years()).step_by(self.years) {
            for (row, chi_squared) in roots.iter_mut().zip(&self.diagonal) {
                row.fill_with(|| random.sample(chi_squared).sqrt());
            }
            with_shocks(row_start(self.assets.len()), random, scenarios, |normals, _| {
                vectorize!(instructions, self.solve(&roots, normals, &mut lanes));
            });
            lanes.draw_lognormal(
                first..scenarios.years().min(first + self.years),
                random,
                scenarios,
            );
        }
    }
}
