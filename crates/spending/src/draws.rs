//! Rules that name the draw from the portfolio, before tax.

use crate::{Basis, Error, Needs, SpendingRule, Year};

/// One instruction, where `f64::max` takes three to order NaNs.
#[inline(always)]
fn at_least(amount: f64, least: f64) -> f64 {
    if amount > least { amount } else { least }
}

/// The first year has no earlier draw to stay close to.
#[inline(always)]
fn after_first(year: &Year, first: f64, later: f64) -> f64 {
    if year.index == 0 { first } else { later }
}

/// A fixed share of whatever wealth there is: rate × W.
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

/// Vanguard's dynamic spending: rate × W, but close to last year's draw.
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
        after_first(year, aim, at_least(if aim < most { aim } else { most }, least))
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
        Error::check_ratio("cut", self.cut, 0.0, 1.0)?;
        Error::check_ratio("raise", self.raise, 0.0, 1.0)
    }
}

/// Clyatt's 95% rule: rate × W, but at least most of last year's nominal draw.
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
        at_least(self.rate * year.wealth, self.keep * year.previous / (1.0 + year.inflation))
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

    fn needs(&self) -> Needs {
        Needs::INFLATION
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("rate", self.rate, 0.0, 1.0)?;
        Error::check_ratio("keep", self.keep, 0.0, 1.0)
    }
}

/// The rule of university endowments: a blend of last year's draw and rate × W.
///
/// ```
/// use outlast_spending::{Endowment, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 25);
/// (year.index, year.previous) = (1, 50.0);
/// assert!((Endowment::new(0.04).amount(&year, &mut 0.0) - 47.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Endowment {
    /// The share of wealth that it aims to draw.
    pub rate: f64,
    /// The weight of last year's draw; 0.7 by default.
    pub smoothing: f64,
}

impl Endowment {
    /// Draws `rate` of wealth in the first year.
    pub fn new(rate: f64) -> Self {
        Self { rate, smoothing: 0.7 }
    }
}

impl SpendingRule for Endowment {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        let aim = self.rate * year.wealth;
        after_first(year, aim, aim + self.smoothing * (year.previous - aim))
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
        Error::check_ratio("smoothing", self.smoothing, 0.0, 1.0)
    }
}

/// Draws more when stocks are cheap: (base + weight ÷ CAPE) × W.
///
/// ```
/// use outlast_spending::{Cape, SpendingRule, Year};
///
/// let mut year = Year::first(1_000.0, 25);
/// year.cape = 40.0;
/// assert!((Cape::default().amount(&year, &mut 0.0) - 22.5).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cape {
    /// The share drawn at any price; 0.01 by default.
    pub base: f64,
    /// The share of the earnings yield, 1 ÷ CAPE, that is added; 0.5 by default.
    pub weight: f64,
}

impl Default for Cape {
    fn default() -> Self {
        Self { base: 0.01, weight: 0.5 }
    }
}

impl SpendingRule for Cape {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        (self.base + self.weight / year.cape) * year.wealth
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

    fn needs(&self) -> Needs {
        Needs::CAPE
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("base", self.base, -1.0, 1.0)?;
        Error::check_number("weight", self.weight, 0.0, 10.0)
    }
}

/// Spreads wealth evenly over the years left: W ÷ n.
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

    fn is_memoryless(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::NOTHING
    }
}

/// Variable percentage withdrawal: the level payment that would use up wealth over the years left,
/// at an expected return r. That is W ÷ Σ (1 + r)⁻ᵏ over k from 0 to n − 1.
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

impl SpendingRule for Vpw {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        year.wealth / year.prepared
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

    fn is_memoryless(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::NOTHING
    }

    fn prepare(&self, years_left: u32, stocks: f64) -> f64 {
        let growth = 1.0 + stocks * self.stock_return + (1.0 - stocks) * self.bond_return;
        (0..years_left).fold(0.0, |later, _| 1.0 + later / growth)
    }

    fn check(&self) -> Result<(), Error> {
        Error::check_ratio("stock_return", self.stock_return, -0.5, 1.0)?;
        Error::check_ratio("bond_return", self.bond_return, -0.5, 1.0)
    }
}

/// The method of required minimum distributions: W ÷ the longest life expectancy among the living.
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
        year.wealth / at_least(year.life_expectancy, self.minimum_years)
    }

    #[inline(always)]
    fn basis(&self) -> Basis {
        Basis::Draw
    }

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
