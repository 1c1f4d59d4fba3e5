use outlast_simd::max;

use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Year};

/// Clyatt's 95% rule: rate × W, but at least most of last year's nominal draw.
///
/// Source: Clyatt (2005), "Work Less, Live More".
///
/// ```
/// use outlast_spending::{Clyatt, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 25);
/// (year.index, year.previous) = (1, 100.0);
/// assert!((Clyatt::new(0.04).amount(&year, &mut 0.0) - 95.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clyatt {
    /// The share of wealth that it aims to draw.
    pub rate: f64,
    /// The share of last year's nominal draw that is kept; 0.95 by default.
    pub keep: f64,
}

impl Clyatt {
    /// Draws `rate` of wealth in the first year.
    pub fn new(rate: f64) -> Self {
        Self { rate, keep: 0.95 }
    }
}

impl SpendingRule for Clyatt {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        // In the first year there is no previous draw, so this is the aim.
        max(self.rate * year.wealth, self.keep * year.previous / (1.0 + year.inflation))
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

    #[inline(always)]
    fn recalls_only_amount(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::INFLATION
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("rate", self.rate, 0.0, 1.0)?;
        Error::check_ratio("keep", self.keep, 0.0, 1.0)
    }
}

declare! {
    Clyatt as "clyatt", Rate, |start| Self::new(start.amount(1.0));
    title: "A share of savings, with gentle cuts";
    words: "draws {rate} of wealth each year, but at least {keep} of the year before's nominal draw";
    keys {
        keep: Share, "the share of last year's nominal draw that is kept";
    }
}
