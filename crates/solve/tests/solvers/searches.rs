use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use outlast_engine::{Control, Saving};
use outlast_metrics::{Metric, Scores};
use outlast_solve::*;
use outlast_spending::{Bound, Elastic, Limits, Percent};
use proptest::prelude::*;

use super::*;

fn run(study: &Study) -> Vec<Scores> {
    study.run(&Control::default()).unwrap()
}

fn limit() -> impl Strategy<Value = Limit> {
    prop_oneof![
        (0.0..0.3).prop_map(|most| Limit::at_most(Metric::FailureRate, most)),
        (0.2..0.6).prop_map(|most| Limit::at_most(Metric::ShortfallProbability, most)),
        (-0.5..1.0).prop_map(|least| Limit::at_least(Metric::Utility, least)),
    ]
}

fn goal() -> impl Strategy<Value = Goal> {
    let objective = prop::sample::select(Metric::HEADLINE);
    (objective, prop::option::of(limit()))
        .prop_map(|(metric, limit)| Goal::new(metric).within(limit))
}

/// A short study on either side of the size at which searches change their steps.
fn small_study() -> impl Strategy<Value = Study> {
    let paths = prop::sample::select(vec![500, 10_500]);
    (0.04..0.09, 0.0..1.0, any::<bool>(), paths, 0..1_000u64).prop_map(
        |(rate, stocks, is_couple, paths, seed)| {
            let (household, timing) =
                if is_couple { (couple(85), Timing::End) } else { (years(15), Timing::Start) };
            study(lognormal(), household, fixed(rate), &[stocks], settings(timing, paths, seed))
        },
    )
}

fn two_assets() -> Bounds {
    Bounds::any(["stocks", "bonds"]).unwrap()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn no_rate_on_a_grid_beats_the_highest_withdrawal(study in small_study(), limit in limit()) {
        let found = highest_withdrawal(&study, &fixed, Unit::Rate, &[limit], &Control::default())?.remove(0);
        let rates: Vec<f64> = (1..=120).map(|step| f64::from(step) / 500.0).chain([found.value + 1e-5, found.value]).collect();
        let rules = rates.iter().map(|rate| fixed(*rate)).collect();
        let grid = run(&study.varied(rules, study.allocations().to_vec(), study.settings().clone())?);
        prop_assert_eq!(grid.last(), Some(&found.scores));
        prop_assert_eq!(limit.is_met(&found.scores), found.reach == Reach::Found);
        for (rate, scores) in rates.iter().zip(&grid) {
            prop_assert!(!limit.is_met(scores) || (found.reach == Reach::Found && *rate <= found.value));
        }
    }

    #[test]
    fn no_amount_on_a_grid_beats_the_least_saving(study in small_study(), most in 0.0..0.3) {
        let saving = |amount: f64| {
            let mut settings = study.settings().clone();
            (settings.wealth, settings.saving) = (50_000.0, Some(Saving::new(10, amount)));
            let spending = vec![Fixed::new(Start::Amount(50_000.0)).into()];
            study.varied(spending, study.allocations().to_vec(), settings).unwrap()
        };
        let limit = Limit::at_most(Metric::FailureRate, most);
        let found = least_saving(&saving(0.0), &[limit], &Control::default())?.remove(0);
        prop_assert!(limit.is_met(&run(&saving(found.value))[0]));
        let grid = (0..30).map(|step| f64::from(step) * 5_000.0).chain([found.value - 1.0]);
        for amount in grid.filter(|amount| *amount < found.value) {
            prop_assert!(!limit.is_met(&run(&saving(amount))[0]));
        }
    }

    #[test]
    fn no_mix_on_a_grid_beats_the_best_mix(study in small_study(), goal in goal(), most in 30..=100u32) {
        let bounds = Bounds::new([("stocks", 0.0, f64::from(most) / 100.0), ("bonds", 0.0, 1.0)])?;
        let best = best_mix(&study, &study.spending()[0], &bounds, &goal, &Control::default())?;
        prop_assert!(best.weights[0] <= f64::from(most) / 100.0);
        for scores in run(&holding(&study, mixes((0..=most).map(|share| f64::from(share) / 100.0)))) {
            prop_assert!(goal.compare(&best.scores, &scores).is_ge());
        }
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn no_mix_of_three_assets_on_a_grid_beats_the_evolved_one(study in small_study(), goal in goal()) {
        let names = ["stocks", "bonds", "gold"];
        let moments = Moments::new([("stocks", 0.07, 0.2), ("bonds", 0.02, 0.07), ("gold", 0.04, 0.15)])?;
        let grid = (0..=20u8).flat_map(|stocks| (0..=20 - stocks).map(move |bonds| [stocks, bonds, 20 - stocks - bonds]));
        let grid = grid.filter(|parts| parts[2] <= 6).map(|parts| {
            Allocation::fixed(Mix::new(names.into_iter().zip(parts.map(|part| f64::from(part) / 20.0))).unwrap())
        });
        let (household, spending) = (study.household().clone(), study.spending().to_vec());
        let study = Study::new(Lognormal::new(&moments)?, household, spending, grid.collect(), study.settings().clone())?;
        let bounds = Bounds::new([("stocks", 0.0, 1.0), ("bonds", 0.0, 1.0), ("gold", 0.0, 0.3)])?;
        let best = best_mix(&study, &study.spending()[0], &bounds, &goal, &Control::default())?;
        prop_assert!(best.weights[2] <= 0.3);
        prop_assert!(run(&study).iter().all(|scores| goal.compare(&best.scores, scores).is_ge()));
    }

    #[test]
    fn no_straight_glide_on_a_grid_beats_the_direct_search(study in small_study(), goal in goal()) {
        let glides = best_glides(&study, &study.spending()[0], &two_assets(), &goal, &Control::default())?;
        let (mix, last) = (|tenths: u32| Mix::stocks(f64::from(tenths) / 10.0).unwrap(), study.household().planning_years());
        let lines = (0..121).map(|ends| Allocation::glide([(1, mix(ends / 11)), (last, mix(ends % 11))]).unwrap());
        let others = [glides.fixed.scores, glides.shorter_horizons.scores];
        for scores in run(&holding(&study, lines.collect())).iter().chain(&others) {
            prop_assert!(goal.compare(&glides.direct.scores, scores).is_ge());
        }
    }
}

#[test]
fn evolution_finds_the_peak_among_six_assets() {
    // Over one year, success-to-variability is highest at the least variance. For assets that are
    // not correlated, each weight is then in proportion to one over the asset's variance.
    let sds = [0.05, 0.07, 0.09, 0.11, 0.15, 0.2];
    let assets = ["stocks", "bonds", "c", "d", "e", "f"];
    let moments =
        Moments::new(assets.into_iter().zip(sds).map(|(name, sd)| (name, 0.03, sd))).unwrap();
    let study = study(
        Lognormal::new(&moments).unwrap(),
        years(1),
        fixed(0.04),
        &[0.5],
        settings(Timing::Start, 32, 1),
    );
    let (bounds, goal) = (Bounds::any(assets).unwrap(), Goal::new(Metric::SuccessToVariability));
    let best = best_mix(&study, &fixed(0.04), &bounds, &goal, &Control::default()).unwrap();
    let total: f64 = sds.iter().map(|sd| sd.powi(-2)).sum();
    for (weight, sd) in best.weights.iter().zip(sds) {
        assert!((weight - sd.powi(-2) / total).abs() < 0.0011, "{:?}", best.weights);
    }
}

#[test]
fn shorter_horizons_pick_what_the_last_years_utility_picks() {
    let study =
        study(lognormal(), years(20), fixed(0.06), &[0.5], settings(Timing::Start, 3_000, 1));
    let (goal, control) = (Goal::new(Metric::Utility), Control::default());
    let glide =
        best_glides(&study, &fixed(0.06), &two_assets(), &goal, &control).unwrap().shorter_horizons;
    for year in [1, 11, 18] {
        let mut settings = study.settings().clone();
        settings.scoring = settings.scoring.over_last_years(21 - year).unwrap();
        let grid = mixes((0..=20).map(|step| f64::from(step) / 20.0));
        let scores = run(&study.varied(vec![fixed(0.06)], grid, settings).unwrap());
        let best = outlast_metrics::picks(Metric::Utility, &scores, Default::default())[0];
        assert_eq!(glide.allocation.share("stocks", year), best as f64 / 20.0);
    }
}

#[test]
fn a_limit_that_never_binds_or_never_holds_is_reported() {
    let study =
        study(lognormal(), years(20), fixed(0.04), &[1.0], settings(Timing::Start, 2_000, 1));
    let reach = |rule: &(dyn Fn(f64) -> Spending + Sync), limit| {
        let found = highest_withdrawal(&study, rule, Unit::Rate, &[limit], &Control::default());
        found.map(|found| (found[0].reach, found[0].value)).unwrap()
    };
    assert_eq!(reach(&fixed, Limit::at_most(Metric::FailureRate, 1.0)), (Reach::Unlimited, 1.0));
    assert_eq!(
        reach(&fixed, Limit::at_most(Metric::ShortfallProbability, 0.0)),
        (Reach::Unmet, 1e-5)
    );
    let (_, share) =
        reach(&|rate| Percent::new(rate).into(), Limit::at_most(Metric::ShortfallProbability, 0.3));
    assert!(share > 0.02 && share < 0.1);

    // Below 2% this floor is above the ceiling, which the engine refuses.
    let mut limits = Limits::default();
    (limits.floor, limits.ceiling) = (Some(Bound::Amount(30_000.0)), Some(Bound::Share(1.5)));
    let bounded = |rate| Spending::from(Elastic::new(Start::Rate(rate))).with_limits(limits);
    assert_eq!(reach(&bounded, Limit::at_most(Metric::FailureRate, 0.1)).0, Reach::Found);
}

#[test]
fn threads_change_nothing_and_fresh_draws_are_the_next_seeds() {
    let make = |seed| {
        study(lognormal(), couple(85), fixed(0.08), &[0.3, 0.7], settings(Timing::End, 9_000, seed))
    };
    let (study, limits) = (make(1), [Limit::at_most(Metric::FailureRate, 0.05)]);
    let [one, many] = [1, 3].map(|threads| {
        let (control, rule) = (Control::default().threads(threads), &study.spending()[0]);
        (
            highest_withdrawal(&study, &fixed, Unit::Rate, &limits, &control).unwrap(),
            best_glides(&study, rule, &two_assets(), &Goal::new(Metric::Utility), &control)
                .unwrap(),
            best_policy(&study, rule, &two_assets(), Metric::FailureRate, &control).unwrap(),
            run_in_groups(&study, &control).unwrap().paired_error(Metric::Utility, 0, 1),
        )
    });
    assert_eq!(one, many);
    assert_eq!(run(&holding(&make(2), vec![one.1.direct.allocation]))[0], one.1.direct.fresh);
}

#[test]
fn a_search_shows_progress_and_stops_when_told() {
    let study =
        study(lognormal(), years(20), fixed(0.05), &[0.5], settings(Timing::Start, 2_000, 1));
    let permille = Arc::new(AtomicU64::new(0));
    let (writer, reader) = (permille.clone(), permille.clone());
    let control = Control::default()
        .threads(1)
        .on_progress(move |progress| {
            let now = progress.done * 1_000 / progress.total;
            assert!(writer.swap(now, Ordering::Relaxed) <= now);
        })
        .stop_when(move || reader.load(Ordering::Relaxed) >= 500);
    let stopped =
        best_glides(&study, &fixed(0.05), &two_assets(), &Goal::new(Metric::Utility), &control);
    assert_eq!(stopped, Err(Error::Engine(outlast_engine::Error::Stopped)));
    assert!(permille.load(Ordering::Relaxed) < 520);
}
