//! Incomes and expenses.

use outlast_household::Household;
use serde_json::Value;

use crate::Error;
use crate::english::notes::{Notes, Topic};
use crate::english::{assumptions, warnings};
use crate::error::At;
use crate::language::keys::household::{CashFlow, Owner, Person};
use crate::language::values::{Ratio, Whole, shown};

impl CashFlow {
    pub fn resolve(
        &mut self,
        key: &str,
        topic: Topic,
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

        warnings::late_cash_flow(key, &flow, household, notes);
        let owner = flow.owner.filter(|_| people.len() == 2).map(|owner| {
            people[owner].name.clone().unwrap_or_else(|| format!("person {}", owner + 1))
        });
        notes.assume(topic, assumptions::cash_flow(&flow, self.name.as_deref(), age, owner));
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
}

impl Owner {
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
