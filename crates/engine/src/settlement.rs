//! One withdrawal date as a function of wealth, for solvers that follow no paths.

use outlast_simd::InstructionSet;
use outlast_spending::CashFlow;

use crate::batch::Batch;
use crate::step::{Date, State, TOLERANCE, Terms};
use crate::strategy::Strategy;
use crate::{Alive, Error, Study};

/// A strategy's cash flows on one date, by the same step that a simulation takes. See
/// [`Study::withdrawal_date`] for an example.
#[doc(hidden)]
#[derive(Debug)]
pub struct WithdrawalDate<'a> {
    strategy: &'a Strategy,
    terms: Terms,
    year: usize,
    date: Date,

    /// The years sustained by paying a year of the plan.
    per_planned_year: f64,
    /// The years sustained by each unit of a bequest, if this is the last date. It is `None` if
    /// nothing is planned, so that there are no years sustained.
    pub years_per_bequest: Option<f64>,
    /// The wealth at or below which a year ends in a shortfall.
    pub shortfall_level: f64,
}

/// What a [`WithdrawalDate`] does to a wealth.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settlement {
    /// The wealth that is left.
    pub wealth: f64,
    /// What the year adds to the unpaid years; zero if it is paid.
    pub unpaid_years: f64,
    /// What it adds to the years sustained.
    pub years_sustained: f64,
}

impl Study {
    /// A strategy's withdrawal date in a year. Both count from zero.
    ///
    /// It takes [`Settings::wealth`](crate::Settings::wealth) as wealth at retirement and inflation
    /// as constant, and tells the rule nothing of earlier years.
    ///
    /// ```
    /// # use outlast_engine::*;
    /// # use outlast_spending::{Fixed, Start};
    /// # let model = outlast_returns::Normal::new(&outlast_returns::Moments::new([("stocks", 0.05, 0.2)])?);
    /// # let (household, mix) = (outlast_household::Household::fixed(30, 65)?, Allocation::fixed(Mix::stocks(1.0)?));
    /// let spending = Fixed::new(Start::Amount(40_000.0));
    /// let study = Study::new(model, household, vec![spending.into()], vec![mix], Settings::default())?;
    /// let date = study.withdrawal_date(0, 10, Alive::Everybody)?;
    /// assert_eq!((date.settle(50_000.0).wealth, date.settle(30_000.0).unpaid_years), (10_000.0, 1.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(hidden)]
    pub fn withdrawal_date(
        &self,
        strategy: usize,
        year: u32,
        alive: Alive,
    ) -> Result<WithdrawalDate<'_>, Error> {
        crate::run::exists("strategy", strategy as u64, self.strategy_count() as u64)?;
        let (strategy, settings) = (&self.strategies[strategy], self.settings());
        crate::run::exists("year", year.into(), strategy.years.len() as u64)?;
        let lives = [alive != Alive::Second, alive != Alive::First];
        let prices = (0..settings.timing.date(year))
            .fold(1.0, |prices, _| prices * (1.0 + settings.inflation));
        let sum = |flows: &[CashFlow]| {
            let value = |flow: &CashFlow| {
                flow.value(year, prices, flow.owner.is_none_or(|owner| lives[owner]))
            };
            flows.iter().map(value).sum::<f64>() + 0.0
        };
        let expectancies =
            self.household().life_expectancies(settings.timing, year).into_iter().zip(lives);
        let date = Date {
            income: sum(&settings.incomes),
            expense: sum(&settings.expenses),
            life_expectancy: expectancies
                .filter(|(_, lives)| *lives)
                .fold(0.0, |most, (years, _)| years.max(most)),
            is_widowed: alive != Alive::Everybody,
            ..Date::default()
        };
        let (spending, rates) = (&strategy.spending, &strategy.rates);
        let opening = Batch::new(self, InstructionSet::best()).opening(0);
        let first_years = strategy.first_years();
        let terms = Terms::new(
            spending.rule(),
            spending.limits(),
            rates,
            first_years,
            &opening,
            settings.wealth,
        );
        let sustained = |wealth: f64, paid_years: f64| {
            State::new(wealth)
                .close(rates, &terms, paid_years, 1.0, date.is_widowed)
                .years_sustained
        };
        Ok(WithdrawalDate {
            strategy,
            terms,
            year: year as usize,
            date,

            per_planned_year: sustained(0.0, 1.0).max(0.0),
            years_per_bequest: Some(sustained(settings.wealth, 0.0) / settings.wealth)
                .filter(|years| *years >= 0.0),
            shortfall_level: (1.0 - settings.shortfall + TOLERANCE) * settings.wealth,
        })
    }
}

impl WithdrawalDate<'_> {
    /// Pays the date's spending and expenses from this wealth and the date's income.
    pub fn settle(&self, wealth: f64) -> Settlement {
        let mut state = State::new(wealth);
        state.withdraw(self.strategy, &self.terms, self.strategy.years[self.year], &self.date);
        Settlement {
            wealth: state.wealth,
            unpaid_years: state.unpaid_years,
            years_sustained: state.paid_years(&self.terms) * self.per_planned_year,
        }
    }
}
