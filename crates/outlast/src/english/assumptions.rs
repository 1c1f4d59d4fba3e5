//! What a plan takes for granted about its household and its luck, as sentences.

use outlast_engine::{Mix, Saving, Settings, Study};
use outlast_household::{Household, Timing};
use outlast_spending::{Bound, CashFlow, Limits};

use super::words::{count, list, money, percent};

/// What stands for the amount that a solver seeks.
pub const AMOUNT_FOUND: &str = "the amount found";
/// What stands for the share of wealth that a solver seeks.
pub const SHARE_FOUND: &str = "the share found";

pub fn wealth(wealth: f64, is_saving: bool) -> String {
    let when = if is_saving { "today" } else { "at retirement" };
    format!("{} {when}; all amounts are in today's money", money(wealth))
}

/// `amount` is what is saved each year, in words.
pub fn saving(saving: &Saving, amount: &str) -> String {
    let shares = |mix: &Mix| {
        let share = |asset| format!("{} {asset}", percent(mix.share(asset)));
        list(&Vec::from_iter(mix.assets().map(share)))
    };
    let mix = saving.mix.as_ref().map_or("retirement's first mix".into(), shares);
    format!("{amount} a year for {}, in {mix}", count(saving.years.into(), "year"))
}

/// `rule` is what the rule does, in words.
pub fn spending(name: &str, rule: &str, limits: &Limits, household: &Household) -> String {
    let mut text = format!("{name}: {rule}");
    for (words, bound) in [("at least", limits.floor), ("at most", limits.ceiling)] {
        match bound {
            Some(Bound::Share(share)) => {
                text += &format!("; {words} {} of the first year's", percent(share))
            }
            Some(bound) => text += &format!("; {words} {}", money(bound.amount(0.0))),
            None => {}
        }
    }
    if household.people().len() == 2 {
        text += &format!("; a survivor {} less", percent(limits.survivor_drop));
    }
    text
}

/// An income or an expense of somebody who retires at `age`. `owner` names one of a couple.
pub fn cash_flow(flow: &CashFlow, name: Option<&str>, age: u32, owner: Option<String>) -> String {
    let when = |year: u32| format!("year {year} (age {})", u64::from(age) + u64::from(year) - 1);
    let mut text = name.map_or(String::new(), |name| format!("{name}: ")) + &money(flow.amount);
    text += &match (flow.first_year, flow.last_year) {
        (first, Some(last)) if first == last => format!(" once, in {}", when(first)),
        (first, Some(last)) => format!(" a year from {} to {}", when(first), when(last)),
        (1, None) => " a year".to_owned(),
        (first, None) => format!(" a year from {}", when(first)),
    };
    if !flow.indexed {
        text += ", shrinking with inflation";
    }
    if let Some(owner) = owner {
        text += &format!(", while {owner} lives, then {} of it", percent(flow.survivor_share));
    }
    text
}

pub fn costs(settings: &Settings) -> String {
    let cost = |name, rate: f64, base| match rate > 0.0 {
        true => format!("{name} {} {base}", percent(rate)),
        false => format!("no {name}"),
    };
    let fee = cost("fee", settings.fee, "of wealth a year");
    let tax = cost("tax", settings.tax, "of withdrawals");
    let timing = if settings.timing == Timing::End { "end" } else { "start" };
    format!("{fee}, {tax}; money is withdrawn at the {timing} of each year")
}

/// `assets` are those whose shares make up labels, if any do.
pub fn mixes<'a>(
    assets: Option<&[String]>,
    bounds: impl IntoIterator<Item = (&'a String, &'a [f64; 2])>,
) -> String {
    let Some(assets) = assets else { return "rebalanced every year".into() };
    let mut text = format!("shown as percent {}", assets.join("/"));
    for (asset, [least, most]) in bounds {
        text += &format!(", with {} to {} in {asset}", percent(*least), percent(*most));
    }
    text + ", and rebalanced every year"
}

/// Nothing, if each period of history runs once.
pub fn luck(study: &Study) -> Option<String> {
    let (paths, seed) = (study.paths(), study.settings().seed);
    let what = match (study.model().periods().is_some(), study.household().people().is_empty()) {
        (true, true) => return None,
        (true, false) => count(paths, "lifetime") + " spread over those periods",
        (false, _) => count(paths, "path"),
    };
    Some(format!("{what}, the same for every strategy (seed {seed})"))
}
