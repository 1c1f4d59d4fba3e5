//! Life tables summed up as life expectancies, or printed as a clean table.

use outlast::household::{LifeTable, Sex};
use outlast_ingest::LifeTables;
use outlast_report::{Page, Printable, Table};
use serde::Serialize;

use super::origin::Origin;
use crate::failure::Failure;

const AGES: [u32; 7] = [50, 55, 60, 65, 70, 75, 80];
/// The years of birth that are shown unless the user gives one.
const BIRTHS: [i32; 6] = [1940, 1950, 1960, 1970, 1980, 1990];

/// A bundled table or a file.
pub trait Cohorts {
    fn sexes(&self) -> Vec<Sex>;
    fn is_by_year(&self) -> bool;
    fn cohort(&self, sex: Option<Sex>, born: Option<i32>) -> Result<LifeTable, Failure>;
}

pub struct Bundled(pub &'static str);

impl Cohorts for Bundled {
    fn sexes(&self) -> Vec<Sex> {
        vec![Sex::Female, Sex::Male]
    }

    fn is_by_year(&self) -> bool {
        true
    }

    fn cohort(&self, sex: Option<Sex>, born: Option<i32>) -> Result<LifeTable, Failure> {
        let mortality = sex.and_then(|sex| outlast::data::mortality(self.0, sex));
        let (mortality, born) =
            mortality.zip(born).ok_or_else(|| Failure::input("give --sex and --born"))?;
        mortality.cohort(born).map_err(Failure::input)
    }
}

impl Cohorts for LifeTables {
    fn sexes(&self) -> Vec<Sex> {
        self.sexes()
    }

    fn is_by_year(&self) -> bool {
        self.is_by_year()
    }

    fn cohort(&self, sex: Option<Sex>, born: Option<i32>) -> Result<LifeTable, Failure> {
        Ok(self.cohort(sex, born)?)
    }
}

#[derive(Serialize)]
pub struct Expectancies {
    #[serde(flatten)]
    origin: Origin,
    cohorts: Vec<Cohort>,
}

#[derive(Serialize)]
struct Cohort {
    sex: Option<String>,
    born: Option<i32>,
    first_age: u32,
    last_age: u32,
    /// Years still to live, by age.
    life_expectancy: std::collections::BTreeMap<u32, f64>,
    #[serde(skip)]
    table: LifeTable,
}

impl Expectancies {
    pub(super) fn new(
        origin: Origin,
        tables: &dyn Cohorts,
        sex: Option<Sex>,
        born: Option<i32>,
    ) -> Result<Self, Failure> {
        let sexes = match (sex, tables.sexes()) {
            (None, all) if !all.is_empty() => all.into_iter().map(Some).collect(),
            _ => vec![sex],
        };
        let births = if born.is_none() && tables.is_by_year() {
            BIRTHS.map(Some).into()
        } else {
            vec![born]
        };
        let all = sexes.iter().flat_map(|sex| {
            births.iter().map(|born| Ok(Cohort::new(*sex, *born, tables.cohort(*sex, *born)?)))
        });
        let (mut cohorts, mut failure) = (Vec::new(), None);
        for cohort in all {
            match cohort {
                Ok(cohort) => cohorts.push(cohort),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        failure.filter(|_| cohorts.is_empty()).map_or(Ok(Self { origin, cohorts }), Err)
    }
}

impl Cohort {
    fn new(sex: Option<Sex>, born: Option<i32>, table: LifeTable) -> Self {
        let (first_age, last_age) = (table.first_age(), table.last_age());
        let ages = AGES.into_iter().chain([first_age]);
        let life_expectancy =
            ages.filter_map(|age| Some((age, table.life_expectancy(age)?))).collect();
        Self {
            sex: sex.map(|sex| sex.to_string()),
            born,
            first_age,
            last_age,
            life_expectancy,
            table,
        }
    }
}

impl Printable for Expectancies {
    fn page(&self) -> Page {
        let ages = self.cohorts.iter().flat_map(|cohort| cohort.life_expectancy.keys());
        let ages: std::collections::BTreeSet<&u32> = ages.collect();
        let keys = ["Sex", "Born"].map(String::from);
        let mut table =
            Table::new(keys.into_iter().chain(ages.iter().map(|age| format!("At {age}"))));
        for Cohort { sex, born, life_expectancy, .. } in &self.cohorts {
            let keys = [
                sex.clone().unwrap_or("either".into()),
                born.map_or("any year".into(), |it| it.to_string()),
            ];
            let years = |age: &&u32| {
                life_expectancy.get(age).map_or("n/a".into(), |years| format!("{years:.2}"))
            };
            table.push(keys.into_iter().chain(ages.iter().map(years)));
        }
        let mut page = self.origin.page();
        page.heading("Life expectancy, in years").table(table, 2);
        page
    }

    fn rows(&self) -> Table {
        let skipped = usize::from(self.cohorts.len() == 1);
        let mut rows = Table::new(["sex", "age", "qx"].into_iter().skip(skipped));
        for Cohort { sex, table, .. } in &self.cohorts {
            for (age, rate) in (table.first_age()..).zip(table.death_rates()) {
                let row = [sex.clone().unwrap_or_default(), age.to_string(), rate.to_string()];
                rows.push(row.into_iter().skip(skipped));
            }
        }
        rows
    }
}
