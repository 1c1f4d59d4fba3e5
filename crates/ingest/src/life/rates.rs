//! Death rates as a file lists them, and the tables that they make.

use std::collections::BTreeMap;

use outlast_household::{LifeTable, Mortality, Sex};

use super::plausible;
use crate::Error;
use crate::words::{Words, listed, span};

/// One chance of dying within a year.
pub struct Rate {
    pub sex: Option<Sex>,
    pub year: Option<i32>,
    pub age: u32,
    /// NaN where the file has none.
    pub value: f64,
    /// The row or line, and the column if the file has columns.
    pub at: (usize, Option<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Tables {
    One(LifeTable),
    ByYear(Mortality, Gaps),
}

/// The rates that a table by year lacks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gaps {
    years_are_births: bool,
    /// For each: its age, the years that read it, and where it is.
    missing: Vec<(u32, std::ops::RangeInclusive<i32>, Error)>,
}

impl Gaps {
    /// The table of somebody `born` then, unless they meet a gap. Nobody retires in childhood, so it
    /// starts after any gap there.
    pub fn avoided(&self, table: LifeTable, born: i32) -> Result<LifeTable, Error> {
        let year =
            |age: u32| if self.years_are_births { born } else { born.saturating_add_unsigned(age) };
        let met = self.missing.iter().filter(|(age, years, _)| years.contains(&year(*age)));
        let Some((age, _, error)) = met.max_by_key(|(age, ..)| *age) else { return Ok(table) };
        let later = table.death_rates()[(age + 1 - table.first_age()) as usize..].to_vec();
        LifeTable::new(age + 1, later).ok().filter(|_| *age < 40).ok_or_else(|| error.clone())
    }
}

/// The sex that the words name, unless they name both or neither.
pub fn sex_in(words: &Words) -> Option<Sex> {
    let female = words
        .has("female|females|woman|women|frauen|weiblich|femmes|mujeres|donne|femmine|vrouwen");
    let male = words.has("male|males|man|men|männer|männlich|hommes|hombres|uomini|maschi|mannen");
    (female != male).then_some(if female { Sex::Female } else { Sex::Male })
}

/// What one sheet or XML file holds.
pub struct Rates {
    pub place: String,
    /// How the numbers were taken, such as `death rates from "qx"`.
    pub how: String,
    pub years_are_births: bool,
    pub rates: Vec<Rate>,
}

impl Rates {
    pub fn error(&self, rate: &Rate, problem: String) -> Error {
        let at = match rate.at {
            (row, Some(column)) => {
                format!("row {row}, column {}", crate::sheet::column_letters(column))
            }
            (line, None) => format!("line {line}"),
        };
        Error::new(format!("{}, {at}", self.place), problem)
    }

    pub fn tables(&self, notices: &mut Vec<String>) -> Result<Vec<(Option<Sex>, Tables)>, Error> {
        let mut all = Vec::new();
        for sex in [Some(Sex::Female), Some(Sex::Male), None] {
            let mut by_year: BTreeMap<Option<i32>, Vec<&Rate>> = BTreeMap::new();
            let own = Vec::from_iter(self.rates.iter().filter(|rate| rate.sex == sex));
            // Each sex starts and ends where its rates do.
            let known = || own.iter().filter(|rate| !rate.value.is_nan()).map(|rate| rate.age);
            let ages = known().min().unwrap_or(1)..=known().max().unwrap_or(0);
            for rate in own.iter().filter(|rate| ages.contains(&rate.age)) {
                by_year.entry(rate.year).or_default().push(rate);
            }
            let mut tables = Vec::new();
            for (year, rates) in &mut by_year {
                tables.push((year.unwrap_or(0), self.table(rates, notices)?));
            }
            if let Some((rate, how)) = plausible::fault(&own) {
                return Err(self.error(rate, format!(
                    "a chance of {} of dying at {} is {how}, so these are not death rates; they may be factors of improvement, or in other units",
                    rate.value, rate.age
                )));
            }
            if by_year.contains_key(&None) {
                all.push((sex, Tables::One(tables.remove(0).1)));
            } else if !tables.is_empty() {
                self.check_years(&by_year, notices)?;
                let mortality = if self.years_are_births {
                    Mortality::by_year_of_birth(tables)
                } else {
                    Mortality::by_calendar_year(tables)
                };
                all.push((
                    sex,
                    Tables::ByYear(
                        mortality.map_err(|it| Error::new(&self.place, it))?,
                        self.gaps(&by_year),
                    ),
                ));
            }
        }
        if all.is_empty() {
            Err(Error::new(&self.place, "the table has no death rates"))
        } else {
            Ok(all)
        }
    }

    fn gaps(&self, by_year: &BTreeMap<Option<i32>, Vec<&Rate>>) -> Gaps {
        let (years, mut missing) = (Vec::from_iter(by_year.keys().flatten().copied()), Vec::new());
        for (index, rates) in by_year.values().enumerate() {
            // The years between two tables read both, and those beyond the ends read the nearest.
            let from = index.checked_sub(1).map_or(i32::MIN, |before| years[before] + 1);
            let to = years.get(index + 1).map_or(i32::MAX, |after| after - 1);
            // Rates that stop at a great age stop because nobody was left.
            let end = rates
                .iter()
                .rposition(|rate| !rate.value.is_nan())
                .filter(|last| rates[*last].age >= 99);
            let gaps =
                rates[..end.unwrap_or(rates.len())].iter().filter(|rate| rate.value.is_nan());
            missing.extend(gaps.map(|rate| {
                (
                    rate.age,
                    from..=to,
                    self.error(
                        rate,
                        format!(
                            "the rate at {} in {} is missing, and this person needs it; fill it in",
                            rate.age, years[index]
                        ),
                    ),
                )
            }));
        }
        Gaps { years_are_births: self.years_are_births, missing }
    }

    pub fn table(
        &self,
        rates: &mut [&Rate],
        notices: &mut Vec<String>,
    ) -> Result<LifeTable, Error> {
        rates.sort_by_key(|rate| rate.age);
        for [before, rate] in rates.array_windows() {
            let problem = match rate.age - before.age {
                1 => continue,
                0 => format!("age {} is repeated, from row {}; keep one", rate.age, before.at.0),
                _ => format!("age {} is missing; give a rate for every single age", before.age + 1),
            };
            return Err(self.error(rate, problem));
        }
        if let Some(rate) = rates.iter().find(|rate| rate.value.is_nan() && rate.year.is_none()) {
            return Err(self.error(rate, "the rate is missing; fill it in".into()));
        }
        if let Some(rate) = rates.iter().find(|rate| rate.value < 0.0 || rate.value > 1.0) {
            let problem = format!(
                "{} is not a probability from 0 to 1; correct it, or put \"%\" or \"per 1000\" in the heading",
                rate.value
            );
            return Err(self.error(rate, problem));
        }
        // A missing rate becomes 1, which only somebody who is past the end of that year's table can read.
        let values: Vec<f64> = rates.iter().map(|rate| rate.value.min(1.0)).collect();
        let last = rates[rates.len() - 1];
        if let [first, _, ..] = rates
            && first.value > 0.5
            && first.age < 90
            && last.value < first.value
        {
            let problem =
                "these look like chances of surviving; head the column \"px\" if they are";
            return Err(self.error(first, problem.into()));
        }
        // Where most are still alive at the end, the table's end decides how long people live.
        if last.age < 100 || values.iter().rev().take(2).all(|rate| *rate < 0.2) {
            let age = last.age;
            notices.push(format!("the table ends at age {age}, so nobody is taken to live longer"));
        }
        LifeTable::new(rates[0].age, values).map_err(|error| self.error(last, error.to_string()))
    }

    /// Years may be a regular distance apart, but a hole among yearly tables is a mistake.
    pub fn check_years(
        &self,
        by_year: &BTreeMap<Option<i32>, Vec<&Rate>>,
        notices: &mut Vec<String>,
    ) -> Result<(), Error> {
        let years: Vec<i32> = by_year.keys().flatten().copied().collect();
        let holes: Vec<&[i32; 2]> = years.array_windows().filter(|[a, b]| b - a > 1).collect();
        if let Some([before, after]) = holes.first() {
            if 2 * holes.len() < years.len() {
                let problem = format!("the year {} is missing; add its rates", before + 1);
                return Err(self.error(by_year[&Some(*after)][0], problem));
            }
            notices.push("rates for the years between the tables are interpolated".into());
        }
        // A projection this long outlasts everyone who is planning today.
        let last = years[years.len() - 1];
        if !self.years_are_births && last < 2090 {
            notices.push(format!("the rates of {last} serve for all later years, with no further gain in length of life"));
        }
        Ok(())
    }

    pub fn reading(&self, tables: &[(Option<Sex>, Tables)]) -> String {
        let sexes = listed(
            tables.iter().map(|(sex, _)| sex.map_or("either sex".into(), |it| it.to_string())),
        );
        let ages = || self.rates.iter().map(|rate| rate.age);
        let ages = span(ages().min().unwrap_or(0), ages().max().unwrap_or(0));
        let years = || self.rates.iter().filter_map(|rate| rate.year);
        let kind = if self.years_are_births { "year of birth" } else { "calendar year" };
        let years = years().min().zip(years().max());
        let years = years
            .map_or(String::new(), |(first, last)| format!(", by {kind} {}", span(first, last)));
        format!("{}: {}; {sexes}, ages {ages}{years}", self.place, self.how)
    }
}
