use outlast_household::Household;
use serde_json::Value;

use super::people::Person;
use super::section;
use super::values::{Amount, Ratio, Whole, shown, value};
use crate::Error;
use crate::error::At;
use crate::notes::Notes;
use crate::words::{money, percent};

section! {
    /// An income or an expense. Give its span by year of retirement or by age; by default it is paid every year.
    #[schemars(extend("required" = ["amount"]))]
    CashFlow {
        /// A name to show.
        name: String,
        /// The yearly amount, in money of the first day of retirement.
        amount: Amount,
        /// The first year in which it is paid; retirement starts in year 1.
        first_year: Whole<u32>,
        /// The last year in which it is paid. By default it never ends.
        last_year: Whole<u32>,
        /// The age at which it starts: that of `person`, or else of the first person.
        first_age: Whole<u32>,
        /// The last age at which it is paid.
        last_age: Whole<u32>,
        /// The one year in which it is paid, for a one-off.
        year: Whole<u32>,
        /// The one age at which it is paid, for a one-off.
        age: Whole<u32>,
        /// Whether it keeps up with inflation. Default true.
        indexed: bool,
        /// Whose it is: 1, 2 or a name from [[people]]. It then ends with that person's life.
        person: Owner,
        /// The share that goes on to the survivor after that person's death. Default 0%.
        survivor_share: Ratio,
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Owner(Value);

impl Owner {
    fn read(value: &Value) -> Result<Self, String> {
        let fix = || format!("{} is nobody; write 1, 2 or a person's name", shown(value));
        (value.is_u64() || value.is_string()).then(|| Self(value.clone())).ok_or_else(fix)
    }

    fn write(&self) -> &Value {
        &self.0
    }

    fn find(&self, people: &[Person]) -> Result<usize, String> {
        let names = |place: usize| {
            [Some(Value::from(place + 1)), people[place].name.clone().map(Value::from)]
                .into_iter()
                .flatten()
        };
        (0..people.len()).find(|place| names(*place).any(|name| name == self.0)).ok_or_else(|| {
            let known: Vec<String> =
                (0..people.len()).flat_map(names).map(|name| shown(&name)).collect();
            let fix = if known.is_empty() {
                "add [[people]] or remove this key".into()
            } else {
                format!("use one of: {}", known.join(", "))
            };
            format!("there is no person {}; {fix}", shown(&self.0))
        })
    }
}
value!(Owner, { "type": ["integer", "string"] });

impl CashFlow {
    /// `topic` is `Income` or `Expense`.
    pub fn resolve(
        &mut self,
        key: &str,
        topic: &str,
        people: &[Person],
        household: &Household,
        notes: &mut Notes,
    ) -> Result<outlast_spending::CashFlow, Error> {
        let amount = self.amount.ok_or_else(|| {
            Error::at(key, "`amount` is missing; add one, such as amount = 24_000")
        })?;
        let mut flow = outlast_spending::CashFlow::new(amount.0);
        flow.indexed = *self.indexed.get_or_insert(true);
        flow.owner = self
            .person
            .as_ref()
            .map(|owner| owner.find(people))
            .transpose()
            .at(format!("{key}.person"))?;
        match (flow.owner, self.survivor_share) {
            (Some(_), _) => flow.survivor_share = self.survivor_share.get_or_insert(Ratio(0.0)).0,
            (None, Some(_)) => {
                return Err(Error::at(
                    format!("{key}.survivor_share"),
                    "this needs an owner; add `person`, such as person = 1",
                ));
            }
            (None, None) => {}
        }
        let age = flow.owner.map_or(household.age(), |owner| household.people()[owner].age());
        (flow.first_year, flow.last_year) = self.span(key, age)?;
        flow.check().map_err(|error| Error::at(format!("{key}.{}", error.parameter()), error))?;

        if flow.first_year > household.planning_years() {
            let (first, last) = (flow.first_year, household.planning_years());
            notes.warn(format!("{key} starts in year {first} of a retirement planned for {last}; years count from retirement, so for an age use `first_age` or `age`"));
        }
        notes.assume(topic, self.describe(&flow, age, people));
        Ok(flow)
    }

    /// The first and last year, for somebody who retires at `age`.
    fn span(&mut self, key: &str, age: u32) -> Result<(u32, Option<u32>), Error> {
        let year_at = |name: &str, other: u32| match other.checked_sub(age) {
            Some(years) => Ok(years.saturating_add(1)),
            None if name == "first_age" => Ok(1),
            None => Err(Error::at(
                format!("{key}.{name}"),
                format!("age {other} comes before retirement; use {age} or more"),
            )),
        };
        let one_of = |keys: [(&str, Option<Whole<u32>>); 4]| {
            let mut given = keys.into_iter().filter_map(|(name, value)| Some((name, value?.0)));
            match (given.next(), given.next()) {
                (Some((first, _)), Some((second, _))) => Err(Error::at(
                    format!("{key}.{second}"),
                    format!("`{first}` already says when; keep one of the two"),
                )),
                (Some((name, value)), _) if name.ends_with("age") => year_at(name, value).map(Some),
                (Some((name, value)), _) if !(1..=1000).contains(&value) => Err(Error::at(
                    format!("{key}.{name}"),
                    format!(
                        "{value} is not a year of retirement; those count from 1, not by the calendar"
                    ),
                )),
                (only, _) => Ok(only.map(|(_, year)| year)),
            }
        };
        let [year, at_age] = [("year", self.year), ("age", self.age)];
        let first =
            one_of([year, at_age, ("first_year", self.first_year), ("first_age", self.first_age)])?;
        let last =
            one_of([year, at_age, ("last_year", self.last_year), ("last_age", self.last_age)])?;
        Ok((first.unwrap_or_else(|| self.first_year.insert(Whole(1)).0), last))
    }

    fn describe(&self, flow: &outlast_spending::CashFlow, age: u32, people: &[Person]) -> String {
        let when =
            |year: u32| format!("year {year} (age {})", u64::from(age) + u64::from(year) - 1);
        let mut text = self.name.as_ref().map_or(String::new(), |name| format!("{name}: "))
            + &money(flow.amount);
        text += &match (flow.first_year, flow.last_year) {
            (first, Some(last)) if first == last => format!(" once, in {}", when(first)),
            (first, Some(last)) => format!(" a year from {} to {}", when(first), when(last)),
            (1, None) => " a year".to_owned(),
            (first, None) => format!(" a year from {}", when(first)),
        };
        if !flow.indexed {
            text += ", shrinking with inflation";
        }
        if let Some(owner) = flow.owner.filter(|_| people.len() == 2) {
            let name =
                people[owner].name.clone().unwrap_or_else(|| format!("person {}", owner + 1));
            text += &format!(", while {name} lives, then {} of it", percent(flow.survivor_share));
        }
        text
    }
}
