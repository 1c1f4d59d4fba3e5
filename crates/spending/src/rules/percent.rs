use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Year};

/// A fixed share of whatever wealth there is: rate × W.
///
/// Source: Dus, Maurer and Mitchell (2005), "Betting on Death and Capital Markets in Retirement".
///
/// ```
/// use outlast_spending::{Percent, SpendingRule, Year};
///
/// let year = Year::first(1_000.0, 25);
/// assert!((Percent::new(0.04).amount(&year, &mut 0.0) - 40.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Percent {
    /// The share of wealth that is drawn each year.
    pub rate: f64,
}

impl Percent {
    /// Draws `rate` of wealth in the first year.
    pub fn new(rate: f64) -> Self {
        Self { rate }
    }
}

impl SpendingRule for Percent {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        self.rate * year.wealth
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

    #[inline(always)]
    fn is_memoryless(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::NOTHING
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("rate", self.rate, 0.0, 1.0)
    }
}

declare! {
    Percent as "percent", Rate, |start| Self::new(start.amount(1.0));
    title: "A share of savings";
    words: "draws {rate} of wealth each year";
    keys {}
}
