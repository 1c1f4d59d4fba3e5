//! The branches of each rule that its documented example does not reach, worked by hand.

use outlast_spending::*;

/// The second year of a retirement that began with 1,000 and spent 50.
fn second_year(wealth: f64, growth: f64, inflation: f64) -> Year {
    let mut year = Year::first(1_000.0, 29);
    (year.index, year.previous, year.wealth, year.growth, year.inflation) =
        (1, 50.0, wealth, growth, inflation);
    year
}

#[track_caller]
fn assert_spends(rule: &impl SpendingRule, year: Year, expected: f64) {
    let amount = rule.amount(&year, &mut 0.0);
    assert!((amount - expected).abs() < 1e-9, "{amount}, not {expected}");
}

#[test]
fn guardrails_freeze_only_after_a_nominal_loss_at_a_high_rate() {
    let rule = Guardrails::new(Start::Rate(0.05));
    assert_spends(&rule, second_year(900.0, 0.9, 0.04), 50.0 / 1.04);
    assert_spends(&rule, second_year(900.0, 0.98, 0.04), 50.0);
    assert_spends(&rule, second_year(1_100.0, 0.9, 0.04), 50.0);
    assert_spends(&rule, second_year(900.0, 0.9, -0.04), 50.0);
}

#[test]
fn guardrails_cut_after_the_freeze_but_not_in_the_final_years() {
    let rule = Guardrails::new(Start::Rate(0.05));
    assert_spends(&rule, second_year(700.0, 0.7, 0.04), 45.0 / 1.04);
    assert_spends(&rule, second_year(1_300.0, 1.3, 0.04), 55.0);
    let mut late = second_year(700.0, 1.0, 0.0);
    late.years_left = 15;
    assert_spends(&rule, late, 50.0);
}

#[test]
fn the_ratchet_raises_once_in_three_years() {
    let (rule, mut year, mut memory) =
        (Ratchet::new(Start::Rate(0.05)), second_year(2_000.0, 1.0, 0.0), 0.0);
    let raised = (1..8).filter(|index| {
        year.index = *index;
        rule.amount(&year, &mut memory) > year.previous
    });
    assert_eq!(raised.collect::<Vec<_>>(), [1, 4, 7]);
}

#[test]
fn smoothed_draws_stay_near_the_last_one() {
    assert_spends(&Vanguard::new(0.05), second_year(500.0, 0.5, 0.0), 48.75);
    assert_spends(&Vanguard::new(0.05), second_year(1_020.0, 1.0, 0.0), 51.0);
    assert_spends(&Clyatt::new(0.05), second_year(500.0, 0.5, 0.25), 38.0);
    assert_spends(&Clyatt::new(0.05), second_year(2_000.0, 2.0, 0.25), 100.0);
}

#[test]
fn vpw_divides_by_an_annuity_due() {
    let discount = 1.0 / 1.0376f64;
    assert!(
        (Vpw::default().prepare(35, 0.6) - (1.0 - discount.powi(35)) / (1.0 - discount)).abs()
            < 1e-12
    );
}

#[test]
fn a_cash_flow_is_paid_from_its_first_year_to_its_last() {
    let mut flow = CashFlow::new(10.0);
    (flow.first_year, flow.last_year, flow.survivor_share) = (2, Some(3), 0.5);
    assert_eq!([0, 1, 2, 3].map(|index| flow.value(index, 2.0, true)), [0.0, 10.0, 10.0, 0.0]);
    assert_eq!(flow.value(1, 2.0, false), 5.0);
}
