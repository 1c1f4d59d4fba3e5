//! Life annuities and bond ladders.

use outlast_engine::{self as engine, AccountKind, MAX_ACCOUNTS, Settings};
use outlast_household::Household;
use outlast_spending::Error as Range;
use outlast_tax::System;

use super::people::name_of;
use crate::Error;
use crate::english::annuities as words;
use crate::english::notes::{Notes, Topic};
use crate::error::At;
use crate::language::keys::Spec;
use crate::language::keys::annuity::{Annuity, Kind};
use crate::language::keys::household::Person;
use crate::language::section::keys_of;
use crate::language::values::{List, Ratio};

impl Spec {
    /// `settings` need hold the timing, inflation, tax and accounts.
    pub(super) fn resolve_annuities(
        &mut self,
        household: &Household,
        settings: &Settings,
        notes: &mut Notes,
    ) -> Result<Vec<engine::Annuity>, Error> {
        let count = List::items(&self.annuity).len();
        if count > MAX_ACCOUNTS {
            return Err(Error::at(
                "annuity",
                format!("there are {count} annuities; give at most {MAX_ACCOUNTS}"),
            ));
        }
        let (people, all) = (
            List::items(&self.people),
            self.annuity.iter_mut().flat_map(|list| list.keyed("annuity")),
        );
        all.map(|(key, annuity)| annuity.resolve(&key, (people, household, settings), notes))
            .collect()
    }
}

impl Annuity {
    fn resolve(
        &mut self,
        key: &str,
        (people, household, settings): (&[Person], &Household, &Settings),
        notes: &mut Notes,
    ) -> Result<engine::Annuity, Error> {
        let cost = self.cost.ok_or_else(|| {
            Error::at(key, "`cost` is missing; add one, such as cost = 250_000 or cost = \"25%\"")
        })?;
        let kind = *self.kind.get_or_insert_default();
        self.check_keys(key, kind, household)?;
        let mut annuity = engine::Annuity::new(cost.0, self.payout.map_or(0.0, |payout| payout.0));
        let is_unsaid = self.indexed.is_none();
        let is_indexed = *self.indexed.get_or_insert(self.raise.is_none());
        annuity.raise = (!is_indexed).then(|| self.raise.map_or(0.0, |raise| raise.0));
        annuity.owner = self
            .person
            .as_ref()
            .map(|owner| owner.find(people))
            .transpose()
            .at(format!("{key}.person"))?;
        if annuity.owner.is_some() {
            annuity.survivor_share = self.survivor_share.get_or_insert(Ratio(0.0)).0;
        }
        annuity.ladder_years = self.years.map(|years| years.0);
        annuity.real_yield = self.r#yield.map_or(0.0, |rate| rate.0);
        let retired =
            annuity.owner.map_or(household.age(), |owner| household.people()[owner].age());
        let [bought, first] = self.ages(key, retired)?;
        (annuity.year, annuity.deferral) = (bought - retired + 1, first - bought);
        let load = match kind {
            Kind::Life if self.payout.is_none() => self.load.get_or_insert(Ratio(0.1)).0,
            _ => 0.0,
        };
        Range::check_ratio("payout", annuity.payouts[0], 0.0, 10.0)
            .and(Range::check_ratio("load", load, 0.0, 0.9))
            .and(annuity.check(household))
            .map_err(|error| {
                let own = match error.parameter() {
                    "year" => "age",
                    "deferral" => "first_age",
                    own => own,
                };
                Error::at(format!("{key}.{own}"), error)
            })?;
        if self.payout.is_none() {
            annuity = annuity.priced(load, household, settings);
        }
        check_locks(&annuity, household, settings).at(format!("{key}.first_age"))?;
        let owner = annuity.owner.filter(|_| people.len() == 2).map(|owner| name_of(people, owner));
        let text = words::annuity(&annuity, retired, owner, self.r#yield.map(|_| load));
        notes.assume(
            Topic::Annuity,
            self.name.as_ref().map_or(String::new(), |name| format!("{name}: ")) + &text,
        );
        words::warn(key, &annuity, household, settings, notes);
        if is_unsaid && is_indexed && self.payout.is_some() {
            notes.warn(format!("{key}.payout is taken to keep up with inflation, which most quotes do not; say which, with indexed = true or false"));
        }
        Ok(annuity)
    }

    /// Refuses keys that are missing, contradict each other, or could have no effect.
    fn check_keys(&self, key: &str, kind: Kind, household: &Household) -> Result<(), Error> {
        for own in keys_of(self) {
            let message = match (own.as_str(), kind) {
                ("person" | "survivor_share" | "payout" | "load", Kind::Ladder) => {
                    format!("a ladder is priced by its `yield`, and pays whoever lives, so it has no `{own}`; remove it, or set kind = \"life\"")
                }
                ("years", Kind::Life) => "a life annuity has no `years`; remove it, or set kind = \"ladder\"".into(),
                ("yield" | "load", _) if self.payout.is_some() => format!("`payout` and `{own}` both set the price; keep one"),
                ("survivor_share", _) if self.person.is_none() => "this needs a life to follow; add `person`, such as person = 1".into(),
                ("raise", _) if self.indexed == Some(true) => "`raise` stands in place of indexing, but `indexed` is true; keep one".into(),
                ("yield", Kind::Life) if !household.is_mortal() => {
                    "pricing a life annuity by `yield` needs [[people]] who follow a life table, without `until_age`; give a quoted `payout`, or set kind = \"ladder\"".into()
                }
                _ => continue,
            };
            return Err(Error::at(format!("{key}.{own}"), message));
        }
        let missing = match kind {
            Kind::Ladder if self.years.is_none() => {
                "`years` is missing; add the years for which it pays, such as years = 30"
            }
            Kind::Ladder if self.r#yield.is_none() => {
                "`yield` is missing; add the bonds' real yield, such as yield = \"2%\""
            }
            Kind::Life if self.r#yield.or(self.payout).is_none() => {
                "the price is missing; add a quote, such as payout = \"6.5%\", or a real yield, such as yield = \"2%\""
            }
            _ => return Ok(()),
        };
        Err(Error::at(key, missing))
    }

    /// The ages at which it is bought and first pays, for somebody who retires at this one.
    fn ages(&self, key: &str, retired: u32) -> Result<[u32; 2], Error> {
        let bought = self.age.map_or(retired, |age| age.0);
        let first = self.first_age.map_or(bought, |age| age.0);
        let (own, message) = match () {
            _ if bought < retired => (
                "age",
                format!(
                    "`age` is {bought}, but retirement starts at {retired}; use {retired} or later, or give one that you own as [[income]]"
                ),
            ),
            _ if first < bought => (
                "first_age",
                format!(
                    "`first_age` is {first}, which is before the `age` at which it is bought, {bought}; use {bought} or later"
                ),
            ),
            _ if bought > 130 => {
                ("age", format!("{bought} is not an age; give the age in that year"))
            }
            _ if first > 130 => {
                ("first_age", format!("{first} is not an age; give the age in that year"))
            }
            _ => return Ok([bought, first]),
        };
        Err(Error::at(format!("{key}.{own}"), message))
    }
}

/// Deferred money buys it first, so an early payment would be a way round the lock.
fn check_locks(
    annuity: &engine::Annuity,
    household: &Household,
    settings: &Settings,
) -> Result<(), String> {
    let wait = annuity.year - 1 + annuity.deferral;
    let calendar_year = settings
        .births
        .first()
        .map_or(0, |born| born.saturating_add_unsigned(household.age() + wait));
    let free_age = match &settings.taxation.system {
        Some(System::Us(law)) => law.penalty_age(),
        Some(System::Uk(law)) => law.pension_age(calendar_year),
        _ => 0,
    };
    let deferred = settings.accounts.iter().filter(|account| {
        account.kind == AccountKind::Deferred && account.balance + account.saving > 0.0
    });
    let age_of = |account: &engine::Account| {
        household.people().get(account.owner).map_or(household.age(), |owner| owner.age()) + wait
    };
    match deferred.map(age_of).min() {
        Some(age) if age < free_age && annuity.cost.amount(1.0) > 0.0 => Err(format!(
            "deferred money buys it, and is locked until its owner is {free_age}, but it would pay when they are {age}; raise `age` or `first_age` by {}",
            free_age - age
        )),
        _ => Ok(()),
    }
}
