//! Who retires, and for how long.

use outlast_household::{self as household, Household, LifeTable};

use crate::Error;
use crate::english::notes::{Notes, Topic};
use crate::english::words::count;
use crate::error::At;
use crate::language::keys::Spec;
use crate::language::keys::household::{Person, Sex};
use crate::language::sources::Sources;
use crate::language::values::Whole;

const DEFAULT_AGE: u32 = 65;
const DEFAULT_TABLE: &str = "ssa-2020";
/// A fixed horizon has no year of birth, so its life expectancy is that of retiring in this year.
const STAND_IN_YEAR: i32 = 2026;

impl Spec {
    pub fn household(
        &mut self,
        sources: &mut Sources<'_>,
        notes: &mut Notes,
    ) -> Result<Household, Error> {
        self.people.take_if(|people| people.items.is_empty());
        let Some(people) = &mut self.people else {
            let (years, age) = (
                self.years.get_or_insert(Whole(30)).0,
                self.age.get_or_insert(Whole(DEFAULT_AGE)).0,
            );
            outlast_spending::Error::check_number("age", age.into(), 0.0, 119.0).at("age")?;
            notes.assume(Topic::Retirement, count(years.into(), "year"));
            return Household::fixed(years, age).at("years");
        };
        if self.years.is_some() {
            return Err(Error::at(
                "years",
                "a retirement lasts either `years` or the lives of [[people]]; remove one of them",
            ));
        }
        if self.age.is_some() {
            return Err(Error::at(
                "age",
                "this goes with `years`; with [[people]], give each person's `age` instead",
            ));
        }
        if people.items.len() > 2 {
            return Err(Error::at(
                "people",
                format!("there are {} people; give one or two", people.items.len()),
            ));
        }
        let mut resolved = Vec::new();
        for (key, person) in people.keyed("people") {
            resolved.push(person.resolve(&key, sources, notes)?);
        }
        if let [first, second] = people.items.as_slice() {
            if first.name.is_some() && first.name == second.name {
                return Err(Error::at(
                    "people[2].name",
                    "both people have this name; give each their own",
                ));
            }
            let [first, second] = [first, second].map(Person::retirement_year);
            if first.abs_diff(second) > 1 {
                notes.warn(format!("by `born` and `age` the two people retire in {first} and {second}, but a plan starts on one day; give each one's age on that day"));
            }
        }
        let descriptions: Vec<String> =
            resolved.iter().map(|(_, description)| description.clone()).collect();
        let mut people = resolved.into_iter().map(|(person, _)| person);
        let first = people.next().expect("an empty list of people was removed");
        let (household, span) = match people.next() {
            Some(second) => (Household::couple(first, second), "until both have died"),
            None => (Household::single(first), "for life"),
        };
        notes.assume(Topic::Retirement, format!("{span}: {}", descriptions.join("; ")));
        Ok(household)
    }
}

/// Gives a fixed horizon the life expectancy of the default table, averaged over the sexes.
pub(crate) fn with_life_expectancy(
    household: Household,
    sources: &mut Sources<'_>,
    notes: &mut Notes,
) -> Result<Household, Error> {
    let (age, born) = (household.age(), STAND_IN_YEAR - household.age() as i32);
    let mut table = |sex| sources.life_table(DEFAULT_TABLE, None, sex, born, notes).at("age");
    let (female, male) = (table(household::Sex::Female)?, table(household::Sex::Male)?);
    let rates = female
        .death_rates()
        .iter()
        .zip(male.death_rates())
        .map(|(female, male)| female.midpoint(*male));
    notes.assume(Topic::Longevity, format!("life expectancy is that of somebody aged {age} in {STAND_IN_YEAR} on {DEFAULT_TABLE}, for the two sexes alike"));
    LifeTable::new(female.first_age(), rates.collect())
        .and_then(|table| household.with_life_expectancy(&table))
        .at("age")
}

impl Person {
    fn retirement_year(&self) -> i64 {
        self.born.map_or(0, |born| i64::from(born.0)) + self.age.map_or(0, |age| i64::from(age.0))
    }

    fn resolve(
        &mut self,
        key: &str,
        sources: &mut Sources<'_>,
        notes: &mut Notes,
    ) -> Result<(household::Person, String), Error> {
        let (sex, noun) = match self.sex {
            Some(Sex::Female) => (household::Sex::Female, "a woman"),
            Some(Sex::Male) => (household::Sex::Male, "a man"),
            None => {
                return Err(Error::at(
                    key,
                    "`sex` is missing; add sex = \"female\" or sex = \"male\"",
                ));
            }
        };
        let born = self
            .born
            .ok_or_else(|| {
                Error::at(key, "`born` is missing; add the year of birth, such as born = 1961")
            })?
            .0;
        outlast_spending::Error::check_number("born", born.into(), 1700.0, 2200.0)
            .at(format!("{key}.born"))?;
        let age = self.age.get_or_insert(Whole(DEFAULT_AGE)).0;
        let name = self.life_table.get_or_insert_with(|| DEFAULT_TABLE.into());
        let table = sources
            .life_table(name, self.sheet.as_deref(), sex, born, notes)
            .at(format!("{key}.life_table"))?;
        let person = household::Person::new(age, &table).at(format!("{key}.age"))?;
        if age < 25 {
            notes.warn(format!(
                "{key}.age is {age}; it is the age at retirement, not the years until then"
            ));
        }
        let who = self.name.as_ref().map_or(noun.to_owned(), |name| format!("{name}, {noun}"));
        let expected = f64::from(age) + person.life_expectancy(0);
        Ok((
            person,
            format!("{who} of {age}, born {born}, who can expect to reach {expected:.0} ({name})"),
        ))
    }
}
