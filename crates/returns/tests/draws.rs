//! Each model's draws against the distribution that it claims.

use outlast_returns::*;
use proptest::prelude::*;
use statrs::distribution::{self, ContinuousCDF};
use statrs::statistics::Statistics as _;

/// `[year][asset][path]`.
fn sample(model: &dyn ReturnModel, years: usize, batches: u64) -> Vec<Vec<Vec<f64>>> {
    let assets = model.assets().len();
    let (mut scenarios, mut all) =
        (Scenarios::new(assets, years), vec![vec![Vec::new(); assets]; years]);
    for batch in 0..batches {
        model.draw(&mut Random::new(7, batch), &mut scenarios);
        for (year, asset) in (0..years * assets).map(|row| (row / assets, row % assets)) {
            all[year][asset].extend(scenarios.returns(year, asset));
        }
    }
    all
}

/// The Kolmogorov-Smirnov test, at a significance of 0.1%.
#[track_caller]
fn assert_follows(values: impl IntoIterator<Item = f64>, exact: impl ContinuousCDF<f64, f64>) {
    let mut ranks: Vec<f64> = values.into_iter().map(|value| exact.cdf(value)).collect();
    ranks.sort_by(f64::total_cmp);
    let count = ranks.len() as f64;
    let gaps = ranks
        .iter()
        .enumerate()
        .map(|(place, rank)| (rank - (place as f64 + 0.5) / count).abs() + 0.5 / count);
    let distance = gaps.fold(0.0, f64::max);
    assert!(distance * count.sqrt() < 1.95, "distance {distance} over {count} draws");
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    a.covariance(b) / (a.std_dev() * b.std_dev())
}

fn three_assets() -> Moments {
    let moments =
        Moments::new([("stocks", 0.092, 0.204), ("bonds", 0.028, 0.104), ("gold", 0.01, 0.3)])
            .unwrap();
    moments
        .with_correlations(&[vec![1.0, 0.2, -0.4], vec![0.2, 1.0, 0.5], vec![-0.4, 0.5, 1.0]])
        .unwrap()
}

fn waves(years: i32) -> History {
    let wave = |mean: f64, size: f64, pace: f64| {
        (0..years).map(move |year| mean + size * (pace * f64::from(year)).sin())
    };
    let bonds: Vec<f64> =
        wave(0.02, 0.1, 0.7).zip(wave(0.0, 0.05, 1.3)).map(|(own, shared)| own + shared).collect();
    History::new(1900, [("stocks", wave(0.07, 0.25, 1.3).collect()), ("bonds", bonds)]).unwrap()
}

/// A history whose stock return, in thousandths, is its row plus `first`.
fn numbered(first: i32, years: i32) -> History {
    History::new(1900, [("stocks", (first..first + years).map(|row| f64::from(row) / 1e3))])
        .unwrap()
}

fn row(value: f64) -> i32 {
    (value * 1e3).round() as i32
}

#[test]
fn each_parametric_model_has_its_marginal_distribution() {
    let moments = three_assets();
    let models: [&dyn ReturnModel; 3] = [
        &Lognormal::new(&moments).unwrap(),
        &Normal::new(&moments),
        &StudentT::new(&moments, 5.0).unwrap(),
    ];
    let [lognormal, normal, student] = models.map(|model| sample(model, 2, 3_000).remove(1));
    for (asset, (mean, sd)) in moments.means().iter().zip(moments.sds()).enumerate() {
        let variance = (1.0 + (sd / (1.0 + mean)).powi(2)).ln();
        let growth =
            distribution::LogNormal::new((1.0 + mean).ln() - variance / 2.0, variance.sqrt())
                .unwrap();
        assert_follows(lognormal[asset].iter().map(|value| 1.0 + value), growth);
        assert_follows(normal[asset].clone(), distribution::Normal::new(*mean, *sd).unwrap());
        assert_follows(
            student[asset].clone(),
            distribution::StudentsT::new(*mean, sd * 0.6f64.sqrt(), 5.0).unwrap(),
        );
    }
}

#[test]
fn simple_returns_have_the_stated_correlations_and_years_have_none() {
    let moments = three_assets();
    let models: [&dyn ReturnModel; 3] = [
        &Lognormal::new(&moments).unwrap(),
        &Normal::new(&moments),
        &StudentT::new(&moments, 9.0).unwrap(),
    ];
    for years in models.map(|model| sample(model, 2, 3_000)) {
        for (a, b) in (0..9).map(|pair| (pair / 3, pair % 3)) {
            // The standard error of a correlation over these draws is about 0.003.
            assert!(
                (correlation(&years[0][a], &years[0][b]) - moments.correlations()[a][b]).abs()
                    < 0.015
            );
            assert!(correlation(&years[0][a], &years[1][b]).abs() < 0.015);
        }
    }
}

#[test]
fn no_variance_and_perfect_correlation_are_valid() {
    let moments = Moments::new([("a", 0.05, 0.2), ("b", 0.05, 0.2), ("cash", 0.01, 0.0)])
        .unwrap()
        .correlated(1.0)
        .unwrap();
    let year = sample(&Lognormal::new(&moments).unwrap(), 1, 2).remove(0);
    assert!(year[0].iter().zip(&year[1]).all(|(a, b)| (a - b).abs() < 1e-6));
    assert!(year[2].iter().all(|cash| (cash - 0.01).abs() < 1e-15));
}

#[test]
fn a_correlation_that_no_lognormal_has_is_refused_with_a_range_that_works() {
    let moments = Moments::new([("stocks", 0.092, 0.204), ("bonds", 0.028, 0.104)]).unwrap();
    let message =
        Lognormal::new(&moments.clone().correlated(-0.99).unwrap()).unwrap_err().to_string();
    assert!(message.contains("from -0.979 to 0.998"), "{message}");
    for (correlation, works) in [(-0.98, false), (-0.979, true), (0.998, true), (0.999, false)] {
        assert_eq!(
            Lognormal::new(&moments.clone().correlated(correlation).unwrap()).is_ok(),
            works
        );
    }
    assert_eq!(three_assets().correlated(-0.6), Err(Error::ImpossibleCorrelations("real")));
}

#[test]
fn a_bootstrap_draws_every_year_of_every_country_equally() {
    let model = Bootstrap::new(&[numbered(0, 10), numbered(10, 30)], Blocks::Fixed(4)).unwrap();
    for year in sample(&model, 6, 500) {
        let mut counts = [0.0; 40];
        year[0].iter().for_each(|value| counts[row(*value) as usize] += 1.0);
        let statistic: f64 = counts.iter().map(|count: &f64| (count - 400.0).powi(2) / 400.0).sum();
        assert!(distribution::ChiSquared::new(39.0).unwrap().sf(statistic) > 0.001, "{statistic}");
    }
}

#[test]
fn blocks_stay_in_their_country_and_last_as_long_as_asked() {
    let histories = [numbered(0, 200), numbered(200, 300)];
    let follows = |a: &f64, b: &f64| {
        row(*b)
            == [(199, 0), (499, 200)]
                .iter()
                .find(|end| end.0 == row(*a))
                .map_or(row(*a) + 1, |end| end.1)
    };
    let share_going_on = |blocks, year: usize| {
        let years = sample(&Bootstrap::new(&histories, blocks).unwrap(), 5, 500);
        years[year - 1][0].iter().zip(&years[year][0]).filter(|(a, b)| follows(a, b)).count() as f64
            / 16_000.0
    };
    assert_eq!([1, 2, 4].map(|year| share_going_on(Blocks::Fixed(3), year)), [1.0; 3]);
    assert!(share_going_on(Blocks::Fixed(3), 3) < 0.005);
    assert!((share_going_on(Blocks::Stationary(4.0), 3) - 0.75).abs() < 0.015);
}

#[test]
fn rolling_periods_pass_over_gaps_and_wrap_at_the_end() {
    let returns = (0..10).map(|row| (row != 3).then(|| f64::from(row) / 1e3));
    let model = Rolling::new(&History::new(1900, [("stocks", returns)]).unwrap(), 3).unwrap();
    let starts: Vec<i32> =
        model.periods().unwrap().iter().map(|period| period.first_year).collect();
    assert_eq!(starts, [1900, 1904, 1905, 1906, 1907]);
    assert_eq!(
        sample(&model, 5, 1).iter().map(|year| row(year[0][4])).collect::<Vec<_>>(),
        [7, 8, 9, 0, 1]
    );
}

#[test]
fn regimes_take_means_from_one_block_and_spreads_from_another_for_fifteen_years() {
    // Two blocks: a mean of 0% with no spread, and one of 50% with a spread of 1%.
    let returns = (0..30).map(|year| if year < 15 { 0.0 } else { [0.49, 0.5, 0.51][year % 3] });
    let history = History::new(1900, [("stocks", returns)]).unwrap();
    let years = sample(&Regimes::disjoint(&history, 15).unwrap(), 30, 250);
    let kind = |first: usize, path: usize| {
        let returns: Vec<f64> = years[first..first + 15].iter().map(|year| year[0][path]).collect();
        assert!(
            returns.iter().all(|value| (value - returns[0]).abs() < 0.2),
            "a regime changed early"
        );
        2 * usize::from(returns[0] > 0.25) + usize::from(returns[0] != returns[1])
    };
    let mut counts = [0.0; 16];
    (0..8_000).for_each(|path| counts[4 * kind(0, path) + kind(15, path)] += 1.0);
    let statistic: f64 = counts.iter().map(|count: &f64| (count - 500.0).powi(2) / 500.0).sum();
    assert!(distribution::ChiSquared::new(15.0).unwrap().sf(statistic) > 0.001, "{counts:?}");
}

/// Integrating the normal-inverse-Wishart out leaves a Student-t for each log return.
#[test]
fn hierarchical_log_returns_are_student_t_around_the_history() {
    let (history, strength) = (waves(80), 8.0);
    let years = sample(&Hierarchical::new(&history, 15, strength).unwrap(), 16, 2_000);
    let logs = |values: &[f64]| values.iter().map(|value| value.ln_1p()).collect::<Vec<f64>>();
    let past = [0, 1]
        .map(|asset| logs(&history.returns(asset).iter().flatten().copied().collect::<Vec<_>>()));
    for (asset, past) in past.iter().enumerate() {
        let dof = strength - 1.0;
        let scale = (past.variance() * (strength - 3.0) / dof * (1.0 + 1.0 / strength)).sqrt();
        assert_follows(
            logs(&years[0][asset]),
            distribution::StudentsT::new(past.mean(), scale, dof).unwrap(),
        );
        // Years share their uncertain mean within a block, and nothing across blocks.
        let with_first =
            |year: usize| correlation(&logs(&years[0][asset]), &logs(&years[year][asset]));
        assert!(
            (with_first(14) - 1.0 / (strength + 1.0)).abs() < 0.025 && with_first(15).abs() < 0.02
        );
    }
    assert!(
        (correlation(&logs(&years[0][0]), &logs(&years[0][1])) - correlation(&past[0], &past[1]))
            .abs()
            < 0.02
    );
}

fn every_model() -> Vec<Box<dyn ReturnModel>> {
    let (history, moments) = (waves(80), three_assets());
    vec![
        Box::new(Lognormal::new(&moments).unwrap()),
        Box::new(Normal::new(&moments)),
        Box::new(StudentT::new(&moments, 5.0).unwrap()),
        Box::new(Bootstrap::new(std::slice::from_ref(&history), Blocks::Stationary(5.0)).unwrap()),
        Box::new(Regimes::overlapping(&history, 15).unwrap()),
        Box::new(Hierarchical::new(&history, 15, 30.0).unwrap()),
    ]
}

#[test]
fn a_longer_horizon_keeps_a_shorter_ones_draws() {
    for model in every_model() {
        assert_eq!(sample(&*model, 40, 2)[..17], sample(&*model, 17, 2));
    }
}

/// This holds the draws still; the tests above say whether they are right. If it fails on purpose,
/// raise `GENERATOR_VERSION`.
#[test]
fn a_seeds_draws_change_only_with_the_generators_version() {
    let last = every_model()
        .iter()
        .map(|model| format!("{:.6}", sample(&**model, 30, 1)[29][1][31]))
        .collect::<Vec<_>>();
    assert_eq!(
        (GENERATOR_VERSION, last.join(" ").as_str()),
        (2, "-0.046006 -0.043734 0.048321 0.123781 -0.008205 0.065402")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_shift_moves_the_mean_and_nothing_else(shift in -0.2..0.2) {
        let before = Moments::fit(&waves(40)).unwrap();
        let after = Moments::fit(&waves(40).shifted("stocks", shift).unwrap()).unwrap();
        let expected = before.shifted("stocks", shift).unwrap();
        let numbers = |moments: &Moments| [moments.means(), moments.sds(), &moments.correlations().concat()].concat();
        prop_assert!(numbers(&after).iter().zip(numbers(&expected)).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}
