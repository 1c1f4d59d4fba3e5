use outlast_simd::max;

use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Year};

/// The method of required minimum distributions: W ÷ the longest life expectancy among the living.
///
/// Source: Sun and Webb (2012), "Should Households Base Asset Decumulation Strategies on Required
/// Minimum Distribution Tables?".
///
/// ```
/// use outlast_spending::{LifeExpectancy, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 25);
/// year.life_expectancy = 20.0;
/// assert!((LifeExpectancy::default().amount(&year, &mut 0.0) - 50.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LifeExpectancy {
    /// The divisor is never less than this; 2 by default.
    pub minimum_years: f64,
}

impl Default for LifeExpectancy {
    fn default() -> Self {
        Self { minimum_years: 2.0 }
    }
}

impl SpendingRule for LifeExpectancy {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        year.wealth / max(year.life_expectancy, self.minimum_years)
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
        Needs::LIFE_EXPECTANCY
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_number("minimum_years", self.minimum_years, 1.0, 150.0)
    }
}

declare! {
    LifeExpectancy as "life-expectancy", Own, |_| Self::default();
    title: "Savings over life expectancy";
    words: "draws wealth divided by life expectancy";
    keys {
        minimum_years: Number, "wealth is divided by at least this";
    }
}
