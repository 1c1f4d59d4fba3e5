//! Every spending rule, and a life annuity, for Smith and Gould's couple.

use anyhow::{Context, Result};
use outlast::engine::RULES;
use outlast::metrics::{Metric, compare};
use outlast::words::{list, money};
use outlast::{Plan, Runner, Sweep};
use outlast_report::Table;
use outlast_report::figures::{chance, metric};

use super::{COUPLE, command};

pub fn rules() -> Result<Vec<String>> {
    // A rule that reads CAPE needs a model that draws it, so all rules are run on that one too.
    let couple = COUPLE.split("[returns]").next().unwrap_or_default();
    let remembering = format!("{couple}[returns]\nmodel = \"autoregressive\"\n");
    let mut blocks = vec![
        "## Which spending rule is worth the most?".into(),
        "Every rule is at its defaults, for the same couple with 60% in stocks. Equivalent spending is the sure, \
         level spending that is worth as much as a rule's own, at a risk aversion of 3. It ignores the heirs, so a \
         rule is on the frontier if no other gives more of both it and the median bequest."
            .into(),
    ];
    for (caption, household, has_cape) in [
        ("On the paper's returns, which have no CAPE for the rule `cape`:", COUPLE, false),
        ("On the autoregressive model of US history:", &remembering, true),
    ] {
        let rules = RULES.iter().filter(|rule| has_cape || !rule.by_default().rule().needs().cape);
        let rules = String::from_iter(
            rules.map(|rule| format!("  {{ rule = {:?} }},\n", rule.declaration.name)),
        );
        let text = format!("allocation.stocks = \"60%\"\nspending = [\n{rules}]\n{household}");
        let mut results = outlast::run(&Plan::from_toml(&text)?)?;
        results
            .strategies
            .sort_by(|a, b| compare(Metric::EquivalentSpending, &b.scores, &a.scores));
        let mut table = Table::new([
            "Rule",
            "Equivalent spending",
            "Median bequest",
            "Failure rate",
            "Leanest year, 1 in 20",
            "On the frontier",
        ]);
        for own in &results.strategies {
            table.push([
                own.spending.clone(),
                hundreds(own.scores.equivalent_spending)?,
                metric(Metric::MedianBequest, own.scores.median_bequest),
                chance(own.scores.failure_rate),
                hundreds(own.scores.spending_statistics.map(|spent| spent.lowest_5th_percentile))?,
                if results.spending_frontier.contains(&own.label) { "yes" } else { "" }.into(),
            ]);
        }
        blocks.extend([caption.into(), table.to_markdown(), command("run plan.toml", &text)]);
    }
    Ok(blocks)
}

fn hundreds(amount: Option<f64>) -> Result<String> {
    Ok(money((amount.context("no spending statistics")? / 100.0).round() * 100.0))
}

pub fn annuity() -> Result<Vec<String>> {
    let text = format!(
        "annuity = {{ cost = \"0%\", yield = \"2%\" }}\nmetrics.spending_statistics = true\n{COUPLE}"
    );
    let costs = "0%..60%:20%";
    let swept = Runner::new()
        .sweep(&Plan::from_toml(&text)?, &Sweep::new().vary("annuity.cost", costs)?)?;
    let mut table = Table::new([
        "Spent on the annuity",
        "Least risky mix",
        "Shortfall probability",
        "Failure rate",
        "Equivalent spending",
        "Median bequest",
        "All stocks: shortfall, bequest",
    ]);
    for run in &swept.runs {
        let all = &run.results.strategies;
        let least =
            all.iter().max_by(|a, b| compare(Metric::ShortfallProbability, &a.scores, &b.scores));
        let (least, boldest) = least.zip(all.last()).context("no mixes")?;
        let [bequest, most] =
            [least, boldest].map(|own| metric(Metric::MedianBequest, own.scores.median_bequest));
        table.push([
            list(&Vec::from_iter(run.values.values().filter_map(|cost| cost.as_str()))),
            least.label.clone(),
            chance(least.scores.shortfall_probability),
            chance(least.scores.failure_rate),
            hundreds(least.scores.equivalent_spending)?,
            bequest,
            format!("{}, {most}", chance(boldest.scores.shortfall_probability)),
        ]);
    }
    Ok(vec![
        "## What does an annuity do to their frontier?".into(),
        "The couple still spends 4%, and puts a share of its wealth into an indexed annuity that pays while either \
         lives. It is priced from their life tables at a real yield of 2%, less 10%. Each row gives the two ends of \
         the frontier. A shortfall is a halving of the wealth that is left after the purchase."
            .into(),
        table.to_markdown(),
        command(&format!("sweep plan.toml --vary annuity.cost={costs}"), &text),
    ])
}
