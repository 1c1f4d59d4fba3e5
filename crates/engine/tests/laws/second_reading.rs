//! The manual's year, read a second time in plain scalar code. The kernels and the ledger share one
//! year, so only this can see a fault in it.

use outlast_engine::{Ledger, Study};
use outlast_household::Timing;
use outlast_returns::{Random, ReturnModel, Scenarios};
use outlast_spending::{Basis, CashFlow, Year};

/// Markets that are a known function of the path and the year.
pub struct Known(pub Vec<String>);

fn wave(path: u64, year: usize, pace: f64) -> f64 {
    (pace * (year as f64 + 0.37) * (path as f64 + 1.9)).sin()
}

fn real_return(path: u64, year: usize, asset: usize) -> f64 {
    0.03 + 0.3 / (1 + asset) as f64 * wave(path, year, 1.3 + asset as f64)
}

fn inflation(path: u64, year: usize) -> f64 {
    0.03 + 0.06 * wave(path, year, 0.4)
}

fn cape(path: u64, year: usize) -> f64 {
    20.0 + 12.0 * wave(path, year, 0.3)
}

impl ReturnModel for Known {
    fn assets(&self) -> &[String] {
        &self.0
    }

    fn has_cape(&self) -> bool {
        true
    }

    fn draw(&self, _: &mut Random, scenarios: &mut Scenarios) {
        let paths = *scenarios.paths();
        for year in 0..scenarios.years() {
            for asset in 0..self.0.len() {
                *scenarios.returns_mut(year, asset) =
                    paths.map(|path| real_return(path, year, asset));
            }
            if let Some(row) = scenarios.inflation_mut(year) {
                *row = paths.map(|path| inflation(path, year));
            }
            if let Some(row) = scenarios.cape_mut(year) {
                *row = paths.map(|path| cape(path, year));
            }
        }
    }
}

/// Works out a ledger of the first strategy again, from nothing but its weights and who is alive.
pub fn check(study: &Study, ledger: &Ledger) {
    let (settings, household, path) = (study.settings(), study.household(), ledger.path);
    let (rule, limits) = (study.spending()[0].rule(), study.spending()[0].limits());
    let (is_late, kept) = (settings.timing == Timing::End, 1.0 - settings.tax);
    let growth = |year: usize, weights: &[f64]| {
        let terms = weights.iter().enumerate();
        let mean: f64 = terms.map(|(asset, share)| share * real_return(path, year, asset)).sum();
        (1.0 + mean) * (1.0 - settings.fee)
    };
    let same = |ours: f64, theirs: f64, what: &str| {
        let is_close = (ours - theirs).abs() <= 1e-9 * ours.abs().max(1e3);
        assert!(is_close, "{what}: {ours} against {theirs} in {ledger:#?}");
    };

    let (mut wealth, saving_years) = (settings.wealth, ledger.saving_years.len());
    for (year, row) in ledger.saving_years.iter().enumerate() {
        let (saved, growth) =
            (settings.saving.as_ref().unwrap().amount, growth(year, &row.weights));
        wealth = if is_late { wealth * growth + saved } else { (wealth + saved) * growth };
    }

    let sum = |flows: &[CashFlow], index: u32, prices: f64, alive: [bool; 2]| -> f64 {
        let value = |flow: &CashFlow| {
            let is_due =
                (flow.first_year..=flow.last_year.unwrap_or(u32::MAX)).contains(&(index + 1));
            let is_whole = flow.owner.is_none_or(|owner| alive[owner]);
            let share = f64::from(is_due) * if is_whole { 1.0 } else { flow.survivor_share };
            share * flow.amount / if flow.indexed { 1.0 } else { prices }
        };
        flows.iter().map(value).sum()
    };
    // Gives spending, and leaves the rule's memory of it in `year`.
    let ask = |year: &mut Year, memory: &mut f64, stocks, prices, alive, (floor, ceiling)| {
        let [income, expense] = [&settings.incomes, &settings.expenses]
            .map(|flows| sum(flows, year.index, prices, alive));
        let drop = if alive == [true; 2] { 1.0 } else { 1.0 - limits.survivor_drop };
        year.years_left = household.years_left(year.index);
        year.prepared = rule.prepare(year.years_left, stocks);
        year.cape = cape(path, saving_years + year.index as usize);
        let lives = household.life_expectancies(settings.timing, year.index);
        year.life_expectancy = (lives[0] * f64::from(alive[0])).max(lives[1] * f64::from(alive[1]));
        if rule.basis() == Basis::Total {
            year.previous = rule.amount(year, memory).min(ceiling).max(floor);
            return year.previous * drop;
        }
        let spare = year.wealth - expense / kept;
        year.wealth = spare.max(0.0);
        let draw = (rule.amount(year, memory) * drop).max(0.0).min(spare);
        let spending = (draw * kept + income).min(ceiling * drop).max(floor * drop);
        year.previous = (spending - income).max(0.0) / kept / drop;
        spending
    };
    let initial = wealth;
    let first = |stocks| {
        ask(&mut Year::first(initial, 0), &mut 0.0, stocks, 1.0, [true; 2], (0.0, f64::INFINITY))
    };
    let (floor, ceiling) = limits.range(first(0.6));
    let planned = first(0.6).min(ceiling).max(floor);
    same(planned, ledger.planned_spending, "planned spending");

    let range = limits.range(first(study.allocations()[0].share("stocks", 1)));
    let yardstick = settings.target.unwrap_or(planned);
    let (mut year, mut memory, mut prices) = (Year::first(initial, 0), 0.0, 1.0);
    let (mut unpaid, mut sustained, mut drop, mut lowest) = (0.0, 0.0, 1.0, f64::INFINITY);
    for (index, row) in ledger.years.iter().enumerate() {
        let growth = growth(saving_years + index, &row.weights);
        if is_late {
            (wealth, year.growth) = (wealth * growth, growth);
        }
        if let Some(last) = (index + usize::from(is_late)).checked_sub(1) {
            year.inflation = inflation(path, saving_years + last);
            prices *= 1.0 + year.inflation;
        }
        (year.index, year.wealth) = (index as u32, wealth);
        let asked = ask(&mut year, &mut memory, row.weights[0], prices, row.alive, range);
        let [income, expense] = [&settings.incomes, &settings.expenses]
            .map(|flows| sum(flows, year.index, prices, row.alive));
        let net = asked + expense - income;
        let left = wealth - if net > 0.0 { net / kept } else { net };
        let is_unpaid = left < -1e-9 * initial || (wealth <= 0.0 && income <= 0.0);
        let spending = if is_unpaid { (wealth * kept + income - expense).max(0.0) } else { asked };
        drop = if row.alive == [true; 2] { 1.0 } else { 1.0 - limits.survivor_drop };
        if !is_unpaid || settings.partial_years {
            sustained += spending / drop / yardstick;
        }
        if is_unpaid {
            unpaid +=
                1.0 - if settings.partial_years && asked > 0.0 { spending / asked } else { 0.0 };
        }
        wealth = if left > 1e-12 * wealth { left } else { 0.0 };
        if !is_late {
            (wealth, year.growth) = (wealth * growth, growth);
        }
        lowest = lowest.min(wealth);
        same(spending, row.spending, "spending");
        same(wealth, row.wealth_end, "wealth");
    }
    let outcome = ledger.outcome;
    same(1e3 * unpaid, 1e3 * outcome.unpaid_years, "unpaid years");
    sustained += wealth / drop / yardstick;
    same(1e3 * sustained, 1e3 * outcome.years_sustained.unwrap(), "years sustained");
    assert_eq!(outcome.shortfall, lowest <= (1.0 - settings.shortfall) * initial);
}
