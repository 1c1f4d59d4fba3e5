//! Models whose simple returns are symmetric about their means.

use std::f64::consts::PI;

use nalgebra::{SMatrix, SVector};
use outlast_simd::{LANES, Lanes, single, vectorize};
use statrs::distribution::{self, ContinuousCDF};
use statrs::function::gamma::{gamma_lr, gamma_ur};

use super::gaussian::{Gaussian, LaneGaussians, with_shocks};
use crate::{Error, Moments, Random, ReturnModel, Scenarios, matrix};

/// Independent years with jointly normal simple returns, as in Estrada and Kritzman's simulations.
///
/// A draw can pass −100%; the engine then leaves the portfolio at zero.
///
/// ```
/// use outlast_returns::{Moments, Normal, Random, ReturnModel, Scenarios};
///
/// let mut scenarios = Scenarios::new(1, 1);
/// Normal::new(&Moments::new([("bills", 0.01, 0.0)])?).draw(&mut Random::new(1, 0), &mut scenarios);
/// assert_eq!(scenarios.returns(0, 0)[0], 0.01);
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Normal {
    moments: Moments,
    lanes: LaneGaussians,
}

impl Normal {
    /// The normal with these moments.
    pub fn new(moments: &Moments) -> Self {
        let factor = matrix::packed_factor(moments.sds(), &moments.correlation);
        let lanes = LaneGaussians::splat(&Gaussian { centres: moments.means().to_vec(), factor });
        Self { moments: moments.clone(), lanes }
    }

    /// Draws with `extra` more normals in each year, with which `stretch` may change its deviations.
    #[inline(always)]
    fn draw_stretched(
        &self,
        extra: usize,
        stretch: impl Fn(&mut [Lanes<f32>]),
        random: &mut Random,
        scenarios: &mut Scenarios,
    ) {
        let (rows_a_year, instructions) = (self.lanes.centres.len() + extra, random.instructions());
        with_shocks(scenarios.years() * rows_a_year, random, scenarios, |shocks, scenarios| {
            vectorize!(instructions, {
                self.lanes.correlate(shocks, rows_a_year);
                for year in shocks.chunks_exact_mut(rows_a_year) {
                    stretch(year);
                }
                self.lanes.write(0..scenarios.years(), shocks, scenarios, |mean, deviation| {
                    mean + deviation
                });
            });
        });
    }
}

impl ReturnModel for Normal {
    fn assets(&self) -> &[String] {
        self.moments.assets()
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        self.draw_stretched(0, |_| {}, random, scenarios);
    }

    fn moments(&self) -> Option<Moments> {
        Some(self.moments.clone())
    }

    fn portfolio_returns(&self, weights: &[f64]) -> Option<Vec<(f64, f64)>> {
        Some(super::quadrature::normal(&self.moments, weights))
    }
}

/// Coefficients of the polynomial that stands in for the chi-squared quantile.
const TERMS: usize = 16;
/// Just past the largest normal that is ever drawn.
const REACH: f64 = 6.7;

/// As [`Normal`] with fat tails: a multivariate Student-t, scaled to keep the standard deviations.
///
/// ```
/// use outlast_returns::{Moments, StudentT};
///
/// let moments = Moments::new([("stocks", 0.07, 0.18)])?;
/// assert!(StudentT::new(&moments, 5.0).is_ok());
/// assert!(StudentT::new(&moments, 2.0).is_err());
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StudentT {
    normal: Normal,
    dof: f64,
    /// ln √((dof − 2) ÷ χ²) as a polynomial in the normal of the same rank. A rejection sampler
    /// would branch in each lane; this is within 3 × 10⁻⁴ of the quantile and does not.
    log_scale: [f32; TERMS],
}

impl StudentT {
    /// `dof`, the degrees of freedom, is from 2.1 to 1000. At 2 there is no standard deviation.
    pub fn new(moments: &Moments, dof: f64) -> Result<Self, Error> {
        Error::unless_within("dof", dof, 2.1..=1000.0)?;
        let nodes = SVector::<f64, TERMS>::from_fn(|node, _| {
            libm::cos(PI * (node as f64 + 0.5) / TERMS as f64)
        });
        let powers = SMatrix::<f64, TERMS, TERMS>::from_fn(|node, power| {
            libm::pow(nodes[node], power as f64)
        });
        let values = nodes.map(|node| exact_log_scale(dof, node * REACH));
        let coefficients =
            powers.lu().solve(&values).expect("distinct nodes can always be interpolated");
        Ok(Self {
            normal: Normal::new(moments),
            dof,
            log_scale: std::array::from_fn(|power| coefficients[power] as f32),
        })
    }

    #[inline(always)]
    fn scale(&self, normal: f32) -> f32 {
        single::exp(outlast_simd::polynomial(normal * (1.0 / REACH) as f32, &self.log_scale))
    }
}

/// Finds the chi-squared quantile by bisection, on whichever tail keeps its digits.
fn exact_log_scale(dof: f64, normal: f64) -> f64 {
    let tail = distribution::Normal::standard().sf(normal.abs());
    let (mut low, mut high) = (-30.0, 10.0);
    for _ in 0..50 {
        let middle = f64::midpoint(low, high);
        let (shape, x) = (dof / 2.0, libm::exp(middle) / 2.0);
        let below =
            if normal < 0.0 { gamma_lr(shape, x) < tail } else { gamma_ur(shape, x) > tail };
        *(if below { &mut low } else { &mut high }) = middle;
    }
    (libm::log(dof - 2.0) - low) / 2.0
}

impl ReturnModel for StudentT {
    fn assets(&self) -> &[String] {
        self.normal.assets()
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        self.normal.draw_stretched(
            1,
            #[inline(always)]
            |year| {
                let [deviations @ .., normals] = year else { return };
                let mut scales = *normals;
                for scale in &mut scales {
                    *scale = self.scale(*scale);
                }
                for row in deviations {
                    for lane in 0..LANES {
                        row[lane] *= scales[lane];
                    }
                }
            },
            random,
            scenarios,
        );
    }

    fn moments(&self) -> Option<Moments> {
        self.normal.moments()
    }

    fn portfolio_returns(&self, weights: &[f64]) -> Option<Vec<(f64, f64)>> {
        Some(super::quadrature::student_t(&self.normal.moments, self.dof, weights))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomial_keeps_its_stated_error_into_the_tails() {
        let moments = Moments::new([("stocks", 0.0, 1.0)]).unwrap();
        for dof in [2.1, 3.0, 5.0, 30.0, 1000.0] {
            let model = StudentT::new(&moments, dof).unwrap();
            for normal in (-66..=66).map(|tenths| f64::from(tenths) / 10.0) {
                let error =
                    f64::from(model.scale(normal as f32)).ln() - exact_log_scale(dof, normal);
                assert!(error.abs() < 3e-4, "dof {dof} at {normal}: {error}");
            }
        }
    }
}
