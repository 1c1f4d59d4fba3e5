//! What a plan takes for granted about its household and its luck, as sentences.

use outlast_engine::{Mix, Rebalance, Saving, Settings, Study};
use outlast_household::{Household, Timing};
use outlast_spending::{Bound, CashFlow, Limits, Profile};

use super::notes::Topic;
use super::words::{count, list, money, percent};

/// What stands for the amount that a solver seeks.
pub const AMOUNT_FOUND: &str = "the amount found";
/// What stands for the share of wealth that a solver seeks.
pub const SHARE_FOUND: &str = "the share found";

pub fn wealth(wealth: f64, is_saving: bool) -> String {
    let when = if is_saving { "today" } else { "at retirement" };
    format!("{} {when}; all amounts are in today's money", money(wealth))
}

/// `span` is how long it lasts, in words.
pub fn retirement(age_now: Option<u32>, age: u32, span: &str) -> String {
    match age_now {
        None => span.into(),
        Some(now) if now == age => format!("from today, at {age}; {span}"),
        Some(now) => format!("at {age}, in {}; {span}", count((age - now).into(), "year")),
    }
}

/// `amount` is what is saved each year, in words, until retiring at `age`.
pub fn saving(saving: &Saving, amount: &str, age: u32) -> String {
    let shares = |mix: &Mix| {
        let share = |asset| format!("{} {asset}", percent(mix.share(asset)));
        list(&Vec::from_iter(mix.assets().map(share)))
    };
    let mix = saving.mix.as_ref().map_or("retirement's first mix".into(), shares);
    let (years, first) =
        (count(saving.years.into(), "year"), i64::from(age) - i64::from(saving.years));
    format!("saves {amount} every year for {years}, from age {first} until {age}, in {mix}")
}

/// `rule` is what the rule does, in words.
pub fn spending(
    name: &str,
    rule: &str,
    limits: &Limits,
    profile: &Profile,
    household: &Household,
) -> String {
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
    if profile.drift != 0.0 {
        text += &format!("; {} each year", change(profile.drift));
    }
    for (age, level) in &profile.phases {
        text += &format!("; {} of that from age {age}", percent(*level));
    }
    if household.people().len() == 2 {
        text += &format!("; a survivor {} less", percent(limits.survivor_drop));
    }
    text
}

fn change(drift: f64) -> String {
    format!("{} {}", percent(drift.abs()), if drift < 0.0 { "less" } else { "more" })
}

/// An income or an expense of somebody who retires at `age`. `owner` names one of a couple.
pub fn cash_flow(
    flow: &CashFlow,
    topic: Topic,
    age: u32,
    owner: Option<String>,
    settings: &Settings,
) -> String {
    let when = |index: i64| match i64::from(age) + index {
        age if index < 0 => format!("age {age} (before retirement)"),
        age => format!("year {} (age {age})", index + 1),
    };
    let (first, today) = (flow.first_index(), -(settings.saving_years() as i64));
    let last = flow.last_year.map(|last| first + i64::from(last - flow.first_year));
    let mut text = money(flow.amount);
    if last == Some(first) {
        text += &format!(" once, {} {}", if first < 0 { "at" } else { "in" }, when(first));
    } else {
        text += &if flow.every == 1 {
            " a year".into()
        } else {
            format!(" every {} years", flow.every)
        };
        if first < today && flow.every == 1 {
            text += " from today";
        } else if first != 0 || last.is_some() || today < 0 {
            text += &format!(" from {}", when(first));
        }
        text += &last.map_or(String::new(), |last| format!(" to {}", when(last)));
    }
    let is_eroded_today = settings.saving.as_ref().is_some_and(|saving| saving.prices_from_today);
    let waits = first > if is_eroded_today { today } else { 0 };
    let after = match (flow.raise, flow.cap) {
        (Some(raise), _) => format!("rising {} a year before inflation", percent(raise)),
        (_, Some(cap)) => format!("rising with inflation by at most {} a year", percent(cap)),
        _ if flow.indexed => "keeping up with inflation".into(),
        _ => "shrinking with inflation".into(),
    };
    let is_plain =
        flow.raise.is_none() && flow.cap.is_none() && flow.indexed == flow.is_indexed_before();
    if waits && !is_plain {
        let before = if flow.is_indexed_before() { "keeping up" } else { "shrinking" };
        text += &format!(", {before} with inflation until it starts, then {after}");
    } else if flow.is_nominal() {
        text += &format!(", {after}");
    }
    if flow.drift != 0.0 {
        text += &format!(", {} each year in real terms", change(flow.drift));
    }
    if matches!(topic, Topic::Income) && flow.is_lump_sum() {
        text += ", as a lump sum";
    }
    if matches!(topic, Topic::Income) && !settings.accounts.is_empty() {
        text += if flow.taxed { ", taxed" } else { ", not taxed" };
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
    let tax = if settings.accounts.is_empty() {
        format!(", {}", cost("tax", settings.tax, "of withdrawals"))
    } else {
        String::new()
    };
    let timing = if settings.timing == Timing::End { "end" } else { "start" };
    format!("{fee}{tax}; money is withdrawn at the {timing} of each year")
}

/// `assets` are those whose shares make up labels, if any do. `rebalance` is the way of all, if they have one.
pub fn mixes<'a>(
    assets: Option<&[String]>,
    bounds: impl IntoIterator<Item = (&'a String, &'a [f64; 2])>,
    (rebalance, settings): (Option<Rebalance>, &Settings),
) -> String {
    let mut way = match rebalance {
        Some(Rebalance::Yearly) => "rebalanced every year".into(),
        Some(Rebalance::Band(band)) => {
            format!("rebalanced when an asset is over {} from its target", percent(band))
        }
        Some(_) => "never rebalanced".into(),
        None => "rebalanced as each one's `rebalance` says".to_owned(),
    };
    if rebalance != Some(Rebalance::Yearly) && settings.saving_years() > 0 {
        way += " in retirement, but every year until then";
    }
    let Some(assets) = assets else { return way };
    let mut text = format!("shown as percent {}", assets.join("/"));
    for (asset, [least, most]) in bounds {
        text += &format!(", with {} to {} in {asset}", percent(*least), percent(*most));
    }
    format!("{text}, and {way}")
}

/// What tells an allocation from others that rebalance in another way.
pub fn rebalancing_label(rebalance: Rebalance) -> String {
    match rebalance {
        Rebalance::Yearly => String::new(),
        Rebalance::Band(band) => format!(" ({} band)", percent(band)),
        _ => " (drifting)".into(),
    }
}

pub const HARDER_TEST: &str = "only Januaries were tried; data = \"us-monthly\" is the harder test";

/// Nothing, if each period of history runs once.
pub fn luck(study: &Study) -> Option<String> {
    let (paths, seed) = (study.paths(), study.settings().seed);
    let what = match (study.model().periods().is_some(), !study.household().is_mortal()) {
        (true, true) => return None,
        (true, false) => count(paths, "lifetime") + " spread over those periods",
        (false, _) => count(paths, "path"),
    };
    Some(format!("{what}, the same for every strategy (seed {seed})"))
}
