//! Outlast against itself: what each rule and model costs, how time grows, and whole jobs.

use std::process::Command;

use anyhow::Result;
use outlast::engine::RULES;
use outlast::solve::Solutions;
use outlast_report::Table;

use super::plans::{LOGNORMAL, MIXES};
use super::tools::{Job, Tools, race};

const MODELS: [&str; 8] = [
    "normal",
    "student-t",
    "bootstrap",
    "bootstrap --set returns.block=5",
    "bootstrap --set returns.mean_block=5",
    "regimes",
    "hierarchical",
    "autoregressive",
];
const SOLVERS: [&str; 6] = [
    "run",
    "run --exact",
    "solve withdrawal --max-failure 5%",
    "solve allocation",
    "solve glide",
    "solve policy",
];
/// Only a model that draws years of history has CAPE, and only in these years.
const CAPE_YEARS: &str = "bootstrap --from 1882 --to 2023";
const SMITH_AND_GOULD: &str = "
timing = 'end'
people = [{ sex = 'male', born = 1940, life_table = 'ssa-cohort' }, { sex = 'female', born = 1940, life_table = 'ssa-cohort' }]
";
const TWO_PENSIONS: &str = "
people = [{ sex = 'female', born = 1961 }, { sex = 'male', born = 1959, age = 67 }]
income = [{ amount = 20_000, person = 1 }, { amount = 12_000, person = 2, survivor_share = '50%', indexed = false }]
spending = [{ amount = 70_000 }, { rule = 'guardrails', amount = 75_000 }, { rule = 'elastic', amount = 72_000 }, { rule = 'vanguard' }, { rule = 'vpw' }]
";

pub fn rules(tools: &Tools) -> Result<Table> {
    let mut table = Table::new(["cost against fixed", "1 mix", "11 mixes"]);
    for rule in &RULES[1..] {
        let needs_cape = rule.by_default().rule().needs().cape;
        let rule = rule.declaration.name;
        let model = if needs_cape { CAPE_YEARS } else { "lognormal" };
        let sizes = [(MIXES[0].1, 1_000_000), (MIXES[1].1, 500_000)];
        let timed = race(sizes.into_iter().flat_map(|(stocks, paths)| {
            let words =
                format!("run --threads 1 --model {model} --stocks {stocks} --paths {paths}");
            [rule, "fixed"].map(|rule| tools.outlast("", &format!("{words} --rule {rule}")))
        }))?;
        let costs = timed.chunks(2).map(|pair| format!("{:.1}", pair[0].seconds / pair[1].seconds));
        table.push(std::iter::once(rule.into()).chain(costs));
    }
    Ok(table)
}

/// What a household's own circumstances cost, each beside the nearest plan without them.
pub fn households(tools: &Tools) -> Result<Table> {
    let pension = "income = [{ amount = 20_000 }]\nspending.amount = 60_000";
    let later = "income = [{ amount = 20_000, first_year = 6 }]";
    let with = |plan: &str, more: &str| format!("{plan}\n{more}");
    let pairs = [
        ("an indexed pension, against none", pension.into(), String::new()),
        (
            "guardrails beside it, against the same",
            with(pension, "spending.rule = 'guardrails'"),
            String::new(),
        ),
        (
            "a 5% band beside it, against yearly",
            with(pension, "allocation.rebalance = '5%'"),
            pension.into(),
        ),
        (
            "amortize beside a later pension, against vpw",
            with(later, "spending.rule = 'amortize'"),
            with(later, "spending.rule = 'vpw'"),
        ),
        (
            "a life annuity, against a pension",
            with(
                "spending.amount = 45_000",
                "annuity = { cost = '25%', payout = '5%', indexed = true }",
            ),
            pension.into(),
        ),
    ];
    let plans = pairs.iter().flat_map(|(_, plan, other)| [plan, other]);
    let timed = race(
        plans.map(|plan| tools.outlast(plan, "run --threads 1 --model lognormal --paths 1000000")),
    )?;
    let mut table = Table::new(["with 11 mixes", "times as long"]);
    for ((name, ..), pair) in pairs.iter().zip(timed.chunks(2)) {
        table.push([name.to_string(), format!("{:.1}", pair[0].seconds / pair[1].seconds)]);
    }
    Ok(table)
}

/// The search should cost no more than a run at each age that it tries.
pub fn earliest_age(tools: &Tools) -> Result<Table> {
    let plan = "
        age_now = 50
        wealth = 600_000
        people = [{ sex = 'female', born = 1976 }, { sex = 'male', born = 1974 }]
        income = [{ amount = 24_000, first_age = 67, person = 1 }]
        saving.amount = 25_000
        spending.amount = 65_000
        returns.model = 'lognormal'
    ";
    let solved: Solutions =
        serde_json::from_str(&tools.outlast(plan, "solve age")?.once()?.printed)?;
    let ages = solved.solutions.iter().map(|own| own.ages.len()).max().unwrap_or(0);
    let runs = (50..50 + ages).map(|age| format!("run --set people[1].age={age}"));
    let jobs = std::iter::once("solve age".to_owned()).chain(runs);
    let timed = race(jobs.map(|words| tools.outlast(plan, &format!("{words} --threads 1"))))?;
    let each: f64 = timed[1..].iter().map(|run| run.seconds).sum();
    let mut table = Table::new(["a couple, 11 mixes", "ages tried", "against a run for each"]);
    table.push(["solve age".into(), ages.to_string(), format!("{:.2}", timed[0].seconds / each)]);
    Ok(table)
}

pub fn models(tools: &Tools) -> Result<Table> {
    let mut table = Table::new(["cost against lognormal", "1 mix"]);
    let timed = race(["lognormal"].iter().chain(&MODELS).map(|model| {
        tools.outlast("", &format!("run --threads 1 --stocks 50% --paths 2000000 --model {model}"))
    }))?;
    for (model, own) in MODELS.iter().zip(&timed[1..]) {
        let cost = own.seconds / timed[0].seconds;
        table.push([model.replace(" --set returns.", ", "), format!("{cost:.1}")]);
    }
    Ok(table)
}

pub fn growth(tools: &Tools) -> Result<Table> {
    let mut table =
        Table::new(["from 11 mixes, 30 years, 4 million paths and one core", "times as long"]);
    let changes = [
        ("", "--threads 1 --paths 4000000"),
        ("4 times the paths", "--threads 1 --paths 16000000"),
        ("4 times the years", "--threads 1 --paths 4000000 --years 120"),
        ("41 mixes", "--threads 1 --paths 4000000 --stocks 0%..100%:2.5%"),
        ("two cores", "--threads 2 --paths 4000000"),
    ];
    let timed = race(changes.map(|(_, flags)| tools.outlast(LOGNORMAL, &format!("run {flags}"))))?;
    for ((change, _), own) in changes.into_iter().zip(&timed).skip(1) {
        table.push([change.into(), format!("{:.2}", own.seconds / timed[0].seconds)]);
    }
    Ok(table)
}

pub fn solvers(tools: &Tools) -> Result<Table> {
    let mut table = Table::new(["Smith and Gould's couple, on two cores", "takes"]);
    let plan = format!("{SMITH_AND_GOULD}{LOGNORMAL}");
    let timed = race(SOLVERS.map(|words| tools.outlast(&plan, &format!("{words} --threads 2"))))?;
    for (words, timed) in SOLVERS.into_iter().zip(timed) {
        table.push([words.into(), format!("{:.2} s", timed.seconds)]);
    }
    Ok(table)
}

pub fn jobs(tools: &Tools) -> Result<Table> {
    let mut table = Table::new(["job, on two cores", "takes"]);
    let frontier = format!("{SMITH_AND_GOULD}{LOGNORMAL}");
    let rows = "--paths 200000";
    let [csv, parquet] = ["csv", "parquet"].map(|kind| {
        format!("{rows} --outcomes {}/outcomes.{kind}", tools.scratch.path().display())
    });
    let runs = [
        ("the empty plan", "", ""),
        ("11 mixes, 200,000 paths", LOGNORMAL, rows),
        ("the same, with its 2.2 million outcomes as CSV", LOGNORMAL, &csv),
        ("the same, as Parquet", LOGNORMAL, &parquet),
        ("a couple with two pensions, 5 rules by 11 mixes, 100,000 paths", TWO_PENSIONS, ""),
        (
            "Smith and Gould's frontier, 101 mixes, a million couples",
            &frontier,
            "--stocks 0%..100%:1% --paths 1000000",
        ),
    ];
    let timed = race(
        runs.map(|(_, plan, flags)| tools.outlast(plan, &format!("run --threads 2 {flags}"))),
    )?;
    for ((job, ..), timed) in runs.into_iter().zip(timed) {
        table.push([job.into(), format!("{:.3} s", timed.seconds)]);
    }
    let mut exhibits = Command::new(std::env::current_exe()?);
    exhibits
        .args(["exhibits", "--out"])
        .arg(tools.scratch.path().join("exhibits"))
        .env("RAYON_NUM_THREADS", "2");
    table.push([
        "all exhibits, once".into(),
        format!("{:.1} s", Job::Whole(exhibits).once()?.seconds),
    ]);
    for paths in [1_000_000, 100_000_000] {
        let peak = tools.peak_memory(LOGNORMAL, &format!("--threads 2 --paths {paths}"))?;
        let job = format!("memory for 11 mixes, {} million paths", paths / 1_000_000);
        table.push([job, peak.map_or("n/a".into(), |megabytes| format!("{megabytes:.0} MB"))]);
    }
    Ok(table)
}
