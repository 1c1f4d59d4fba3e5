use outlast_engine::Control;
use outlast_metrics::{Metric, NeverFailed, picks};
use outlast_returns::{History, Random, Rolling};
use outlast_solve::*;

use super::*;

fn with_luck(study: &Study, paths: u64, seed: u64) -> Study {
    let settings = settings(study.settings().timing, paths, seed);
    study.varied(study.spending().to_vec(), study.allocations().to_vec(), settings).unwrap()
}

fn holds([low, high]: Interval, value: f64) -> bool {
    low.is_none_or(|low| low <= value) && high.is_none_or(|high| value <= high)
}

#[test]
fn intervals_cover_the_exact_value_95_times_in_100() {
    const SEEDS: u64 = 1_000;
    let control = Control::default();
    for (household, rate, timing) in
        [(years(25), 0.05, Timing::Start), (couple(75), 0.07, Timing::End)]
    {
        let study = study(lognormal(), household, fixed(rate), &[0.6], settings(timing, 1, 1));
        let truth = exact(&study, &control).unwrap().remove(0).scores;
        let runs = Vec::from_iter(
            (0..SEEDS).map(|seed| with_luck(&study, 2_000, seed).run(&control).unwrap().remove(0)),
        );
        for metric in Metric::HEADLINE {
            let covers = |scores: &&_| {
                holds(interval(*metric, scores, 2_000).unwrap(), truth.get(*metric).unwrap())
            };
            let share = runs.iter().filter(covers).count() as f64 / SEEDS as f64;
            // Three and a half standard errors of a share of 95% among so many seeds.
            assert!((share - 0.95).abs() < 0.024, "{metric}: {share}");
        }
    }
}

#[test]
fn the_contenders_hold_the_truly_best_and_leave_out_the_plainly_worse() {
    let (stocks, control) = ([1.0, 0.34, 0.36, 0.38, 0.4, 0.42, 0.44, 0.46], Control::default());
    let study = study(lognormal(), years(15), fixed(0.06), &stocks, Settings::default());
    let truth =
        Vec::from_iter(exact(&study, &control).unwrap().into_iter().map(|exact| exact.scores));
    let best = picks(Metric::FailureRate, &truth, NeverFailed::RankFirst)[0];
    // Short runs deal out their paths, and long ones their blocks.
    for paths in [3_000, 17_000] {
        let (mut picked, mut held, mut worst) = (0, 0, 0);
        for seed in 0..200 {
            let run = run_in_groups(&with_luck(&study, paths, seed), &control).unwrap();
            let contenders = run.contenders(Metric::FailureRate, 0..stocks.len());
            picked += picks(Metric::FailureRate, run.scores(), NeverFailed::RankFirst)
                .contains(&best) as u32;
            held += contenders.contains(&best) as u32;
            worst += contenders.contains(&0) as u32;
        }
        assert!(picked < 180 && held >= 190 && worst < 10, "{paths}: {picked}, {held}, {worst}");
    }
}

#[test]
fn a_paired_error_is_the_spread_of_the_difference_over_seeds() {
    let study = study(lognormal(), years(15), fixed(0.07), &[0.5, 0.6], Settings::default());
    let runs =
        Vec::from_iter((0..300).map(|seed| {
            run_in_groups(&with_luck(&study, 9_000, seed), &Control::default()).unwrap()
        }));
    assert_eq!(runs[0].scores(), with_luck(&study, 9_000, 0).run(&Control::default()).unwrap());
    for metric in Metric::HEADLINE {
        let mean = |value: &dyn Fn(&Grouped) -> f64| {
            runs.iter().map(value).sum::<f64>() / runs.len() as f64
        };
        let gap = |run: &Grouped| {
            run.scores()[0].get(*metric).unwrap() - run.scores()[1].get(*metric).unwrap()
        };
        let variance = mean(&|run| gap(run).powi(2)) - mean(&gap).powi(2);
        let ratio =
            (mean(&|run| run.paired_error(*metric, 0, 1).unwrap().powi(2)) / variance).sqrt();
        assert!((0.85..1.2).contains(&ratio), "{metric}: {ratio}");
    }
}

#[test]
fn precision_is_reached_without_many_more_paths_than_it_needs() {
    let study = study(lognormal(), years(20), fixed(0.06), &[0.2, 0.8], Settings::default());
    let to = |reach| run_to_precision(&study, &[(Metric::FailureRate, reach)], &Control::default());
    let (longer, run) = to(0.002).unwrap();
    let widths = run.scores().iter().map(|scores| {
        let [low, high] = interval(Metric::FailureRate, scores, longer.paths()).unwrap();
        high.unwrap() - low.unwrap()
    });
    assert!((0.0034..=0.004).contains(&widths.fold(0.0, f64::max)));
    assert!(to(1e-7).unwrap_err().to_string().contains("the nearest that can be had"));
}

#[test]
fn a_resampled_history_keeps_its_runs_and_its_years_whole() {
    let numbers = || (0..40).map(|year| f64::from(year) / 100.0);
    let history = History::new(1900, [("stocks", numbers()), ("bonds", numbers())]).unwrap();
    let model = Rolling::new(&history, 30).unwrap().resampled(10, &mut Random::new(1, 0)).unwrap();
    let mut scenarios = outlast_returns::Scenarios::new(2, 40);
    model.draw(&mut Random::new(1, 0), &mut scenarios);
    let row = |year, asset| (scenarios.returns(year, asset)[0] * 100.0).round() as u32;
    assert!((0..40).all(|year| row(year, 0) == row(year, 1)));
    let follows = |year: usize| row(year, 0) == (row(year - 1, 0) + 1) % 40;
    assert!(
        (1..40).all(|year| year % 10 == 0 || follows(year))
            && ![10, 20, 30].into_iter().all(follows)
    );
}

#[test]
fn intervals_on_history_allow_for_the_overlap_of_its_periods() {
    // Histories are drawn from a model whose true utility the recursion gives.
    let (control, mut covered) = (Control::default(), 0);
    let model = study(lognormal(), years(15), fixed(0.06), &[0.6], Settings::default());
    let truth = exact(&model, &control).unwrap()[0].scores.utility.unwrap();
    let mut resampling = Resampling::default();
    resampling.histories = 200;
    for seed in 0..100 {
        let mut years_drawn = outlast_returns::Scenarios::new(2, 150);
        lognormal().draw(&mut Random::new(seed, 0), &mut years_drawn);
        let column =
            |asset| Vec::from_iter((0..150).map(|year| years_drawn.returns(year, asset)[0]));
        let history = History::new(1870, [("stocks", column(0)), ("bonds", column(1))]).unwrap();
        let study = study(
            Rolling::new(&history, 15).unwrap(),
            years(15),
            fixed(0.06),
            &[0.6, 0.1],
            Settings::default(),
        );
        let resampled = resample_history(&study, resampling, &control).unwrap();
        covered += holds(resampled.interval(Metric::Utility, 0).unwrap(), truth) as u32;
        let odds = resampled.odds(Metric::FailureRate, 0..2, NeverFailed::RankFirst);
        assert!((odds.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    }
    assert!(covered >= 85, "{covered}");
}
