//! Cases for 2026 that other people's calculators computed.
//!
//! - `us-cases.csv`: Tax-Calculator 6.8.0. Interest is part of ordinary income.
//! - `uk-cases.csv`: PolicyEngine UK 3.4.6, after the tax-free part of a withdrawal was taken off.
//! - `social-security-cases.csv`: Open Social Security. A spousal row gives only the addition.

use outlast_tax::{Claim, Filing, TaxSystem, Taxpayer, Uk, Us};
use proptest::prelude::*;

/// Each row's first cell and its numbers, with 0 for an empty cell or for text.
fn rows<const N: usize>(table: &str, count: usize) -> Vec<(&str, [f64; N])> {
    let row = |line: &'_ str| {
        Vec::from_iter(line.split(',').map(|cell| cell.parse().unwrap_or(0.0))).try_into().unwrap()
    };
    let rows = Vec::from_iter(table.lines().skip(1).map(|line| (line, row(line))));
    assert_eq!(rows.len(), count);
    rows
}

#[test]
fn us_tax_is_tax_calculators() {
    for (line, [_, age, other_age, ordinary, benefits, gains, interest, right]) in
        rows(include_str!("us-cases.csv"), 300)
    {
        let mut first = Taxpayer::aged(age as u32);
        first.other_income = ordinary - interest;
        first.social_security = benefits;
        first.gains = gains;
        first.interest = interest;
        let second = line.starts_with("joint").then(|| Taxpayer::aged(other_age as u32));
        let tax = Us::latest().tax(&Filing::new(2026, [first].into_iter().chain(second))).unwrap();
        assert!((tax - right).abs() <= 1.0, "{line}: {tax}");
    }
}

#[test]
fn uk_tax_is_policyengines() {
    for (line, [other, pension, interest, dividends, gains, left, right]) in
        rows(include_str!("uk-cases.csv"), 42)
    {
        let mut person = Taxpayer::aged(66);
        person.other_income = other;
        person.pension_withdrawal = pension;
        person.interest = interest;
        person.dividends = dividends;
        person.gains = gains;
        person.tax_free_used = 268_275.0 - left;
        let tax = Uk::latest().tax(&Filing::new(2026, [person])).unwrap();
        assert!((tax - right).abs() <= 1.0, "{line}: {tax}");
    }
}

#[test]
fn benefits_are_open_social_securitys() {
    for (line, [_, full, born, age, other_full, other_born, other_age, death_age, right]) in
        rows(include_str!("social-security-cases.csv"), 45)
    {
        let own = Claim::new(full, born as i32, (age as u32).max(62)).unwrap();
        let other = || Claim::new(other_full, other_born as i32, other_age as u32).unwrap();
        let own_age_at = |others: f64| (others + other_born - born) as u32;
        let benefit = match line.split(',').next() {
            Some("own") => own.own_benefit(),
            Some("spousal") => own.spousal_benefit(&other(), own_age_at(other_age)),
            _ => own.survivor_benefit(&other(), death_age as u32, own_age_at(death_age)),
        };
        assert!((benefit - right).abs() <= 0.01, "{line}: {benefit}");
    }
}

#[test]
fn fixed_amounts_shrink_with_prices_and_dated_ones_end() {
    let tax = |year, prices, is_uk: bool| {
        let mut person = Taxpayer::aged(70);
        person.other_income = 30_000.0;
        person.interest = if is_uk { 3_000.0 } else { 0.0 };
        let mut filing = Filing::new(year, [person]);
        filing.prices = prices;
        filing.frozen_prices = (year > 2030).then_some(1.25);
        if is_uk { Uk::latest().tax(&filing) } else { Us::latest().tax(&filing) }.unwrap()
    };
    let expected = [
        (tax(2028, 2.0, false), 0.10 * (30_000.0 - 16_100.0 - 2_050.0 - 3_000.0)),
        (tax(2029, 2.0, false), 0.10 * (30_000.0 - 16_100.0 - 2_050.0)),
        (tax(2027, 1.25, true), 0.20 * (30_000.0 - 12_570.0 / 1.25) + 0.22 * (3_000.0 - 800.0)),
        (tax(2040, 2.0, true), 0.20 * (30_000.0 - 12_570.0 / 1.25) + 0.22 * (3_000.0 - 500.0)),
    ];
    expected
        .iter()
        .for_each(|(tax, right)| assert!((tax - right).abs() < 1e-9, "{tax}, not {right}"));
}

#[test]
fn ages_and_tiers_turn_where_the_law_says() {
    let law = Us::latest();
    assert_eq!([1950, 1951, 1959, 1960].map(|born| law.required_age(born)), [72, 73, 73, 75]);
    assert_eq!([74, 75, 130].map(|age| law.required_share(1960, age)), [0.0, 1.0 / 24.6, 0.5]);
    let surcharges = [218_000.0, 218_001.0, 749_999.0, 750_000.0]
        .map(|income| law.medicare_surcharge(income, true).round());
    assert_eq!(surcharges, [0.0, 1_148.0, 6_355.0, 6_936.0]);
    assert_eq!([2027, 2028].map(|year| Uk::latest().pension_age(year)), [55, 57]);
}

#[test]
fn an_impossible_filing_is_refused() {
    let mut person = Taxpayer::aged(70);
    person.gains = f64::NAN;
    assert_eq!(Us::latest().tax(&Filing::new(2026, [person])).unwrap_err().parameter(), "gains");
    assert!(Uk::latest().tax(&Filing::new(2026, [])).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn more_us_income_costs_more_tax_but_never_all_of_itself(amounts in prop::array::uniform5(0.0..1.0f64), more in 1.0..5e3, people in 1..3usize) {
        let [other, benefits, gains, interest, size] = amounts;
        let [less, tax] = [0.0, more].map(|more| {
            let mut person = Taxpayer::aged(70);
            person.other_income = other * size * size * 5e5 + more;
            person.social_security = benefits * 5e4;
            person.gains = gains * size * 1e5;
            person.interest = interest * size * 2e4;
            Us::latest().tax(&Filing::new(2026, [person, Taxpayer::aged(66)].into_iter().take(people))).unwrap()
        });
        prop_assert!((-1e-9..0.7 * more).contains(&(tax - less)));
    }
}
