//! Small inputs on which other retirement calculators have gone wrong, with the right values.
//!
//! Unless a case says otherwise: wealth of 1,000,000, 30 years, withdrawals at the start of each
//! year, and no returns or inflation.

use outlast::returns::History;
use outlast::{Plan, Prepared, Results, Runner, Trace};

const RULES: &str = "fixed elastic guardrails ratchet percent vanguard clyatt endowment cape one-over-n vpw life-expectancy";

/// `years` in which nothing happens but this inflation, at a CAPE of 40.
fn flat(years: usize, inflation: f64) -> History {
    let history =
        History::new(2000, [("stocks", vec![0.0; years]), ("bonds", vec![0.0; years])]).unwrap();
    history.with_inflation(vec![inflation; years]).unwrap().with_cape(vec![40.0; years]).unwrap()
}

fn prepare(history: History, plan: &str) -> Prepared {
    let mut plan = Plan::from_toml(plan).unwrap();
    plan.set("returns.data", "made-up").unwrap();
    if plan.to_json().get("allocation").is_none() {
        plan.set("allocation.stocks", "60%").unwrap();
    }
    Runner::new().with_histories("made-up", vec![history]).prepare(&plan).unwrap()
}

fn run_on(history: History, plan: &str) -> (Results, Trace) {
    let prepared = prepare(history, plan);
    (prepared.run(&Default::default()).unwrap(), prepared.trace(0, 1).unwrap())
}

fn run(plan: &str) -> (outlast::metrics::Scores, Trace) {
    let (mut results, trace) = run_on(flat(40, 0.0), plan);
    (results.strategies.remove(0).scores, trace)
}

#[track_caller]
fn assert_cents(amount: f64, expected: f64) {
    assert!((amount - expected).abs() < 0.005, "{amount}, not {expected}");
}

#[test]
fn a_floor_that_cannot_be_afforded_fails_under_every_rule() {
    for rule in RULES.split(' ') {
        let (scores, _) = run(&format!("spending = {{ rule = '{rule}', floor = 500_000 }}"));
        assert_eq!((scores.failure_rate, scores.shortfall_years), (1.0, Some(28.0)), "{rule}");
    }
}

#[test]
fn neither_wealth_nor_spending_goes_negative() {
    let (_, trace) = run(
        "wealth = 100\nyears = 4\nspending = { rule = 'vpw', expected_return = 0, floor = 40 }",
    );
    assert_eq!(
        trace.years.iter().map(|year| year.spending).collect::<Vec<_>>(),
        [40.0, 40.0, 20.0, 0.0]
    );
    assert_eq!(trace.bequest, 0.0);
}

#[test]
fn ending_on_zero_is_success() {
    for timing in ["start", "end"] {
        for extra in ["", "metrics.spending_statistics = true"] {
            let (scores, _) = run(&format!(
                "wealth = 1000\ntiming = '{timing}'\nspending.amount = {}\n{extra}",
                1000.0 / 30.0
            ));
            assert_eq!(
                (scores.failure_rate, scores.coverage, scores.utility),
                (0.0, Some(1.0), Some(0.0))
            );
        }
    }
}

#[test]
fn no_rule_ignores_its_floor_or_ceiling() {
    assert_cents(run("spending.rule = 'cape'").1.years[0].spending, 22_500.0);
    assert_cents(run("spending = { rule = 'cape', floor = 35_000 }").1.years[0].spending, 35_000.0);
    for rule in RULES.split(' ') {
        let (_, trace) =
            run(&format!("spending = {{ rule = '{rule}', floor = 25_000, ceiling = 25_000 }}"));
        assert!(trace.years.iter().all(|year| year.spending == 25_000.0), "{rule}");
    }
}

#[test]
fn guardrails_read_the_portfolios_return_and_not_the_stocks() {
    let first = |nominal: f64| std::iter::once((1.0 + nominal) / 1.03 - 1.0).chain([0.0; 29]);
    let history = History::new(2000, [("stocks", first(-0.02)), ("bonds", first(0.06))])
        .unwrap()
        .with_inflation([0.03; 30])
        .unwrap();
    let second_year = |stocks| {
        run_on(
            history.clone(),
            &format!(
                "allocation.stocks = {stocks}\nspending = {{ rule = 'guardrails', rate = '5%' }}"
            ),
        )
        .1
        .years[1]
            .spending
    };
    assert_cents(second_year(0.5), 50_000.0);
    assert_cents(second_year(1.0), 50_000.0 / 1.03);
}

#[test]
fn vpw_applies_the_annuity_factor_and_measures_every_mix_by_that_of_60_40() {
    assert_cents(run("years = 35\nspending.rule = 'vpw'").1.years[0].spending, 49_966.08);
    // With no returns any mix spends exactly its wealth, so equal yardsticks give equal years.
    let (results, _) =
        run_on(flat(35, 0.0), "years = 35\nspending.rule = 'vpw'\nallocation.stocks = [0, 1]");
    results.strategies.iter().for_each(|strategy| {
        assert_cents(strategy.scores.expected_years.unwrap(), 1e6 / 49_966.08)
    });
}

#[test]
fn level_spending_is_no_cut_at_any_mix() {
    let history = History::new(2000, [("stocks", [0.05; 30]), ("bonds", [0.019; 30])]).unwrap();
    let (results, _) = run_on(history, "spending.rule = 'vpw'\nallocation.stocks = [0, 0.6, 1]");
    assert!(
        results.strategies.iter().all(|mix| mix
            .scores
            .spending_statistics
            .unwrap()
            .cut_probability
            == 0.0)
    );
}

#[test]
fn a_history_that_grows_absurdly_gets_a_warning() {
    let history = History::new(1950, [("stocks", [1.05; 60]), ("bonds", [0.0; 60])]).unwrap();
    assert!(run_on(history, "").0.warnings[0].contains("105% a year"));
}

#[test]
fn a_rule_that_spends_everything_does_not_fail_on_its_last_day() {
    for rule in ["one-over-n", "vpw"] {
        let (scores, trace) = run(&format!(
            "tax = '20%'\nspending.rule = '{rule}'\nexpense = {{ amount = 100, year = 30 }}"
        ));
        assert_eq!((scores.failure_rate, trace.bequest), (0.0, 0.0), "{rule}");
    }
    assert_cents(
        run("tax = '20%'\nspending.rule = 'one-over-n'\nexpense = { amount = 100, year = 30 }")
            .1
            .years[0]
            .spending,
        26_666.67,
    );
}

#[test]
fn the_fee_is_charged_on_wealth_after_the_withdrawal_and_the_return() {
    let (_, trace) = run("fee = '1%'\nspending.amount = 40_000");
    assert_cents(trace.years[0].fee, 9_600.0);
    assert_cents(trace.years[0].wealth_end, 950_400.0);
}

#[test]
fn income_helps_to_pay_spending() {
    let (scores, trace) = run("spending.amount = 60_000\nincome.amount = 50_000");
    assert_eq!((trace.years[0].withdrawal, scores.median_bequest), (10_000.0, Some(700_000.0)));
    assert_eq!(scores.spending_statistics.unwrap().lowest_median, 60_000.0);
}

#[test]
fn an_unindexed_income_shrinks_from_the_first_day_of_retirement() {
    for (extra, year) in [("", 10), ("saving.years = 5", 10), ("timing = 'end'", 9)] {
        let (_, trace) = run_on(
            flat(40, 0.03),
            &format!("{extra}\nincome = {{ amount = 20_000, indexed = false }}"),
        );
        assert_cents(trace.years[year].income, 14_881.88);
    }
}

#[test]
fn results_say_which_periods_ran_since_late_ones_drop_out() {
    let history = History::new(2000, [("stocks", [1.0, 1.0, 1.0, -0.9, 0.0])]).unwrap();
    for (years, failure_rate, starts) in
        [(2, 0.25, vec![2000, 2001, 2002, 2003]), (3, 0.0, vec![2000, 2001, 2002])]
    {
        let (results, _) = run_on(
            history.clone(),
            &format!("wealth = 100\nyears = {years}\nspending.amount = 10\nallocation.stocks = 1"),
        );
        assert_eq!(
            (results.strategies[0].scores.failure_rate, results.paths),
            (failure_rate, starts.len() as u64)
        );
        let words = format!(
            "{} periods of {years} years, starting 2000–{}",
            starts.len(),
            starts[starts.len() - 1]
        );
        assert!(
            results.assumptions.iter().any(|fact| fact.text.contains(&words)),
            "{:?}",
            results.assumptions
        );
        assert_eq!(results.periods, Some(starts));
    }
}

#[test]
fn a_normal_draw_past_a_total_loss_leaves_zero() {
    let plan = "allocation.stocks = 1\nreturns = { model = 'normal', assets = [{ name = 'stocks', mean = '9.5%', sd = '30%' }] }";
    let prepared = Runner::new().prepare(&Plan::from_toml(plan).unwrap()).unwrap();
    let years: Vec<_> = (0..4)
        .flat_map(|block| prepared.study().traces(0, block).unwrap())
        .flat_map(|ledger| ledger.years)
        .collect();
    let wiped_out: Vec<_> = years.iter().filter(|year| year.portfolio_return <= -1.0).collect();
    assert!(!wiped_out.is_empty() && wiped_out.iter().all(|year| year.wealth_end == 0.0));
    assert!(years.iter().all(|year| year.wealth_end >= 0.0));
}

#[test]
fn the_same_plan_twice_gives_the_same_output() {
    let plan = Plan::from_toml("returns.model = 'student-t'\npeople = { sex = 'male', born = 1960 }\nsimulation.paths = 20_000").unwrap();
    let [first, second] =
        [(); 2].map(|()| serde_json::to_string(&outlast::run(&plan).unwrap()).unwrap());
    assert_eq!(first, second);
}

#[test]
fn a_slip_of_units_gets_an_error_that_suggests_both_spellings() {
    let keys = [
        "spending.rate",
        "fee",
        "tax",
        "allocation.stocks",
        "returns.inflation",
        "returns.shift.stocks",
        "metrics.shortfall",
    ];
    for key in keys {
        let message = Plan::from_toml(&format!("{key} = 4")).unwrap_err().to_string();
        assert!(
            message.contains(key) && message.contains("\"4%\"") && message.contains("0.04"),
            "{message}"
        );
    }
}

#[test]
fn saving_years_come_first_and_set_each_paths_own_initial_wealth() {
    let (_, trace) = run("wealth = 0\nsaving = { years = 10, amount = 50_000 }");
    assert_eq!((trace.saving_years[9].wealth_end, trace.years[0].spending), (500_000.0, 20_000.0));
    assert_eq!(
        (trace.years[0].calendar_year, trace.years[0].age, trace.saving_years[0].age),
        (Some(2010), 65, 55)
    );
}

#[test]
fn a_survivor_spends_less_and_keeps_a_share_of_the_pension() {
    let prepared = prepare(
        flat(60, 0.0),
        "people = [{ sex = 'female', born = 1961 }, { sex = 'male', born = 1961 }]\nspending.amount = 20_000
         income = { amount = 10_000, person = 2, survivor_share = '60%', first_age = 67 }",
    );
    let ledgers = prepared.study().traces(0, 0).unwrap();
    for (index, year) in ledgers.iter().flat_map(|ledger| ledger.years.iter().enumerate()) {
        let pension = if year.alive[1] { 10_000.0 } else { 6_000.0 };
        assert_eq!(year.income, if index < 2 { 0.0 } else { pension });
        assert_eq!(year.spending, if year.alive == [true; 2] { 20_000.0 } else { 15_000.0 });
    }
}

#[test]
fn a_partly_paid_year_is_unpaid_unless_asked_and_later_income_can_pay_again() {
    let plan =
        "wealth = 100\nyears = 5\nspending.amount = 40\nincome = { amount = 40, first_year = 5 }";
    let (whole, _) = run(plan);
    assert_eq!(
        (whole.shortfall_years, whole.expected_years, whole.earliest_failure_year),
        (Some(2.0), Some(3.0), Some(3))
    );
    let (partial, _) = run(&format!("{plan}\nmetrics.partial_years = true"));
    assert_eq!((partial.shortfall_years, partial.expected_years), (Some(1.5), Some(3.5)));
}
