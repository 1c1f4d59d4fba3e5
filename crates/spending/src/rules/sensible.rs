use outlast_simd::max;

use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Year};

/// Sensible withdrawals: a low share of initial wealth, and a part of any gain of the last year.
///
/// Source: Peter Ponzo, as "gummy" (about 2002), "Sensible Withdrawals".
///
/// ```
/// use outlast_spending::{Sensible, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 30);
/// (year.index, year.wealth, year.growth) = (1, 1_250.0, 1.25);
/// assert_eq!(Sensible::new(0.03).amount(&year, &mut 0.0), 55.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sensible {
    /// The share of initial wealth that is drawn in any year.
    pub rate: f64,
    /// The share of the last year's real gain that is drawn on top; 0.1 by default.
    pub extra: f64,
}

impl Sensible {
    /// Draws `rate` of initial wealth in the first year.
    pub fn new(rate: f64) -> Self {
        Self { rate, extra: 0.1 }
    }
}

impl SpendingRule for Sensible {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        let (base, gain) =
            (self.rate * year.initial_wealth, year.wealth - year.wealth / max(year.growth, 1.0));
        year.after_first(base, base + self.extra * gain)
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

    fn needs(&self) -> Needs {
        Needs::NOTHING
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("rate", self.rate, 0.0, 1.0)?;
        Error::check_ratio("extra", self.extra, 0.0, 1.0)
    }
}

declare! {
    Sensible as "sensible", Rate, |start| Self::new(start.amount(1.0));
    title: "A base, and a part of any gain";
    words: "draws {rate} of wealth at retirement each year, and {extra} of any gain of the year before";
    usual_rate: 0.03;
    keys {
        extra: Share, "the share of the last year's real gain that is drawn on top";
    }
}
