use outlast_household::Timing;
use outlast_metrics::{Outcome, SpendingOutcome};

use crate::batch::Batch;
use crate::step::{Payment, State, Terms};
use crate::strategy::Strategy;
use crate::{Alive, Settings};

/// One path under one strategy, year by year. See [`Study::trace`](crate::Study::trace) for an
/// example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ledger {
    /// The path's number, counted from zero.
    pub path: u64,
    /// The years before retirement. What is saved shows as a negative withdrawal.
    pub saving_years: Vec<LedgerYear>,
    /// The years of retirement.
    pub years: Vec<LedgerYear>,
    /// The first year's spending at initial wealth, which coverage is measured against by default.
    pub planned_spending: f64,
    /// How the path ended.
    pub outcome: Outcome,
}

/// One year of a [`Ledger`], in today's money. Both sides balance:
///
/// - `wealth_start` − `withdrawal` + `gain` − `fee` = `wealth_end`
/// - `withdrawal` − `tax` + `income` = `spending` + `expense`, in retirement
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LedgerYear {
    /// Wealth at the start of the year.
    pub wealth_start: f64,
    /// Spending, as paid.
    pub spending: f64,
    /// Income.
    pub income: f64,
    /// Expenses, as paid.
    pub expense: f64,
    /// What left the portfolio, before tax; negative if money went in.
    pub withdrawal: f64,
    /// Tax on the withdrawal.
    pub tax: f64,
    /// The share in each of the model's assets.
    pub weights: Vec<f64>,
    /// The portfolio's real return before the fee, as a fraction.
    pub portfolio_return: f64,
    /// What that return added.
    pub gain: f64,
    /// The fee.
    pub fee: f64,
    /// Wealth at the end of the year.
    pub wealth_end: f64,
    /// Whether the year's spending and expenses could not all be paid.
    pub unpaid: bool,
    /// Whether each person is alive on the withdrawal date. Without a couple both are true.
    pub alive: [bool; 2],
}

/// Follows one lane of a batch with the scalar step.
pub(crate) fn trace(
    strategy: &Strategy,
    settings: &Settings,
    batch: &Batch,
    lane: usize,
) -> Ledger {
    let (rule, rates) = (strategy.spending.rule(), &strategy.rates);
    let run_year = |year: usize,
                    weights: &[f64],
                    state: &mut State,
                    cash_flows: &dyn Fn(&mut State) -> LedgerYear| {
        let wealth_start = state.wealth;
        let [growth, after_fee] =
            [1.0, rates.after_fee].map(|after_fee| batch.growth_of(lane, year, weights, after_fee));
        let early = (settings.timing == Timing::Start).then(|| cash_flows(state));
        let invested = state.wealth;
        state.grow(after_fee);
        let (gain, fee) = (invested * growth - invested, invested * growth * settings.fee);
        let flows = early.unwrap_or_else(|| cash_flows(state));
        state.end_year();
        let (weights, portfolio_return) = (weights.to_vec(), growth - 1.0);
        LedgerYear {
            wealth_start,
            weights,
            portfolio_return,
            gain,
            fee,
            wealth_end: state.wealth,
            ..flows
        }
    };

    let mut state = State::new(settings.wealth);
    let saved = settings.saving.as_ref().map_or(0.0, |saving| saving.amount);
    let save = |state: &mut State| {
        state.wealth += saved;
        LedgerYear { withdrawal: 0.0 - saved, alive: [true; 2], ..LedgerYear::default() }
    };
    let saving_years = (0..batch.saving_years)
        .map(|year| run_year(year, strategy.weights(year), &mut state, &save))
        .collect();

    let terms = Terms::new(
        rule,
        strategy.spending.limits(),
        rates,
        strategy.first_years(),
        &batch.opening(lane),
        state.wealth,
    );
    let (mut state, lifetime) = (State::new(state.wealth), batch.lifetimes[lane]);
    let years = strategy.years[..lifetime.years() as usize].iter().map(|when| {
        let date = batch.date(&batch.dates[when.index as usize], when.index, lane);
        let year = batch.saving_years + when.index as usize;
        let weights = strategy.policy.as_ref().map_or(strategy.weights(year), |policy| {
            let alive = Alive::as_year_starts(lifetime, settings.timing, when.index);
            policy.weights(when.index + 1, alive, state.wealth / terms.initial_wealth)
        });
        run_year(year, weights, &mut state, &|state| {
            let Payment { spending, withdrawal, is_unpaid } =
                state.withdraw(strategy, &terms, *when, &date);
            let (income, tax) = (date.income, withdrawal.max(0.0) * settings.tax);
            let expense =
                if is_unpaid { date.expense.min(withdrawal - tax + income) } else { date.expense };
            let alive = lifetime.years_of_each().map(|seen| when.index < seen);
            LedgerYear {
                spending,
                income,
                expense,
                withdrawal,
                tax,
                unpaid: is_unpaid,
                alive,
                ..LedgerYear::default()
            }
        })
    });
    let years = years.collect();

    let ending = state.close(
        rates,
        &terms,
        state.paid_years(&terms),
        lifetime.years().into(),
        lifetime.years_together() < lifetime.years(),
    );
    let mut spending = SpendingOutcome::default();
    (spending.lowest, spending.mean, spending.was_cut) =
        (ending.lowest_spending, ending.mean_spending, ending.was_cut > 0.0);
    let mut outcome = Outcome::default();
    (outcome.years, outcome.unpaid_years) = (lifetime.years(), state.unpaid_years);
    outcome.failure_year = outcome.failed().then_some(state.failure_year as u32);
    outcome.years_sustained = Some(ending.years_sustained).filter(|years| *years >= 0.0);
    (outcome.bequest, outcome.shortfall) = (ending.bequest, ending.shortfall > 0.0);
    outcome.spending = (!strategy.is_steady).then_some(spending);
    Ledger {
        path: batch.paths()[lane],
        saving_years,
        years,
        planned_spending: terms.planned,
        outcome,
    }
}
