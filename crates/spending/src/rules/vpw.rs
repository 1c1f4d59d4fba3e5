use crate::declaration::declare;
use crate::{Basis, Error, Needs, SpendingRule, Year};

/// Variable percentage withdrawal: the level payment that would use up wealth over the years left,
/// at an expected return r. That is W ÷ Σ (1 + r)⁻ᵏ over k from 0 to n − 1.
///
/// Source: longinvest (2013), "Variable Percentage Withdrawal", on the Bogleheads forum.
///
/// ```
/// use outlast_spending::{Vpw, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 25);
/// year.prepared = Vpw::default().prepare(1, 0.6);
/// assert!((Vpw::default().amount(&year, &mut 0.0) - 1_000.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vpw {
    /// The real return expected of stocks; 0.05 by default.
    pub stock_return: f64,
    /// The real return expected of the rest; 0.019 by default.
    pub bond_return: f64,
}

impl Default for Vpw {
    fn default() -> Self {
        Self { stock_return: 0.05, bond_return: 0.019 }
    }
}

impl Vpw {
    /// One plus the return that it expects at this share in stocks.
    pub(super) fn growth(&self, stocks: f64) -> f64 {
        1.0 + stocks * self.stock_return + (1.0 - stocks) * self.bond_return
    }
}

/// What 1 on each of so many dates is worth on the first.
pub(super) fn annuity_factor(years: u32, growth: f64) -> f64 {
    (0..years).fold(0.0, |later, _| 1.0 + later / growth)
}

impl SpendingRule for Vpw {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        year.wealth / year.prepared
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

    fn prepare(&self, years_left: u32, stocks: f64) -> f64 {
        annuity_factor(years_left, self.growth(stocks))
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("stock_return", self.stock_return, -0.5, 1.0)?;
        Error::check_ratio("bond_return", self.bond_return, -0.5, 1.0)
    }
}

declare! {
    Vpw as "vpw", Own, |_| Self::default();
    title: "A share that rises with age";
    words: "draws what would use up wealth over the years left, if stocks earn {stock_return} and the rest {bond_return}";
    shorthand: expected_return, "the real return expected of the whole portfolio, in place of the next two";
    keys {
        stock_return: Share, "the real return expected of stocks";
        bond_return: Share, "the real return expected of the rest";
    }
}
