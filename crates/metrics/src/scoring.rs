use outlast_simd::double::{NEAR_ZERO, exp_m1, exp_m1_near_zero, ln};
use outlast_simd::{LANES, Lanes, max, min};
use serde::{Deserialize, Serialize};

use crate::error::within;
use crate::{Error, Outcome};

/// No `f64` has a logarithm larger in size than this.
const LARGEST_LOGARITHM: f64 = 710.0;

/// Estrada and Kritzman's utility of a coverage ratio C: (C^(1−γ) − 1) ÷ (1 − γ) from 1 up, and
/// −λ(1 − C) below the kink at 1. The default is theirs: γ = 0.9999 and λ = 10.
///
/// ```
/// let utility = outlast_metrics::Utility::kinked(1.0, 10.0)?;
/// assert_eq!(utility.of(0.75), Some(-2.5));
/// assert!((utility.of(2.0).unwrap() - 2f64.ln()).abs() < 1e-15);
/// # Ok::<(), outlast_metrics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Utility {
    gamma: f64,
    lambda: Option<f64>,
}

impl Default for Utility {
    fn default() -> Self {
        Self { gamma: 0.9999, lambda: Some(10.0) }
    }
}

impl Utility {
    /// With risk aversion `gamma` (0 to 100) above the kink, and the penalty `lambda` below it.
    pub fn kinked(gamma: f64, lambda: f64) -> Result<Self, Error> {
        Ok(Self { lambda: Some(within("lambda", lambda, 0.0, 1e6)?), ..Self::power(gamma)? })
    }

    /// Without the kink: the power form holds for every coverage ratio.
    pub fn power(gamma: f64) -> Result<Self, Error> {
        Ok(Self { gamma: within("gamma", gamma, 0.0, 100.0)?, lambda: None })
    }

    /// The utility of a coverage ratio; `None` where it is −∞ or undefined.
    pub fn of(&self, coverage: f64) -> Option<f64> {
        Some(self.of_lanes(&[coverage; LANES])[0])
            .filter(|utility| coverage.is_finite() && utility.is_finite())
    }

    /// Replaces each coverage ratio by its utility, which may be −∞. For many ratios it is far
    /// faster than [`of`](Self::of).
    pub fn of_each(&self, ratios: &mut [f64]) {
        outlast_simd::vectorize!(outlast_simd::InstructionSet::best(), {
            for ratios in ratios.chunks_mut(LANES) {
                let (mut lanes, count) = ([1.0; LANES], ratios.len());
                lanes[..count].copy_from_slice(ratios);
                ratios.copy_from_slice(&self.of_lanes(&lanes)[..count]);
            }
        });
    }

    /// As [`of`](Self::of), with −∞ for `None`.
    #[inline(always)]
    pub(crate) fn of_lanes(&self, coverage: &Lanes) -> Lanes {
        let exponent = 1.0 - self.gamma;
        let inverse = 1.0 / exponent;
        let mut utility = [0.0; LANES];
        for lane in 0..LANES {
            utility[lane] = ln(max(coverage[lane], f64::MIN_POSITIVE));
        }
        if exponent.abs() * LARGEST_LOGARITHM > NEAR_ZERO {
            for lane in 0..LANES {
                utility[lane] = exp_m1(exponent * utility[lane]) * inverse;
            }
        } else if exponent != 0.0 {
            for lane in 0..LANES {
                utility[lane] = exp_m1_near_zero(exponent * utility[lane]) * inverse
            }
        }
        let at_zero = if exponent > 0.0 { -inverse } else { f64::NEG_INFINITY };
        for lane in 0..LANES {
            let coverage = coverage[lane];
            utility[lane] = match self.lambda {
                Some(lambda) if coverage < 1.0 => lambda * (coverage - 1.0),
                None if coverage == 0.0 => at_zero,
                None if coverage < 0.0 => f64::NEG_INFINITY,
                _ => utility[lane],
            };
        }
        utility
    }
}

/// How an outcome becomes a coverage ratio and a utility.
///
/// ```
/// use outlast_metrics::{Outcome, Scoring};
///
/// let outcome = Outcome::of_fixed_spending(30, 6.0, 0.0, 40.0)?;
/// assert_eq!(Scoring::default().coverage(&outcome), Some(0.8));
/// assert_eq!(Scoring::default().over_last_years(5)?.coverage(&outcome), Some(-0.2));
/// # Ok::<(), outlast_metrics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scoring {
    utility: Utility,
    last_years: Option<u32>,
}

impl Scoring {
    /// Coverage of the whole path, C = Y ÷ max(L, 1), valued by `utility`.
    pub fn new(utility: Utility) -> Self {
        Self { utility, last_years: None }
    }

    /// Measures coverage of the last `years` only, or of all of a shorter path. It is negative if
    /// the money ran out before them.
    pub fn over_last_years(self, years: u32) -> Result<Self, Error> {
        within("last_years", years.into(), 1.0, f64::INFINITY)?;
        Ok(Self { last_years: Some(years), ..self })
    }

    /// The utility function.
    pub fn utility(&self) -> &Utility {
        &self.utility
    }

    /// An outcome's coverage ratio (C); `None` if its years sustained are absent.
    pub fn coverage(&self, outcome: &Outcome) -> Option<f64> {
        Some(self.coverage_of(outcome.years_sustained?, outcome.years.into()))
    }

    #[inline(always)]
    pub(crate) fn coverage_of(&self, years_sustained: f64, years: f64) -> f64 {
        let length = max(years, 1.0);
        let measured = min(length, self.last_years.map_or(f64::INFINITY, f64::from));
        (years_sustained - (length - measured)) / measured
    }
}
