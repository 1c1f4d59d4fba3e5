//! Outlast against itself: what each rule and model costs, how time grows, and whole jobs.

use std::process::Command;

use anyhow::Result;
use outlast_report::Table;

use super::tools::{Tools, time};
use super::{LOGNORMAL, MIXES};

const RULES: &str = "elastic guardrails ratchet percent vanguard clyatt endowment cape one-over-n vpw life-expectancy";
const MODELS: [&str; 7] = [
    "normal",
    "student-t",
    "bootstrap",
    "bootstrap --set returns.block=5",
    "bootstrap --set returns.mean_block=5",
    "regimes",
    "hierarchical",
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
    let seconds = |model: &str, rule: &str| {
        let sizes = [(MIXES[0].1, 1_500_000), (MIXES[1].1, 500_000)];
        let flags = sizes.map(|(stocks, paths)| {
            format!("--threads 1 --model {model} --rule {rule} --stocks {stocks} --paths {paths}")
        });
        anyhow::Ok([tools.outlast("", &flags[0])?.seconds, tools.outlast("", &flags[1])?.seconds])
    };
    let fixed = seconds("lognormal", "fixed")?;
    for rule in RULES.split(' ') {
        let (ours, fixed) = match rule {
            "cape" => (seconds(CAPE_YEARS, rule)?, seconds(CAPE_YEARS, "fixed")?),
            _ => (seconds("lognormal", rule)?, fixed),
        };
        table.push([
            rule.into(),
            format!("{:.1}", ours[0] / fixed[0]),
            format!("{:.1}", ours[1] / fixed[1]),
        ]);
    }
    Ok(table)
}

pub fn models(tools: &Tools) -> Result<Table> {
    let mut table = Table::new(["cost against lognormal", "1 mix"]);
    let seconds = |model: &str| {
        tools
            .outlast("", &format!("--threads 1 --stocks 50% --paths 2000000 --model {model}"))
            .map(|timed| timed.seconds)
    };
    let lognormal = seconds("lognormal")?;
    for model in MODELS {
        table.push([
            model.replace(" --set returns.", ", "),
            format!("{:.1}", seconds(model)? / lognormal),
        ]);
    }
    Ok(table)
}

pub fn growth(tools: &Tools) -> Result<Table> {
    let mut table =
        Table::new(["from 11 mixes, 30 years, 2 million paths and one core", "times as long"]);
    let seconds = |flags: &str| tools.outlast(LOGNORMAL, flags).map(|timed| timed.seconds);
    let base = seconds("--threads 1 --paths 2000000")?;
    let changes = [
        ("4 times the paths", "--threads 1 --paths 8000000"),
        ("4 times the years", "--threads 1 --paths 2000000 --years 120"),
        ("41 mixes", "--threads 1 --paths 2000000 --stocks 0%..100%:2.5%"),
        ("two cores", "--threads 2 --paths 2000000"),
    ];
    for (change, flags) in changes {
        table.push([change.into(), format!("{:.2}", seconds(flags)? / base)]);
    }
    Ok(table)
}

pub fn solvers(tools: &Tools) -> Result<Table> {
    let mut table = Table::new(["Smith and Gould's couple, on two cores", "takes"]);
    let plan = format!("{SMITH_AND_GOULD}{LOGNORMAL}");
    for command in SOLVERS {
        let (seconds, _) = time(&mut tools.command(&plan, &format!("{command} --threads 2"))?)?;
        table.push([format!("`{command}`"), format!("{seconds:.2} s")]);
    }
    Ok(table)
}

pub fn jobs(tools: &Tools) -> Result<Table> {
    let mut table = Table::new(["job, on two cores", "takes"]);
    let frontier = format!("{SMITH_AND_GOULD}{LOGNORMAL}");
    let runs = [
        ("the empty plan", "", ""),
        ("a couple with two pensions, 5 rules by 11 mixes, 100,000 paths", TWO_PENSIONS, ""),
        (
            "Smith and Gould's frontier, 101 mixes, a million couples",
            &frontier,
            "--stocks 0%..100%:1% --paths 1000000",
        ),
    ];
    for (job, plan, flags) in runs {
        table.push([
            job.into(),
            format!("{:.3} s", tools.outlast(plan, &format!("--threads 2 {flags}"))?.seconds),
        ]);
    }
    let mut exhibits = Command::new(std::env::current_exe()?);
    exhibits
        .args(["exhibits", "--out"])
        .arg(tools.scratch.path().join("exhibits"))
        .env("RAYON_NUM_THREADS", "2");
    table.push(["all exhibits".into(), format!("{:.1} s", time(&mut exhibits)?.0)]);
    for paths in [1_000_000, 100_000_000] {
        let peak = tools.peak_memory(LOGNORMAL, &format!("--threads 2 --paths {paths}"))?;
        let job = format!("memory for 11 mixes, {} million paths", paths / 1_000_000);
        table.push([job, peak.map_or("n/a".into(), |megabytes| format!("{megabytes:.0} MB"))]);
    }
    Ok(table)
}
