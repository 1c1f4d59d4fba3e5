//! The kernel for any rule: the scalar step, inlined into a loop over lanes.

use std::sync::Arc;

use outlast_household::Timing;
use outlast_simd::{Aligned, LANES, Lanes, vectorize};
use outlast_spending::SpendingRule;

use super::Kernel;
use crate::Settings;
use crate::batch::Batch;
use crate::step::{Request, State, Terms};
use crate::strategy::Strategy;

/// The kernel as compiled for one rule. It runs the years of retirement from the kernel's initial
/// wealth, leaves it the end states, and is called once for each batch.
pub(crate) type Compiled = Arc<dyn Fn(&Strategy, &Settings, &Batch, &mut Kernel) + Send + Sync>;

/// Compiles the kernel for any rule.
pub(crate) fn compile<R: SpendingRule + 'static>(rule: Arc<R>) -> Compiled {
    Arc::new(move |strategy, settings, batch, kernel| {
        vectorize!(batch.instructions, retire(&*rule, strategy, settings, batch, kernel));
    })
}

/// As [`compile`], with a local copy of the rule, whose fields then stay in registers.
pub(crate) fn compile_copy<R: SpendingRule + Copy + 'static>(rule: R) -> Compiled {
    Arc::new(move |strategy, settings, batch, kernel| {
        vectorize!(batch.instructions, retire(&{ rule }, strategy, settings, batch, kernel));
    })
}

/// What the loops read and write is local, so the compiler can see that none of it overlaps.
#[inline(always)]
fn retire<R: SpendingRule>(
    rule: &R,
    strategy: &Strategy,
    settings: &Settings,
    batch: &Batch,
    kernel: &mut Kernel,
) {
    let (limits, rates, first_years) =
        (*strategy.spending.limits(), strategy.rates, strategy.first_years());
    let (Aligned(terms), Aligned(states)) =
        (&mut Aligned(kernel.terms), &mut Aligned(State::<Lanes>::default()));
    for lane in 0..LANES {
        let wealth = terms.initial_wealth[lane];
        terms.set(
            lane,
            Terms::new(rule, &limits, &rates, first_years, &batch.opening(lane), wealth),
        );
        states.set(lane, State::new(wealth));
    }
    kernel.terms = *terms;
    keep_ended(states, 0, batch, &mut kernel.ended);

    let Aligned(requests) = &mut Aligned(Request::<Lanes>::default());
    let plain_years =
        if settings.cash_flows().next().is_none() { batch.years_all_together } else { 0 };

    for &when in &strategy.years[..batch.longest] {
        let year = batch.saving_years + when.index as usize;
        let Aligned(growth) = &Aligned(match &strategy.policy {
            None => batch.growth(year, strategy.weights(year), rates.after_fee),
            Some(policy) => {
                let wealth = [states.wealth, terms.initial_wealth];
                policy.growth(batch, settings.timing, when.index, wealth, rates.after_fee)
            }
        });
        // Short loops, since the processor overlaps the vectors of a long one poorly.
        macro_rules! each_lane {
            (|$lane:ident, $state:ident| $change:expr) => {
                for $lane in 0..LANES {
                    let mut $state = states.get($lane);
                    $change;
                    states.set($lane, $state);
                }
            };
        }
        macro_rules! cash_flows {
            ($partial:literal, |$lane:ident| $date:expr) => {{
                each_lane!(|$lane, state| requests
                    .set($lane, state.request(rule, &rates, &terms.get($lane), when, &$date)));
                each_lane!(|$lane, state| state.withdraw::<$partial>(
                    requests.get($lane),
                    &rates,
                    &terms.get($lane),
                    when,
                    &$date
                ));
            }};
        }
        if settings.timing == Timing::End {
            each_lane!(|lane, state| state.grow(growth[lane]));
        }
        let dates = &batch.dates[when.index as usize];
        if settings.partial_years {
            cash_flows!(true, |lane| batch.date(dates, when.index, lane));
        } else if when.index < plain_years {
            cash_flows!(false, |lane| batch.date(dates, when.index, lane).plain());
        } else {
            cash_flows!(false, |lane| batch.date(dates, when.index, lane));
        }
        if settings.timing == Timing::Start {
            each_lane!(|lane, state| {
                state.grow(growth[lane]);
                state.end_year()
            });
        } else {
            each_lane!(|lane, state| state.end_year());
        }
        keep_ended(states, when.index as usize + 1, batch, &mut kernel.ended);
    }
}

/// Keeps the state of each path that has lasted `years` or more. What only a rule reads is left
/// behind, so that a rule which does not read it never stores it.
#[inline(always)]
fn keep_ended(states: &State<Lanes>, years: usize, batch: &Batch, ended: &mut State<Lanes>) {
    if years >= batch.shortest {
        for lane in 0..LANES {
            let (now, kept) = (states.get(lane), ended.get(lane));
            let now =
                State { growth: kept.growth, previous: kept.previous, memory: kept.memory, ..now };
            if batch.years[lane] >= years as f64 {
                ended.set(lane, now);
            }
        }
    }
}
