//! Reading plans: what is accepted, what is refused and why, and what comes back.

use outlast::metrics::Metric;
use outlast::{Plan, Results, Runner, Sweep};
use proptest::prelude::*;
use serde_json::{Value, json};

const EVERYTHING: &str = r#"
wealth = 800_000
fee = "0.3%"
tax = "10%"
people = [{ name = "A", sex = "female", born = 1966 }, { sex = "male", born = 1964, age = 67, life_table = "ssa-cohort" }]
saving = { years = 5, amount = 10_000, stocks = "70%" }
spending = [{ amount = 60_000, floor = "75%" }, { rule = "guardrails", ceiling = "150%" }, { rule = "vpw", floor = 30_000 }]
income = [{ amount = 20_000, person = "A", first_age = 67, survivor_share = "50%", indexed = false }]
expense = [{ amount = 30_000, year = 3 }]
allocation = [
  { stocks = "40%..60%:10%" },
  { weights = { stocks = "60%", bonds = "30%", bills = "10%" } },
  { rule = "age-in-bonds", offset = 35 },
  { rule = "glide", points = [{ year = 1, stocks = "30%" }, { age = 80, weights = { stocks = 0.8, bills = 0.2 } }] },
]
returns = { model = "bootstrap", data = "us-assets", mean_block = 4, shift = { stocks = "-1%" }, stress = { start = 1966, years = 3 } }
simulation.paths = 64
metrics = { target = 55_000, last_years = 10 }
"#;

fn run(plan: &str) -> Results {
    outlast::run(&Plan::from_toml(plan).unwrap()).unwrap()
}

/// From an independent NumPy implementation.
#[test]
fn us_failures_from_1900_to_2014() {
    let results = run("returns = { from = 1900, to = 2014 }");
    let failures: Vec<f64> = results
        .strategies
        .iter()
        .rev()
        .map(|strategy| (strategy.scores.failure_rate * 86.0).round())
        .collect();
    assert_eq!(failures, [5, 4, 3, 4, 4, 5, 7, 13, 30, 50, 58].map(f64::from));
    assert!(
        results.strategies.iter().all(|strategy| strategy
            .scores
            .standard_error
            .values()
            .all(Option::is_none))
    );
}

#[test]
fn the_echoed_plan_gives_the_same_results_as_json_and_as_toml() {
    let results = run(EVERYTHING);
    let stored = serde_json::to_string(&results).unwrap();
    assert_eq!(serde_json::from_str::<Results>(&stored).unwrap(), results);
    let echoed = Plan::from_json(&stored).unwrap();
    assert_eq!(outlast::run(&echoed).unwrap(), results);
    assert_eq!(run(&echoed.to_toml().unwrap()), results);
}

#[test]
fn strategies_are_labelled_in_the_order_written_and_picked_within_each_rule() {
    let results = run(EVERYTHING);
    let mixes: Vec<&str> =
        results.strategies[..6].iter().map(|strategy| strategy.allocation.as_str()).collect();
    assert_eq!(mixes, ["40/60", "50/50", "60/40", "60/30/10", "age-35 in bonds", "glide 30-80%"]);
    assert_eq!(results.strategies[7].label, "guardrails 4%, 50/50");
    assert!(results.best.iter().all(|best| {
        best.picks[&Metric::Utility].iter().all(|label| label.starts_with(&best.spending))
    }));
    assert!(results.best_overall.is_some() && run("spending = [{}, {}]").best_overall.is_none());
}

#[test]
fn bad_plans_name_the_key_the_line_and_the_fix() {
    let lognormal = "[returns]\nmodel = 'lognormal'\nassets = [{ name = 'stocks', mean = 0.07, sd = 0.2 }, { name = 'bonds', mean = 0.02, sd = 0.1 }]\n";
    let cases = [
        ("welth = 5", "line 1, welth", "`wealth`"),
        ("[spending]\nyears = 40", "line 2, spending.years", "above the first heading"),
        (
            "[[spending]]\n[[spending]]\nrule = 'gaurdrails'",
            "line 3, spending[2].rule",
            "\"guardrails\"",
        ),
        ("[spending]\nrate = 4%", "line 2", "\"4%\""),
        ("wealth = 1,000,000", "line 1", "1_000_000"),
        ("timing = 1", "line 1, timing", "text in quotes"),
        ("wealth = nan", "line 1, wealth", "finite"),
        ("wealth = -1", "line 1, wealth", "from 0"),
        ("years = 0", "line 1, years", "1 to 150"),
        ("years = 140\nreturns.from = 1950", "returns", "bootstrap"),
        ("years = 30\npeople = { sex = 'male', born = 1960 }", "line 1, years", "remove one"),
        ("people = { sex = 'male' }", "people", "born = 1961"),
        ("people = { sex = 'male', born = 1960, age = 125 }", "people.age", "0 to 119"),
        ("spending.floor = 0.75", "spending.floor", "\"75%\""),
        ("spending = { floor = 50_000, ceiling = '110%' }", "spending.floor", "above the ceiling"),
        ("spending = { rule = 'vpw', rate = '4%' }", "spending.rate", "expected_return"),
        ("spending = { rate = '4%', amount = 5 }", "spending.amount", "keep one"),
        ("spending.rule = 'cape'\nreturns.model = 'normal'", "line 1, spending.rule", "needs CAPE"),
        ("income = { amount = 1, first_year = 2031 }", "income.first_year", "calendar"),
        ("income = { amount = 1, person = 2 }", "income.person", "[[people]]"),
        ("allocation.weights = { stocks = 0.6, bonds = 0.3 }", "allocation.weights", "sum to 90%"),
        ("allocation.weights = { stocks = 0.6, gold = 0.4 }", "allocation", "stocks and bonds"),
        ("allocation.stocks = '0%..100%:0.01%'", "allocation", "1 to 2000"),
        ("allocation.stocks = '120%'", "allocation.stocks", "0% to 100%"),
        ("returns.from = 1800", "returns.from", "1872 to 2025"),
        ("returns.data = 'uk'", "returns.data", "us-assets"),
        ("returns.dof = 4", "returns.dof", "\"student-t\""),
        ("returns = [1]", "returns", "[single]"),
        (&format!("{lognormal}correlation = -1"), "line 4, returns.correlation", "for lognormal"),
        (
            &format!("{lognormal}correlation = [[1, 0.2], [0.3, 1]]"),
            "returns.correlation",
            "other way round",
        ),
        ("returns.stress.start = 2030", "returns.stress.start", "1872 to 2025"),
        ("simulation.paths = 1e12", "simulation.paths", "1000000000"),
        ("metrics.gamma = -1", "metrics.gamma", "0 to 100"),
    ];
    for (plan, place, fix) in cases {
        let message =
            Plan::from_toml(plan).and_then(|plan| outlast::run(&plan)).expect_err(plan).to_string();
        assert!(message.contains(place) && message.contains(fix), "{plan}\n{message}");
    }
}

#[test]
fn probable_slips_get_a_warning_and_the_empty_plan_none() {
    assert_eq!(run("").warnings, [""; 0]);
    let cases = [
        ("spending.rate = 0.4", "40%"),
        ("spending.amount = 3_500", "not a month"),
        ("fee = 0.25", "25%"),
        ("spending.floor = 50_000", "raises it"),
        ("spending.floor = 75", "\"75%\""),
        ("spending.ceiling = '20%'", "lowers it"),
        ("returns.inflation = '8%'", "not used"),
        ("returns.model = 'normal'\nsimulation.paths = 10", "luck"),
        ("returns.stress.start = 1929", "bad starts"),
        ("income = { amount = 1, first_year = 67 }", "first_age"),
        ("spending.rule = 'cape'", "1882–2023"),
        ("returns.from = 1990", "only 7 periods"),
        ("allocation = { rule = 'glide', from = 0, to = 1, years = 59 }", "ends at 50% stocks"),
        (
            "people = { sex = 'male', born = 1960 }\nsimulation.paths = 1000
            allocation = { rule = 'glide', points = [{ year = 1, stocks = 0 }, { year = 85, stocks = 1 }] }",
            "until year 85",
        ),
    ];
    for (plan, words) in cases {
        assert!(run(plan).warnings.iter().any(|warning| warning.contains(words)), "{plan}");
    }
}

#[test]
fn a_glide_that_ends_with_the_plan_gets_no_warning() {
    for years in [1, 30] {
        let plan = format!("years = {years}\nallocation = {{ rule = 'glide', from = 0, to = 1 }}");
        assert_eq!(run(&plan).warnings, [""; 0]);
    }
}

#[test]
fn a_choice_is_read_in_any_case() {
    let plan = "timing = 'End'\npeople = { sex = 'FEMALE', born = 1960 }\nspending.rule = 'VPW'
        allocation.rule = 'Age-In-Bonds'\nreturns = { model = 'Bootstrap', gaps = 'Skip' }
        simulation.paths = 64";
    assert_eq!(run(plan), run(&plan.to_lowercase()));
}

#[test]
fn a_stressed_history_names_no_worst_starts() {
    assert!(run("returns.stress.start = 1929").strategies[0].worst_starts.is_empty());
}

#[test]
fn setting_a_key_reaches_every_rule_that_has_it_and_removes_its_rival() {
    let mut plan =
        Plan::from_toml("spending = [{ amount = 5 }, { rule = 'vpw' }, { rule = 'percent' }]")
            .unwrap();
    plan.set("spending.rate", "3%").unwrap();
    plan.set("spending[3].floor", "20_000").unwrap();
    let expected = json!([{ "rate": "3%" }, { "rule": "vpw" }, { "rule": "percent", "rate": "3%", "floor": 20_000 }]);
    assert_eq!(plan.to_json()["spending"], expected);
    assert!(plan.set("spending.0.rate", "3%").unwrap_err().message().contains("count from 1"));
    assert!(plan.set("spending.rat", "3%").is_err());
    assert_eq!(plan.to_json()["spending"], expected);
}

#[test]
fn each_point_of_a_sweep_is_the_run_of_its_plan() {
    let sweep =
        Sweep::new().vary("years", "20..40:20").unwrap().vary("spending.rate", "3%,0.05").unwrap();
    let results = Runner::new().sweep(&Plan::default(), &sweep).unwrap();
    assert_eq!(results.runs[3].results, run("years = 40\nspending.rate = '5%'"));
    assert!(sweep.clone().vary("simulation.seed", "1..9000:1").is_err());
    assert!(sweep.vary("wealth", "1,000,000").is_err());
}

#[test]
fn a_plan_reads_the_same_however_an_editor_saved_it() {
    let (folder, text) =
        (tempfile::tempdir().unwrap(), "years = 25\r\n[spending]\r\nname = 'café'\r\n");
    let utf16 =
        [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16,
        r#"{"years": 25, "spending": {"name": "café"}}"#.into(),
    ] {
        let path = folder.path().join("plan.txt");
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(outlast::run(&Plan::from_path(path).unwrap()).unwrap(), run(text));
    }
}

/// The JSON pointer of every value in a plan.
fn pointers(value: &Value, path: String, all: &mut Vec<String>) {
    match value {
        Value::Object(table) => {
            table.iter().for_each(|(key, value)| pointers(value, format!("{path}/{key}"), all))
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(place, item)| pointers(item, format!("{path}/{place}"), all)),
        _ => {}
    }
    all.push(path);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn no_value_anywhere_in_a_plan_panics_or_gives_a_nan(
        place in any::<prop::sample::Index>(),
        value in prop::sample::select(vec![
            json!(0), json!(1), json!(-1), json!(1e-300), json!(1e300), json!(u32::MAX), json!(i32::MIN), json!(i32::MAX), json!(119),
            json!("100%"), json!("-100%"), json!("1e9%"), json!(""), json!([]), json!({}), json!(null), json!(true), json!([[]]),
        ]),
    ) {
        static PLAN: std::sync::LazyLock<Value> = std::sync::LazyLock::new(|| run(EVERYTHING).plan);
        let (mut plan, mut all) = (PLAN.clone(), Vec::new());
        pointers(&plan, String::new(), &mut all);
        all.retain(|pointer| !pointer.is_empty() && !pointer.starts_with("/simulation"));
        *plan.pointer_mut(place.get(&all).as_str()).unwrap() = value;
        if let Ok(results) = Plan::from_value(plan).and_then(|plan| outlast::run(&plan)) {
            let text = format!("{results:?}");
            prop_assert!(!text.contains("NaN") && !text.contains("(inf") && !text.contains(" inf,") && !text.contains("-inf"), "{text}");
        }
    }
}
