//! The year step over a batch of lanes.

mod general;
mod lanes;
mod steady;

use outlast_household::Timing;
use outlast_metrics::OutcomeBatch;
use outlast_simd::wide::{Doubles, Part, Simd, parts};
use outlast_simd::{LANES, Lanes, vectorize};

pub(crate) use general::{Compiled, compile, compile_copy};
pub(crate) use steady::Steady;

use crate::batch::Batch;
use crate::step::{Ending, State, Terms};
use crate::strategy::Strategy;
use crate::{Settings, Study};

/// Space that a thread's kernels work in, kept from batch to batch.
#[derive(Default)]
#[repr(C, align(64))]
pub(crate) struct Kernel {
    terms: Terms<Lanes>,
    /// Each path's state at the end of its own last year. A lane runs on after that, unread.
    ended: State<Lanes>,
    outcomes: OutcomeBatch,
    growth: steady::Growth,
}

impl Kernel {
    /// Runs a batch under each strategy, and shows `visit` its place and its outcomes.
    pub fn run(
        &mut self,
        study: &Study,
        batch: &Batch,
        visit: &mut dyn FnMut(usize, &OutcomeBatch),
    ) {
        (self.outcomes.count, self.outcomes.years) = (batch.count, batch.years);
        for (place, strategy) in study.strategies.iter().enumerate() {
            self.outcomes.has_spending = !strategy.is_steady;
            match &strategy.steady {
                Some(steady) => steady.run(strategy, batch, &mut self.growth, &mut self.outcomes),
                None => self.run_general(strategy, study.settings(), batch),
            }
            visit(place, &self.outcomes);
        }
    }

    fn run_general(&mut self, strategy: &Strategy, settings: &Settings, batch: &Batch) {
        vectorize!(batch.instructions, simd => for part in parts(simd) {
            part.store(save(part, strategy, settings, batch), &mut self.terms.initial_wealth);
        });
        (strategy.spending.kernel)(strategy, settings, batch, self);
        vectorize!(batch.instructions, {
            let rates = strategy.rates;
            for lane in 0..LANES {
                let (state, terms, years) =
                    (self.ended.get(lane), self.terms.get(lane), batch.years[lane]);
                let ending = state.close(
                    &rates,
                    &terms,
                    state.paid_years(&terms),
                    years,
                    batch.years_together[lane] < years,
                );
                record(&mut self.outcomes, lane, &state, &ending);
                self.outcomes.lowest_spending[lane] = ending.lowest_spending;
                self.outcomes.mean_spending[lane] = ending.mean_spending;
                self.outcomes.was_cut[lane] = ending.was_cut;
            }
        });
    }
}

/// Writes all of a path's outcome but its spending.
#[inline(always)]
fn record(outcomes: &mut OutcomeBatch, lane: usize, state: &State, ending: &Ending) {
    outcomes.unpaid_years[lane] = state.unpaid_years;
    outcomes.failure_year[lane] = state.failure_year;
    outcomes.years_sustained[lane] = ending.years_sustained;
    outcomes.bequest[lane] = ending.bequest;
    outcomes.shortfall[lane] = ending.shortfall;
}

/// Wealth at retirement.
#[inline(always)]
fn save<S: Simd>(
    part: Part<S>,
    strategy: &Strategy,
    settings: &Settings,
    batch: &Batch,
) -> Doubles<S> {
    let amount = settings.saving.as_ref().map_or(0.0, |saving| saving.amount);
    let (before, after) =
        if settings.timing == Timing::Start { (amount, 0.0) } else { (0.0, amount) };
    let mut wealth = part.splat(settings.wealth);
    for year in 0..batch.saving_years {
        let growth = batch.growth(part, year, strategy.weights(year), strategy.rates.after_fee);
        wealth = (wealth + before) * growth + after;
    }
    wealth
}
