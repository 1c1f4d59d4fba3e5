//! `ssa-2020`, `ssa-cohort` and `uk`, with a row for each sex and year and a column for each age.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use outlast::household::Sex;
use outlast_report::Table;

const AGES: usize = 120;

/// The death rates from age 0, by sex and year.
#[derive(Default)]
struct Rates(BTreeMap<(&'static str, i32), Vec<f64>>);

impl Rates {
    fn push(&mut self, sex: &str, year: i32, age: usize, rate: f64) -> Result<()> {
        ensure!(matches!(sex, "F" | "M"), "the sex {sex} is neither F nor M");
        let rates = self.0.entry((if sex == "F" { "female" } else { "male" }, year)).or_default();
        ensure!(rates.len() == age, "age {age} of {year} is out of order");
        rates.push(rate);
        Ok(())
    }

    fn into_csv(self, year_header: &str) -> Result<String> {
        let ages = (0..AGES).map(|age| age.to_string());
        let mut table = Table::new(["sex".into(), year_header.into()].into_iter().chain(ages));
        for ((sex, year), rates) in self.0 {
            ensure!(rates.len() == AGES, "{year} has {} ages, not {AGES}", rates.len());
            let rates = rates.iter().map(f64::to_string);
            table.push([sex.into(), year.to_string()].into_iter().chain(rates));
        }
        Ok(table.to_csv())
    }
}

/// The text of `ssa-2020.csv`.
pub fn by_calendar_year(folder: &Path) -> Result<String> {
    let mut rates = Rates::default();
    for (sex, part) in [("F", "Hist"), ("F", "Alt2"), ("M", "Hist"), ("M", "Alt2")] {
        let path = folder.join(format!("PerLifeTables_{sex}_{part}_TR2020.csv"));
        for (year, age, rate) in super::files::rows(&path, "Year,x,q(x)")? {
            rates.push(sex, year, age, rate)?;
        }
    }
    rates.into_csv("year")
}

/// The text of `ssa-cohort.csv`.
pub fn by_year_of_birth(folder: &Path) -> Result<String> {
    let mut rates = Rates::default();
    let rows: Vec<(i32, String, usize, f64)> =
        super::files::rows(&folder.join("ssa-cohort-tables.csv"), "born,sex,age,qx")?;
    for (born, sex, age, rate) in rows {
        rates.push(&sex, born, age, rate)?;
    }
    rates.into_csv("born")
}

/// The text of `uk.csv`.
pub fn uk(folder: &Path) -> Result<String> {
    let tables = outlast_ingest::read_life_tables(
        &folder.join("ons-national-life-tables-uk.xlsx"),
        Some("2017-2019"),
    )?;
    let mut rates = Rates::default();
    for (letter, sex) in [("F", Sex::Female), ("M", Sex::Male)] {
        let table = tables.cohort(Some(sex), None)?;
        ensure!(
            (table.first_age(), table.last_age()) == (0, 100),
            "the ONS's table is not for ages 0 to 100"
        );
        let (published, oldest) = (table.death_rates(), kannisto(table.death_rates()));
        for age in 0..AGES {
            rates.push(
                letter,
                2018,
                age,
                published.get(age).copied().unwrap_or_else(|| (oldest(age) * 1e6).round() / 1e6),
            )?;
        }
    }
    rates.into_csv("year")
}

/// The chance of dying at any age, if the logit of the central rate follows its line of best fit over ages 85 to 100.
fn kannisto(chances: &[f64]) -> impl Fn(usize) -> f64 {
    let points = Vec::from_iter((85..=100).map(|age| {
        let central = chances[age] / (1.0 - chances[age] / 2.0);
        (age as f64 - 92.5, (central / (1.0 - central)).ln())
    }));
    let sum = |term: fn(&(f64, f64)) -> f64| points.iter().map(term).sum::<f64>();
    let (level, slope) = (
        sum(|(_, logit)| *logit) / 16.0,
        sum(|(age, logit)| age * logit) / sum(|(age, _)| age * age),
    );
    move |age| {
        let central = 1.0 / (1.0 + (-level - slope * (age as f64 - 92.5)).exp());
        central / (1.0 + central / 2.0)
    }
}
