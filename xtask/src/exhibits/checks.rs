//! Outlast beside figures that its users will know.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use outlast::solve::{Request, RunOptions, Solution};
use outlast::words::list;
use outlast::{DataFile, Plan, Runner};
use serde_json::json;

use super::page;

pub const PAGE: &str = "checks.md";

struct Row {
    source: &'static str,
    theirs: &'static str,
    ours: String,
    why: String,
}

/// A row whose file is not in the `outside` folder keeps the figures that it has on the `committed` page.
pub fn page(outside: Option<&Path>, committed: &str) -> Result<String> {
    ensure!(outside.is_none_or(Path::is_dir), "--outside names no folder");
    let with_file =
        |source, theirs, file: &str, ours: fn(&str) -> Result<String>, why: &str| -> Result<Row> {
            let kept = committed.lines().find_map(|line| {
                line.strip_prefix(&format!("| {source} | {theirs} | "))?.split(" | ").next()
            });
            let ours = match outside.map(|folder| folder.join(file)).filter(|path| path.is_file()) {
                Some(path) => ours(&format!("data = {}", json!(path)))?,
                None => kept.unwrap_or("not computed").into(),
            };
            Ok(Row { source, theirs, ours, why: why.into() })
        };
    let rows = [
        with_file(
            "cFIREsim-open‡, 75/25 at 4% with a fee of 0.18%",
            "111 of 116 periods last; 1965–1969 fail",
            "cfiresim.csv",
            cfiresim,
            "Both run on its own data. It charges no fee on a year's dividends, which can tip a period that is on the edge (shown)",
        )?,
        vpw()?,
        trinity()?,
        bengen()?,
        early_retirement_now()?,
        milevsky_robinson()?,
        with_file(
            "Anarkulova, Cederburg, O'Doherty and Sias (2025)‡: a couple's 60/40 rate at 5% ruin",
            "2.31%",
            "JSTdatasetR6.xlsx",
            pooled_countries,
            "No reproduction: they have 38 countries, and this pools the Macrohistory Database's 16, for 1890–2019, in blocks of ten years. Three countries' wars weigh more in so few (likely)",
        )?,
    ];
    let lines = rows.iter().map(|Row { source, theirs, ours, why }| {
        format!("| {source} | {theirs} | {ours} | {why} |\n")
    });
    Ok(page::join(&[
        "# Beside other tools".into(),
        "`cargo xtask exhibits` computes Outlast's figures here, on the bundled US history unless a row says otherwise. A cause \
         is *shown* if changing it moves the figure as far, and otherwise only *likely*."
            .into(),
        format!("| source | theirs | Outlast | why they differ |\n|---|---|---|---|\n{}", String::from_iter(lines)),
        "† Second-hand: these are as others quote them, and were not checked against the original.".into(),
        "‡ These need a file that cannot be bundled, and are computed when `--outside` names its folder. The Macrohistory \
         Database is by Jordà, Schularick and Taylor, and its figures are under CC BY-NC-SA 4.0."
            .into(),
        "## Tax and benefits".into(),
        "The tests hold Outlast to every case that each of these computed for 2026.".into(),
        calculators()?,
    ]))
}

fn successes(plan: &str) -> Result<Vec<f64>> {
    let results = outlast::run(&Plan::from_toml(plan)?)?;
    Ok(results
        .strategies
        .iter()
        .map(|strategy| 100.0 * (1.0 - strategy.scores.failure_rate))
        .collect())
}

fn highest_rate(plan: &str, risk: f64) -> Result<(String, Solution)> {
    let request =
        Request::from_value(json!({ "solve": "withdrawal", "max": { "failure_rate": risk } }))?;
    let solution = Runner::new().solve(&Plan::from_toml(plan)?, &request)?.solutions.remove(0);
    Ok((format!("{:.2}%", 100.0 * solution.rate.context("no rate")?), solution))
}

fn cfiresim(data: &str) -> Result<String> {
    let plan =
        Plan::from_toml(&format!("fee = '0.18%'\nallocation.stocks = '75%'\n[returns]\n{data}"))?;
    let runner = Runner::new();
    let starts = runner.prepare(&plan)?.outlook(0, 1, runner.control())?.start_years;
    let failed = Vec::from_iter(
        starts.iter().filter(|start| start.failure_rate > 0.0).map(|start| start.year),
    );
    Ok(format!("{} of {}; {} fail", starts.len() - failed.len(), starts.len(), list(&failed)))
}

fn pooled_countries(data: &str) -> Result<String> {
    let rate = |countries: &str| {
        let plan = format!(
            "people = [{{ sex = 'female', born = 1957 }}, {{ sex = 'male', born = 1957 }}]
             spending.survivor_drop = 0\nallocation.stocks = '60%'
             [returns]\nmodel = 'bootstrap'\nblock = 10\nfrom = 1890\nto = 2019\ngaps = 'flat'\ncountry = {countries}\n{data}"
        );
        highest_rate(&plan, 0.05).map(|(rate, _)| rate)
    };
    let others = "Australia Belgium Switzerland Denmark Spain Finland UK Italy Netherlands Norway Portugal Sweden USA";
    Ok(format!(
        "{}; {} without Germany, Japan and France",
        rate("'all'")?,
        rate(&json!(Vec::from_iter(others.split(' '))).to_string())?
    ))
}

fn vpw() -> Result<Row> {
    let trace = Runner::new()
        .prepare(&Plan::from_toml("years = 35\nspending.rule = 'vpw'\nallocation.stocks = '60%'")?)?
        .trace(0, 1)?;
    let share = |left: usize| {
        format!(
            "{:.1}%",
            100.0 * trace.years[35 - left].spending / trace.years[35 - left].wealth_start
        )
    };
    Ok(Row {
        source: "The Bogleheads' VPW table†, 60/40, with 34, 5 and 4 years left",
        theirs: "5.1%, 21.5% and 26.4%",
        ours: list(&[34, 5, 4].map(share)),
        why: "They agree".into(),
    })
}

fn trinity() -> Result<Row> {
    let success = |bonds: &str, returns: &str| {
        let mixes = [100, 75, 50, 25, 0].map(|stocks| {
            format!("{{ weights = {{ stocks = '{stocks}%', {bonds} = '{}%' }} }}", 100 - stocks)
        });
        let rates = successes(&format!(
            "timing = 'end'\nallocation = [{}]\nreturns = {{ {returns}, to = 1995 }}",
            mixes.join(", ")
        ))?;
        anyhow::Ok(Vec::from_iter(rates.iter().map(|rate| format!("{rate:.0}"))).join(", "))
    };
    Ok(Row {
        source: "The Trinity study (1998)†: percent of 1926–1995 in which 4% lasts 30 years, at 100%, 75%, 50%, 25% and 0% stocks",
        theirs: "95, 98, 95, 71, 20",
        ours: success("bonds", "from = 1926")?,
        why: format!(
            "With `timing = \"end\"`. It holds corporate bonds, and the choice of bonds moves the figures by more: with Baa bonds from 1928 they are {} (shown)",
            success("corporate_bonds", "data = 'us-assets'")?
        ),
    })
}

fn bengen() -> Result<Row> {
    let plan = "allocation.stocks = '50%'\nreturns = { from = 1926, to = 2005 }";
    let ((rate, solution), (at_the_end, _)) =
        (highest_rate(plan, 0.0)?, highest_rate(&format!("timing = 'end'\n{plan}"), 0.0)?);
    let shorter = "timing = 'end'\nallocation.weights = { stocks = '50%', bonds = '25%', bills = '25%' }\nreturns = { data = 'us-assets', to = 2005 }";
    Ok(Row {
        source: "Bengen†: the highest rate that never failed in 30 years, at 50/50",
        theirs: "4.15%, from 1966",
        ours: format!("{rate}, from {}", solution.worst_start().context("no starts")?.year),
        why: format!(
            "Withdrawing at the year's end gives {at_the_end} (shown). His Treasuries are shorter than these 10-year ones, and lost less to inflation: half bonds and half bills then give {} (likely)",
            highest_rate(shorter, 0.0)?.0
        ),
    })
}

fn early_retirement_now() -> Result<Row> {
    let both = |data: &str| {
        let success = |years| {
            Ok(format!(
                "{:.1}%",
                successes(&format!(
                    "years = {years}\nallocation.stocks = '50%'\nreturns.data = '{data}'"
                ))?[0]
            ))
        };
        anyhow::Ok(list(&[30, 60].into_iter().map(success).collect::<Result<Vec<_>>>()?))
    };
    Ok(Row {
        source: "Early Retirement Now: how often 4% lasts 30 and 60 years, at 50/50",
        theirs: "95% and 65%",
        ours: both("us")?,
        why: format!(
            "It starts in every month, for which `us-monthly` gives {}, and continues its data at constant returns (likely)",
            both("us-monthly")?
        ),
    })
}

fn milevsky_robinson() -> Result<Row> {
    // Their returns are a drift and a volatility in continuous time, and their death rate is constant.
    let (mean, chance) = (0.07f64.exp_m1(), 1.0 - 0.5f64.powf(1.0 / 28.1));
    let sd = (1.0 + mean) * 0.04f64.exp_m1().sqrt();
    let table = String::from_iter((0..=130).map(|age| format!("{age},{chance}\n")));
    let runner = Runner::new().with_file(DataFile::new("constant.csv", format!("age,qx\n{table}")));
    let ruin = |timing: &str| {
        let plan = format!(
            "timing = '{timing}'\nspending.rate = '5%'\nallocation.stocks = 1
             people = [{{ sex = 'male', born = 2000, age = 0, life_table = 'constant.csv' }}]
             returns = {{ model = 'lognormal', assets = [{{ name = 'stocks', mean = {mean}, sd = {sd} }}] }}"
        );
        let results = runner.run_with(
            &Plan::from_toml(&plan)?,
            &RunOptions::from_value(json!({ "exact": true }))?,
        )?;
        anyhow::Ok(format!("{:.1}%", 100.0 * results.strategies[0].scores.failure_rate))
    };
    Ok(Row {
        source: "Milevsky and Robinson (2005)†: ruin at 5%, with returns of 7% ± 20% and a median life of 28.1 years",
        theirs: "26.8%",
        ours: format!("{} and {}", ruin("start")?, ruin("end")?),
        why: "These are exact scores, withdrawing at the year's start and at its end. Their model spends continuously, so it lies between the two, and their formula only approximates it by two moments (shown)".into(),
    })
}

fn calculators() -> Result<String> {
    let mut table = String::from(
        "| calculator | for | cases | Outlast agrees to within |\n|---|---|---:|---:|\n",
    );
    for (name, what, file, tolerance) in [
        ("Tax-Calculator 6.8.0", "US federal tax", "us", "$1"),
        ("PolicyEngine UK 3.4.6", "UK income and capital gains tax", "uk", "£1"),
        ("Open Social Security", "Own, spousal and survivor benefits", "social-security", "$0.01"),
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(format!("../crates/tax/tests/cases/{file}-cases.csv"));
        let cases = std::fs::read_to_string(&path)
            .with_context(|| format!("cannot read {}", path.display()))?
            .lines()
            .count()
            - 1;
        table += &format!("| {name} | {what} | {cases} | {tolerance} |\n");
    }
    Ok(table)
}
