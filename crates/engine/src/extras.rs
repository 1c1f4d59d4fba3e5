//! The rare and dear parts of a year: accounts, and annuities.

use outlast_metrics::OutcomeBatch;
use outlast_simd::real::View;

use crate::books::Books;
use crate::path::Path;
use crate::pools::Pools;
use crate::purchases::{Holdings, Purchases};
use crate::strategy::Strategy;

/// What a batch's paths carry of them from year to year.
#[derive(Clone, Debug, Default)]
pub(crate) struct Estate {
    pub pools: Pools,
    pub holdings: Holdings,
}

/// Those that a strategy has, in one year.
pub(crate) struct Extras<'a, N> {
    pub books: Option<Books<'a, N>>,
    pub purchases: Option<Purchases<'a>>,
}

impl<N> Extras<'_, N> {
    pub const NONE: Self = Self { books: None, purchases: None };
}

impl Estate {
    /// As it is today.
    pub fn of(strategy: &Strategy) -> Box<Self> {
        let mut estate = Box::<Self>::default();
        estate.reset(strategy);
        estate
    }

    pub fn reset(&mut self, strategy: &Strategy) {
        strategy.treasury.iter().for_each(|treasury| self.pools.reset(treasury));
        self.holdings.bequest = Default::default();
    }

    /// `year` counts from today, and `stocks` is the portfolio's share in stocks.
    #[inline(always)]
    pub fn in_year<'a, N>(
        &'a mut self,
        strategy: &'a Strategy,
        year: usize,
        stocks: N,
    ) -> Extras<'a, N> {
        let (Self { pools, holdings }, annuities) = (self, &strategy.annuities[..]);
        Extras {
            books: strategy.treasury.as_ref().map(|treasury| Books {
                treasury,
                pools,
                year,
                stocks,
                entry: None,
            }),
            purchases: (!annuities.is_empty() && year >= strategy.saving_years())
                .then_some(Purchases { annuities, holdings }),
        }
    }

    /// Makes the last wealth what heirs get, and notes the tax that was paid.
    #[inline(always)]
    pub fn close<V: View>(
        &self,
        view: V,
        strategy: &Strategy,
        path: &mut Path<V::Real>,
        outcomes: &mut OutcomeBatch,
    ) {
        if let Some(treasury) = &strategy.treasury {
            path.wealth = path.wealth * self.pools.after_heirs(view, treasury);
            view.write(view.read(&self.pools.lifetime_tax), &mut outcomes.lifetime_tax);
        }
        path.wealth = path.wealth + view.read(&self.holdings.bequest);
    }
}
