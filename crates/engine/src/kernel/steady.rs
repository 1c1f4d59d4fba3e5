//! The kernel for the commonest case: fixed spending and no other cash flow.
//!
//! Withdrawals are then known before any return, and shared by every allocation, and a path's whole
//! state fits in registers. The compiler cannot be relied on to keep it there, so this one kernel
//! names its vectors. Tests hold it to the scalar step.

use fearless_simd::prelude::*;
use outlast_household::Timing;
use outlast_metrics::OutcomeBatch;
use outlast_simd::{Aligned, LANES, Lanes, vectorize};

use super::record;
use crate::Settings;
use crate::batch::Batch;
use crate::step::{Date, State, TOLERANCE, Terms};
use crate::strategy::Strategy;

/// Vectors that run together, so that one's arithmetic hides another's wait.
const VECTORS: usize = 4;

/// One rule's withdrawals for a batch, and space to run them in.
#[derive(Default)]
pub(super) struct Steady {
    terms: Terms,
    withdrawals: Vec<Aligned<Lanes>>,
    /// The amount, if it is the same in every year and lane.
    constant: Option<f64>,
    /// For a portfolio that is not a plain mix of two assets, its growth as if it were one: an excess
    /// of zero, and a base.
    growth: Vec<[Aligned<Lanes>; 2]>,
}

/// The part of [`State`] that changes.
#[derive(Clone, Copy, Default)]
struct Running<T> {
    wealth: T,
    lowest_wealth: T,
    unpaid_years: T,
}

impl Steady {
    /// Works out the withdrawals of the strategy's rule, or says that this kernel cannot run it.
    pub fn prepare(&mut self, strategy: &Strategy, settings: &Settings, batch: &Batch) -> bool {
        if !strategy.is_steady || settings.partial_years || batch.saving_years > 0 {
            return false;
        }
        let (spending, rates) = (&strategy.spending, &strategy.rates);
        self.terms = Terms::new(
            spending.rule(),
            spending.limits(),
            rates,
            strategy.first_years(),
            &Date::default(),
            settings.wealth,
        );
        let together = self.terms.planned * rates.gross_up;
        let alone = self.terms.planned * rates.survivor * rates.gross_up;
        let constant = (batch.years_together == batch.years).then_some(together);
        if constant.is_none() || constant != self.constant || self.withdrawals.len() < batch.longest
        {
            self.withdrawals.resize(batch.longest, Aligned::default());
            vectorize!(batch.instructions, {
                let (years_together, together, alone) =
                    (batch.years_together, together, constant.unwrap_or(alone));
                for (year, Aligned(row)) in (0u32..).zip(&mut self.withdrawals) {
                    for lane in 0..LANES {
                        row[lane] =
                            if f64::from(year) < years_together[lane] { together } else { alone };
                    }
                }
            });
            self.constant = constant;
        }
        // With a smaller withdrawal, a year without wealth would pass for paid.
        alone > TOLERANCE * settings.wealth
    }

    pub fn run(
        &mut self,
        strategy: &Strategy,
        timing: Timing,
        batch: &Batch,
        outcomes: &mut OutcomeBatch,
    ) {
        let (rates, terms) = (strategy.rates, self.terms);
        let growth =
            if strategy.weights(0).len() == 2 && rates.after_fee == 1.0 && !batch.has_wipeouts {
                batch.excess.as_chunks().0
            } else {
                self.growth.resize(batch.longest, Default::default());
                vectorize!(batch.instructions, {
                    for (year, [_, base]) in self.growth.iter_mut().enumerate() {
                        base.0 = batch.growth(year, strategy.weights(year), rates.after_fee);
                    }
                });
                &self.growth
            };
        let years = Years {
            withdrawals: &self.withdrawals,
            growth,
            weights: &strategy.weights,
            assets: strategy.weights(0).len(),
            batch,
            wealth: terms.initial_wealth,
        };
        fearless_simd::dispatch!(batch.instructions.level(), simd => {
            let Aligned(ended) = &mut Aligned(Running::default());
            match timing {
                Timing::End => years.run::<_, false>(simd, ended),
                _ => years.run::<_, true>(simd, ended),
            }
            let (years, years_together, rates, terms) = (batch.years, batch.years_together, rates, terms);
            for lane in 0..LANES {
                let (lowest_wealth, unpaid_years) = (ended.lowest_wealth[lane], ended.unpaid_years[lane]);
                let (paid, is_widowed) = (years[lane] - unpaid_years, years_together[lane] < years[lane]);
                let failure_year = paid + 1.0;
                let state = State { lowest_wealth, unpaid_years, failure_year, ..State::new(ended.wealth[lane]) };
                record(outcomes, lane, &state, &state.close(&rates, &terms, paid, years[lane], is_widowed));
            }
        });
    }
}

/// What the years of one strategy and batch are run from.
#[derive(Clone, Copy)]
struct Years<'a> {
    withdrawals: &'a [Aligned<Lanes>],
    growth: &'a [[Aligned<Lanes>; 2]],
    weights: &'a [f64],
    assets: usize,
    batch: &'a Batch,
    wealth: f64,
}

impl Years<'_> {
    #[inline(always)]
    fn run<S: Simd, const START: bool>(self, simd: S, ended: &mut Running<Lanes>) {
        let width = S::f64s::LEN;
        let (wealth, zero) = (S::f64s::splat(simd, self.wealth), S::f64s::splat(simd, 0.0));
        let infinity = S::f64s::splat(simd, f64::INFINITY);
        for group in 0..LANES / (VECTORS * width) {
            let first = group * VECTORS * width;
            let mut running =
                [Running { wealth, lowest_wealth: infinity, unpaid_years: zero }; VECTORS];
            // Lanes are sorted by length, longest first.
            let (longest, shortest) = (
                self.batch.years[first] as usize,
                self.batch.years[first + VECTORS * width - 1] as usize,
            );
            for year in 0..shortest {
                self.step::<S, START>(simd, year, first, &mut running);
            }
            for year in shortest..longest {
                let before = running;
                self.step::<S, START>(simd, year, first, &mut running);
                for vector in 0..VECTORS {
                    let goes_on =
                        load(simd, &self.batch.years, first + vector * width).simd_gt(year as f64);
                    let (now, before) = (&mut running[vector], before[vector]);
                    now.wealth = goes_on.select(now.wealth, before.wealth);
                    now.lowest_wealth = goes_on.select(now.lowest_wealth, before.lowest_wealth);
                    now.unpaid_years = goes_on.select(now.unpaid_years, before.unpaid_years);
                }
            }
            for vector in 0..VECTORS {
                let (running, at) = (running[vector], first + vector * width);
                running.wealth.store_slice(&mut ended.wealth[at..at + width]);
                running.lowest_wealth.store_slice(&mut ended.lowest_wealth[at..at + width]);
                running.unpaid_years.store_slice(&mut ended.unpaid_years[at..at + width]);
            }
        }
    }

    /// Wealth is not held at zero: once below, it stays below, so each later year is unpaid all the
    /// same.
    #[inline(always)]
    fn step<S: Simd, const START: bool>(
        &self,
        simd: S,
        year: usize,
        first: usize,
        running: &mut [Running<S::f64s>; VECTORS],
    ) {
        let ([excess, base], weight) = (&self.growth[year], self.weights[year * self.assets]);
        for (vector, now) in running.iter_mut().enumerate() {
            let at = first + vector * S::f64s::LEN;
            let growth = load(simd, &base.0, at) + load(simd, &excess.0, at) * weight;
            let left = if START { now.wealth } else { now.wealth * growth }
                - load(simd, &self.withdrawals[year].0, at);
            now.wealth = if START { left * growth } else { left };
            now.lowest_wealth = now.lowest_wealth.min(now.wealth);
            now.unpaid_years = left
                .simd_lt(-TOLERANCE * self.wealth)
                .select(now.unpaid_years + 1.0, now.unpaid_years);
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, row: &Lanes, first: usize) -> S::f64s {
    S::f64s::from_slice(simd, &row[first..first + S::f64s::LEN])
}
