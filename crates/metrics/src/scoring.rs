use outlast_simd::double::{NEAR_ZERO, exp_m1, exp_m1_near_zero, ln};
use outlast_simd::wide::*;
use outlast_simd::{InstructionSet, LANES, vectorize};
use serde::{Deserialize, Serialize};

use crate::error::within;
use crate::{Error, Outcome};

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
        let mut utility = [coverage];
        self.of_each(&mut utility);
        Some(utility[0]).filter(|utility| coverage.is_finite() && utility.is_finite())
    }

    /// Replaces each coverage ratio by its utility, which may be −∞. For many ratios it is far
    /// faster than [`of`](Self::of).
    pub fn of_each(&self, ratios: &mut [f64]) {
        vectorize!(InstructionSet::best(), simd => {
            for ratios in ratios.chunks_mut(LANES) {
                let (mut lanes, count) = ([1.0; LANES], ratios.len());
                lanes[..count].copy_from_slice(ratios);
                for part in parts(simd) {
                    part.store(self.of_part(part, part.doubles(&lanes)), &mut lanes);
                }
                ratios.copy_from_slice(&lanes[..count]);
            }
        });
    }

    /// As [`of`](Self::of), with −∞ for `None`.
    #[inline(always)]
    pub(crate) fn of_part<S: Simd>(&self, part: Part<S>, coverage: Doubles<S>) -> Doubles<S> {
        if let Some(lambda) = self.lambda {
            let above_kink = self.power_of(part, coverage.max(1.0));
            return coverage.below(1.0).select((coverage - 1.0) * lambda, above_kink);
        }
        let above_zero = self.power_of(part, coverage.max(f64::MIN_POSITIVE));
        let at_zero = if self.gamma < 1.0 { -1.0 / (1.0 - self.gamma) } else { f64::NEG_INFINITY };
        let elsewhere = coverage.below(0.0).select(part.splat(f64::NEG_INFINITY), at_zero);
        coverage.above(0.0).select(above_zero, elsewhere)
    }

    /// (C^(1−γ) − 1) ÷ (1 − γ), in a form that keeps its digits as γ nears 1.
    #[inline(always)]
    fn power_of<S: Simd>(&self, part: Part<S>, coverage: Doubles<S>) -> Doubles<S> {
        let (logarithm, exponent) = (ln(part, coverage), 1.0 - self.gamma);
        if exponent == 0.0 {
            return logarithm;
        }
        let x = logarithm * exponent;
        let (is_far, mut power) = (x.map(|x| x.abs()).above(NEAR_ZERO), exp_m1_near_zero(part, x));
        if is_far.any() {
            power = is_far.select(exp_m1(part, x), power);
        }
        power * (1.0 / exponent)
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
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scoring {
    utility: Utility,
    last_years: Option<u32>,
    bequest: f64,
    risk_aversion: f64,
    safety_net: f64,
}

impl Default for Scoring {
    fn default() -> Self {
        Self::new(Utility::default())
    }
}

impl Scoring {
    /// Coverage of the whole path, C = Y ÷ max(L, 1), valued by `utility`.
    pub fn new(utility: Utility) -> Self {
        Self { utility, last_years: None, bequest: 0.0, risk_aversion: 3.0, safety_net: 10_000.0 }
    }

    /// Measures coverage of the last `years` only, or of all of a shorter path. It is negative if
    /// the money ran out before them.
    pub fn over_last_years(self, years: u32) -> Result<Self, Error> {
        within("last_years", years.into(), 1.0, f64::INFINITY)?;
        Ok(Self { last_years: Some(years), ..self })
    }

    /// Sets the bequest, in today's money, that a path must leave to meet its goal.
    ///
    /// ```
    /// use outlast_metrics::{Outcome, Scoring, Summary};
    ///
    /// let mut summary = Summary::new(Scoring::default().with_bequest_goal(300.0)?);
    /// summary.add(&Outcome::of_fixed_spending(30, 0.0, 240.0, 40.0)?)?;
    /// assert_eq!(summary.scores()?.bequest_shortfall, Some(1.0));
    /// # Ok::<(), outlast_metrics::Error>(())
    /// ```
    pub fn with_bequest_goal(self, bequest: f64) -> Result<Self, Error> {
        Ok(Self { bequest: within("bequest", bequest, 0.0, 1e15)?, ..self })
    }

    /// Sets ρ and the safety net of equivalent spending, which are 3 and 10,000 by default. That is
    /// (the mean of s^(1−ρ))^(1 ÷ (1−ρ)) over all years of all paths, where s is never below the net.
    ///
    /// ```
    /// let scoring = outlast_metrics::Scoring::default().with_risk_aversion(2.0, 5_000.0)?;
    /// assert_eq!(scoring.spending_utility(20_000.0), 0.25);
    /// # Ok::<(), outlast_metrics::Error>(())
    /// ```
    pub fn with_risk_aversion(self, risk_aversion: f64, safety_net: f64) -> Result<Self, Error> {
        let risk_aversion = within("risk_aversion", risk_aversion, 0.0, 20.0)?;
        Ok(Self {
            risk_aversion,
            safety_net: within("safety_net", safety_net, 0.01, 1e15)?,
            ..self
        })
    }

    /// Those two values.
    #[inline(always)]
    pub fn risk_aversion(&self) -> (f64, f64) {
        (self.risk_aversion, self.safety_net)
    }

    /// What one year adds to [`SpendingOutcome::utility`](crate::SpendingOutcome::utility).
    pub fn spending_utility(&self, spending: f64) -> f64 {
        let multiple = (spending / self.safety_net).max(1.0);
        if self.risk_aversion == 1.0 {
            libm::log(multiple)
        } else {
            libm::pow(multiple, 1.0 - self.risk_aversion)
        }
    }

    /// The spending that has this utility, and how fast it changes with it.
    pub(crate) fn spending_of(&self, utility: f64) -> [f64; 2] {
        if self.risk_aversion == 1.0 {
            return [self.safety_net * libm::exp(utility); 2];
        }
        let spending = self.safety_net * libm::pow(utility, 1.0 / (1.0 - self.risk_aversion));
        [spending, (spending / utility / (1.0 - self.risk_aversion)).abs()]
    }

    /// The least that meets the bequest goal, allowing for rounding; `None` without a goal.
    #[doc(hidden)]
    #[inline(always)]
    pub fn least_bequest(&self) -> Option<f64> {
        (self.bequest > 0.0).then_some(self.bequest * (1.0 - 1e-9))
    }

    /// The utility function.
    pub fn utility(&self) -> &Utility {
        &self.utility
    }

    /// An outcome's coverage ratio (C); `None` if its years sustained are absent.
    pub fn coverage(&self, outcome: &Outcome) -> Option<f64> {
        let (sustained, length) = (outcome.years_sustained?, outcome.years.max(1));
        let measured = length.min(self.last_years.unwrap_or(length));
        Some((sustained - f64::from(length - measured)) / f64::from(measured))
    }

    /// As [`coverage`](Self::coverage), for many paths.
    #[inline(always)]
    pub(crate) fn coverage_of<S: Simd>(
        &self,
        sustained: Doubles<S>,
        years: Doubles<S>,
    ) -> Doubles<S> {
        let length = years.max(1.0);
        let Some(last_years) = self.last_years else { return sustained / length };
        let measured = length.min(f64::from(last_years));
        (sustained - (length - measured)) / measured
    }
}
