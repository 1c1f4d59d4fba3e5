//! The kernel for any rule: the scalar step, inlined into a loop over lanes.

use outlast_household::Timing;
use outlast_simd::{LANES, Lanes, vectorize};
use outlast_spending::SpendingRule;

use super::Kernel;
use crate::Settings;
use crate::batch::Batch;
use crate::step::{State, Terms};
use crate::strategy::{Strategy, StrategyYear};

/// A rule together with the kernel that was compiled for it. It is called once for each batch.
pub(crate) trait VectorRule: SpendingRule {
    /// Runs the years of retirement from the kernel's initial wealth, and leaves it the end states.
    fn run(&self, strategy: &Strategy, settings: &Settings, batch: &Batch, kernel: &mut Kernel);
}

impl<R: SpendingRule> VectorRule for R {
    fn run(&self, strategy: &Strategy, settings: &Settings, batch: &Batch, kernel: &mut Kernel) {
        vectorize!(batch.instructions, retire(self, strategy, settings, batch, kernel));
    }
}

#[inline(always)]
fn retire<R: SpendingRule>(
    rule: &R,
    strategy: &Strategy,
    settings: &Settings,
    batch: &Batch,
    kernel: &mut Kernel,
) {
    let Kernel { terms, state, ended, .. } = kernel;
    let (limits, rates, first_years) =
        (*strategy.spending.limits(), strategy.rates, strategy.first_years());
    for lane in 0..LANES {
        let (wealth, date) = (terms.initial_wealth[lane], batch.opening(lane));
        terms.set(lane, Terms::new(rule, &limits, &rates, first_years, &date, wealth));
        state.set(lane, State::new(wealth));
    }
    keep_ended(state, 0, batch, ended);

    for when in &strategy.years[..batch.longest] {
        let year = batch.saving_years + when.index as usize;
        let growth = batch.growth(year, strategy.weights(year), rates.after_fee);
        if settings.timing == Timing::End {
            update(state, |lane, state| state.grow(growth[lane]));
        }
        if settings.partial_years {
            withdraw::<R, true>(rule, strategy, *when, batch, terms, state);
        } else {
            withdraw::<R, false>(rule, strategy, *when, batch, terms, state);
        }
        if settings.timing == Timing::Start {
            update(state, |lane, state| state.grow(growth[lane]));
        }
        update(state, |_, state| state.end_year());
        keep_ended(state, when.index as usize + 1, batch, ended);
    }
}

#[inline(always)]
fn withdraw<R: SpendingRule, const PARTIAL: bool>(
    rule: &R,
    strategy: &Strategy,
    when: StrategyYear,
    batch: &Batch,
    terms: &Terms<Lanes>,
    states: &mut State<Lanes>,
) {
    let (rates, dates) = (strategy.rates, &batch.dates[when.index as usize]);
    for lane in 0..LANES {
        let mut state = states.get(lane);
        state.withdraw::<R, PARTIAL>(
            rule,
            &rates,
            &terms.get(lane),
            when,
            &batch.date(dates, when.index, lane),
        );
        states.set(lane, state);
    }
}

#[inline(always)]
fn update(states: &mut State<Lanes>, change: impl Fn(usize, &mut State)) {
    for lane in 0..LANES {
        let mut state = states.get(lane);
        change(lane, &mut state);
        states.set(lane, state);
    }
}

/// Keeps the state of each path that has lasted `years` or more.
#[inline(always)]
fn keep_ended(states: &State<Lanes>, years: usize, batch: &Batch, ended: &mut State<Lanes>) {
    if years == batch.shortest {
        *ended = *states;
    } else if years > batch.shortest {
        for lane in 0..LANES {
            if batch.years[lane] >= years as f64 {
                ended.set(lane, states.get(lane));
            }
        }
    }
}
