//! Models whose simple returns are symmetric about their means.

use outlast_simd::vectorize;
use outlast_simd::wide::parts;

use super::chi_squared::InverseRoot;
use super::gaussian::{Gaussian, LaneGaussians, with_shocks};
use crate::{Error, Moments, Random, ReturnModel, Scenarios, matrix};

/// Independent years with jointly normal simple returns, as in Estrada and Kritzman's simulations.
///
/// A draw can pass −100%; the engine then leaves the portfolio at zero.
///
/// Source: Estrada and Kritzman (2019), "Toward Determining the Optimal Investment Strategy for
/// Retirement".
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

    /// With a `scale`, each year's normals are stretched by that of one more.
    fn draw_scaled(
        &self,
        scale: Option<&InverseRoot>,
        random: &mut Random,
        scenarios: &mut Scenarios,
    ) {
        let (years, instructions) = (scenarios.years(), random.instructions());
        let rows_a_year = self.lanes.centres.len() + usize::from(scale.is_some());
        with_shocks(years * rows_a_year, random, scenarios, |shocks, scenarios| {
            vectorize!(instructions, simd => {
                if let Some(&scale) = scale {
                    for year in shocks.chunks_exact_mut(rows_a_year) {
                        let [rows @ .., normals] = year else { continue };
                        for part in parts(simd) {
                            let scale = scale.of(part, part.singles(normals));
                            for row in &mut *rows {
                                part.store(part.singles(row) * scale, row);
                            }
                        }
                    }
                }
                self.lanes.write::<_, false>(simd, 0..years, shocks, scenarios);
            });
        });
    }
}

impl ReturnModel for Normal {
    fn assets(&self) -> &[String] {
        self.moments.assets()
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        self.draw_scaled(None, random, scenarios);
    }

    fn moments(&self) -> Option<Moments> {
        Some(self.moments.clone())
    }

    fn portfolio_returns(&self, weights: &[f64]) -> Option<Vec<(f64, f64)>> {
        Some(super::quadrature::normal(&self.moments, weights))
    }
}

/// As [`Normal`] with fat tails: a multivariate Student-t, scaled to keep the standard deviations.
///
/// Source: Blattberg and Gonedes (1974), "A Comparison of the Stable and Student Distributions as
/// Statistical Models for Stock Prices".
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
    scale: InverseRoot,
}

impl StudentT {
    /// `dof`, the degrees of freedom, is from 2.1 to 1000. At 2 there is no standard deviation.
    pub fn new(moments: &Moments, dof: f64) -> Result<Self, Error> {
        Error::unless_within("dof", dof, 2.1..=1000.0)?;
        Ok(Self { normal: Normal::new(moments), dof, scale: InverseRoot::new(dof - 2.0, dof) })
    }
}

impl ReturnModel for StudentT {
    fn assets(&self) -> &[String] {
        self.normal.assets()
    }

    fn draw(&self, random: &mut Random, scenarios: &mut Scenarios) {
        self.normal.draw_scaled(Some(&self.scale), random, scenarios);
    }

    fn moments(&self) -> Option<Moments> {
        self.normal.moments()
    }

    fn portfolio_returns(&self, weights: &[f64]) -> Option<Vec<(f64, f64)>> {
        Some(super::quadrature::student_t(&self.normal.moments, self.dof, weights))
    }
}
