//! All that a withdrawal date brings which does not depend on wealth or on the strategy.

use outlast_household::Household;
use outlast_returns::Scenarios;
use outlast_simd::{LANES, Lanes, max};
use outlast_spending::{CashFlow, Needs};

use crate::Settings;

/// One withdrawal date, for each path of a batch.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Date {
    /// Income and saving, less expenses.
    pub inflow: Lanes,
    pub income: Lanes,
    pub expense: Lanes,
    /// 1 once one of a couple has died, and until then 0.
    pub widowed: Lanes,
    pub inflation: Lanes,
    pub cape: Lanes,
    pub life_expectancy: Lanes,
}

/// For each person and lane, the dates of retirement that they live to see.
pub(crate) type Seen = [Lanes; 2];

/// Nobody ever dies.
pub(crate) const IMMORTAL: Seen = [[f64::INFINITY; LANES]; 2];

/// The dates of a batch's whole time line.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub saving: Vec<Date>,
    /// The first date as it is planned at retirement: with everybody alive, at that day's prices.
    pub opening: Box<Date>,
    pub retired: Vec<Date>,
}

impl Schedule {
    /// With room for `years` of retirement, which [`fill`](Self::fill) works out.
    pub fn new(household: &Household, settings: &Settings, years: usize) -> Self {
        let saved = settings.saving.as_ref().map_or(0.0, |saving| saving.amount);
        let saving = Date { inflow: [saved; LANES], ..Date::default() };
        let mut opening = Box::<Date>::default();
        opening.set_cash_flows(settings, 0, &[1.0; LANES], &IMMORTAL);
        opening.set_life_expectancy(household, settings, 0, &IMMORTAL);
        Self {
            saving: vec![saving; settings.saving_years()],
            opening,
            retired: vec![Date::default(); years],
        }
    }

    /// Works out the years of retirement that `scenarios` holds.
    #[inline(always)]
    pub fn fill(
        &mut self,
        household: &Household,
        settings: &Settings,
        needs: Needs,
        scenarios: &Scenarios,
        seen: &Seen,
    ) {
        let (saving_years, mut prices) = (self.saving.len(), [1.0; LANES]);
        let has_flows = settings.cash_flows().next().is_some();
        for (year, date) in (0u32..).zip(&mut self.retired[..scenarios.years() - saving_years]) {
            let last_year = settings.timing.date(year).checked_sub(1);
            if let Some(inflation) =
                last_year.and_then(|last| scenarios.inflation(saving_years + last as usize))
            {
                date.inflation = *inflation;
                for lane in 0..LANES {
                    prices[lane] *= 1.0 + inflation[lane];
                }
            }
            if let Some(cape) = scenarios.cape(saving_years + year as usize) {
                date.cape = *cape;
            }
            if household.people().len() == 2 {
                for lane in 0..LANES {
                    let is_together = lives(seen[0][lane], year) & lives(seen[1][lane], year);
                    date.widowed[lane] = if is_together { 0.0 } else { 1.0 };
                }
            }
            if needs.life_expectancy {
                date.set_life_expectancy(household, settings, year, seen);
            }
            if has_flows {
                date.set_cash_flows(settings, year, &prices, seen);
            }
        }
        self.opening.cape = self.retired[0].cape;
    }
}

impl Date {
    #[inline(always)]
    fn set_cash_flows(&mut self, settings: &Settings, year: u32, prices: &Lanes, seen: &Seen) {
        self.income = sum_of(&settings.incomes, year, prices, seen);
        self.expense = sum_of(&settings.expenses, year, prices, seen);
        for lane in 0..LANES {
            self.inflow[lane] = self.income[lane] - self.expense[lane];
        }
    }

    #[inline(always)]
    fn set_life_expectancy(
        &mut self,
        household: &Household,
        settings: &Settings,
        year: u32,
        seen: &Seen,
    ) {
        let [first, second] = household.life_expectancies(settings.timing, year);
        let if_alive = |seen: f64, years: f64| if lives(seen, year) { years } else { 0.0 };
        for lane in 0..LANES {
            self.life_expectancy[lane] =
                max(if_alive(seen[0][lane], first), if_alive(seen[1][lane], second));
        }
    }
}

#[inline(always)]
fn lives(seen: f64, year: u32) -> bool {
    f64::from(year) < seen
}

#[inline(always)]
fn sum_of(flows: &[CashFlow], year: u32, prices: &Lanes, seen: &Seen) -> Lanes {
    let mut sum = [0.0; LANES];
    for flow in flows.iter().filter(|flow| flow.is_paid_in(year)) {
        let seen = flow.owner.map_or(&IMMORTAL[0], |owner| &seen[owner]);
        for lane in 0..LANES {
            sum[lane] += flow.value(year, prices[lane], lives(seen[lane], year))
        }
    }
    sum
}
