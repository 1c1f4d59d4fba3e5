//! `ssa-2020` and `ssa-cohort`, with a row for each sex and year and a column for each age.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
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
