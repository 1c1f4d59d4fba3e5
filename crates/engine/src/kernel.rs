//! The year step over a batch of lanes.

mod general;
mod growth;
mod lanes;
mod steady;

use outlast_household::Timing;
use outlast_metrics::OutcomeBatch;
use outlast_simd::wide::{Doubles, Part, Simd, parts};
use outlast_simd::{LANES, Lanes, vectorize};

pub(crate) use general::{Compiled, compile, compile_copy};
pub(crate) use steady::Steady;

use crate::batch::Batch;
use crate::step::{Rates, State, Terms};
use crate::strategy::Strategy;
use crate::{Settings, Study};

/// Space that a thread's kernels work in, kept from batch to batch.
#[derive(Default)]
#[repr(C, align(64))]
pub(crate) struct Kernel {
    terms: Terms<Lanes>,
    /// Each path's state at the end of its own last year.
    ended: State<Lanes>,
    outcomes: OutcomeBatch,
    growth: Vec<growth::Rows>,
    /// Years that the last steady strategy paid on every path, as its neighbour likely will.
    paid_years: usize,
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
        self.paid_years = 0;
        vectorize!(batch.instructions, simd => {
            for (place, strategy) in study.strategies.iter().enumerate() {
                self.outcomes.has_spending = !strategy.is_steady;
                match &strategy.steady {
                    Some(steady) => steady.run(simd, strategy, batch, self),
                    None => self.run_general(simd, strategy, study.settings(), batch),
                }
                visit(place, &self.outcomes);
            }
        });
    }

    #[inline(always)]
    fn run_general<S: Simd>(
        &mut self,
        simd: S,
        strategy: &Strategy,
        settings: &Settings,
        batch: &Batch,
    ) {
        for part in parts(simd) {
            part.store(save(part, strategy, settings, batch), &mut self.terms.initial_wealth);
        }
        (strategy.spending.kernel)(strategy, settings, batch, self);
        self.close(strategy.rates, batch);
    }

    /// Writes each path's outcome from its end state.
    fn close(&mut self, rates: Rates, batch: &Batch) {
        vectorize!(batch.instructions, {
            for lane in 0..LANES {
                let (state, terms) = (self.ended.get(lane), self.terms.get(lane));
                let (years, outcomes) = (batch.years[lane], &mut self.outcomes);
                let ends_widowed = batch.years_together[lane] < years;
                let ending =
                    state.close(&rates, &terms, state.paid_years(&terms), years, ends_widowed);
                outcomes.unpaid_years[lane] = state.unpaid_years;
                outcomes.failure_year[lane] = state.failure_year;
                outcomes.years_sustained[lane] = ending.years_sustained;
                outcomes.bequest[lane] = ending.bequest;
                outcomes.shortfall[lane] = ending.shortfall;
                outcomes.lowest_spending[lane] = ending.lowest_spending;
                outcomes.mean_spending[lane] = ending.mean_spending;
                outcomes.was_cut[lane] = ending.was_cut;
            }
        });
    }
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
