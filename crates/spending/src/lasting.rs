//! Flexible totals beside a pension. Their authors defined them for what the portfolio pays.

use outlast_simd::real::{Condition, Real, View};

use crate::{Lasting, Year};

/// The amount that a rule moves from.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    FirstYear,
    LastYear,
}

impl<N: Real> Year<N> {
    /// Applies a rule's `formula` to the part of spending that lasting incomes leave to the
    /// portfolio, and to the wealth that is not needed until they begin. The formula is given that
    /// part of the `start`, and that view of the year.
    #[inline(always)]
    pub(crate) fn flexed<V: View<Real = N>>(
        &self,
        view: V,
        start: N,
        anchor: Anchor,
        formula: impl FnOnce(N, &Self) -> N,
    ) -> N {
        let Some(Lasting { income, bridge, initial_income, initial_bridge }) = self.lasting else {
            return formula(start, self);
        };
        let zero = view.all(0.0);
        let own_start = (start - initial_income).max(zero);
        let own = Self {
            wealth: (self.wealth - bridge).max(zero),
            initial_wealth: self.initial_wealth - initial_bridge,
            previous: (self.previous - income).max(zero),
            ..*self
        };
        let covered = match anchor {
            Anchor::FirstYear => start - own_start,
            Anchor::LastYear => self.previous - own.previous,
        };
        let flexed = covered + formula(own_start, &own).max(zero);
        zero.below(own_start.min(own.initial_wealth)).select(flexed, start)
    }
}
