//! One year of one path, in plain scalar arithmetic. This is the definition: a ledger calls it path
//! by path, and tests hold the kernels' vector steps to it, bit for bit.

use outlast_simd::{max, min};
use outlast_spending::{Basis, Limits, SpendingRule, Year};

use crate::Settings;
use crate::strategy::{Strategy, StrategyYear};

/// Wealth may fall short of a withdrawal by this share of initial wealth, for rounding.
pub(crate) const TOLERANCE: f64 = 1e-9;
/// A remainder below this share is what rounding left of nothing.
pub(crate) const DUST: f64 = 1e-12;
/// Adding and then taking away this rounds to a whole number, on any instruction set.
const ROUNDER: f64 = (1u64 << 52) as f64;
/// Spending below this share of the plan has been cut. A cut of exactly 10% does not count.
const CUT: f64 = 0.9 - TOLERANCE;

/// A strategy's constants, in the form that the step multiplies by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rates {
    pub after_fee: f64,
    pub after_tax: f64,
    /// What must be withdrawn for each unit that is needed after tax.
    pub gross_up: f64,
    /// What a survivor spends of a couple's amount, and its inverse.
    pub survivor: f64,
    pub per_survivor: f64,
    /// The share of initial wealth at or below which there is a shortfall.
    pub shortfall_level: f64,
    target: Option<f64>,
    pub partial_years: bool,
}

impl Rates {
    pub fn new(settings: &Settings, limits: &Limits) -> Self {
        Self {
            after_fee: 1.0 - settings.fee,
            after_tax: 1.0 - settings.tax,
            gross_up: 1.0 / (1.0 - settings.tax),
            survivor: 1.0 - limits.survivor_drop,
            per_survivor: 1.0 / (1.0 - limits.survivor_drop),
            shortfall_level: 1.0 - settings.shortfall + TOLERANCE,
            target: settings.target,
            partial_years: settings.partial_years,
        }
    }

    /// The share of a couple's amount that is spent on this date, and its inverse.
    #[inline(always)]
    fn survivors_share(&self, date: &Date) -> (f64, f64) {
        if date.is_widowed { (self.survivor, self.per_survivor) } else { (1.0, 1.0) }
    }
}

/// What one path brings to a withdrawal date, whatever the strategy.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Date {
    pub income: f64,
    pub expense: f64,
    pub inflation: f64,
    pub cape: f64,
    pub life_expectancy: f64,
    pub is_widowed: bool,
}

/// What is settled for a path at retirement.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Terms<T = f64> {
    pub initial_wealth: T,
    pub floor: T,
    pub ceiling: T,
    /// The first year's spending, at initial wealth and within the floor and the ceiling.
    pub planned: T,
    /// The same at the strategy's own mix, which cuts are measured from.
    pub first_year: T,
}

/// What a path carries from one year to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct State<T = f64> {
    pub wealth: T,
    pub lowest_wealth: T,
    pub growth: T,
    pub previous: T,
    pub memory: T,
    pub unpaid_years: T,
    /// The first unpaid year, counted from 1.
    pub failure_year: T,
    /// Spending before the survivor's drop: summed over all years and over those that earn no
    /// credit, and the lowest.
    pub spent: T,
    pub uncredited: T,
    pub lowest_spent: T,
}

/// What a rule asks to spend, after and before the survivor's drop.
#[derive(Clone, Copy, Debug)]
struct Request {
    spending: f64,
    before_drop: f64,
}

/// What happened on a withdrawal date.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Payment {
    pub spending: f64,
    /// Before tax. It is negative when spare income is invested.
    pub withdrawal: f64,
    pub is_unpaid: bool,
}

/// How a path ended. Each field is that of `OutcomeBatch`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    pub years_sustained: f64,
    pub bequest: f64,
    pub shortfall: f64,
    pub lowest_spending: f64,
    pub mean_spending: f64,
    pub was_cut: f64,
}

impl Terms {
    /// `for_yardstick` is the first year as the rule would prepare it at the yardstick's mix.
    #[inline(always)]
    pub fn new<R: SpendingRule + ?Sized>(
        rule: &R,
        limits: &Limits,
        rates: &Rates,
        [first, for_yardstick]: [StrategyYear; 2],
        date: &Date,
        wealth: f64,
    ) -> Self {
        let unbounded =
            Self { initial_wealth: wealth, floor: 0.0, ceiling: f64::INFINITY, ..Self::default() };
        let opening = State::new(wealth).request(rule, rates, &unbounded, first, date).spending;
        let yardstick =
            State::new(wealth).request(rule, rates, &unbounded, for_yardstick, date).spending;
        let ((floor, ceiling), (least, most)) = (limits.range(opening), limits.range(yardstick));
        let (planned, first_year) =
            (within(yardstick, least, most), within(opening, floor, ceiling));
        Self { initial_wealth: wealth, floor, ceiling, planned, first_year }
    }
    /// The amount that paid spending is counted in.
    #[inline(always)]
    fn unit(&self) -> f64 {
        if self.planned > 0.0 { self.planned } else { 1.0 }
    }
}

/// The floor wins if the two cross. A NaN passes through, so that it is reported.
#[inline(always)]
fn within(amount: f64, floor: f64, ceiling: f64) -> f64 {
    max(floor, min(ceiling, amount))
}

impl State {
    #[inline(always)]
    pub fn new(wealth: f64) -> Self {
        Self {
            wealth,
            lowest_wealth: f64::INFINITY,
            growth: 1.0,
            failure_year: f64::INFINITY,
            lowest_spent: f64::INFINITY,
            ..Self::default()
        }
    }

    /// The year's return and fee, as one factor.
    #[inline(always)]
    pub fn grow(&mut self, growth: f64) {
        (self.wealth, self.growth) = (self.wealth * growth, growth);
    }

    #[inline(always)]
    pub fn end_year(&mut self) {
        self.lowest_wealth = min(self.lowest_wealth, self.wealth);
    }

    /// What the rule asks to spend this year, which it then remembers.
    #[inline(always)]
    fn request<R: SpendingRule + ?Sized>(
        &mut self,
        rule: &R,
        rates: &Rates,
        terms: &Terms,
        when: StrategyYear,
        date: &Date,
    ) -> Request {
        let (scale, unscale) = rates.survivors_share(date);
        let mut year = Year::first(terms.initial_wealth, when.years_left);
        (year.index, year.prepared) = (when.index, when.prepared);
        (year.wealth, year.previous, year.growth) = (self.wealth, self.previous, self.growth);
        (year.inflation, year.cape, year.life_expectancy) =
            (date.inflation, date.cape, date.life_expectancy);

        if rule.basis() == Basis::Total {
            let amount = within(rule.amount(&year, &mut self.memory), terms.floor, terms.ceiling);
            self.previous = amount;
            return Request { spending: amount * scale, before_drop: amount };
        }
        // Where expenses take more than there is, the draw is negative, and income pays the rest.
        let spare = self.wealth - date.expense * rates.gross_up;
        year.wealth = max(spare, 0.0);
        let draw = min(spare, max(0.0, rule.amount(&year, &mut self.memory) * scale));
        let spending = within(
            draw * rates.after_tax + date.income,
            terms.floor * scale,
            terms.ceiling * scale,
        );
        self.previous = max(spending - date.income, 0.0) * rates.gross_up * unscale;
        Request { spending, before_drop: spending * unscale }
    }

    /// A withdrawal date: the rule's request, and the cash flows that follow.
    pub fn withdraw(
        &mut self,
        strategy: &Strategy,
        terms: &Terms,
        when: StrategyYear,
        date: &Date,
    ) -> Payment {
        let rates = &strategy.rates;
        let request = self.request(strategy.spending.rule(), rates, terms, when, date);
        let needed = request.spending - (date.income - date.expense);
        // Tax is due only on what is withdrawn, not on what is invested.
        let wanted = max(needed, needed * rates.gross_up);
        let left = self.wealth - wanted;
        let is_unpaid =
            left < -TOLERANCE * terms.initial_wealth || (self.wealth <= 0.0 && date.income <= 0.0);

        let (mut spending, mut spent) = (request.spending, request.before_drop);
        if is_unpaid {
            spending = max(self.wealth * rates.after_tax - (date.expense - date.income), 0.0);
            spent = spending * rates.survivors_share(date).1;
            self.failure_year = min(self.failure_year, f64::from(when.index + 1));
            if rates.partial_years && spending > 0.0 {
                self.unpaid_years += 1.0 - spending / request.spending;
            } else {
                self.unpaid_years += 1.0;
                self.uncredited += spent;
            }
        }
        let withdrawal = min(wanted, self.wealth);
        self.wealth = if left > DUST * wanted { left } else { 0.0 };
        self.spent += spent;
        self.lowest_spent = min(self.lowest_spent, spent);
        Payment { spending, withdrawal, is_unpaid }
    }

    /// The spending of the paid years, in years of the plan or, if nothing was planned, in money.
    #[inline(always)]
    pub fn paid_years(&self, terms: &Terms) -> f64 {
        let years = (self.spent - self.uncredited) / terms.unit();
        // A sum of equal amounts is off by rounding, and whole years should stay whole.
        let whole = (years + ROUNDER) - ROUNDER;
        if (years - whole).abs() <= DUST * years { whole } else { years }
    }

    /// Closes a path of `years`, in whose last year a survivor may have been alone.
    #[inline(always)]
    pub fn close(
        &self,
        rates: &Rates,
        terms: &Terms,
        paid_years: f64,
        years: f64,
        ends_widowed: bool,
    ) -> Ending {
        let bequest = if self.wealth <= DUST * terms.initial_wealth { 0.0 } else { self.wealth };
        let (yardstick, paid) = match rates.target {
            Some(target) => (target, paid_years * (terms.unit() / target)),
            None => (terms.planned, paid_years),
        };
        let left = bequest / if ends_widowed { yardstick * rates.survivor } else { yardstick };
        // A path that retires with nothing and pays nothing has sustained no years, by any yardstick.
        let unplanned =
            if (terms.initial_wealth <= 0.0) & (self.unpaid_years >= years) { 0.0 } else { -1.0 };
        let (lowest, mean) = if years > 0.0 {
            (self.lowest_spent, self.spent / years)
        } else {
            (terms.first_year, terms.first_year)
        };
        Ending {
            years_sustained: if yardstick <= 0.0 { unplanned } else { paid + left },
            bequest,
            shortfall: f64::from(
                self.lowest_wealth <= rates.shortfall_level * terms.initial_wealth,
            ),
            lowest_spending: lowest,
            mean_spending: mean,
            was_cut: f64::from(lowest < CUT * terms.first_year),
        }
    }
}
