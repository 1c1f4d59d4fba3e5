use outlast_simd::real::{Lane, View};

use crate::Error;

/// The first year's spending (S₀).
///
/// ```
/// assert_eq!(outlast_spending::Start::Rate(0.04).amount(1_000.0), 40.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// This fraction of wealth at retirement.
    Rate(f64),
    /// This amount.
    Amount(f64),
}

impl Start {
    /// The amount, given wealth at retirement.
    #[inline(always)]
    pub fn amount(self, initial_wealth: f64) -> f64 {
        self.amounts(Lane(0), initial_wealth)
    }

    #[inline(always)]
    pub(crate) fn amounts<V: View>(self, view: V, initial_wealth: V::Real) -> V::Real {
        match self {
            Self::Rate(rate) => initial_wealth * rate,
            Self::Amount(amount) => view.all(amount),
        }
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        match self {
            Self::Rate(rate) => Error::check_ratio("rate", rate, 0.0, 1.0),
            Self::Amount(amount) => Error::check_amount("amount", amount),
        }
    }
}
