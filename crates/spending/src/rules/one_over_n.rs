use crate::declaration::declare;
use crate::{Basis, Needs, SpendingRule, Year};

/// Spreads wealth evenly over the years left: W ÷ n.
///
/// Source: the 1/T rule of Dus, Maurer and Mitchell (2005), "Betting on Death and Capital Markets
/// in Retirement".
///
/// ```
/// use outlast_spending::{OneOverN, SpendingRule, Year};
///
/// let year = Year::first(1_000.0, 25);
/// assert!((OneOverN::default().amount(&year, &mut 0.0) - 40.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OneOverN {}

impl SpendingRule for OneOverN {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        year.wealth / f64::from(year.years_left)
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
}

declare! {
    OneOverN as "one-over-n", Own, |_| Self::default();
    title: "Savings over the years left";
    words: "draws wealth divided by the years left";
    keys {}
}
