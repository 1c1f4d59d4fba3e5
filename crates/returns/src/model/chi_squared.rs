//! Chi-squared draws without branches, which a rejection sampler would take in each lane.

use std::f64::consts::{LOG2_E, PI};

use nalgebra::{SMatrix, SVector};
use outlast_simd::single;
use outlast_simd::wide::{Part, Simd, Singles};
use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::gamma::{gamma_lr, gamma_ur};

const TERMS: usize = 16;
/// Just past the largest normal that is ever drawn.
const REACH: f64 = 6.7;

/// Maps a normal to √(`numerator` ÷ χ²), for the χ² of the same rank, within 3 × 10⁻⁴ of its size.
#[derive(Clone, Copy, Debug)]
pub(super) struct InverseRoot {
    /// The base-2 logarithm of that root, as a polynomial in the normal.
    log_root: [f32; TERMS],
}

impl InverseRoot {
    /// `dof`, the degrees of freedom, is from 2.1 to a million.
    pub fn new(numerator: f64, dof: f64) -> Self {
        let nodes = SVector::<f64, TERMS>::from_fn(|node, _| {
            libm::cos(PI * (node as f64 + 0.5) / TERMS as f64)
        });
        let powers = SMatrix::<f64, TERMS, TERMS>::from_fn(|node, power| {
            libm::pow(nodes[node], power as f64)
        });
        let values = nodes
            .map(|node| (libm::log(numerator) - log_quantile(dof, node * REACH)) / 2.0 * LOG2_E);
        let coefficients =
            powers.lu().solve(&values).expect("distinct nodes can always be interpolated");
        Self { log_root: std::array::from_fn(|power| coefficients[power] as f32) }
    }

    #[inline(always)]
    pub fn of<S: Simd>(&self, part: Part<S>, normals: Singles<S>) -> Singles<S> {
        single::exp2(part, (normals * (1.0 / REACH) as f32).polynomial(&self.log_root))
    }
}

/// The logarithm of the quantile, by bisection on whichever tail keeps its digits.
fn log_quantile(dof: f64, normal: f64) -> f64 {
    let tail = Normal::standard().sf(normal.abs());
    let (mut low, mut high) = (-30.0, 15.0);
    for _ in 0..50 {
        let middle = f64::midpoint(low, high);
        let (shape, x) = (dof / 2.0, libm::exp(middle) / 2.0);
        let below =
            if normal < 0.0 { gamma_lr(shape, x) < tail } else { gamma_ur(shape, x) > tail };
        *(if below { &mut low } else { &mut high }) = middle;
    }
    low
}

#[cfg(test)]
mod tests {
    use outlast_simd::wide::parts;
    use outlast_simd::{InstructionSet, LANES, vectorize};

    use super::*;

    #[test]
    fn the_polynomial_keeps_its_stated_error_into_the_tails() {
        for dof in [2.1, 3.0, 5.0, 30.0, 1000.0, 1e6] {
            let root = InverseRoot::new(1.0, dof);
            for normal in (-66..=66).map(|tenths| f64::from(tenths) / 10.0) {
                let mut row = [normal as f32; LANES];
                vectorize!(InstructionSet::best(), simd => for part in parts(simd) {
                    part.store(root.of(part, part.singles(&row)), &mut row);
                });
                let error = f64::from(row[0]).ln() + log_quantile(dof, normal) / 2.0;
                assert!(error.abs() < 3e-4, "dof {dof} at {normal}: {error}");
            }
        }
    }

    /// With two degrees of freedom the upper tail is exp(−χ² ÷ 2).
    #[test]
    fn the_quantile_is_the_closed_form() {
        for normal in [-3.0, 0.5, 6.0] {
            let exact = (-2.0 * Normal::standard().sf(normal).ln()).ln();
            assert!((log_quantile(2.0, normal) - exact).abs() < 1e-8, "{normal}");
        }
    }
}
