use outlast_simd::real::{Condition, Lane, Real, View};

use crate::declaration::declare;
use crate::lasting::Anchor;
use crate::{Error, Needs, SpendingRule, Start, Year};

/// Smith and Gould's flexible spending: S₀(1 + elasticity × (W ÷ W₀ − 1)). See the
/// [crate's example](crate).
///
/// Beside a lasting income, it moves only the part of spending that the portfolio pays.
///
/// Source: Smith and Gould (2007), "Measuring and Controlling Shortfall Risk in Retirement".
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
    fn amount(&self, year: &Year, memory: &mut f64) -> f64 {
        self.amounts(Lane(0), year, memory)
    }

    #[inline(always)]
    fn amounts<V: View>(&self, view: V, year: &Year<V::Real>, _: &mut V::Real) -> V::Real {
        let (start, zero) = (self.start.amounts(view, year.initial_wealth), view.all(0.0));
        year.flexed(
            view,
            start,
            Anchor::FirstYear,
            #[inline(always)]
            |start, year| {
                let change = zero
                    .below(year.initial_wealth)
                    .select(year.wealth / year.initial_wealth - 1.0, zero);
                start * (change * self.elasticity + 1.0)
            },
        )
    }

    #[inline(always)]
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

declare! {
    Elastic as "elastic", Total, |start| Self::new(start);
    title: "Follow savings in part";
    words: "spends {start}, and follows {elasticity} of any change in wealth";
    keys {
        elasticity: Share, "the share of a change in wealth that spending follows";
    }
}
