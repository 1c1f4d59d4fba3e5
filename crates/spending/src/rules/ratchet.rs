use outlast_simd::real::{Condition, Lane, Real, View};

use crate::declaration::declare;
use crate::lasting::Anchor;
use crate::{Error, Needs, SpendingRule, Start, Year};

/// Kitces's ratchet: raises spending when wealth is well above where it began, and never cuts.
///
/// Beside a lasting income, it moves only the part of spending that the portfolio pays.
///
/// Source: Kitces (2015), "The Ratcheting Safe Withdrawal Rate".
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
    fn amount(&self, year: &Year, memory: &mut f64) -> f64 {
        self.amounts(Lane(0), year, memory)
    }

    #[inline(always)]
    fn amounts<V: View>(&self, view: V, year: &Year<V::Real>, next_raise: &mut V::Real) -> V::Real {
        let start = self.start.amounts(view, year.initial_wealth);
        if year.index == 0 {
            return start;
        }
        let now = view.all(year.index.into());
        year.flexed(
            view,
            start,
            Anchor::LastYear,
            #[inline(always)]
            |_, year| {
                let is_rich = (year.initial_wealth * self.threshold).below(year.wealth);
                let is_raised = next_raise.at_most(now) & is_rich;
                *next_raise = is_raised.select(now + f64::from(self.every), *next_raise);
                is_raised.select(year.previous * (1.0 + self.raise), year.previous)
            },
        )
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

declare! {
    Ratchet as "ratchet", Total, |start| Self::new(start);
    title: "Raise in good times, never cut";
    words: "starts at {start}; raises {raise} when wealth passes {threshold} times its start, at most every {every} years";
    keys {
        threshold: Number, "raise when wealth is above this multiple of wealth at retirement";
        raise: Share, "the size of a raise";
        every: Years, "the fewest years between raises";
    }
}
