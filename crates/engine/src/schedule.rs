//! All that a withdrawal date brings which does not depend on wealth or on the strategy.

use outlast_household::{Household, Timing};
use outlast_returns::Scenarios;
use outlast_simd::real::View;
use outlast_simd::{Aligned, LANES, Lanes, max};
use outlast_spending::{Features, Needs};
use outlast_tax::System;

use crate::Settings;
use crate::benefits::Benefits;
use crate::cash_flows::{IMMORTAL, Levels, Seen, Sums};
use crate::purchases::{Contract, Unit};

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
    pub fiscal: Fiscal,
    /// What has been spent on annuities. Only a path's own copy of the date has any.
    pub annuitised: Lanes,
    pub annuities: Vec<Unit>,
    /// If a rule looks ahead: the present worth of each income, each expense and each step of the
    /// benefits. A path's own copy goes on with each annuity's income and its future cost.
    pub worths: Vec<Aligned<Lanes>>,
}

/// What the accounts need to know of a date.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Fiscal {
    /// 1 for somebody who is alive, and otherwise 0.
    pub alive: [Lanes; 2],
    /// The price level, and what it was when the law's freeze ended.
    pub prices: Lanes,
    pub frozen_prices: Lanes,
    /// Each person's taxed income.
    pub taxed: [Lanes; 2],
    pub social_security: Lanes,
}

/// The dates of a batch's whole time line.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub saving: Vec<Date>,
    /// The first date as it is planned at retirement: with everybody alive, at that day's prices.
    pub opening: Box<Date>,
    pub retired: Vec<Date>,
    levels: Levels,
    benefits: Option<Benefits>,
    contracts: Vec<Contract>,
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
            benefits: Benefits::new(household, settings),
            contracts: settings
                .annuities
                .iter()
                .map(|annuity| Contract::new(*annuity, settings))
                .collect(),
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
        if settings.features().contains(Features::CASH_FLOWS) {
            self.fill_cash_flows(household, settings, needs, scenarios, seen);
        }
    }

    #[inline(always)]
    fn fill_cash_flows(
        &mut self,
        household: &Household,
        settings: &Settings,
        needs: Needs,
        scenarios: &Scenarios,
        seen: &Seen,
    ) {
        let Self { saving, opening, retired, levels, benefits, contracts } = self;
        let saving_years = saving.len() as i64;
        let from_today = settings.saving.as_ref().is_some_and(|saving| saving.prices_from_today);
        let first_eroding = if from_today { 0 } else { saving_years };
        let (is_late, saved) = (settings.timing == Timing::End, settings.saved());
        let last_frozen = match (&settings.taxation.system, settings.first_calendar_year(household))
        {
            (Some(System::Uk(law)), Some(first)) => i64::from(law.frozen_through()) - first,
            _ => i64::MIN,
        };
        levels.reset();
        benefits.iter_mut().for_each(|benefits| benefits.meet(seen));
        let steps = needs.future.then(|| benefits.iter().flat_map(Benefits::steps).collect());
        let mut sources = Sources {
            household,
            settings,
            levels,
            benefits,
            contracts,
            steps,
            frozen_prices: [1.0; LANES],
        };
        for (year, date) in (0..scenarios.years() as i64).zip(saving.iter_mut().chain(retired)) {
            let (index, last_year) = (year - saving_years, year - i64::from(!is_late));
            if index == 0 && is_late {
                sources.fill(opening, 0, 0.0, None);
            }
            let counts = last_year >= first_eroding;
            sources.levels.advance(
                settings,
                index,
                counts.then(|| scenarios.inflation(last_year as usize)).flatten(),
            );
            if let Ok(index) = u32::try_from(index) {
                sources
                    .contracts
                    .iter_mut()
                    .for_each(|contract| contract.advance(index, &date.inflation));
            }
            if index <= last_frozen {
                sources.frozen_prices = sources.levels.prices;
            }
            if index == 0 && !is_late {
                sources.fill(opening, 0, 0.0, None);
            }
            sources.fill(date, index, if index < 0 { saved } else { 0.0 }, Some(seen));
        }
    }
}

/// All that pays or costs, as it stands on the date that has been reached.
struct Sources<'a> {
    household: &'a Household,
    settings: &'a Settings,
    levels: &'a mut Levels,
    benefits: &'a Option<Benefits>,
    contracts: &'a mut [Contract],
    /// Those of the benefits, if a rule looks ahead.
    steps: Option<Vec<f64>>,
    frozen_prices: Lanes,
}

impl Sources<'_> {
    /// Without `seen`, everybody is alive.
    #[inline(always)]
    fn fill(
        &self,
        Date { flows, fiscal, annuities, worths, .. }: &mut Date,
        index: i64,
        saved: f64,
        seen: Option<&Seen>,
    ) {
        let (is_opening, seen) = (seen.is_none(), seen.unwrap_or(&IMMORTAL));
        *flows = self.levels.sums(self.settings, index, saved, seen);
        if let Some(benefits) = self.benefits {
            fiscal.social_security = benefits.add_to(flows, index, is_opening);
        }
        if let Some(steps) = &self.steps {
            worths.clear();
            self.levels.worths(self.settings, index, seen, worths);
            if let Some(benefits) = self.benefits {
                benefits.worths(steps, index, is_opening, worths);
            }
        }
        if self.settings.accounts.is_empty() && self.contracts.is_empty() {
            return;
        }
        for person in 0..self.household.people().len().max(1) {
            for lane in 0..LANES {
                fiscal.alive[person][lane] =
                    if (index as f64) < seen[person][lane] { 1.0 } else { 0.0 };
            }
        }
        annuities.clear();
        for contract in self.contracts.iter().filter(|_| index >= 0) {
            annuities.push(contract.unit(index as u32, seen, &fiscal.alive));
        }
        fiscal.prices = self.levels.prices;
        fiscal.frozen_prices = self.frozen_prices;
        fiscal.taxed = self.levels.taxed(self.settings, index, seen, &fiscal.alive);
    }
}

impl Date {
    /// Takes the rows that a year reads from another date, in some lanes.
    #[inline(always)]
    pub fn copy<V: View>(&mut self, view: V, other: &Self) {
        let Self {
            flows,
            widowed,
            inflation,
            cape,
            life_expectancy,
            fiscal,
            annuitised: _,
            annuities: _,
            worths,
        } = other;
        let Sums { inflow, income, expense, regular, charge, lasting, bridge } = flows;
        let Fiscal { alive, prices, frozen_prices, taxed, social_security } = fiscal;
        macro_rules! copy {
($to:expr => $($row:ident),*) => { $(view.write(view.read($row), &mut $to.$row);)* };
}
        copy!(self => widowed, inflation, cape, life_expectancy);
        copy!(self.flows => inflow, income, expense, regular, charge, lasting, bridge);
        copy!(self.fiscal => prices, frozen_prices, social_security);
        for person in 0..2 {
            view.write(view.read(&alive[person]), &mut self.fiscal.alive[person]);
            view.write(view.read(&taxed[person]), &mut self.fiscal.taxed[person]);
        }
        for (own, worth) in self.worths.iter_mut().zip(worths) {
            view.write(view.read(worth), own);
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
