//! One year of a path. This is the only definition: the kernels call it on vectors, and the ledger
//! and the recursion on one lane.

use outlast_household::Timing;
use outlast_simd::real::{Condition, Real, View, Where};
use outlast_spending::{Basis, Features, SpendingRule};

use crate::path::{Past, Path, Unpaid};
use crate::schedule::Date;
use crate::terms::{DUST, Rates, TOLERANCE, Terms};

/// The [`Features`] that one compiled copy of the year can do, as their bits. The arithmetic of the
/// rest is left out of it.
pub(crate) type Kind = u32;

/// The kind that can do everything.
pub(crate) const ANY: Kind = Features::all().bits();

/// What is the same on every path in one year of a strategy.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct When {
    /// The year of retirement, counted from zero.
    pub index: u32,
    pub years_left: u32,
    pub prepared: f64,
    pub is_saving: bool,
}

/// What a rule asks to spend, after and before the survivor's drop.
#[derive(Clone, Copy)]
pub(crate) struct Request<N> {
    pub spending: N,
    before_drop: N,
}

/// What happened on a withdrawal date. The parts that a caller does not read are compiled away.
#[derive(Clone, Copy)]
pub(crate) struct Payment<V: View> {
    /// Spending and expenses, as paid.
    pub spending: V::Real,
    pub expense: V::Real,
    /// Before tax. It is negative when spare income is invested.
    pub withdrawal: V::Real,
    pub tax: V::Real,
    pub is_unpaid: Where<V>,
}

/// One year, as some lanes of a batch meet it.
pub(crate) struct Year<'a, V, const KIND: Kind> {
    pub view: V,
    pub rates: Rates,
    pub terms: &'a Terms,
    pub date: &'a Date,
    pub when: When,
}

impl<V: View, const KIND: Kind> Year<'_, V, KIND> {
    /// Pays the year's cash flows and earns its return, in the order of the timing. `growth` is the
    /// return and the fee as one factor. `record` is told of any failure. Gives the payment, and the
    /// wealth that earned the return.
    #[inline(always)]
    pub fn live<R: SpendingRule>(
        &self,
        rule: &R,
        path: &mut Path<V::Real>,
        past: &mut Past<V::Real>,
        growth: V::Real,
        record: impl FnOnce(Unpaid<V::Real>),
    ) -> (Payment<V>, V::Real) {
        let pays_last = Self::has(Features::YEAR_END) && self.rates.timing == Timing::End;
        let mut invested = path.wealth;
        if pays_last {
            (path.wealth, past.growth) = (invested * growth, growth);
        }
        let request = self.request(rule, path.wealth, past);
        let payment = self.pay(request, path, record);
        if !pays_last {
            invested = path.wealth;
            (path.wealth, past.growth) = (invested * growth, growth);
        }
        path.lowest_wealth = path.lowest_wealth.min(path.wealth);
        (payment, invested)
    }

    /// What the rule asks to spend, within its floor and ceiling. The past then holds it.
    #[inline(always)]
    pub fn request<R: SpendingRule>(
        &self,
        rule: &R,
        wealth: V::Real,
        past: &mut Past<V::Real>,
    ) -> Request<V::Real> {
        let (view, zero) = (self.view, self.view.all(0.0));
        let (floor, ceiling) = (view.read(&self.terms.floor), view.read(&self.terms.ceiling));
        if rule.basis() == Basis::Total {
            let amount = self.ask(rule, past, wealth);
            let is_bounded = Self::has(Features::BOUNDS);
            past.previous =
                if is_bounded { floor.max(ceiling.min(amount)) } else { zero.max(amount) };
            return Request { spending: self.scaled(past.previous), before_drop: past.previous };
        }

        let (has_flows, income) = (Self::has(Features::CASH_FLOWS), view.read(&self.date.income));
        // Where expenses take more than there is, the draw is negative, and income pays the rest.
        let (mut spare, mut seen) = (wealth, wealth);
        if has_flows {
            spare = spare - self.before_tax(view.read(&self.date.expense));
            seen = spare.max(zero);
        }
        let draw = spare.min(zero.max(self.scaled(self.ask(rule, past, seen))));
        let mut spending = self.after_tax(draw);
        if has_flows {
            spending = zero.max(spending + income);
        }
        if Self::has(Features::BOUNDS) {
            spending = self.scaled(floor).max(self.scaled(ceiling).min(spending));
        }
        let drawn = if has_flows { (spending - income).max(zero) } else { spending };
        past.previous = self.unscaled(self.before_tax(drawn));
        Request { spending, before_drop: self.unscaled(spending) }
    }

    /// What the rule's own formula gives at this wealth.
    #[inline(always)]
    fn ask<R: SpendingRule>(&self, rule: &R, past: &mut Past<V::Real>, wealth: V::Real) -> V::Real {
        let Self { view, date, when, .. } = *self;
        let initial_wealth = view.read(&self.terms.initial_wealth);
        let mut year = outlast_spending::Year::first_on(view, initial_wealth, when.years_left);
        year.index = when.index;
        year.prepared = when.prepared;
        year.wealth = wealth;
        year.previous = past.previous;
        year.growth = past.growth;
        year.inflation = view.read(&date.inflation);
        year.cape = view.read(&date.cape);
        year.life_expectancy = view.read(&date.life_expectancy);
        rule.amounts(view, &year, &mut past.memory)
    }

    /// Nets the request with the date's cash flows, and withdraws or invests the rest.
    #[inline(always)]
    fn pay(
        &self,
        request: Request<V::Real>,
        path: &mut Path<V::Real>,
        record: impl FnOnce(Unpaid<V::Real>),
    ) -> Payment<V> {
        let (view, zero, wealth) = (self.view, self.view.all(0.0), path.wealth);
        let has_flows = Self::has(Features::CASH_FLOWS);
        let (mut income, mut expense, mut inflow) = (zero, zero, zero);
        let mut wanted = self.before_tax(request.spending);
        if has_flows {
            (income, expense) = (view.read(&self.date.income), view.read(&self.date.expense));
            inflow = view.read(&self.date.inflow);
            wanted = request.spending - inflow;
            if Self::has(Features::FLAT_TAX) {
                // Tax is due only on what is withdrawn, not on what is invested.
                wanted = wanted.max(self.before_tax(wanted));
            }
        }
        let left = wealth - wanted;
        let is_left = (wanted * DUST).below(left);
        let withdrawal = wanted.min(wealth);
        let tax = withdrawal.max(zero) * self.rates.tax;

        let (mut spending, mut spent) = (request.spending, request.before_drop);
        let mut is_unpaid = !is_left;
        path.wealth = left;
        // In most years every lane has something left, and no record of failure is touched.
        if is_unpaid.any() {
            std::hint::cold_path();
            is_unpaid = left.below(view.read(&self.terms.initial_wealth) * -TOLERANCE);
            if !self.when.is_saving {
                is_unpaid = is_unpaid | (wealth.at_most(zero) & income.at_most(zero));
            }
            let means = self.after_tax(wealth);
            let afforded = if has_flows { (means + inflow).max(zero) } else { means };
            spending = is_unpaid.select(afforded, spending);
            spent = is_unpaid.select(self.unscaled(afforded), spent);
            expense = is_unpaid.select(expense.min(withdrawal - tax + income), expense);
            path.wealth = is_left.select(left, zero);

            let (mut lacking, mut uncredited) = (view.all(1.0), spent);
            if self.rates.partial_years {
                let unpaid_share = lacking - afforded / request.spending;
                lacking = zero.below(afforded).select(unpaid_share, lacking);
                uncredited = zero;
            }
            let first_year = view.all(f64::from(self.when.index + 1));
            record(Unpaid { years: lacking, first_year, uncredited }.only(view, is_unpaid));
        }
        path.spent = path.spent + spent;
        path.lowest_spent = path.lowest_spent.min(spent);
        Payment { spending, expense, withdrawal, tax, is_unpaid }
    }

    #[inline(always)]
    const fn has(features: Features) -> bool {
        KIND & features.bits() != 0
    }

    /// What must be withdrawn to have this amount after tax.
    #[inline(always)]
    fn before_tax(&self, amount: V::Real) -> V::Real {
        if Self::has(Features::FLAT_TAX) { amount * self.rates.gross_up } else { amount }
    }

    #[inline(always)]
    fn after_tax(&self, amount: V::Real) -> V::Real {
        if Self::has(Features::FLAT_TAX) { amount * self.rates.after_tax } else { amount }
    }

    /// The share of a couple's amount that is spent on this date.
    #[inline(always)]
    fn scaled(&self, amount: V::Real) -> V::Real {
        self.if_widowed(amount, self.rates.survivor)
    }

    #[inline(always)]
    fn unscaled(&self, amount: V::Real) -> V::Real {
        self.if_widowed(amount, self.rates.per_survivor)
    }

    #[inline(always)]
    fn if_widowed(&self, amount: V::Real, factor: f64) -> V::Real {
        if !Self::has(Features::SURVIVOR) {
            return amount;
        }
        let view = self.view;
        let is_widowed = view.all(0.0).below(view.read(&self.date.widowed));
        amount * is_widowed.select(view.all(factor), view.all(1.0))
    }
}

/// A rule whose type is not known, as far as a year needs it.
pub(crate) struct AnyRule<'a>(pub &'a dyn SpendingRule);

impl SpendingRule for AnyRule<'_> {
    fn amount(&self, year: &outlast_spending::Year, memory: &mut f64) -> f64 {
        self.0.amount(year, memory)
    }

    fn basis(&self) -> Basis {
        self.0.basis()
    }
}
