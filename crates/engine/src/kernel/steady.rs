//! The kernel for the commonest case: fixed spending and no other cash flow.
//!
//! Withdrawals are then known before any return, and shared by every allocation, and a path's whole
//! state fits in registers. Tests hold it to the scalar step, bit for bit.

use outlast_household::Timing;
use outlast_metrics::OutcomeBatch;
use outlast_simd::{LANES, Lanes, max, min, vectorize};

use super::record;
use crate::Settings;
use crate::batch::Batch;
use crate::step::{Date, State, TOLERANCE, Terms};
use crate::strategy::Strategy;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row(Lanes);

/// One rule's withdrawals for a batch, year by year.
#[derive(Default)]
pub(super) struct Withdrawals {
    terms: Terms,
    rows: Vec<Row>,
}

/// The part of [`State`] that changes.
#[derive(Clone, Copy)]
struct Running {
    wealth: Lanes,
    lowest_wealth: Lanes,
    unpaid_years: Lanes,
}

impl Withdrawals {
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
        let (together, alone) = (
            self.terms.planned * rates.gross_up,
            self.terms.planned * rates.survivor * rates.gross_up,
        );
        self.rows.resize(batch.longest, Row([0.0; LANES]));
        vectorize!(batch.instructions, {
            for (year, Row(row)) in (0u32..).zip(&mut self.rows) {
                for lane in 0..LANES {
                    row[lane] =
                        if f64::from(year) < batch.years_together[lane] { together } else { alone }
                }
            }
        });
        // With a smaller withdrawal, a year without wealth would pass for paid.
        alone > TOLERANCE * settings.wealth
    }

    pub fn run(
        &self,
        strategy: &Strategy,
        timing: Timing,
        batch: &Batch,
        outcomes: &mut OutcomeBatch,
    ) {
        vectorize!(batch.instructions, {
            let running = if timing == Timing::Start {
                self.retire::<true>(strategy, batch)
            } else {
                self.retire::<false>(strategy, batch)
            };
            let (rates, terms) = (strategy.rates, self.terms);
            for lane in 0..LANES {
                let (years, unpaid_years) = (batch.years[lane], running.unpaid_years[lane]);
                let (lowest_wealth, paid) = (running.lowest_wealth[lane], years - unpaid_years);
                let state = State {
                    lowest_wealth,
                    unpaid_years,
                    paid,
                    years_before_failure: paid,
                    ..State::new(running.wealth[lane])
                };
                record(
                    outcomes,
                    lane,
                    &state,
                    &state.close(&rates, &terms, years, batch.years_together[lane] < years),
                );
            }
        });
    }

    #[inline(always)]
    fn retire<const START: bool>(&self, strategy: &Strategy, batch: &Batch) -> Running {
        let wealth = [self.terms.initial_wealth; LANES];
        let mut running =
            Running { wealth, lowest_wealth: [f64::INFINITY; LANES], unpaid_years: [0.0; LANES] };
        for year in 0..batch.shortest {
            self.step::<START, false>(year, strategy, batch, &mut running);
        }
        for year in batch.shortest..batch.longest {
            self.step::<START, true>(year, strategy, batch, &mut running);
        }
        running
    }

    /// With `SOME_ENDED`, lanes whose path is over are left as they are.
    #[inline(always)]
    fn step<const START: bool, const SOME_ENDED: bool>(
        &self,
        year: usize,
        strategy: &Strategy,
        batch: &Batch,
        running: &mut Running,
    ) {
        let growth = batch.growth(year, strategy.weights(year), strategy.rates.after_fee);
        let (wanted, allowance) = (&self.rows[year].0, -TOLERANCE * self.terms.initial_wealth);
        for lane in 0..LANES {
            let is_over = SOME_ENDED && year as f64 >= batch.years[lane];
            let wealth = running.wealth[lane];
            let left = if START { wealth } else { wealth * growth[lane] } - wanted[lane];
            let end = if START { max(left, 0.0) * growth[lane] } else { max(left, 0.0) };
            let (lowest, unpaid) = (running.lowest_wealth[lane], running.unpaid_years[lane]);
            running.wealth[lane] = if is_over { wealth } else { end };
            running.lowest_wealth[lane] = if is_over { lowest } else { min(lowest, end) };
            running.unpaid_years[lane] =
                if !is_over & (left < allowance) { unpaid + 1.0 } else { unpaid };
        }
    }
}
