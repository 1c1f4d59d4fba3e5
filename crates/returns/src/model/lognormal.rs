use nalgebra::DMatrix;

use super::gaussian::{Gaussian, LaneGaussians};
use crate::{Error, Moments, Random, ReturnModel, Scenarios, matrix};

/// Independent years in which one plus each return is lognormal, as in Smith and Gould's paper.
///
/// The moments describe simple returns. The log covariance is ln(1 + covᵢⱼ ÷ ((1 + mᵢ)(1 + mⱼ))),
/// and the log mean is ln(1 + mᵢ) less half the log variance.
///
/// Source: Smith and Gould (2007), "Measuring and Controlling Shortfall Risk in Retirement".
///
/// ```
/// use outlast_returns::{Lognormal, Moments};
///
/// let moments = Moments::new([("stocks", 0.09, 0.2), ("bonds", 0.03, 0.1)])?;
/// assert!(Lognormal::new(&moments).is_ok());
/// // No two lognormals move exactly against each other.
/// assert!(Lognormal::new(&moments.correlated(-1.0)?).is_err());
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lognormal {
    moments: Moments,
    lanes: LaneGaussians,
}

impl Lognormal {
    /// Refuses correlations that no lognormal has, and gives the range that works.
    pub fn new(moments: &Moments) -> Result<Self, Error> {
        let (sds, correlation) = log_spread(moments);
        for (row, column) in
            (0..sds.len()).flat_map(|row| (row + 1..sds.len()).map(move |column| (row, column)))
        {
            if correlation[(row, column)].abs() > 1.0 + 1e-10 {
                let (first, second) = (sds[row], sds[column]);
                let scale = (libm::expm1(first * first) * libm::expm1(second * second)).sqrt();
                let limit =
                    |sign: f64| (libm::expm1(sign * first * second) / scale * 1e3).trunc() / 1e3;
                let allowed =
                    format!("from {} to {} for lognormal returns", limit(-1.0), limit(1.0));
                return Err(moments.bad_correlation(row, column, allowed));
            }
        }
        if !matrix::is_possible(&correlation) {
            return Err(Error::ImpossibleCorrelations("lognormal"));
        }
        Ok(Self {
            moments: moments.clone(),
            lanes: LaneGaussians::splat(&nearest_lognormal(moments)),
        })
    }
}

/// The standard deviations and correlations that log returns would need.
fn log_spread(moments: &Moments) -> (Vec<f64>, DMatrix<f64>) {
    let growth = |asset: usize| 1.0 + moments.means()[asset];
    matrix::standardize(&moments.covariance().map_with_location(|row, column, covariance| {
        libm::log1p((covariance / (growth(row) * growth(column))).max(-1.0))
    }))
}

/// The lognormal with these means and standard deviations, and the nearest possible correlations.
pub(super) fn nearest_lognormal(moments: &Moments) -> Gaussian {
    let (sds, correlation) = log_spread(moments);
    let medians =
        moments.means().iter().zip(&sds).map(|(mean, sd)| (1.0 + mean) * libm::exp(-sd * sd / 2.0));
    Gaussian {
        centres: medians.collect(),
        factor: matrix::packed_factor(&sds, &matrix::nearest_possible(correlation)),
    }
}

impl ReturnModel for Lognormal {
    fn assets(&self) -> &[String] {
        self.moments.assets()
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        self.lanes.draw_lognormal(0..scenarios.years(), random, scenarios);
    }

    fn moments(&self) -> Option<Moments> {
        Some(self.moments.clone())
    }

    fn portfolio_returns(&self, weights: &[f64]) -> Option<Vec<(f64, f64)>> {
        Some(super::quadrature::lognormal(&nearest_lognormal(&self.moments), weights))
    }
}
