//! What is assumed about accounts, tax and Social Security, and where that could mislead.

use outlast_engine::{Account, AccountKind, Order, Settings, SocialSecurity, Withdrawals};
use outlast_household::Household;
use outlast_tax::{Claim, System};

use super::notes::{Notes, Topic};
use super::words::{list, money, percent};

/// `owner` names one of a couple.
pub fn account(account: &Account, owner: Option<String>, settings: &Settings) -> String {
    let mut text = format!("{} {}", money(account.balance), kind(account.kind));
    match (account.kind, owner) {
        (AccountKind::Taxable, Some(_)) => text += ", the household's",
        (_, Some(owner)) => text += &format!(", {owner}'s"),
        _ => {}
    }
    match (account.kind, &settings.taxation.system) {
        (AccountKind::Taxable, Some(_)) => {
            text += &format!(", which cost {}", money(account.basis))
        }
        (AccountKind::TaxFree, Some(System::Us(_))) => {
            text += &format!(", of which {} is never locked", money(account.basis))
        }
        (AccountKind::Deferred, Some(System::Uk(_))) => {
            text += &format!(", with {} of tax-free cash taken", money(account.tax_free_used))
        }
        _ => {}
    }
    if account.saving > 0.0 && settings.saving_years() > 0 {
        text += &format!("; {} goes in each year of saving", money(account.saving));
    }
    text
}

pub fn kind(kind: AccountKind) -> &'static str {
    match kind {
        AccountKind::Taxable => "taxable",
        AccountKind::Deferred => "deferred",
        _ => "tax-free",
    }
}

pub fn name_of_withdrawals(way: &Withdrawals) -> String {
    let order = match way.order {
        Order::InTurn([first, AccountKind::TaxFree, _]) => {
            format!("{}, tax-free first", kind(first))
        }
        Order::InTurn([first, ..]) => format!("{} first", kind(first)),
        _ => "proportional".into(),
    };
    match way.convert_to {
        0.0 => order,
        level if way.order == Order::default() => format!("convert to {}", money(level)),
        level => format!("{order}, convert to {}", money(level)),
    }
}

/// The first person's last age to convert at, if the law has conversions.
fn last_conversion_age(way: &Withdrawals, settings: &Settings) -> Option<u32> {
    let Some(System::Us(law)) = settings.taxation.system else { return None };
    way.convert_until_age.or(Some(law.required_age(*settings.births.first()?) - 1))
}

pub fn withdrawals(way: &Withdrawals, settings: &Settings) -> String {
    let order = match way.order {
        Order::InTurn(kinds) => kinds.map(kind).join(", then "),
        _ => "from all accounts in proportion".into(),
    };
    match last_conversion_age(way, settings) {
        Some(age) if way.convert_to > 0.0 => format!(
            "{order}; conversions fill ordinary income up to {}, through age {age}",
            money(way.convert_to)
        ),
        Some(_) => order + "; no conversions",
        None => order,
    }
}

pub const UNUSED_LAST_AGE: &str = "convert_until_age is not used without `convert_to`";

pub fn warn_of_conversions(
    key: &str,
    way: &Withdrawals,
    household: &Household,
    settings: &Settings,
    notes: &mut Notes,
) {
    let youngest = household.people().iter().map(|person| person.age()).min();
    match (last_conversion_age(way, settings), &settings.taxation.system) {
        _ if way.convert_to == 0.0 && way.convert_until_age.is_some() => notes.warn(format!("{key}.{UNUSED_LAST_AGE}")),
        _ if way.convert_to == 0.0 => {}
        (Some(last), _) if last < household.age() => notes.warn(format!(
            "{key}.convert_to is not used: conversions end at {last}, and retirement starts at {}; raise `convert_until_age`",
            household.age()
        )),
        (_, Some(System::Us(law))) if youngest < Some(law.medicare_age()) => {
            notes.warn("converting before 65 raises income, which can cost health-insurance subsidies; those are not modelled");
        }
        _ => {}
    }
}

pub fn describe_tax(settings: &Settings, notes: &mut Notes) {
    if settings.accounts.is_empty() {
        return;
    }
    let taxation = &settings.taxation;
    let mut text = match &taxation.system {
        Some(System::Us(law)) => {
            let medicare = match taxation.medicare {
                true => format!(
                    "with Medicare's surcharge, set at first by an income of {}",
                    money(taxation.income_before)
                ),
                false => "without Medicare's surcharge".into(),
            };
            format!("US federal law of {}, {medicare}", law.year())
        }
        Some(System::Uk(law)) => format!(
            "the law of England for {}/{:02}, on each person alone",
            law.year(),
            (law.year() + 1) % 100
        ),
        Some(System::Brackets(brackets)) => {
            let rates = brackets
                .brackets()
                .map(|(from, rate)| format!("{} from {}", percent(rate), money(from)));
            let rates =
                rates.chain([format!("{} on gains and dividends", percent(brackets.gains_rate()))]);
            format!("on each person alone, {}", list(&Vec::from_iter(rates)))
        }
        _ => format!("{} of deferred withdrawals and of taxed incomes", percent(settings.tax)),
    };
    if taxation.state > 0.0 {
        text += &format!("; state tax {}", percent(taxation.state));
    }
    if taxation.system.is_some() {
        text += &format!(
            "; taxable stocks yield {} and the rest {}",
            percent(taxation.dividend_yield),
            percent(taxation.interest_yield)
        );
    }
    notes.assume(
        Topic::Tax,
        format!("{text}; heirs lose {} of deferred accounts", percent(taxation.heirs)),
    );
}

/// Warns where what the law leaves out could mislead this plan.
pub fn warn_of_gaps_in_the_law(household: &Household, settings: &Settings, notes: &mut Notes) {
    let (Some(system), saving_years) = (&settings.taxation.system, settings.saving_years() as i64)
    else {
        return;
    };
    let today = settings
        .births
        .first()
        .map(|born| i64::from(*born) + i64::from(household.age()) - saving_years);
    if let Some((today, law)) =
        today.zip(system.year()).filter(|(today, law)| today.abs_diff((*law).into()) > 2)
    {
        notes.warn(format!(
            "by `born` and `age_now` today is in {today}, but the law is that of {law}; check both"
        ));
    }
    match system {
        System::Us(law)
            if household
                .people()
                .iter()
                .any(|person| person.age() + household.planning_years() > law.medicare_age()) =>
        {
            notes.warn("standard Medicare premiums are not counted as tax; from 65, include them in spending");
        }
        System::Uk(_) => {
            notes.warn("inheritance tax is not modelled, so heirs may get less than the bequest")
        }
        _ => {}
    }
    let saves_into =
        |kind| settings.accounts.iter().any(|account| account.kind == kind && account.saving > 0.0);
    if saving_years > 0 && saves_into(AccountKind::Deferred) && saves_into(AccountKind::TaxFree) {
        notes.warn("equal savings into deferred and tax-free accounts do not cost the same, since only the first comes before tax; the salary and its tax are not modelled");
    }
    let is_early =
        |flow: &outlast_spending::CashFlow| (-saving_years..0).any(|index| flow.is_paid_in(index));
    if settings.incomes.iter().any(|income| income.taxed && is_early(income))
        || settings.expenses.iter().any(is_early)
    {
        notes.warn("years of saving are not taxed, so neither are their incomes, nor what their expenses take from an account; give those amounts after tax");
    }
}

/// `name` is that of one of a couple.
pub fn claim(claim: &Claim, name: Option<String>) -> String {
    let who = name.map_or(String::new(), |name| format!(" for {name}"));
    let [own, full] = [claim.own_benefit(), claim.full_benefit()].map(money);
    format!(
        "Social Security{who}: {own} a year from {}, of {full} at full retirement age",
        claim.claim_age()
    )
}

pub fn benefits(benefits: &SocialSecurity, settings: &Settings) -> String {
    let couple = if benefits.claims.iter().all(Option::is_some) {
        "with spousal and survivor benefits; "
    } else {
        ""
    };
    let is_taxed = matches!(settings.taxation.system, Some(System::Us(_)));
    format!("{couple}{}", if is_taxed { "taxed by the law" } else { "counted as income after tax" })
}

/// The ages are this person's today and at retirement.
pub fn warn_of_claim(key: &str, claim: &Claim, [now, retired]: [u32; 2], notes: &mut Notes) {
    let (amount, first) = (claim.full_benefit(), claim.claim_age().max(now));
    if (amount > 0.0 && amount < 4_500.0) || amount > 65_000.0 {
        notes.warn(format!("{key} comes to {} a year at full retirement age, which is unusual; amounts are for a year, not a month", money(amount)));
    }
    if first < retired && f64::from(first) < claim.full_retirement_age() {
        notes.warn(format!("{key} is paid before retirement, when the earnings test could withhold it; that test is not modelled"));
    }
}
