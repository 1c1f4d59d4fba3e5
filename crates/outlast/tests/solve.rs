//! The solvers through the front door: their answers, put back into a plan, do what they promise.

use outlast::metrics::Metric;
use outlast::solve::{Request, RunOptions, Solutions};
use outlast::{Error, Plan, Runner};
use serde_json::{Value, json};

const SIXTY: &str = r#"allocation.stocks = "60%""#;

fn solve(plan: &str, request: Value) -> Result<Solutions, Error> {
    Runner::new().solve(&Plan::from_toml(plan)?, &Request::from_value(request)?)
}

fn run_with(plan: &str, key: &str, value: Value) -> outlast::metrics::Scores {
    let mut plan = Plan::from_toml(plan).unwrap();
    plan.set_value(key, value).unwrap();
    outlast::run(&plan).unwrap().strategies.remove(0).scores
}

#[test]
fn the_highest_rate_that_never_failed_was_set_by_1966() {
    let solved = solve(SIXTY, json!({ "solve": "withdrawal", "max": { "failure_rate": "0%" } }));
    let solution = &solved.unwrap().solutions[0];
    let (rate, worst) = (solution.rate.unwrap(), solution.worst_start().unwrap());
    assert_eq!((rate, worst.year, worst.rate), (0.03731, 1966, Some(rate)));
    assert_eq!(run_with(SIXTY, "spending.rate", rate.into()).failure_rate, 0.0);
    assert!(run_with(SIXTY, "spending.rate", (rate + 1e-5).into()).failure_rate > 0.0);
}

#[test]
fn each_start_years_rate_is_one_over_the_present_value_of_its_withdrawals() {
    let solved = solve(SIXTY, json!({ "solve": "withdrawal" })).unwrap();
    let history = outlast::data::history("us").unwrap();
    let growth = |row: usize| {
        1.0 + 0.6 * history.returns(0)[row].unwrap() + 0.4 * history.returns(1)[row].unwrap()
    };
    assert_eq!(solved.solutions[0].start_years.len(), history.year_count() - 29);
    for (first, start) in solved.solutions[0].start_years.iter().enumerate() {
        let exact = 1.0 / (first..first + 29).rev().fold(1.0, |cost, row| 1.0 + cost / growth(row));
        assert!((-1e-9..1e-5).contains(&(exact - start.rate.unwrap())), "{start:?}: {exact}");
    }
}

#[test]
fn a_couple_on_history_is_followed_to_the_end_of_each_period() {
    let people = r#"
        spending.survivor_drop = "0%"
        people = [{ sex = "male", born = 1950, age = 72 }, { sex = "female", born = 1952, age = 70 }]
        simulation.paths = 2000"#;
    for timing in ["start", "end"] {
        let [mortal, fixed] = [people, "years = 30"].map(|household| {
            let plan = format!("{SIXTY}\ntiming = {timing:?}\n{household}");
            solve(&plan, json!({ "solve": "withdrawal" })).unwrap().solutions.remove(0).start_years
        });
        assert_eq!(mortal, fixed);
    }
}

#[test]
fn the_least_saving_meets_its_limit_and_less_does_not() {
    let plan = format!("{SIXTY}\nwealth = 100_000\nsaving.years = 20\nspending.amount = 50_000");
    let amount = solve(&plan, json!({ "solve": "saving" })).unwrap().solutions[0].amount.unwrap();
    assert!(run_with(&plan, "saving.amount", amount.into()).failure_rate <= 0.05);
    assert!(run_with(&plan, "saving.amount", (amount - 1.0).into()).failure_rate > 0.05);
}

#[test]
fn saving_for_a_wealth_matches_the_ledgers() {
    for timing in ["start", "end"] {
        let text =
            format!("{SIXTY}\ntiming = {timing:?}\nfee = 0.01\nwealth = 50_000\nsaving.years = 25");
        let request =
            json!({ "solve": "saving", "target_wealth": 1_000_000, "probability": "80%" });
        let amount = solve(&text, request).unwrap().solutions[0].amount.unwrap();
        let reached = |amount: f64| {
            let mut plan = Plan::from_toml(&text).unwrap();
            plan.set_value("saving.amount", amount.into()).unwrap();
            let ledgers = Runner::new().prepare(&plan).unwrap().study().traces(0, 0).unwrap();
            let rich = ledgers.iter().filter(|ledger| ledger.years[0].wealth_start >= 1e6);
            rich.count() as f64 / ledgers.len() as f64
        };
        assert!(reached(amount) >= 0.8 && reached(amount - 1.0) < 0.8);
    }
}

#[test]
fn a_glide_path_does_in_a_plan_what_the_solver_said() {
    let solved =
        solve("", json!({ "solve": "glide", "objective": "shortfall_probability" })).unwrap();
    for solution in &solved.solutions {
        let shares = solution.stocks_by_year.iter().flatten().zip(1..);
        let points: Vec<_> =
            shares.map(|(stocks, year)| json!({ "year": year, "stocks": stocks })).collect();
        let scores = run_with("", "allocation", json!({ "rule": "glide", "points": points }));
        assert_eq!(Some(scores.shortfall_probability), solution.objective);
        assert!(solved.solutions[0].objective <= solution.objective);
    }
}

#[test]
fn a_goal_that_cannot_be_met_gets_the_nearest_that_can() {
    let request = json!({ "solve": "allocation", "max": { "failure_rate": "1%" } });
    let solution = solve(r#"spending.rate = "6%""#, request).unwrap().solutions.remove(0);
    let grid = outlast::run(&Plan::from_toml(r#"spending.rate = "6%""#).unwrap()).unwrap();
    let least = solution.scores.unwrap().failure_rate;
    assert!(
        !solution.met && grid.strategies.iter().all(|other| other.scores.failure_rate >= least)
    );
    assert!(solution.message.unwrap().contains(&format!("failure rate {:.2}%", least * 100.0)));
}

#[test]
fn assets_need_not_be_called_stocks_and_bonds() {
    let plan = r#"
        simulation.paths = 500
        returns.model = "lognormal"
        returns.assets = [
            { name = "a", mean = "6%", sd = "10%" }, { name = "b", mean = "1%", sd = "20%" },
            { name = "c", mean = "1%", sd = "1%" },
        ]"#;
    let request = json!({ "solve": "allocation", "bounds": { "a": [0, "62.5%"], "b": ["5%", 1] } });
    let weights = solve(plan, request).unwrap().solutions.remove(0).weights.unwrap();
    assert_eq!((weights["a"], weights.len()), (0.625, 3));
    assert!(weights["b"] >= 0.05);
}

#[test]
fn a_request_that_makes_no_sense_says_why() {
    let cases = [
        ("", json!({ "solve": "allocation", "objective": "utilty" }), "the nearest is utility"),
        ("", json!({ "solve": "withdrawal", "max": { "failure_rate": 5 } }), "\"5%\""),
        ("", json!({ "solve": "withdrawal", "max": { "failure_rate": "-1%" } }), "0% to 100%"),
        ("", json!({ "solve": "withdrawal", "objective": "utility" }), "within a limit"),
        ("", json!({ "solve": "withdrawal", "limit": 1 }), "unknown field"),
        ("", json!({ "solve": "allocation", "bounds": { "gold": [0, 1] } }), "stocks and bonds"),
        ("", json!({ "solve": "glide", "bounds": { "stocks": [0.8, 0.2] } }), "least share first"),
        ("", json!({ "solve": "saving" }), "saving.years"),
        ("saving.years = 10", json!({ "solve": "saving" }), "spending.amount"),
        (r#"spending.rule = "vpw""#, json!({ "solve": "withdrawal" }), "no `rate` or `amount`"),
    ];
    for (plan, request, words) in cases {
        let message = solve(plan, request).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn solutions_survive_json() {
    let solved = solve(SIXTY, json!({ "solve": "withdrawal", "min": { "utility": 0.5 } })).unwrap();
    let text = serde_json::to_string(&solved).unwrap();
    assert_eq!(serde_json::from_str::<Solutions>(&text).unwrap(), solved);
}

const LOGNORMAL: &str = r#"
    years = 12
    spending.rate = "8%"
    simulation.paths = 5_000
    returns.model = "lognormal""#;

fn run_so(plan: &str, options: Value) -> Result<outlast::Results, Error> {
    Runner::new().run_with(&Plan::from_toml(plan)?, &RunOptions::from_value(options)?)
}

#[test]
fn a_saved_policy_is_an_allocation_from_a_file_or_in_an_echoed_plan() {
    let request = json!({ "solve": "policy", "objective": "failure_rate" });
    let solution = solve(LOGNORMAL, request).unwrap().solutions.remove(0);
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("policy.json", &solution.policy_file().unwrap());
    write("plan.toml", &format!("{LOGNORMAL}\nallocation.policy = \"policy.json\""));
    let mut plan = Plan::from_path(folder.path().join("plan.toml")).unwrap();
    let results = outlast::run(&plan).unwrap();
    assert_eq!(Some(&results.strategies[0].scores), solution.fresh.scores.as_ref());

    let sealed = Runner::new().without_files();
    assert!(sealed.run(&plan).unwrap_err().message().contains("files are not read here"));
    let echoed = Plan::from_value(results.plan.clone()).unwrap();
    assert_eq!(sealed.run(&echoed).unwrap(), results);
    assert_eq!(sealed.run(&Plan::from_toml(&echoed.to_toml().unwrap()).unwrap()).unwrap(), results);
    for model in ["history", "regimes"] {
        plan.set("returns.model", model).unwrap();
        assert_eq!(outlast::run(&plan).unwrap().strategies[0].label, "policy");
    }
}

#[test]
fn a_damaged_policy_is_refused_with_the_place() {
    let policy = |format: u32, rows: Value| json!({ "policy_format": format, "assets": ["stocks", "bonds"], "years": [{ "everybody": rows }] });
    let cases = [
        (policy(2, json!([[0, 1, 0]])), "format 2"),
        (policy(1, json!([[0, 0.5, 0.4]])), "year 1 of the policy, the weights sum to 90%"),
        (policy(1, json!([[0, 1]])), "needs 2 shares"),
        (policy(1, json!([[0, 1, 0], [0, 0, 1]])), "start at 0 and rise"),
        (policy(1, json!([])), "start at 0 and rise"),
        (policy(1, json!([["a"]])), "years[0].everybody"),
        (json!({ "years": 30 }), "not a policy"),
        (json!("no-such-policy.json"), "there is no file"),
    ];
    for (policy, words) in cases {
        let plan = Plan::from_value(json!({ "allocation": { "policy": policy } })).unwrap();
        let error = outlast::run(&plan).unwrap_err();
        assert!(
            error.key() == Some("allocation.policy") && error.message().contains(words),
            "{error}"
        );
    }
}

#[test]
fn an_exact_run_refuses_with_the_key_and_the_fix() {
    let rules =
        "returns.model = \"normal\"\nspending = [{ rule = \"fixed\" }, { rule = \"ratchet\" }]";
    let saving = format!("{LOGNORMAL}\nsaving.years = 5");
    for (plan, key) in [("", "returns.model"), (rules, "spending[2].rule"), (&saving, "saving")] {
        assert_eq!(run_so(plan, json!({ "exact": true })).unwrap_err().key(), Some(key));
        assert_eq!(solve(plan, json!({ "solve": "policy" })).unwrap_err().key(), Some(key));
    }
}

#[test]
fn a_run_to_a_precision_echoes_a_plan_that_gives_the_same_scores() {
    let results = run_so(LOGNORMAL, json!({ "precision": { "failure_rate": "0.5%" } })).unwrap();
    let again = outlast::run(&Plan::from_value(results.plan.clone()).unwrap()).unwrap();
    assert_eq!(
        (&again.strategies, &again.best, again.paths),
        (&results.strategies, &results.best, results.paths)
    );
    for strategy in &results.strategies {
        let [low, high] = strategy.interval[&Metric::FailureRate].map(Option::unwrap);
        assert!(high - low <= 0.01 && (low..high).contains(&strategy.scores.failure_rate));
    }
}

#[test]
fn history_has_intervals_and_odds_only_when_it_is_resampled() {
    let plain = run_so("", json!({})).unwrap();
    assert!(plain.strategies[0].interval.is_empty() && plain.best[0].contenders.is_empty());
    let resampled = run_so("", json!({ "intervals": true, "histories": 100 })).unwrap();
    assert_eq!(resampled.strategies[6].scores, plain.strategies[6].scores);
    assert_eq!(resampled.strategies[6].interval.len(), Metric::HEADLINE.len());
    for odds in resampled.best[0].odds.values() {
        assert!((odds.values().sum::<f64>() - 1.0).abs() < 1e-9);
    }
}
