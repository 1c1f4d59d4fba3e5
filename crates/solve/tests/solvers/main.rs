//! The searches against plain grids, the recursion against closed forms and the simulation, and
//! intervals against the recursion.

mod certainty;
mod recursion;
mod searches;

use outlast_engine::{Allocation, Mix, Settings, Spending, Study};
use outlast_household::{Household, Person, Sex, Timing};
use outlast_returns::{Lognormal, Moments, ReturnModel};
use outlast_spending::{Fixed, Start};
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Smith and Gould's.
fn moments() -> Moments {
    let assets = [("stocks", 0.092, 0.204), ("bonds", 0.028, 0.104)];
    Moments::new(assets).unwrap().correlated(0.2).unwrap()
}

fn lognormal() -> Lognormal {
    Lognormal::new(&moments()).unwrap()
}

fn person(sex: Sex, age: u32) -> Person {
    let table = outlast_data::mortality("ssa-cohort", sex).unwrap().cohort(1940).unwrap();
    Person::new(age, &table).unwrap()
}

fn couple(age: u32) -> Household {
    Household::couple(person(Sex::Male, age), person(Sex::Female, age))
}

fn years(years: u32) -> Household {
    Household::fixed(years, 65).unwrap()
}

fn fixed(rate: f64) -> Spending {
    Fixed::new(Start::Rate(rate)).into()
}

fn mixes(stocks: impl IntoIterator<Item = f64>) -> Vec<Allocation> {
    stocks.into_iter().map(|stocks| Allocation::fixed(Mix::stocks(stocks).unwrap())).collect()
}

fn settings(timing: Timing, paths: u64, seed: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.timing, settings.paths, settings.seed) = (timing, paths, seed);
    settings
}

fn study(
    model: impl ReturnModel + 'static,
    household: Household,
    spending: Spending,
    stocks: &[f64],
    settings: Settings,
) -> Study {
    Study::new(model, household, vec![spending], mixes(stocks.iter().copied()), settings).unwrap()
}

/// The study with other allocations.
fn holding(study: &Study, allocations: Vec<Allocation>) -> Study {
    study.varied(study.spending().to_vec(), allocations, study.settings().clone()).unwrap()
}
