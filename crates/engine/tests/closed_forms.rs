//! Simulation against answers that are known without it.

use outlast_engine::*;
use outlast_household::{Household, LifeTable, Person, Timing};
use outlast_metrics::{Metric, Scores};
use outlast_returns::{Lognormal, Moments, Random, ReturnModel, Scenarios};
use outlast_spending::{Fixed, Percent, SpendingRule, Start, Year};
use statrs::distribution::{ContinuousCDF, LogNormal};

fn run(
    model: impl ReturnModel + 'static,
    household: Household,
    spending: Spending,
    timing: Timing,
) -> Result<Scores, Error> {
    let mut settings = Settings::default();
    (settings.paths, settings.timing) = (200_000, timing);
    let stocks = vec![Allocation::fixed(Mix::stocks(1.0)?)];
    Ok(Study::new(model, household, vec![spending], stocks, settings)?
        .run(&Control::default())?
        .remove(0))
}

fn stocks(mean: f64, sd: f64) -> Lognormal {
    Lognormal::new(&Moments::new([("stocks", mean, sd)]).unwrap()).unwrap()
}

/// The distribution of growth over `years` at a mean of 7% and an SD of 20%.
fn growth(years: f64) -> LogNormal {
    let variance = (1.0 + (0.2f64 / 1.07).powi(2)).ln();
    LogNormal::new(years * (1.07f64.ln() - variance / 2.0), (years * variance).sqrt()).unwrap()
}

#[track_caller]
fn assert_within_four_errors(scores: &Scores, metric: Metric, exact: f64) {
    let (ours, error) = (scores.get(metric).unwrap(), scores.standard_error_of(metric).unwrap());
    assert!(
        (ours - exact).abs() < 4.0 * error && error < 0.02 * exact,
        "{ours} ± {error}, not {exact}"
    );
}

#[test]
fn two_withdrawals_fail_when_one_years_growth_cannot_pay_the_second() {
    let spending = Fixed::new(Start::Rate(0.45)).into();
    let scores =
        run(stocks(0.07, 0.2), Household::fixed(2, 65).unwrap(), spending, Timing::Start).unwrap();
    assert_within_four_errors(&scores, Metric::FailureRate, growth(1.0).cdf(0.45 / 0.55));
}

#[test]
fn a_percentage_rule_leaves_a_lognormal_bequest() {
    let scores = run(
        stocks(0.07, 0.2),
        Household::fixed(30, 65).unwrap(),
        Percent::new(0.04).into(),
        Timing::Start,
    )
    .unwrap();
    assert_within_four_errors(
        &scores,
        Metric::MedianBequest,
        1e6 * 0.96f64.powi(30) * growth(30.0).inverse_cdf(0.5),
    );
    assert_eq!(scores.failure_rate, 0.0);
}

#[test]
fn with_no_returns_a_couple_fails_if_one_lives_to_the_eleventh_withdrawal() {
    let table = LifeTable::new(60, vec![0.1; 60]).unwrap();
    let couple =
        Household::couple(Person::new(60, &table).unwrap(), Person::new(65, &table).unwrap());
    let mut limits = outlast_spending::Limits::default();
    limits.survivor_drop = 0.0;
    for (timing, years) in [(Timing::Start, 10), (Timing::End, 11)] {
        let spending = Spending::from(Fixed::new(Start::Rate(0.1))).with_limits(limits);
        let scores = run(stocks(0.0, 0.0), couple.clone(), spending, timing).unwrap();
        assert_within_four_errors(
            &scores,
            Metric::FailureRate,
            1.0 - (1.0 - 0.9f64.powi(years)).powi(2),
        );
    }
}

struct Broken(Vec<String>);

impl ReturnModel for Broken {
    fn assets(&self) -> &[String] {
        &self.0
    }

    fn draw(&self, _: &mut Random, scenarios: &mut Scenarios) {
        scenarios.returns_mut(3, 0)[5] = f64::NAN;
    }
}

impl SpendingRule for Broken {
    fn amount(&self, _: &Year, _: &mut f64) -> f64 {
        f64::NAN
    }
}

#[test]
fn a_nan_from_a_users_model_or_rule_is_an_error() {
    let (household, broken) = (Household::fixed(30, 65).unwrap(), || Broken(vec!["stocks".into()]));
    assert_eq!(
        run(broken(), household.clone(), Percent::new(0.04).into(), Timing::Start),
        Err(Error::NotFinite)
    );
    assert!(run(stocks(0.0, 0.0), household, Spending::custom(broken()), Timing::Start).is_err());
}
