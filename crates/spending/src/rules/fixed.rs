use outlast_simd::real::{Lane, View};

use crate::declaration::declare;
use crate::{Error, Needs, SpendingRule, Start, Year};

/// The same real amount every year: Bengen's rule, and the papers'.
///
/// Source: Bengen (1994), "Determining Withdrawal Rates Using Historical Data".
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
    fn amount(&self, year: &Year, memory: &mut f64) -> f64 {
        self.amounts(Lane(0), year, memory)
    }

    #[inline(always)]
    fn amounts<V: View>(&self, view: V, year: &Year<V::Real>, _: &mut V::Real) -> V::Real {
        self.start.amounts(view, year.initial_wealth)
    }

    #[inline(always)]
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

declare! {
    Fixed as "fixed", Total, |start| Self::new(start);
    title: "The same every year";
    words: "spends {start}, every year";
    keys {}
}
