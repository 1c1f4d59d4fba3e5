use outlast_simd::{max, min};

use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Year};

/// Vanguard's dynamic spending: rate × W, but close to last year's draw.
///
/// Source: Jaconetti, Kinniry and DiJoseph (2013), "A More Dynamic Approach to Spending for
/// Investors in Retirement".
///
/// ```
/// use outlast_spending::{Vanguard, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 25);
/// (year.index, year.previous) = (1, 20.0);
/// assert!((Vanguard::new(0.04).amount(&year, &mut 0.0) - 21.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vanguard {
    /// The share of wealth that it aims to draw.
    pub rate: f64,
    /// The largest fall in a year, as a share; 0.025 by default.
    pub cut: f64,
    /// The largest rise in a year, as a share; 0.05 by default.
    pub raise: f64,
}

impl Vanguard {
    /// Draws `rate` of wealth in the first year.
    pub fn new(rate: f64) -> Self {
        Self { rate, cut: 0.025, raise: 0.05 }
    }
}

impl SpendingRule for Vanguard {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        let aim = self.rate * year.wealth;
        let (least, most) = (year.previous * (1.0 - self.cut), year.previous * (1.0 + self.raise));
        year.after_first(aim, max(min(aim, most), least))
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
        Needs::NOTHING
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("rate", self.rate, 0.0, 1.0)?;
        Error::check_ratio("cut", self.cut, 0.0, 1.0)?;
        Error::check_ratio("raise", self.raise, 0.0, 1.0)
    }
}

declare! {
    Vanguard as "vanguard", Rate, |start| Self::new(start.amount(1.0));
    title: "A share of savings, with limited changes";
    words: "draws {rate} of wealth each year, but at most {cut} less or {raise} more than the year before";
    keys {
        cut: Share, "the largest fall in a year";
        raise: Share, "the largest rise in a year";
    }
}
