//! The kernel for any rule: the scalar step's twin in vectors, with the rule's own formula inlined.

use std::sync::Arc;

use outlast_household::Timing;
use outlast_simd::wide::*;
use outlast_simd::{LANES, Lanes, vectorize};
use outlast_spending::{Basis, SpendingRule, Year};

use super::Kernel;
use super::growth::Growth;
use crate::Settings;
use crate::batch::Batch;
use crate::step::{DUST, Rates, State, TOLERANCE, Terms};
use crate::strategy::{Strategy, StrategyYear};

/// The kernel as compiled for one rule. It runs the years of retirement from the kernel's initial
/// wealth, leaves it the terms and the end states, and is called once for each batch.
pub(crate) type Compiled = Arc<dyn Fn(&Strategy, &Settings, &Batch, &mut Kernel) + Send + Sync>;

// Kinds of year. The simpler the kind, the more arithmetic its code leaves out.
const ANY: u8 = 0;
/// Not the first year, and with no cash flow, survivor or policy.
const PLAIN: u8 = 1;
/// Plain, and as in the default plan: paid at its start, with no tax, floor or ceiling.
const BARE: u8 = 2;

/// Compiles the kernel for any rule.
pub(crate) fn compile<R: SpendingRule + 'static>(rule: Arc<R>) -> Compiled {
    Arc::new(move |strategy, settings, batch, kernel| {
        vectorize!(batch.instructions, simd => retire(simd, &*rule, strategy, settings, batch, kernel));
    })
}

/// As [`compile`], with a local copy of the rule, whose fields then stay in registers.
pub(crate) fn compile_copy<R: SpendingRule + Copy + 'static>(rule: R) -> Compiled {
    Arc::new(move |strategy, settings, batch, kernel| {
        vectorize!(batch.instructions, simd => retire(simd, &{ rule }, strategy, settings, batch, kernel));
    })
}

#[inline(always)]
fn retire<S: Simd, R: SpendingRule>(
    simd: S,
    rule: &R,
    strategy: &Strategy,
    settings: &Settings,
    batch: &Batch,
    Kernel { terms, ended, growth, .. }: &mut Kernel,
) {
    let (limits, rates, first_years) =
        (*strategy.spending.limits(), strategy.rates, strategy.first_years());
    for lane in 0..LANES {
        let (wealth, date) = (terms.initial_wealth[lane], batch.opening(lane));
        terms.set(lane, Terms::new(rule, &limits, &rates, first_years, &date, wealth));
    }
    let is_plain = settings.cash_flows().next().is_none() && strategy.policy.is_none();
    let is_unbounded = limits.floor.is_none() && limits.ceiling.is_none();
    let is_bare = is_unbounded && settings.tax == 0.0 && settings.timing == Timing::Start;
    let plain_years = if is_plain { batch.years_all_together } else { 0 };

    let (returns, new) = (Growth::new(simd, strategy, batch, growth), State::new(0.0));
    (ended.unpaid_years, ended.failure_year, ended.uncredited) =
        ([new.unpaid_years; LANES], [new.failure_year; LANES], [new.uncredited; LANES]);
    for part in parts(simd) {
        let mut paths = Paths {
            part,
            rule,
            strategy,
            rates,
            timing: settings.timing,
            terms,
            batch,
            returns,
            wealth: part.doubles(&terms.initial_wealth),
            lowest_wealth: part.splat(new.lowest_wealth),
            growth: part.splat(new.growth),
            previous: part.splat(new.previous),
            memory: part.splat(new.memory),
            spent: part.splat(new.spent),
            lowest_spent: part.splat(new.lowest_spent),
            ended,
        };
        let mut year = 0;
        paths.keep(year);
        while (year as usize) < batch.longest {
            paths.live::<ANY>(year);
            year += 1;
            // With `max`, the compiler sees that a rule's test for the first year never passes.
            let mut plain = year.max(1)..plain_years;
            if is_bare {
                // A loop that stops when a path runs out has more registers for the rest.
                for year in plain.by_ref() {
                    if paths.live::<BARE>(year) {
                        break;
                    }
                }
            }
            for year in plain {
                paths.live::<PLAIN>(year);
            }
            year = year.max(plain_years);
            paths.keep(year);
        }
    }
}

/// One part of a batch in retirement. What changes every year is held in vectors, and the record
/// of failure, which seldom does, goes straight to `ended`.
struct Paths<'a, S: Simd, R> {
    part: Part<S>,
    rule: &'a R,
    strategy: &'a Strategy,
    rates: Rates,
    timing: Timing,
    terms: &'a Terms<Lanes>,
    batch: &'a Batch,
    returns: Growth<'a>,
    wealth: Doubles<S>,
    lowest_wealth: Doubles<S>,
    growth: Doubles<S>,
    previous: Doubles<S>,
    memory: Doubles<S>,
    spent: Doubles<S>,
    lowest_spent: Doubles<S>,
    ended: &'a mut State<Lanes>,
}

impl<S: Simd, R: SpendingRule> Paths<'_, S, R> {
    /// Says whether any lane was left with nothing.
    #[inline(always)]
    fn live<const KIND: u8>(&mut self, index: u32) -> bool {
        let Self { part, strategy, batch, wealth, rates: Rates { after_fee, .. }, .. } = *self;
        let timing = if KIND == BARE { Timing::Start } else { self.timing };
        let growth = match &strategy.policy {
            Some(policy) if KIND == ANY => {
                let share = wealth / part.doubles(&self.terms.initial_wealth);
                part.each_lane([share], |lane, [share]| {
                    [policy.growth(batch, lane, timing, index, share, after_fee)]
                })[0]
            }
            _ => self.returns.of(part, index as usize),
        };
        if timing == Timing::End {
            (self.wealth, self.growth) = (self.wealth * growth, growth);
        }
        let ran_out =
            self.withdraw::<KIND>(StrategyYear { index, ..strategy.years[index as usize] });
        if timing == Timing::Start {
            (self.wealth, self.growth) = (self.wealth * growth, growth);
        }
        self.lowest_wealth = self.lowest_wealth.min(self.wealth);
        ran_out
    }

    /// What the rule makes of each lane's year, at this wealth.
    #[inline(always)]
    fn ask(&mut self, wealth: Doubles<S>, when: StrategyYear) -> Doubles<S> {
        let (part, dates) = (self.part, &self.batch.dates[when.index as usize]);
        let inputs = [
            part.doubles(&self.terms.initial_wealth),
            wealth,
            self.previous,
            self.growth,
            part.doubles(&dates.inflation),
            part.doubles(&dates.cape),
            part.doubles(&dates.life_expectancy),
            self.memory,
        ];
        let amount;
        [amount, self.memory] = part.each_lane(
            inputs,
            #[inline(always)]
            |_, values| {
                let [initial_wealth, wealth, previous, growth, shared @ .., mut memory] = values;
                let mut year = Year::first(initial_wealth, when.years_left);
                (year.index, year.prepared) = (when.index, when.prepared);
                (year.wealth, year.previous, year.growth) = (wealth, previous, growth);
                [year.inflation, year.cape, year.life_expectancy] = shared;
                [self.rule.amount(&year, &mut memory), memory]
            },
        );
        amount
    }

    /// [`State::withdraw`], lane for lane.
    #[inline(always)]
    fn withdraw<const KIND: u8>(&mut self, when: StrategyYear) -> bool {
        let (part, mut rates, zero) = (self.part, self.rates, self.part.splat(0.0));
        let (floor, ceiling) = (part.doubles(&self.terms.floor), part.doubles(&self.terms.ceiling));
        if KIND == BARE {
            rates.gross_up = 1.0;
        }
        let (mut income, mut expense, mut scale, mut unscale) =
            (zero, zero, part.splat(1.0), part.splat(1.0));
        if KIND == ANY {
            let dates = &self.batch.dates[when.index as usize];
            let is_widowed =
                part.doubles(&self.batch.years_together).at_most(f64::from(when.index));
            (income, expense) = (part.doubles(&dates.income), part.doubles(&dates.expense));
            scale = is_widowed.select(part.splat(rates.survivor), scale);
            unscale = is_widowed.select(part.splat(rates.per_survivor), unscale);
        }

        let (request, mut spent);
        if self.rule.basis() == Basis::Total {
            let amount = self.ask(self.wealth, when);
            spent = if KIND == BARE { zero.max(amount) } else { floor.max(ceiling.min(amount)) };
            (request, self.previous) = (spent * scale, spent);
        } else if KIND != ANY {
            let draw = self.wealth.min(zero.max(self.ask(self.wealth, when)));
            let after_tax = draw * rates.after_tax;
            request = if KIND == BARE { draw } else { floor.max(ceiling.min(after_tax)) };
            (spent, self.previous) = (request, request * rates.gross_up);
        } else {
            let spare = self.wealth - expense * rates.gross_up;
            let draw = spare.min(zero.max(self.ask(spare.max(0.0), when) * scale));
            request = (floor * scale).max((ceiling * scale).min(draw * rates.after_tax + income));
            spent = request * unscale;
            self.previous = (request - income).max(0.0) * rates.gross_up * unscale;
        }

        let needed = request - (income - expense);
        let wanted =
            if KIND == ANY { needed.max(needed * rates.gross_up) } else { needed * rates.gross_up };
        let left = self.wealth - wanted;
        let is_left = left.above(wanted * DUST);
        // In most years every lane has something left, and no record of failure is touched.
        let ran_out =
            is_left.map(|is_left| !is_left).any() | (KIND == ANY && self.wealth.at_most(0.0).any());
        if ran_out {
            let is_unpaid = left.below(part.doubles(&self.terms.initial_wealth) * -TOLERANCE)
                | (self.wealth.at_most(0.0) & income.at_most(0.0));
            let spending = (self.wealth * rates.after_tax - (expense - income)).max(0.0);
            spent = is_unpaid.select(spending * unscale, spent);
            let mut lacking = part.splat(1.0);
            if rates.partial_years {
                lacking = spending.above(0.0).select(lacking - spending / request, lacking);
            }
            self.fail(
                is_unpaid,
                when.index,
                lacking,
                if rates.partial_years { zero } else { spent },
            );
            self.wealth = is_left.select(left, zero);
        } else {
            self.wealth = left;
        }
        self.spent = self.spent + spent;
        self.lowest_spent = self.lowest_spent.min(spent);
        ran_out
    }

    /// Records an unpaid year, on paths that last to see it.
    #[inline(always)]
    fn fail(
        &mut self,
        is_unpaid: Mask<S>,
        index: u32,
        lacking: Doubles<S>,
        uncredited: Doubles<S>,
    ) {
        let (part, ended) = (self.part, &mut *self.ended);
        let fails = is_unpaid & part.doubles(&self.batch.years).above(f64::from(index));
        let year = fails.select(part.splat(f64::from(index + 1)), f64::INFINITY);
        part.store(part.doubles(&ended.failure_year).min(year), &mut ended.failure_year);
        part.store(
            part.doubles(&ended.unpaid_years) + fails.select(lacking, 0.0),
            &mut ended.unpaid_years,
        );
        part.store(
            part.doubles(&ended.uncredited) + fails.select(uncredited, 0.0),
            &mut ended.uncredited,
        );
    }

    /// Keeps the state of each path that has lasted `years` or more. The others run on, unread.
    #[inline(always)]
    fn keep(&mut self, years: u32) {
        if (years as usize) < self.batch.shortest {
            return;
        }
        let (part, ended) = (self.part, &mut *self.ended);
        let has_ended = part.doubles(&self.batch.years).below(f64::from(years));
        macro_rules! keep {
            ($($field:ident),*) => {$(
                let kept = has_ended.select(part.doubles(&ended.$field), self.$field);
                part.store(kept, &mut ended.$field);
            )*};
        }
        keep!(wealth, lowest_wealth, spent, lowest_spent);
    }
}
