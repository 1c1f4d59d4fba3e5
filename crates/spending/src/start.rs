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
        match self {
            Self::Rate(rate) => rate * initial_wealth,
            Self::Amount(amount) => amount,
        }
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        match self {
            Self::Rate(rate) => Error::check_ratio("rate", rate, 0.0, 1.0),
            Self::Amount(amount) => Error::check_amount("amount", amount),
        }
    }
}
