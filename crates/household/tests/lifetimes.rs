//! Lifetimes against the survival curves that they are drawn from.

use outlast_household::{Error, Household, LifeTable, Mortality, Person, Timing};
use proptest::prelude::*;

fn person(age: u32, rates: &[f64]) -> Person {
    Person::new(age, &LifeTable::new(age, rates.to_vec()).unwrap()).unwrap()
}

#[test]
fn a_couples_survival_is_not_the_sum_of_two() {
    let couple = Household::couple(person(60, &[0.1; 40]), person(65, &[0.1; 40]));
    assert!((couple.survival(2) - 0.9639).abs() < 1e-12);
}

#[test]
fn a_survivor_of_k_years_sees_one_more_withdrawal_at_the_start_than_at_the_end() {
    let household = Household::single(person(90, &[0.0, 0.0, 0.0, 1.0, 0.5]));
    for (timing, years) in [(Timing::Start, 4), (Timing::End, 3)] {
        assert_eq!(household.lifetime(timing, [0.5; 2]).years(), years);
        assert_eq!(household.most_years(timing), years);
    }
}

#[test]
fn years_left_run_to_the_younger_persons_century_but_never_under_five() {
    let couple = Household::couple(person(70, &[0.1; 45]), person(62, &[0.1; 55]));
    assert_eq!([0, 1, 33, 34, 50].map(|year| couple.years_left(year)), [38, 37, 5, 5, 5]);
}

#[test]
fn cohorts_interpolate_between_decades_and_refuse_years_outside_them() {
    let table = |rate| LifeTable::new(0, vec![rate]).unwrap();
    let mortality =
        Mortality::by_year_of_birth(vec![(1950, table(0.1)), (1940, table(0.2))]).unwrap();
    assert!((mortality.cohort(1943).unwrap().death_rates()[0] - 0.17).abs() < 1e-15);
    let error = mortality.cohort(1951).unwrap_err();
    assert!(matches!(error, Error::Born { born: 1951, first: 1940, last: 1950, .. }), "{error}");
}

#[test]
fn impossible_tables_and_ages_are_refused() {
    assert_eq!(LifeTable::new(0, vec![]), Err(Error::Empty));
    assert!(LifeTable::new(0, vec![f64::NAN]).is_err());
    assert!(LifeTable::new(u32::MAX, vec![0.1; 2]).is_err());
    let table = LifeTable::new(60, vec![0.1; 2]).unwrap();
    assert!([59, 62, 63].iter().all(|age| Person::new(*age, &table).is_err()));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn drawn_lifetimes_follow_the_survival_curve(
        first in prop::collection::vec(0.0..0.6f64, 1..12),
        second in prop::collection::vec(0.0..0.6f64, 1..12),
        years in 0..12u32,
    ) {
        let couple = Household::couple(person(70, &first), person(64, &second));
        let uniforms = || (0..200).map(|i| (f64::from(i) + 0.5) / 200.0);
        let alive = uniforms()
            .flat_map(|u| uniforms().map(move |v| [u, v]))
            .filter(|draws| couple.lifetime(Timing::End, *draws).years() >= years)
            .count();
        prop_assert!((alive as f64 / 40_000.0 - couple.survival(years)).abs() <= 1.0 / 200.0);
    }
}
