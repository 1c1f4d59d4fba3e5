//! What is assumed about an annuity, and where that could mislead.

use outlast_engine::{AccountKind, Annuity, Settings};
use outlast_household::Household;
use outlast_spending::Bound;

use super::notes::Notes;
use super::words::{count, decimal, money, percent};

/// That of somebody who retires at `age`. `owner` names one of a couple. One with a `load` was priced.
pub fn annuity(annuity: &Annuity, age: u32, owner: Option<String>, load: Option<f64>) -> String {
    let (bought, payout) = (age + annuity.year - 1, annuity.payouts[0]);
    let share = format!("{}%", decimal(payout * 100.0, 2));
    let (cost, income) = match annuity.cost {
        Bound::Share(cost) => {
            (format!("{} of wealth at retirement", percent(cost)), format!("{share} of that"))
        }
        cost => {
            (money(cost.amount(0.0)), format!("{} ({share})", money(cost.amount(0.0) * payout)))
        }
    };
    let span = match (annuity.ladder_years, owner) {
        (Some(years), _) => format!("for {}, to heirs too", count(years.into(), "year")),
        (_, Some(owner)) => {
            format!("while {owner} lives, then {} of it", percent(annuity.survivor_share))
        }
        _ => "for life".into(),
    };
    let rise = match annuity.raise {
        None => "keeping up with inflation".into(),
        Some(0.0) => "shrinking with inflation".into(),
        Some(raise) => format!("rising {} a year before inflation", percent(raise)),
    };
    let mut text = format!(
        "{cost} at {bought} buys {income} a year from {}, {span}, {rise}",
        bought + annuity.deferral
    );
    if let Some(load) = load {
        text += &format!("; priced at a real yield of {}", percent(annuity.real_yield));
        if annuity.ladder_years.is_none() {
            text += &format!(" by the life tables, less {}", percent(load));
        }
    }
    text
}

pub fn warn(
    key: &str,
    annuity: &Annuity,
    household: &Household,
    settings: &Settings,
    notes: &mut Notes,
) {
    let (years, cost) =
        (household.most_years(settings.timing), annuity.cost.amount(settings.wealth));
    let is_life = annuity.ladder_years.is_none();
    if annuity.year > years || annuity.payouts == [0.0; 3] {
        notes.warn(format!(
            "{key} is never bought: retirement has ended by then, or it would pay nothing"
        ));
    } else if is_life && annuity.year + annuity.deferral > years {
        notes.warn(format!(
            "{key} is bought but never pays: retirement has ended by its `first_age`"
        ));
    } else if is_life
        && annuity.deferral == 0
        && annuity.payouts[0] > 0.15
        && household.age() + annuity.year < 80
    {
        notes.warn(format!(
            "{key} pays {}% of its cost each year, far above real quotes; check it",
            decimal(annuity.payouts[0] * 100.0, 1)
        ));
    }
    if settings.saving.is_none() && cost > settings.wealth {
        notes.warn(format!(
            "{key}.cost is more than `wealth`, so it buys only what wealth then allows"
        ));
    }
    let deferred = settings.accounts.iter().filter(|account| account.kind == AccountKind::Deferred);
    let deferred: f64 = deferred
        .map(|account| account.balance + account.saving * settings.saving_years() as f64)
        .sum();
    if settings.taxation.system.is_some() && cost > deferred {
        notes.warn(format!("{key} costs more than the deferred accounts hold; the income that other money buys is taken as untaxed, though the law taxes its interest"));
    }
}
