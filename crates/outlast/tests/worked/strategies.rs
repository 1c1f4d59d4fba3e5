//! Monthly starts, markets that remember, annuities, rebalancing, equivalent spending and triggers.

use outlast::engine::{Control, InstructionSet};
use outlast::solve::{Request, RunOptions, Solutions};
use outlast::{Results, Runner};
use serde_json::{Value, json};

use super::{answer, assert_refused, assert_says, assert_warns, check_cases, plan};

const COUPLE: &str = "
age_now = 64
people = [{ sex = 'female', born = 1962, age = 66 }, { sex = 'male', born = 1960, social_security = { benefit = 30_000, claim_age = 70 } }]
accounts = [{ kind = 'deferred', balance = 700_000 }, { kind = 'taxable', balance = 300_000, basis = 200_000 }]
income = [{ amount = 10_000, first_age = 70, indexed = false, taxed = true }]
tax.system = 'us'
simulation.paths = 200
returns = { model = 'autoregressive', start = { cape = 35 } }
";

fn run(text: &str) -> Results {
    outlast::run(&plan(text)).unwrap()
}

fn solve(text: &str, request: Value) -> Solutions {
    Runner::new().solve(&plan(text), &Request::from_value(request).unwrap()).unwrap()
}

#[track_caller]
fn assert_close(ours: f64, right: f64, tolerance: f64) {
    assert!((ours / right - 1.0).abs() <= tolerance, "{ours} against {right}");
}

#[test]
fn every_case_has_its_value() {
    check_cases(include_str!("strategies.toml"), 13);
}

#[test]
fn the_worst_month_is_worse_than_any_january() {
    let safest = |returns: &str| {
        let text = format!("allocation.stocks = 1\nreturns = {{ {returns} }}");
        solve(&text, json!({ "solve": "withdrawal", "max": { "failure_rate": 0 } }))
    };
    let (yearly, monthly) = (safest("data = 'us'"), safest("data = 'us-monthly'"));
    assert_close(yearly.solutions[0].rate.unwrap(), 0.0349, 0.003);
    assert_close(monthly.solutions[0].rate.unwrap(), 0.0315, 0.003);
    let worst = monthly.solutions[0].worst_start().unwrap();
    assert_eq!((worst.year, worst.month), (1929, Some(10)));
    assert_says(json!(yearly.assumptions), &["us-monthly", "harder test"]);
    assert_says(json!(run("spending.rate = '3%'").assumptions), &["harder test"]);
    assert!(!json!(monthly.assumptions).to_string().contains("harder test"));
}

#[test]
fn from_and_to_are_calendar_years_under_monthly_starts() {
    let results = run("years = 10\nreturns = { data = 'us-monthly', from = 1950, to = 1969 }");
    let names = results.start_names().unwrap();
    assert_eq!((names.len(), &*names[0], &*names[120]), (121, "1950-01", "1960-01"));
    let whole = run("returns.data = 'us-monthly'");
    assert_eq!(outlast::run(&outlast::Plan::from_value(json!(whole)).unwrap()).unwrap(), whole);
}

#[test]
#[cfg(feature = "files")]
fn a_monthly_file_compounds_any_twelve_months() {
    let monthly = |index: i32| 0.004 + 0.04 * f64::from(index).sin();
    let rows = (0..120).map(|index| {
        format!("{}-{:02},{}%,0.1%\n", 2000 + index / 12, index % 12 + 1, monthly(index) * 100.0)
    });
    let file = outlast::DataFile::new(
        "own.csv",
        format!("month,real stocks,real bonds\n{}", String::from_iter(rows)),
    );
    let text =
        "years = 5\nallocation.stocks = 1\nreturns = { data = 'own.csv', starts = 'monthly' }";
    let prepared = Runner::new().with_file(file).prepare(&plan(text)).unwrap();
    assert_eq!(prepared.study().paths(), 61);
    let second = &prepared.trace_from(0, "2001-04").unwrap().years[1];
    assert_close(
        1.0 + second.portfolio_return,
        (27..39).map(|index| 1.0 + monthly(index)).product(),
        1e-12,
    );
    assert_says(prepared.trace_from(0, "2005-02").unwrap_err(), &["2000-01 to 2005-01"]);
    assert_says(prepared.trace_from(0, "2001-13").unwrap_err(), &["is not a start"]);
}

#[test]
fn a_dear_start_fails_more_and_a_shift_applies() {
    let failure = |more: &str| {
        let text = format!(
            "allocation.stocks = 0.6\nsimulation.paths = 8000\n[returns]\nmodel = 'autoregressive'\n{more}"
        );
        run(&text).strategies[0].scores.failure_rate
    };
    let rates = ["start.cape = 10", "", "start.cape = 35", "start.cape = 35\nshift.stocks = '-2%'"]
        .map(failure);
    assert!(rates.is_sorted_by(|a, b| a < b), "{rates:?}");
}

#[test]
fn amortize_is_level_at_its_own_return_and_ends_on_its_bequest() {
    for (timing, tax) in [("start", 0.0), ("end", 0.2)] {
        let text = format!(
            "timing = '{timing}'\ntax = {tax}\nallocation.stocks = 0.5\nexpense = [{{ amount = 50_000, year = 4 }}]
             income = [{{ amount = 15_000, first_year = 8, indexed = false }}]
             spending = {{ rule = 'amortize', expected_return = '3%', inflation = '2%', bequest = 100_000 }}"
        );
        let trace = answer("trace", &text, Some(&[[0.03, 0.02]])).unwrap();
        let spending = Vec::from_iter(
            trace["years"]
                .as_array()
                .unwrap()
                .iter()
                .map(|year| year["spending"].as_f64().unwrap()),
        );
        spending.iter().for_each(|own| assert_close(*own, spending[0], 1e-9));
        assert_close(trace["bequest"].as_f64().unwrap(), 1e5, 1e-9);
    }
}

#[test]
fn a_fair_annuity_pays_back_its_cost_over_all_lifetimes() {
    let people =
        "people = [{ sex = 'female', born = 1961 }, { sex = 'male', born = 1958, age = 68 }]";
    for terms in
        ["", ", person = 2, survivor_share = '60%'", ", age = 70, first_age = 75", ", raise = '1%'"]
    {
        let text = format!(
            "{people}\nspending.amount = 1\nallocation.stocks = 0\nsimulation.paths = 30_000
             annuity = [{{ cost = 100_000, yield = '2%', load = 0{terms} }}]
             returns = {{ model = 'normal', assets = [{{ name = 'bonds', mean = 0.02, sd = 0 }}] }}"
        );
        let prepared = Runner::new().prepare(&plan(&text)).unwrap();
        let (mut paid, mut cost) = (0.0, 0.0);
        for ledger in (0..prepared.study().blocks())
            .flat_map(|block| prepared.study().traces(0, block).unwrap())
        {
            for (year, index) in ledger.years.iter().zip(0..) {
                paid += year.annuity_income / 1.02f64.powi(index);
                cost += year.annuity_cost / 1.02f64.powi(index);
            }
        }
        // The spread of one lifetime's payments is about a third of the cost.
        assert_close(paid, cost, 4.0 * 0.35 / 30_000f64.sqrt());
    }
}

#[test]
fn a_ladder_at_the_markets_own_yield_changes_nothing_for_the_heirs() {
    let bequest = |annuity: &str| {
        let text = format!("years = 12\nallocation.stocks = 0.5\n{annuity}");
        answer("trace", &text, Some(&[[0.02, 0.0]])).unwrap()["bequest"].as_f64().unwrap()
    };
    assert_close(
        bequest("annuity = [{ kind = 'ladder', cost = '70%', years = 30, yield = '2%' }]"),
        bequest(""),
        1e-12,
    );
}

#[test]
fn buying_an_annuity_is_no_shortfall_and_its_income_bears_the_flat_tax() {
    let text = "tax = '20%'\nallocation.stocks = 0.5\nannuity = [{ cost = '80%', payout = '6.25%', indexed = true }]";
    let market: Option<&[[f64; 2]]> = Some(&[[0.0, 0.0]]);
    assert_eq!(answer("run", text, market).unwrap()["strategies"][0]["shortfall_probability"], 0.0);
    let last = &answer("trace", text, market).unwrap()["years"][29];
    assert_close(last["tax"].as_f64().unwrap(), 10_000.0, 1e-9);
    assert_close(last["wealth_end"].as_f64().unwrap(), 200_000.0, 1e-9);
}

#[test]
fn with_accounts_every_kernel_is_the_ledger_and_the_ledger_balances() {
    let text = format!(
        "{COUPLE}spending = [{{ rule = 'amortize' }}, {{ rule = 'hebeler' }}, {{ rule = 'sensible' }}, {{ rule = 'guardrails', amount = 75_000 }}]
         allocation = [{{ stocks = 0.6, rebalance = '5%' }}, {{ stocks = 0.6, rebalance = 'never' }}]
         annuity = [{{ cost = '20%', yield = '2%', person = 1, age = 68 }}, {{ kind = 'ladder', cost = 100_000, years = 25, yield = '2%' }}]"
    );
    let prepared = Runner::new().prepare(&plan(&text)).unwrap();
    let study = prepared.study();
    for instructions in InstructionSet::available() {
        for (strategy, outcomes) in study
            .outcomes(0, &Control::default().instructions(instructions))
            .unwrap()
            .iter()
            .enumerate()
        {
            for (ledger, outcome) in study.traces(strategy, 0).unwrap().iter().zip(outcomes) {
                assert_eq!(ledger.outcome, *outcome);
                for year in &ledger.years {
                    assert!(
                        (year.withdrawal - year.tax + year.income - year.spending - year.expense)
                            .abs()
                            < 1.0,
                        "{year:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_band_of_nothing_is_yearly_and_outlives_a_change_of_mix() {
    let results = run("allocation = [{ stocks = 0.6 }, { stocks = 0.6, rebalance = 0 }]");
    let [yearly, band] = [0, 1].map(|index| results.strategies[index].scores.coverage.unwrap());
    assert_close(band, yearly, 1e-9);
    assert_eq!(results.strategies[1].label, "60/40 (0% band)");
    let mut drifting = plan("allocation = { stocks = 0.5, rebalance = 'never' }");
    drifting.set("allocation.stocks", "60%").unwrap();
    assert_eq!(drifting.to_json()["allocation"]["rebalance"], "never");
    let text = "allocation.rebalance = 'never'";
    let best =
        &solve(text, json!({ "solve": "allocation", "assets": ["stocks", "bonds"] })).solutions[0];
    let again =
        run(&format!("{text}\nallocation.stocks = {}", best.weights.as_ref().unwrap()["stocks"]));
    assert_close(best.objective.unwrap(), again.strategies[0].scores.utility.unwrap(), 1e-9);
}

#[test]
fn equivalent_spending_is_a_power_mean_above_the_safety_net() {
    // Twenty years of 50,000, and ten of nothing.
    for (aversion, right) in [
        (0.0, 35_000.0),
        (1.0, 50_000.0 / 10f64.cbrt()),
        (2.0, 12_500.0),
        (3.0, 5_000.0 / 0.34f64.sqrt()),
    ] {
        let text = format!(
            "allocation.stocks = 0.5\nspending.amount = 50_000\nmetrics = {{ risk_aversion = {aversion}, safety_net = 5_000 }}"
        );
        let results = answer("run", &text, Some(&[[0.0, 0.0]])).unwrap();
        assert_close(
            results["strategies"][0]["equivalent_spending"].as_f64().unwrap(),
            right,
            1e-9,
        );
    }
}

#[test]
fn equivalent_spending_is_computed_when_asked_for_and_finds_a_rules_best_rate() {
    let text = "allocation.stocks = 0.6\nspending.rule = 'percent'";
    let best = solve(text, json!({ "solve": "withdrawal", "objective": "equivalent_spending" }))
        .solutions
        .remove(0);
    for rate in (6..30).map(|halves| f64::from(halves) / 200.0) {
        assert!(
            run(&format!("{text}\nspending.rate = {rate}")).strategies[0]
                .scores
                .equivalent_spending
                <= best.objective
        );
    }
    assert!(
        solve("", json!({ "solve": "allocation", "objective": "equivalent_spending" })).solutions
            [0]
        .objective
            > Some(30_000.0)
    );
    let options =
        RunOptions::from_value(json!({ "precision": { "equivalent_spending": 500 } })).unwrap();
    let results = Runner::new()
        .run_with(&plan("allocation.stocks = 0.6\nreturns.model = 'lognormal'"), &options)
        .unwrap();
    assert!(results.strategies[0].scores.equivalent_spending.is_some());
    let rules = run(
        "allocation.stocks = 0.6\nspending = [{ rate = '3%' }, { rule = 'vpw' }, { rate = '9%' }]",
    );
    assert_eq!(rules.spending_frontier.len(), 2, "{:?}", rules.spending_frontier);
}

#[test]
fn without_incomes_triggers_scale_with_wealth() {
    let text = "allocation.stocks = 0.6\nreturns.model = 'lognormal'\nsimulation.paths = 4000";
    let found = solve(text, json!({ "solve": "triggers" })).solutions.remove(0);
    let amount = |risk: f64| {
        solve(text, json!({ "solve": "withdrawal", "max": { "failure_rate": risk } })).solutions[0]
            .amount
            .unwrap()
    };
    assert_close(found.amount.unwrap(), amount(0.1), 1e-3);
    for (risk, wealth, then) in
        [(0.25, found.cut_wealth, found.cut_amount), (0.02, found.raise_wealth, found.raise_amount)]
    {
        assert_close(wealth.unwrap(), 1e6 * amount(0.1) / amount(risk), 1e-3);
        assert_close(then.unwrap(), found.amount.unwrap() * wealth.unwrap() / 1e6, 1e-3);
    }
}

#[test]
fn beside_pensions_and_accounts_triggers_move_less_than_wealth() {
    let found = solve(&format!("{COUPLE}allocation.stocks = 0.6"), json!({ "solve": "triggers" }))
        .solutions
        .remove(0);
    let [cut, raise] =
        [found.cut_amount, found.raise_amount].map(|then| then.unwrap() / found.amount.unwrap());
    let [low, high] = [found.cut_wealth, found.raise_wealth].map(|wealth| wealth.unwrap() / 1e6);
    assert!([low, cut, 1.0, raise, high].is_sorted_by(|a, b| a < b), "{found:?}");
}

#[test]
fn what_makes_no_sense_is_refused_by_name() {
    let refusals: [(&str, &str, &[&str]); 19] = [
        ("run", "returns.starts = 'monthly'", &["returns.starts", "us-monthly"]),
        ("run", "returns = { model = 'bootstrap', cape = '20..' }", &["returns.cape", "history"]),
        ("run", "returns.cape = '50..'", &["returns.cape", "widen"]),
        ("run", "returns = { data = 'us-assets', cape = '20..' }", &["returns.cape", "no CAPE"]),
        ("run", "returns.cape = 20", &["returns.cape", "\"20..\""]),
        (
            "run",
            "returns = { data = 'us-assets', model = 'autoregressive', start.cape = 30 }",
            &["returns.start.cape"],
        ),
        (
            "run",
            "allocation = { rule = 'age-in-bonds', rebalance = 'never' }",
            &["allocation.rebalance"],
        ),
        ("run", "annuity = { cost = 1000 }", &["payout", "yield"]),
        ("run", "annuity = { cost = 1000, yield = '2%' }", &["annuity.yield", "life table"]),
        ("run", "annuity = { cost = 1000, payout = '6%', load = '5%' }", &["`payout` and `load`"]),
        ("run", "annuity = { cost = 1000, payout = '6%', age = 60 }", &["annuity.age", "65"]),
        (
            "run",
            "annuity = { kind = 'ladder', cost = 1000, payout = '6%', years = 9 }",
            &["annuity.payout"],
        ),
        ("run", "annuity = { cost = '120%', payout = '6%' }", &["annuity.cost"]),
        (
            "run",
            "metrics = { safety_net = 1, spending_statistics = false }",
            &["metrics.safety_net"],
        ),
        ("solve triggers", "spending.rule = 'guardrails'", &["spending.rule"]),
        ("solve glide", "allocation.rebalance = 'never'", &["allocation.rebalance"]),
        (
            "solve allocation",
            "allocation = [{ stocks = 0.5 }, { stocks = 0.5, rebalance = '5%' }]",
            &["allocation.rebalance"],
        ),
        (
            "solve policy",
            "returns.model = 'normal'\nannuity = { cost = 1000, payout = '6%' }",
            &["annuity"],
        ),
        ("solve policy", "returns.model = 'autoregressive'", &["returns.model"]),
    ];
    refusals.iter().for_each(|(command, text, words)| assert_refused(command, text, words));
    let early = "age_now = 50\npeople = [{ sex = 'male', born = 1976, age = 50 }]\ntax.system = 'us'
        accounts = [{ kind = 'deferred', balance = 1e6 }]\nannuity = { cost = 1000, payout = '6%' }";
    assert_refused("run", early, &["annuity.first_age", "locked"]);
    let exactly = RunOptions::from_value(json!({ "exact": true })).unwrap();
    for (text, key) in [
        ("allocation.rebalance = '5%'", "allocation.rebalance"),
        ("metrics.safety_net = 1", "metrics.safety_net"),
        ("spending.rule = 'hebeler'", "spending.rule"),
    ] {
        let error = Runner::new()
            .run_with(&plan(&format!("returns.model = 'normal'\n{text}")), &exactly)
            .map(drop)
            .expect_err(text);
        assert_eq!(error.key(), Some(key));
    }
    for request in
        [json!({ "solve": "triggers", "cut_at": "5%" }), json!({ "solve": "age", "cut_at": "25%" })]
    {
        assert_says(
            Runner::new().solve(&plan(""), &Request::from_value(request).unwrap()).unwrap_err(),
            &["cut_at"],
        );
    }
}

#[test]
fn a_rule_that_suits_a_later_pension_badly_is_pointed_to_amortize() {
    let pension = "income = [{ amount = 40_000, first_year = 21 }]";
    assert_warns(&format!("{pension}\nspending.rule = 'vpw'"), &["too little first", "amortize"]);
    assert_warns(
        &format!("{pension}\nspending = {{ rule = 'guardrails', amount = 40_000 }}"),
        &["nothing to adjust"],
    );
    assert_warns(
        &format!("{pension}\nspending = {{ rule = 'elastic', amount = 75_000 }}"),
        &["200,000 to pay 35,000"],
    );
    assert_warns("returns.cape = '20..'", &["only 15 of 125"]);
}
