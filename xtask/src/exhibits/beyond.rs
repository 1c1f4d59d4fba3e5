//! Results that the papers do not have: how firm their picks are, and what other strategies add.

mod strategies;

use anyhow::{Context, Result};
use outlast::engine::Alive;
use outlast::metrics::{Metric, NeverFailed, picks};
use outlast::solve::{Question, Request, RunOptions, figure};
use outlast::solvers::{Resampling, resample_history};
use outlast::words::{list, money, percent};
use outlast::{Plan, Runner};
use outlast_report::Table;
use outlast_report::figures::chance;

use super::{folder, page};

pub const PAGE: &str = "beyond.md";

const HISTORY: &str = "[returns]\nfrom = 1900\nto = 2014\n";

const COUPLE: &str = r#"timing = "end"
people = [
  { sex = "male", born = 1940, age = 65, life_table = "ssa-cohort" },
  { sex = "female", born = 1940, age = 65, life_table = "ssa-cohort" },
]

[returns]
model = "lognormal"
assets = [
  { name = "stocks", mean = "9.2%", sd = "20.4%" },
  { name = "bonds", mean = "2.8%", sd = "10.4%" },
]
correlation = 0.2
"#;

/// Each metric that a paper picks a mix by on history.
const PICKERS: [Metric; 5] =
    [Metric::FailureRate, Metric::ShortfallYears, Metric::Ras, Metric::DRas, Metric::Utility];

pub fn page(credit: String) -> Result<String> {
    let opening = [
        "# Beyond the papers".into(),
        format!(
            "[All exhibits]({}). No paper prints these figures. `cargo xtask exhibits` computes them \
            with the solvers, by the command and plan under each.",
            folder::INDEX
        ),
    ];
    let sections = [
        opening.into(),
        historical_picks()?,
        least_risk_mix()?,
        policy()?,
        strategies::rules()?,
        strategies::annuity()?,
        vec![credit],
    ];
    Ok(page::join(&sections.concat()))
}

fn command(line: &str, plan: &str) -> String {
    format!(
        "<details><summary><code>outlast {line}</code></summary>\n\n```toml\n{plan}```\n\n</details>"
    )
}

fn historical_picks() -> Result<Vec<String>> {
    let (runner, resampling) = (Runner::new(), Resampling::default());
    let prepared = runner.prepare(&Plan::from_toml(HISTORY)?)?;
    let (results, labels) = (prepared.run(runner.control())?, prepared.labels());
    let resampled = resample_history(prepared.study(), resampling, runner.control())?;

    let mut table = Table::new([
        "Metric",
        "Its pick",
        "Odds of that pick",
        "Likeliest pick",
        "Mixes picked 1 time in 20 or more",
    ]);
    for metric in PICKERS {
        let scores = results.strategies.iter().map(|strategy| &strategy.scores);
        let picked = picks(metric, scores, NeverFailed::RankFirst);
        let odds = resampled.odds(metric, 0..labels.len(), NeverFailed::RankFirst);
        let names = |places: Vec<usize>| {
            list(&Vec::from_iter(places.iter().map(|place| &labels[*place].label)))
        };
        let likeliest =
            (0..odds.len()).max_by(|a, b| odds[*a].total_cmp(&odds[*b])).context("no mixes")?;
        table.push([
            metric.name().into(),
            names(picked.clone()),
            chance(picked.iter().map(|place| odds[*place]).sum()),
            format!("{} ({})", labels[likeliest].label, chance(odds[likeliest])),
            names((0..odds.len()).filter(|place| odds[*place] >= 0.05).collect()),
        ]);
    }
    let usual = prepared.find("60/40")?;
    let [low, high] = resampled.interval(Metric::FailureRate, usual).context("no interval")?;
    Ok(vec![
        "## How firm are the picks on history?".into(),
        format!(
            "Estrada, and Estrada and Kritzman, pick from 11 mixes on {} overlapping periods of 30 years, \
            spending 4%. Here the open US history of 1900–2014 is cut into runs of {} years, and pieced \
            together again at random {} times. Each new history is replayed as the real one is. A mix \
            that never fails ranks first, and mixes that tie share the pick.",
            results.paths,
            resampling.block,
            money(resampling.histories.into()),
        ),
        table.to_markdown(),
        format!(
            "60/40 fails in {} of the real periods. In the middle 95% of the other histories it fails in {} to {}.",
            chance(results.strategies[usual].scores.failure_rate),
            chance(low.unwrap_or(0.0)),
            chance(high.unwrap_or(1.0)),
        ),
        command("run plan.toml --intervals", HISTORY),
    ])
}

fn least_risk_mix() -> Result<Vec<String>> {
    let text = format!("{COUPLE}\n[allocation]\nstocks = \"51%..67%:2%\"\n");
    let (plan, metric, mut exactly) =
        (Plan::from_toml(&text)?, Metric::ShortfallProbability, RunOptions::default());
    exactly.exact = true;
    let (exact, simulated) = (Runner::new().run_with(&plan, &exactly)?, outlast::run(&plan)?);
    let close = simulated.best[0].contenders.get(&metric).context("no contenders")?;

    let mut table =
        Table::new(["Mix", "Exact", "Simulated", "95% interval", "Told from the best?"]);
    for (exact, simulated) in exact.strategies.iter().zip(&simulated.strategies) {
        let [low, high] =
            simulated.interval.get(&metric).context("no interval")?.map(|end| figure(metric, end));
        let [exact, value] =
            [exact, simulated].map(|strategy| figure(metric, strategy.scores.get(metric)));
        let is_told = if close.contains(&simulated.label) { "no" } else { "yes" };
        table.push([
            simulated.label.clone(),
            exact,
            value,
            format!("{low} – {high}"),
            is_told.into(),
        ]);
    }
    Ok(vec![
        "## How firm is the least-risk mix?".into(),
        format!(
            "Smith and Gould's couple is least likely to see its wealth halve at 57% stocks, by the paper. \
            The curve is flat there. The table gives that probability by the grid recursion and on {} \
            paths, and whether paired differences on those paths can tell each mix from the best.",
            money(simulated.paths as f64),
        ),
        table.to_markdown(),
        command("run plan.toml [--exact]", &text),
    ])
}

fn policy() -> Result<Vec<String>> {
    let plan = Plan::from_toml(COUPLE)?;
    let headings = [
        "Objective",
        "Best fixed mix",
        "Its value",
        "Best policy",
        "Policy, simulated (95% interval)",
        "Median bequest: mix, policy",
    ];
    let (mut table, mut shares) = (Table::new(headings), None);
    for metric in [Metric::ShortfallProbability, Metric::FailureRate, Metric::Utility] {
        let mut request = Request::new(Question::Policy);
        request.objective = Some(metric);
        let best = Runner::new().solve(&plan, &request)?.solutions.remove(0);
        let fixed = best.best_fixed.as_deref().context("no fixed mix")?;
        let [low, high] =
            best.fresh.interval.context("no interval")?.map(|end| figure(metric, end));
        let bequests = [fixed, &best].map(|own| {
            outlast_report::figures::metric(
                Metric::MedianBequest,
                own.scores.as_ref().and_then(|scores| scores.median_bequest),
            )
        });
        table.push([
            metric.name().into(),
            fixed.label.clone(),
            figure(metric, fixed.objective),
            figure(metric, best.objective),
            format!("{} ({low} – {high})", figure(metric, best.fresh.objective)),
            bequests.join(", "),
        ]);
        shares = shares.or(best.to_policy());
    }
    let (policy, wealths) = (shares.context("no policy")?, [0.6, 0.7, 0.85, 1.0, 1.25, 1.5]);
    let mut shares = Table::new(std::iter::once("Year".into()).chain(wealths.map(percent)));
    for year in [1, 10, 20, 30] {
        let stocks =
            wealths.map(|wealth| percent(policy.weights(year, Alive::Everybody, wealth)[0]));
        shares.push(std::iter::once(year.to_string()).chain(stocks));
    }
    Ok(vec![
        "## What does the best policy add?".into(),
        "A policy sets each year's mix by wealth and by who is alive, so the best one bounds what any \
        glide path can do. For the same couple:"
            .into(),
        table.to_markdown(),
        "The share in stocks of the policy for least shortfall, while both live, by wealth as a share of that at retirement:".into(),
        shares.to_markdown(),
        command("solve policy plan.toml --objective METRIC", COUPLE),
    ])
}
