//! Warnings of what is legal but probably a slip. `key` is the section of the plan to blame.

use outlast_engine::{Allocation, Settings};
use outlast_household::{Household, Timing};
use outlast_spending::{Bound, CashFlow, Limits};

use super::notes::Notes;
use super::words::{count, percent};

pub fn high_costs(settings: &Settings, notes: &mut Notes) {
    for (key, rate, usual) in [
        ("fee", settings.fee, 0.03),
        ("tax", settings.tax, 0.6),
        ("returns.inflation", settings.inflation, 0.15),
    ] {
        if rate > usual {
            let rate = percent(rate);
            notes.warn(format!(
                "{key} is {rate}, which is very high; a bare number is a fraction, so 0.01 is 1%"
            ));
        }
    }
}

pub fn unusual_rate(key: &str, rate: f64, notes: &mut Notes) {
    if rate > 0.15 || (rate > 0.0 && rate < 0.005) {
        notes.warn(format!(
            "{key}.rate is {} of wealth a year; most plans are near 4%, written \"4%\" or 0.04",
            percent(rate)
        ));
    }
}

pub fn unusual_amount(key: &str, amount: f64, income: f64, wealth: f64, notes: &mut Notes) {
    let share = percent((amount / wealth * 1e3).round() / 1e3);
    if amount > 0.0 && amount < 0.008 * wealth {
        notes.warn(format!(
            "{key}.amount is only {share} of wealth; amounts are for a year, not a month"
        ));
    } else if amount - income > 0.25 * wealth {
        notes.warn(format!("{key}.amount is {share} of wealth each year; check both"));
    }
}

/// `first` is the first year's spending before any bound, where that is known.
pub fn unusual_bounds(key: &str, limits: &Limits, first: Option<f64>, notes: &mut Notes) {
    let share = |bound: Option<Bound>| match bound? {
        Bound::Share(share) => Some(share),
        amount => first.filter(|first| *first > 0.0).map(|first| amount.amount(first) / first),
    };
    if share(limits.floor).is_some_and(|share| share > 1.0 + 1e-9) {
        notes.warn(format!("{key}.floor is above the first year's spending, so it raises it"));
    }
    if share(limits.floor).is_some_and(|share| share > 0.0 && share < 0.01) {
        notes.warn(format!("{key}.floor is under 1% of the first year's spending; for a share write it as in \"75%\""));
    }
    if share(limits.ceiling).is_some_and(|share| share < 1.0 - 1e-9) {
        notes.warn(format!("{key}.ceiling is below the first year's spending, so it lowers it; for a rise of 20% write \"120%\""));
    }
}

pub fn late_cash_flow(key: &str, flow: &CashFlow, household: &Household, notes: &mut Notes) {
    let (first, last) = (flow.first_year, household.planning_years());
    if first > last {
        notes.warn(format!("{key} starts in year {first} of a retirement planned for {last}; years count from retirement, so for an age use `first_age` or `age`"));
    }
}

/// Warns of a glide that nobody follows to its end, since its label then misleads.
pub fn unfinished_glide(
    key: &str,
    glide: &Allocation,
    arrival: u32,
    household: &Household,
    notes: &mut Notes,
) {
    let last = household.most_years(Timing::Start);
    // No glide can arrive before its second year.
    if arrival > last.max(2) {
        let (years, stocks) = (count(last.into(), "year"), glide.share("stocks", last) * 100.0);
        notes.warn(format!(
            "{key} glides until year {arrival}, but retirement lasts {years} at most, so it ends at {stocks:.0}% stocks; end it by year {last}"
        ));
    }
}

pub fn few_paths(paths: u64, notes: &mut Notes) {
    if paths < 1_000 {
        let paths = count(paths, "path");
        notes.warn(format!(
            "with only {paths}, luck can move a probability by several points; use 100,000"
        ));
    }
}
