use outlast_simd::real::{Condition, Lane, Real, View};

use crate::declaration::declare;
use crate::lasting::Anchor;
use crate::{Error, Needs, SpendingRule, Start, Year};

/// Guyton and Klinger's guardrails. Their rule on which asset to sell first is not modelled.
///
/// If the portfolio lost nominal value and the rate S ÷ W is above the first year's, spending skips
/// its rise with inflation. Then it is cut or raised if the rate has passed a guardrail.
///
/// Beside a lasting income, it moves only the part of spending that the portfolio pays.
///
/// Source: Guyton and Klinger (2006), "Decision Rules and Maximum Initial Withdrawal Rates".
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
    fn amount(&self, year: &Year, memory: &mut f64) -> f64 {
        self.amounts(Lane(0), year, memory)
    }

    #[inline(always)]
    fn amounts<V: View>(&self, view: V, year: &Year<V::Real>, _: &mut V::Real) -> V::Real {
        let (start, one) = (self.start.amounts(view, year.initial_wealth), view.all(1.0));
        if year.index == 0 {
            return start;
        }
        let cut = if year.years_left > self.final_years { 1.0 - self.cut } else { 1.0 };
        year.flexed(
            view,
            start,
            Anchor::LastYear,
            #[inline(always)]
            |start, year| {
                // Rates are compared with their divisors multiplied out, since wealth can be zero.
                let at_first_rate = start * year.wealth;
                let prices = year.inflation + 1.0;
                // A freeze never raises spending.
                let has_lost = one.below(prices) & (year.growth * prices).below(one);
                let is_frozen = has_lost & at_first_rate.below(year.previous * year.initial_wealth);
                // The division waits on nothing, so it costs a path no time.
                let amount = is_frozen.select(year.previous * (one / prices), year.previous);
                let rate = amount * year.initial_wealth;
                let change = (at_first_rate * self.upper).below(rate).select(view.all(cut), one);
                let is_raised = rate.below(at_first_rate * self.lower);
                amount * is_raised.select(view.all(1.0 + self.raise), change)
            },
        )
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

declare! {
    Guardrails as "guardrails", Total, |start| Self::new(start);
    title: "Guardrails: cut in bad times, raise in good";
    words: "starts at {start}; cuts {cut} when its share of wealth passes {upper} times the first, raises {raise} under {lower} times, and may skip inflation after a loss (which asset is sold first is not modelled)";
    keys {
        upper: Number, "cut above this multiple of the first year's rate";
        lower: Number, "raise below this multiple of the first year's rate";
        cut: Share, "the size of a cut";
        raise: Share, "the size of a raise";
        final_years: Years, "no cuts in this many last years";
    }
}
