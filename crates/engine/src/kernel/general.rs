//! The kernel for any rule: the year in vectors, with the rule's own formula inlined.

use std::ops::Range;

use outlast_metrics::OutcomeBatch;
use outlast_simd::Aligned;
use outlast_simd::real::{Real, View, groups};
use outlast_simd::wide::{Simd, SimdBase};
use outlast_spending::{Features, SpendingRule};

use super::growth::Growth;
use crate::batch::Batch;
use crate::ending::Ending;
use crate::strategy::Strategy;
use crate::terms::{Rates, Terms};
use crate::year::{ANY, Kind, Path, When, Year};

/// The kernel as compiled for one rule. It runs a batch's years of retirement, from the initial
/// wealth in the terms.
pub(crate) type Compiled =
    dyn Fn(&Strategy, &Batch, Growth, &mut Terms, &mut OutcomeBatch) + Send + Sync;

/// The leanest kind of year. All that it lists is seen to outside the year, or by the rule.
const BARE: Kind = Features::FEE.bits()
    | Features::SAVING.bits()
    | Features::FLEXIBLE.bits()
    | Features::MEMORY.bits()
    | Features::PARTIAL_YEARS.bits()
    | Features::TARGET.bits()
    | Features::STATISTICS.bits();
/// The papers' variants.
const PLAIN: Kind =
    BARE | Features::YEAR_END.bits() | Features::FLAT_TAX.bits() | Features::BOUNDS.bits();
/// A household with a pension.
const PENSION: Kind = BARE | Features::CASH_FLOWS.bits() | Features::NOMINAL.bits();

/// The kernel for a rule, as a [`Compiled`]. Each use is compiled where it stands, so that the
/// built-in rules can be compiled side by side.
macro_rules! compile {
    ($rule:expr, $is_fixed:expr) => {
        std::sync::Arc::new(move |strategy, batch, growth, terms, outcomes| {
            outlast_simd::vectorize!(batch.instructions, simd => {
                $crate::kernel::general::run::<_, _, { $is_fixed }>(simd, $rule, strategy, batch, growth, terms, outcomes)
            });
        })
    };
}
pub(crate) use compile;

#[inline(always)]
pub(crate) fn run<S: Simd, R: SpendingRule, const IS_FIXED: bool>(
    simd: S,
    rule: &R,
    strategy: &Strategy,
    batch: &Batch,
    growth: Growth,
    terms: &mut Terms,
    outcomes: &mut OutcomeBatch,
) {
    macro_rules! retire {
        ($vectors:literal, $has_kinds:literal) => {
            for view in groups::<S, $vectors>(simd) {
                view.compiled(
                    #[inline(always)]
                    || strategy.plan(view, rule, &batch.schedule.opening, terms),
                );
                let rates = strategy.rates;
                let retirement = Retirement { view, rule, strategy, rates, terms, batch, growth };
                let path = retirement.run::<$has_kinds, IS_FIXED>();
                let ending = Ending { view, rates: &rates, terms };
                view.compiled(
                    #[inline(always)]
                    || ending.close(&path, view.read(&batch.years_together), outcomes),
                );
            }
        };
    }
    if const { S::f64s::LEN <= 2 && cfg!(target_arch = "x86_64") } {
        // SSE2 spends its time on emulating the fused multiply-add, so it gets the least code.
        retire!(1, false)
    } else if const { IS_FIXED && S::f64s::LEN < 8 } {
        // Two vectors keep their state in registers, and fixed spending has no wait to hide.
        retire!(2, true)
    } else {
        retire!(4, true)
    }
}

/// Some lanes of a batch under one strategy.
struct Retirement<'a, V, R> {
    view: V,
    rule: &'a R,
    strategy: &'a Strategy,
    rates: Rates,
    terms: &'a Terms,
    batch: &'a Batch,
    growth: Growth<'a>,
}

impl<V: View, R: SpendingRule> Retirement<'_, V, R> {
    /// Each path's state at the end of its own last year.
    #[inline(always)]
    fn run<const HAS_KINDS: bool, const IS_FIXED: bool>(&self) -> Path<V::Real> {
        let Self { view, batch, .. } = *self;
        // Until the first death on any path, a couple is as simple as one person.
        let features = (self.strategy.features - Features::SURVIVOR).bits();
        let kind = [BARE, PLAIN, PENSION].into_iter().find(|kind| features & !kind == 0);
        let lean_years = kind.map_or(0, |_| batch.years_all_together);
        let (mut path, mut lived) = (Path::new(view, view.read(&self.terms.initial_wealth)), 0);
        if HAS_KINDS && lean_years > 1 {
            // Starting after the first year spares a rule its test for it. Fixed spending has none.
            if !IS_FIXED {
                self.live_through::<ANY, true>(&mut path, 0..1);
            }
            let (path, first) = (&mut path, u32::from(!IS_FIXED));
            match kind {
                Some(BARE) => self.live_through::<BARE, IS_FIXED>(path, first..lean_years),
                Some(PLAIN) => self.live_through::<PLAIN, IS_FIXED>(path, first..lean_years),
                _ => self.live_through::<PENSION, IS_FIXED>(path, first..lean_years),
            }
            lived = lean_years;
        }
        if (lived as usize) < batch.longest {
            self.live_through::<ANY, true>(&mut path, lived..batch.longest as u32);
        }
        path
    }

    #[inline(always)]
    fn live_through<const KIND: Kind, const MAY_BE_FIRST: bool>(
        &self,
        state: &mut Path<V::Real>,
        years: Range<u32>,
    ) {
        let Self { view, batch, .. } = *self;
        view.compiled(
            #[inline(always)]
            || {
                // This aligns the stack, so that no vector which is kept there straddles two cache lines.
                std::hint::black_box(&mut Aligned(0u8));
                let mut path = *state;
                for year in years.start.max((!MAY_BE_FIRST).into())..years.end {
                    let some_ended = KIND == ANY && year as usize >= batch.shortest;
                    if some_ended {
                        *state = path;
                    }
                    self.live::<KIND>(&mut path, year);
                    if some_ended {
                        path.undo(view.read(&batch.years).at_most(view.all(year.into())), state);
                    }
                }
                *state = path;
            },
        );
    }

    #[inline(always)]
    fn live<const KIND: Kind>(&self, path: &mut Path<V::Real>, index: u32) {
        let Self { view, strategy, batch, rates, terms, .. } = *self;
        let growth = if KIND & Features::POLICY.bits() != 0 && strategy.policy.is_some() {
            let share = path.wealth / view.read(&terms.initial_wealth);
            view.each([share], |lane, [share]| [strategy.growth_at(batch, lane, index, share)])[0]
        } else {
            self.growth.of(view, index as usize)
        };
        let when = When { index, is_saving: false, ..strategy.years[index as usize] };
        let date = &batch.schedule.retired[index as usize];
        Year::<_, KIND> { view, rates, terms, date, when }.live(self.rule, path, growth);
    }
}
