//! Rules that name total spending.

use crate::{Error, Needs, SpendingRule, Year};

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

    fn check(self) -> Result<(), Error> {
        match self {
            Self::Rate(rate) => Error::check_ratio("rate", rate, 0.0, 1.0),
            Self::Amount(amount) => Error::check_amount("amount", amount),
        }
    }
}

/// The same real amount every year: Bengen's rule, and the papers'.
///
/// ```
/// use outlast_spending::{Fixed, SpendingRule, Start, Year};
///
/// assert_eq!(Fixed::new(Start::Rate(0.04)).amount(&Year::first(1_000.0, 30), &mut 0.0), 40.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fixed {
    /// Every year's spending.
    pub start: Start,
}

impl Fixed {
    /// Spends `start` every year.
    pub fn new(start: Start) -> Self {
        Self { start }
    }
}

impl SpendingRule for Fixed {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        self.start.amount(year.initial_wealth)
    }

    fn is_memoryless(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::NOTHING
    }

    fn check(&self) -> Result<(), Error> {
        self.start.check()
    }
}

/// Smith and Gould's flexible spending: S₀(1 + elasticity × (W ÷ W₀ − 1)). See the
/// [crate's example](crate).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Elastic {
    /// Spending while wealth is what it was at retirement.
    pub start: Start,
    /// The share of a change in wealth that spending follows; 0.5 by default.
    pub elasticity: f64,
}

impl Elastic {
    /// With the paper's elasticity.
    pub fn new(start: Start) -> Self {
        Self { start, elasticity: 0.5 }
    }
}

impl SpendingRule for Elastic {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        let change =
            if year.initial_wealth > 0.0 { year.wealth / year.initial_wealth - 1.0 } else { 0.0 };
        self.start.amount(year.initial_wealth) * (1.0 + self.elasticity * change)
    }

    fn is_memoryless(&self) -> bool {
        true
    }

    fn needs(&self) -> Needs {
        Needs::NOTHING
    }

    fn check(&self) -> Result<(), Error> {
        self.start.check()?;
        Error::check_ratio("elasticity", self.elasticity, 0.0, 2.0)
    }
}

/// Guyton and Klinger's guardrails. Their rule on which asset to sell first is not modelled.
///
/// If the portfolio lost nominal value and the rate S ÷ W is above the first year's, spending skips
/// its rise with inflation. Then it is cut or raised if the rate has passed a guardrail.
///
/// ```
/// use outlast_spending::{Guardrails, SpendingRule, Start, Year};
///
/// let mut year = Year::first(1_000.0, 29);
/// (year.index, year.previous, year.wealth) = (1, 50.0, 700.0);
/// assert_eq!(Guardrails::new(Start::Rate(0.05)).amount(&year, &mut 0.0), 45.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guardrails {
    /// The first year's spending.
    pub start: Start,
    /// Cut when the rate is above this multiple of the first year's; 1.2 by default.
    pub upper: f64,
    /// Raise when the rate is below this multiple of the first year's; 0.8 by default.
    pub lower: f64,
    /// The share that a cut takes off; 0.1 by default.
    pub cut: f64,
    /// The share that a raise adds; 0.1 by default.
    pub raise: f64,
    /// There are no cuts in this many last years; 15 by default.
    pub final_years: u32,
}

impl Guardrails {
    /// With the authors' parameters.
    pub fn new(start: Start) -> Self {
        Self { start, upper: 1.2, lower: 0.8, cut: 0.1, raise: 0.1, final_years: 15 }
    }
}

impl SpendingRule for Guardrails {
    #[inline(always)]
    fn amount(&self, year: &Year, _: &mut f64) -> f64 {
        let start = self.start.amount(year.initial_wealth);
        // Rates are compared with their divisors multiplied out, since wealth can be zero.
        let at_first_rate = start * year.wealth;
        let prices = 1.0 + year.inflation;
        // A freeze never raises spending.
        let has_lost = (prices > 1.0) & (year.growth * prices < 1.0);
        let is_frozen = has_lost & (year.previous * year.initial_wealth > at_first_rate);
        // The division waits on nothing, so it costs a path no time.
        let amount = if is_frozen { year.previous * (1.0 / prices) } else { year.previous };
        let rate = amount * year.initial_wealth;
        // As an `if`, this would join the lanes' own conditions, which is slow with AVX2.
        let cut = 1.0 - self.cut * f64::from(year.years_left > self.final_years);
        let raised = 1.0 + self.raise;
        let change = if rate > self.upper * at_first_rate { cut } else { 1.0 };
        let change = if rate < self.lower * at_first_rate { raised } else { change };
        if year.index == 0 { start } else { amount * change }
    }

    fn needs(&self) -> Needs {
        Needs::INFLATION
    }

    fn check(&self) -> Result<(), Error> {
        self.start.check()?;
        Error::check_number("upper", self.upper, 1.0, 10.0)?;
        Error::check_number("lower", self.lower, 0.0, 1.0)?;
        Error::check_ratio("cut", self.cut, 0.0, 1.0)?;
        Error::check_ratio("raise", self.raise, 0.0, 1.0)
    }
}

/// Kitces's ratchet: raises spending when wealth is well above where it began, and never cuts.
///
/// ```
/// use outlast_spending::{Ratchet, SpendingRule, Start, Year};
///
/// let (rule, mut year, mut memory) = (Ratchet::new(Start::Amount(40.0)), Year::first(1_000.0, 29), 0.0);
/// (year.index, year.previous, year.wealth) = (1, 40.0, 1_600.0);
/// assert_eq!(rule.amount(&year, &mut memory), 44.0);
/// (year.index, year.previous) = (2, 44.0);
/// assert_eq!(rule.amount(&year, &mut memory), 44.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratchet {
    /// The first year's spending.
    pub start: Start,
    /// Raise when wealth is above this multiple of wealth at retirement; 1.5 by default.
    pub threshold: f64,
    /// The share that a raise adds; 0.1 by default.
    pub raise: f64,
    /// The fewest years from one raise to the next; 3 by default.
    pub every: u32,
}

impl Ratchet {
    /// With the author's parameters.
    pub fn new(start: Start) -> Self {
        Self { start, threshold: 1.5, raise: 0.1, every: 3 }
    }
}

impl SpendingRule for Ratchet {
    #[inline(always)]
    fn amount(&self, year: &Year, next_raise: &mut f64) -> f64 {
        let (now, start) = (f64::from(year.index), self.start.amount(year.initial_wealth));
        let (raised, pause) = (year.previous * (1.0 + self.raise), f64::from(self.every));
        let is_rich = year.wealth > self.threshold * year.initial_wealth;
        let is_raised = (year.index > 0) & (now >= *next_raise) & is_rich;
        *next_raise = if is_raised { now + pause } else { *next_raise };
        let later = if is_raised { raised } else { year.previous };
        if year.index == 0 { start } else { later }
    }

    fn needs(&self) -> Needs {
        Needs::NOTHING
    }

    fn check(&self) -> Result<(), Error> {
        self.start.check()?;
        Error::check_number("threshold", self.threshold, 1.0, 10.0)?;
        Error::check_ratio("raise", self.raise, 0.0, 1.0)?;
        Error::check_number("every", self.every.into(), 1.0, 150.0)
    }
}
