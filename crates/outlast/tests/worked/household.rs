//! Pensions, lump sums and years still to work.

use outlast::metrics::Metric;
use outlast::solve::{Request, RunOptions};
use outlast::{Runner, Sweep};
use proptest::prelude::*;
use serde_json::Value;

use crate::{answer, assert_refused, assert_says, assert_warns, at, check_cases, plan, seeded};

const COUPLE: &str =
    "people = [{ sex = 'female', born = 1976, age = 60 }, { sex = 'male', born = 1973 }]";

#[test]
fn every_case_has_its_right_value() {
    check_cases(include_str!("household.toml"), 23);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn with_indexed_flows_age_now_is_the_matching_years_of_saving(years in 1..25u32, first_age in 40..75u32, rule in prop::sample::select(&["fixed", "guardrails", "vanguard", "vpw"]), timing in prop::sample::select(&["start", "end"])) {
        let rest = format!(
            "age = 60\ntiming = '{timing}'\ntax = '10%'\nsaving.amount = 9_000\nspending.rule = '{rule}'\nallocation.stocks = 0.7
             income = {{ amount = 15_000, first_age = {first_age} }}\nexpense = {{ amount = 40_000, first_age = 45, every = 7 }}"
        );
        let [by_age, by_years] = [format!("age_now = {}", 60 - years), format!("saving.years = {years}")]
            .map(|start| outlast::run(&plan(&format!("{start}\n{rest}"))).unwrap().strategies);
        prop_assert_eq!(by_age, by_years);
    }
}

#[test]
fn keys_that_contradict_each_other_are_both_named() {
    for (plan, keys) in [
        ("years = 30\nuntil_age = 95", ["`years`", "`until_age`"]),
        ("age = 70\nuntil_age = 70", ["`age`", "`until_age`"]),
        ("age_now = 50\nage = 60\nsaving.years = 5", ["`age_now`", "`saving.years`"]),
        ("until_age = 90\npeople = { until_age = 90 }", ["`until_age`", "[[people]]"]),
        ("people = { until_age = 90, life_table = 'ssa-2020' }", ["`until_age`", "`life_table`"]),
        (
            "age_now = 50\npeople = [{ until_age = 90, born = 1976 }, { until_age = 90, born = 1970, age = 60 }]",
            ["`age`", "`born`"],
        ),
        ("income = { amount = 9_000, raise = '2%', cap = '3%' }", ["`raise`", "`cap`"]),
        ("income = { amount = 9_000, raise = '2%', indexed = true }", ["`raise`", "`indexed`"]),
        ("income = { amount = 9_000, cap = '2%', indexed = false }", ["`cap`", "`indexed`"]),
        ("expense = { amount = 9_000, age = 70, every = 5 }", ["`age`", "`every`"]),
        ("returns = { model = 'lognormal', late_starts = 'wrap' }", ["late_starts", "lognormal"]),
    ] {
        assert_refused("run", plan, &keys);
    }
}

#[test]
fn nothing_is_dropped_without_a_word() {
    assert_warns(
        "income = { name = 'job', amount = 30_000, last_age = 60 }",
        &["job", "never paid"],
    );
    assert_warns("expense = { amount = 30_000, age = 99 }", &["expense", "never paid"]);
    assert_warns("age_now = 70\nsaving.amount = 5_000", &["[saving] is not used"]);
    assert_warns("spending.phases = [{ age = 99, level = '80%' }]", &["phases", "never used"]);
    assert_warns("wealth = 0\nincome.amount = 20_000", &["spends nothing"]);
    assert_warns("income.amount = 1_800", &["not a month"]);
    assert_warns("tax = '20%'\nincome = { amount = 90_000, year = 3 }", &["taxed again"]);
    assert_warns(
        "years = 65\nspending.rate = '3.7%'\nallocation.stocks = 0.75",
        &["1966", "already failed"],
    );
}

#[test]
fn assets_count_as_stocks_by_their_names_or_by_the_list() {
    let first_year = |name: &str, more: &str| {
        let text = format!(
            "spending.rule = 'vpw'\nallocation.weights = {{ {name} = 1 }}\n[returns]\nmodel = 'normal'\n{more}
             assets = [{{ name = '{name}', mean = 0, sd = 0 }}]"
        );
        let trace = answer("trace", &text, None).unwrap();
        (
            at(&trace, "years[1].spending").clone(),
            trace["warnings"].to_string().contains("returns.stocks"),
        )
    };
    let stocks = first_year("stocks", "");
    assert_eq!(
        [first_year("Equities", ""), first_year("msci", "stocks = ['msci']")],
        [stocks.clone(), stocks.clone()]
    );
    assert!(!stocks.1 && first_year("msci", "").1);
}

#[test]
fn a_sweep_warns_when_its_plans_are_not_alike() {
    let warnings = |text: &str, key, values| {
        Runner::new()
            .sweep(&plan(text), &Sweep::new().vary(key, values).unwrap())
            .unwrap()
            .warnings
            .join(" ")
    };
    assert_says(warnings("saving.years = 10", "age", "55,60"), &["do not move"]);
    assert_says(warnings("", "years", "30,40"), &["do not share their start years"]);
    assert_eq!(warnings("returns.late_starts = 'wrap'", "years", "30,40"), "");
}

#[test]
fn a_start_year_is_followed_to_its_end_and_a_path_marks_its_deaths() {
    let prepared = Runner::new().prepare(&plan(&format!("age_now = 50\n{COUPLE}"))).unwrap();
    let whole = prepared.trace_start(6, 1956).unwrap();
    assert!(
        whole.years.len() == 40
            && whole.years.iter().all(|year| year.alive == Some(2) && year.deaths.is_empty())
    );
    let drawn = prepared.trace(6, 3).unwrap();
    let mut deaths = Vec::from_iter(drawn.years.iter().flat_map(|year| year.deaths.clone()));
    deaths.sort();
    assert_eq!(deaths, [1, 2]);
}

#[test]
fn each_age_that_is_tried_scores_as_a_run_at_that_age() {
    let text = format!(
        "age_now = 50\nwealth = 600_000\n{COUPLE}\nsaving.amount = 25_000\nspending.amount = 60_000\nsimulation.paths = 3_000
         income = {{ amount = 24_000, person = 2, first_age = 67 }}\nallocation.stocks = [0.3, 0.8]\nreturns.model = 'lognormal'"
    );
    let solved = Runner::new()
        .solve(&plan(&text), &Request::from_json(r#"{ "solve": "age" }"#).unwrap())
        .unwrap();
    for (mix, solution) in solved.solutions.iter().enumerate() {
        assert!(solution.ages.len() > 2 && solution.ages[0].age == 50);
        for tried in &solution.ages {
            let mut moved = plan(&text);
            moved.set_value("people[1].age", tried.age.into()).unwrap();
            assert_eq!(tried.scores, outlast::run(&moved).unwrap().strategies[mix].scores);
            assert_eq!(tried.scores.failure_rate <= 0.05, Some(tried.age) == solution.age);
        }
    }
}

#[test]
fn the_earliest_age_needs_a_question_that_has_an_answer() {
    assert_refused("solve age", "until_age = 95\nspending.amount = 40_000", &["age_now"]);
    assert_refused(
        "solve age",
        "age_now = 50\nyears = 30\nspending.amount = 40_000",
        &["until_age"],
    );
    assert_refused("solve age", "age_now = 50\nuntil_age = 95", &["`amount`"]);
    assert_refused(
        "solve age",
        "age_now = 50\nuntil_age = 95\nspending.rule = 'vpw'",
        &["`floor`"],
    );
}

#[test]
fn spending_that_never_breaks_the_limits_has_no_highest() {
    let solved =
        answer("solve withdrawal", "spending.rule = 'percent'\nallocation.stocks = 0.6", None)
            .unwrap();
    assert_eq!(
        (at(&solved, "solutions[1].met"), at(&solved, "solutions[1].rate")),
        (&false.into(), &Value::Null)
    );
    assert_says(at(&solved, "solutions[1].message"), &["`floor`"]);
    let solved =
        answer("solve withdrawal", "spending.rule = 'guardrails'\nallocation.stocks = 0.6", None)
            .unwrap();
    assert_says(at(&solved, "solutions[1].caution"), &["leanest year"]);
}

#[test]
fn exact_scores_agree_with_a_simulation_on_the_new_keys_or_name_the_key() {
    let exact = RunOptions::from_value(serde_json::json!({ "exact": true })).unwrap();
    let common = "returns.model = 'lognormal'\nallocation.stocks = 0.6\nmetrics.bequest = 300_000";
    for keys in [
        "spending = { amount = 55_000, drift = '-1%', phases = [{ age = 75, level = '80%' }] }",
        "spending.amount = 70_000\nincome = [{ amount = 20_000, raise = '1%' }, { amount = 50_000, every = 8, cap = '2%' }]",
        "spending = { rule = 'elastic', amount = 85_000, floor = 70_000 }\nincome = { amount = 30_000, first_year = 6 }",
        "spending = { rule = 'percent', floor = 45_000 }\nincome = { amount = 300_000, year = 12 }",
        "people = [{ until_age = 95 }, { until_age = 75 }]\nspending.amount = 60_000\nincome = { amount = 9_000, person = 2 }",
    ] {
        let plan = plan(&format!("{keys}\n{common}"));
        let [exact, simulated] = [&exact, &RunOptions::default()]
            .map(|options| Runner::new().run_with(&plan, options).unwrap().strategies.remove(0));
        for metric in [
            Metric::FailureRate,
            Metric::ShortfallProbability,
            Metric::BequestShortfall,
            Metric::Coverage,
        ] {
            let Some(value) = exact.scores.get(metric) else {
                assert_eq!(metric, Metric::Coverage, "{keys}");
                continue;
            };
            let allowed =
                4.0 * simulated.scores.standard_error_of(metric).unwrap() + exact.error[&metric];
            assert!(
                (value - simulated.scores.get(metric).unwrap()).abs() <= allowed,
                "{metric} is {value} for {keys}"
            );
        }
    }
    assert_says(
        Runner::new().run_with(&plan(&format!("age_now = 50\n{common}")), &exact).unwrap_err(),
        &["age_now"],
    );
}

#[test]
fn the_uk_table_starts_from_the_published_one_and_improves() {
    use outlast::household::{LifeTable, Sex};
    // The ONS's period life expectancies at 65 for 2017–2019.
    for (sex, published) in [(Sex::Male, 18.76), (Sex::Female, 21.12)] {
        let mortality = outlast::data::mortality("uk", sex).unwrap();
        let rate =
            |age: usize, year: i32| mortality.cohort(year - age as i32).unwrap().death_rates()[age];
        let unimproved = LifeTable::new(0, (0..120).map(|age| rate(age, 2018)).collect()).unwrap();
        assert!((unimproved.life_expectancy(65).unwrap() - published).abs() < 0.05);
        for (age, fall) in [(70, 0.011), (90, 0.011), (100, 0.0055), (110, 0.0), (115, 0.0)] {
            assert!((rate(age, 2058) / rate(age, 2018) - f64::powi(1.0 - fall, 40)).abs() < 1e-12);
        }
    }
}

#[test]
fn death_rates_scale_each_years_chance_of_dying() {
    let survival = |more: &str| {
        let text = format!("people = [{{ sex = 'male', born = 1960{more} }}]");
        outlast::Runner::new().prepare(&super::plan(&text)).unwrap().study().household().survival(1)
    };
    assert!((1.0 - survival(", death_rates = '80%'") - 0.8 * (1.0 - survival(""))).abs() < 1e-12);
}
