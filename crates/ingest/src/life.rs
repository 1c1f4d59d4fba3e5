//! Life tables. Each format comes down to a list of [`Rate`]s, which are then checked and grouped.

mod layout;
mod xtbml;

use std::collections::BTreeMap;
use std::path::Path;

use outlast_household::{LifeTable, Mortality, Sex};

use crate::Error;
use crate::source::{self, Content};
use crate::words::{Words, listed, span};

/// One chance of dying within a year.
struct Rate {
    sex: Option<Sex>,
    year: Option<i32>,
    age: u32,
    value: f64,
    /// The row or line, and the column if the file has columns.
    at: (usize, Option<usize>),
}

/// What one sheet or XML file holds.
struct Rates {
    place: String,
    /// How the numbers were taken, such as `death rates from "qx"`.
    how: String,
    years_are_births: bool,
    rates: Vec<Rate>,
}

#[derive(Clone, Debug, PartialEq)]
enum Tables {
    One(LifeTable),
    ByYear(Mortality),
}

/// The life tables in one file, and how it was read.
///
/// ```
/// use outlast_household::Sex;
///
/// let file = b"Age,Male,Female\n98,0.5,0.4\n99,0.6,0.5\n100+,1,1\n";
/// let tables = outlast_ingest::read_life_tables_from("table.csv", file, None)?;
/// assert_eq!(tables.cohort(Some(Sex::Female), None)?.death_rates(), [0.4, 0.5, 1.0]);
/// assert!(tables.cohort(None, None).is_err());
/// # Ok::<(), outlast_ingest::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LifeTables {
    file: String,
    /// `None` is a table for both sexes, or one that does not say.
    by_sex: Vec<(Option<Sex>, Tables)>,
    reading: String,
    notices: Vec<String>,
}

impl LifeTables {
    /// The table for this sex and year of birth. Either may be `None` if the file leaves no choice.
    pub fn cohort(&self, sex: Option<Sex>, born: Option<i32>) -> Result<LifeTable, Error> {
        let refuse = |problem: &str| Error::new(&self.file, problem);
        let find = |sex| self.by_sex.iter().find(|(other, _)| *other == sex);
        let tables = match (find(sex).or(find(None)), sex, &self.by_sex[..]) {
            (Some((_, tables)), ..) | (None, None, [(_, tables)]) => tables,
            (None, Some(sex), [(Some(other), _)]) => {
                return Err(refuse(&format!("the table is for {other}s; give one for {sex}s")));
            }
            _ => {
                return Err(refuse(
                    "the file has a table for each sex; set `sex` to female or male",
                ));
            }
        };
        match (tables, born) {
            (Tables::One(table), _) => Ok(table.clone()),
            (Tables::ByYear(mortality), born) => {
                let (first, last) = mortality.years().into_inner();
                let born = born.or((first == last).then_some(first)).ok_or_else(|| {
                    refuse(
                        "the death rates change from year to year; set `born` to the year of birth",
                    )
                })?;
                mortality.cohort(born).map_err(|error| refuse(&error.to_string()))
            }
        }
    }

    /// The sexes that have a table of their own.
    pub fn sexes(&self) -> Vec<Sex> {
        self.by_sex.iter().filter_map(|(sex, _)| *sex).collect()
    }

    /// Whether the rates depend on the year of birth.
    pub fn is_by_year(&self) -> bool {
        let has_years =
            |tables: &Tables| matches!(tables, Tables::ByYear(it) if it.years().count() > 1);
        self.by_sex.iter().any(|(_, tables)| has_years(tables))
    }

    /// One line: the file, its sexes, ages and years, and what the numbers were taken to be.
    pub fn reading(&self) -> &str {
        &self.reading
    }

    /// Whatever was assumed or left out. Show these to the user.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

/// Reads the life tables in a file. `sheet` picks one from a workbook.
///
/// ```no_run
/// let tables = outlast_ingest::read_life_tables("mltper_1x1.txt".as_ref(), None)?;
/// let born_1960 = tables.cohort(None, Some(1960))?;
/// # Ok::<(), outlast_ingest::Error>(())
/// ```
pub fn read_life_tables(path: &Path, sheet: Option<&str>) -> Result<LifeTables, Error> {
    read_life_tables_from(&path.display().to_string(), &source::read_file(path)?, sheet)
}

/// As [`read_life_tables`], for a file in memory that messages call `name`.
pub fn read_life_tables_from(
    name: &str,
    bytes: &[u8],
    sheet: Option<&str>,
) -> Result<LifeTables, Error> {
    let mut notices = Vec::new();
    let parts = match source::open(name, bytes, sheet, &mut notices)? {
        Content::Xml(text) => vec![xtbml::read(name, &text)?],
        Content::Sheets(sheets) => layout::read(name, &sheets, &mut notices)?,
    };
    let (mut by_sex, mut readings) = (Vec::new(), Vec::new());
    for part in &parts {
        let tables = part.tables(&mut notices)?;
        if tables.iter().any(|(sex, _)| by_sex.iter().any(|(other, _)| other == sex)) {
            let places = listed(parts.iter().map(|part| &part.place[name.len() + 2..]));
            return Err(Error::new(
                name,
                format!("{places} each have a table; name one in `sheet`"),
            ));
        }
        readings.push(part.reading(&tables));
        by_sex.extend(tables);
    }
    let mut seen = std::collections::BTreeSet::new();
    notices.retain(|notice| seen.insert(notice.clone()));
    let notices = notices.iter().map(|notice| format!("{name}: {notice}")).collect();
    Ok(LifeTables { file: name.into(), by_sex, reading: readings.join(" | "), notices })
}

/// The sex that the words name, unless they name both or neither.
fn sex_in(words: &Words) -> Option<Sex> {
    let female = words.has("female|females|woman|women|frauen|weiblich|femmes|mujeres");
    let male = words.has("male|males|man|men|männer|männlich|hommes|hombres");
    (female != male).then_some(if female { Sex::Female } else { Sex::Male })
}

impl Rates {
    fn error(&self, rate: &Rate, problem: String) -> Error {
        let at = match rate.at {
            (row, Some(column)) => {
                format!("row {row}, column {}", crate::sheet::column_letters(column))
            }
            (line, None) => format!("line {line}"),
        };
        Error::new(format!("{}, {at}", self.place), problem)
    }

    fn tables(&self, notices: &mut Vec<String>) -> Result<Vec<(Option<Sex>, Tables)>, Error> {
        let mut all = Vec::new();
        for sex in [Some(Sex::Female), Some(Sex::Male), None] {
            let mut by_year: BTreeMap<Option<i32>, Vec<&Rate>> = BTreeMap::new();
            for rate in self.rates.iter().filter(|rate| rate.sex == sex) {
                by_year.entry(rate.year).or_default().push(rate);
            }
            let mut tables = Vec::new();
            for (year, rates) in &mut by_year {
                tables.push((year.unwrap_or(0), self.table(rates, notices)?));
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
                    Tables::ByYear(mortality.map_err(|it| Error::new(&self.place, it))?),
                ));
            }
        }
        if all.is_empty() {
            Err(Error::new(&self.place, "the table has no death rates"))
        } else {
            Ok(all)
        }
    }

    fn table(&self, rates: &mut [&Rate], notices: &mut Vec<String>) -> Result<LifeTable, Error> {
        rates.sort_by_key(|rate| rate.age);
        for [before, rate] in rates.array_windows() {
            let problem = match rate.age - before.age {
                1 => continue,
                0 => format!("age {} is repeated, from row {}; keep one", rate.age, before.at.0),
                _ => format!("age {} is missing; give a rate for every single age", before.age + 1),
            };
            return Err(self.error(rate, problem));
        }
        if let Some(rate) = rates.iter().find(|rate| !(0.0..=1.0).contains(&rate.value)) {
            let problem = format!(
                "{} is not a probability from 0 to 1; correct it, or put \"%\" or \"per 1000\" in the heading",
                rate.value
            );
            return Err(self.error(rate, problem));
        }
        let values: Vec<f64> = rates.iter().map(|rate| rate.value).collect();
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
    fn check_years(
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

    fn reading(&self, tables: &[(Option<Sex>, Tables)]) -> String {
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
