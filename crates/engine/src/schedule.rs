//! All that a withdrawal date brings which does not depend on wealth or on the strategy.

use outlast_household::{Household, Timing};
use outlast_returns::Scenarios;
use outlast_simd::{LANES, Lanes, max};
use outlast_spending::Needs;

use crate::Settings;
use crate::cash_flows::{IMMORTAL, Levels, Seen, Sums};

/// One withdrawal date, for each path of a batch.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Date {
    pub flows: Sums,
    /// 1 once one of a couple has died, and until then 0.
    pub widowed: Lanes,
    pub inflation: Lanes,
    pub cape: Lanes,
    pub life_expectancy: Lanes,
}

/// The dates of a batch's whole time line.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub saving: Vec<Date>,
    /// The first date as it is planned at retirement: with everybody alive, at that day's prices.
    pub opening: Box<Date>,
    pub retired: Vec<Date>,
    levels: Levels,
}

impl Schedule {
    /// With room for `years` of retirement, which [`fill`](Self::fill) works out.
    pub fn new(household: &Household, settings: &Settings, years: usize) -> Self {
        let (mut saving, mut opening) = (Date::default(), Box::<Date>::default());
        saving.flows.inflow = [settings.saved(); LANES];
        opening.set_life_expectancy(household, settings, 0, &IMMORTAL);
        Self {
            saving: vec![saving; settings.saving_years()],
            opening,
            retired: vec![Date::default(); years],
            levels: Levels::new(settings),
        }
    }

    /// Works out the years that `scenarios` holds.
    #[inline(always)]
    pub fn fill(
        &mut self,
        household: &Household,
        settings: &Settings,
        needs: Needs,
        scenarios: &Scenarios,
        seen: &Seen,
    ) {
        let saving_years = self.saving.len();
        for (year, date) in (0u32..).zip(&mut self.retired[..scenarios.years() - saving_years]) {
            let last_year = settings.timing.date(year).checked_sub(1);
            if let Some(inflation) =
                last_year.and_then(|last| scenarios.inflation(saving_years + last as usize))
            {
                date.inflation = *inflation;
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
        }
        self.opening.cape = self.retired[0].cape;
        if settings.cash_flows().next().is_some() {
            self.fill_cash_flows(settings, scenarios, seen);
        }
    }

    #[inline(always)]
    fn fill_cash_flows(&mut self, settings: &Settings, scenarios: &Scenarios, seen: &Seen) {
        let Self { saving, opening, retired, levels } = self;
        let saving_years = saving.len() as i64;
        let from_today = settings.saving.as_ref().is_some_and(|saving| saving.prices_from_today);
        let first_eroding = if from_today { 0 } else { saving_years };
        let is_late = settings.timing == Timing::End;
        levels.reset();
        for (year, date) in (0..scenarios.years() as i64).zip(saving.iter_mut().chain(retired)) {
            let (index, last_year) = (year - saving_years, year - i64::from(!is_late));
            if index == 0 && is_late {
                opening.flows = levels.sums(settings, 0, 0.0, &IMMORTAL);
            }
            let counts = last_year >= first_eroding;
            levels.advance(
                settings,
                index,
                counts.then(|| scenarios.inflation(last_year as usize)).flatten(),
            );
            if index == 0 && !is_late {
                opening.flows = levels.sums(settings, 0, 0.0, &IMMORTAL);
            }
            let saved = if index < 0 { settings.saved() } else { 0.0 };
            date.flows = levels.sums(settings, index, saved, seen);
        }
    }
}

impl Date {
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
