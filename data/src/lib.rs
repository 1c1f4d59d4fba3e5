//! US returns, and US and UK life tables, bundled with Outlast.
//!
//! ```
//! use outlast_household::Sex;
//!
//! let history = outlast_data::history("us").unwrap();
//! assert_eq!(history.assets(), ["stocks", "bonds"]);
//!
//! let women = outlast_data::mortality("ssa-2020", Sex::Female).unwrap();
//! assert!(women.cohort(1955)?.life_expectancy(65).unwrap() > 21.0);
//! # Ok::<(), outlast_household::Error>(())
//! ```

use outlast_household::{LifeTable, Mortality, Sex};
use outlast_returns::History;

/// One bundled table.
///
/// ```
/// assert_eq!(outlast_data::HISTORIES[0].name(), "us");
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Table {
    name: &'static str,
    description: &'static str,
    credit: &'static str,
    csv: &'static str,
}

impl Table {
    /// What a plan calls it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it holds, in one line.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// Who made the figures.
    pub fn credit(&self) -> &'static str {
        self.credit
    }
}

impl std::fmt::Debug for Table {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Table").field("name", &self.name).finish_non_exhaustive()
    }
}

/// The bundled return histories. The first is the default.
pub const HISTORIES: &[Table] = &[
    Table {
        name: "us",
        description: "US stocks, 10-year Treasuries, inflation and CAPE, 1872–2025",
        credit: "Robert Shiller (to 1927, and CAPE) and Aswath Damodaran (from 1928)",
        csv: include_str!("../tables/us.csv"),
    },
    Table {
        name: "us-assets",
        description: "US stocks, 10-year Treasuries, corporate bonds, bills and inflation, 1928–2025",
        credit: "Aswath Damodaran",
        csv: include_str!("../tables/us-assets.csv"),
    },
    Table {
        name: "us-monthly",
        description: "US stocks, 10-year Treasuries, inflation and CAPE by month, 1871–2023; prices are monthly averages",
        credit: "Robert Shiller, whose prices are monthly averages",
        csv: include_str!("../tables/us-monthly.csv"),
    },
];

/// The bundled life tables. The first is the default.
pub const LIFE_TABLES: &[Table] = &[
    Table {
        name: "ssa-2020",
        description: "US death rates by sex, age and calendar year, 1900–2095, projected from 2018",
        credit: "US Social Security Administration, 2020 Trustees Report (public domain)",
        csv: include_str!("../tables/ssa-2020.csv"),
    },
    Table {
        name: "ssa-cohort",
        description: "US death rates by sex, age and decade of birth, 1900–2010",
        credit: "US Social Security Administration (public domain)",
        csv: include_str!("../tables/ssa-cohort.csv"),
    },
    Table {
        name: "uk",
        description: "UK death rates by sex and age in 2018, falling by up to 1.1% a year",
        credit: "Office for National Statistics, National Life Tables 2017–2019 (Open Government Licence 3.0)",
        csv: include_str!("../tables/uk.csv"),
    },
];

const WELL_FORMED: &str = "every bundled table is parsed by the tests";

/// The real returns of one of [`HISTORIES`], in calendar years; `None` for any other name.
///
/// ```
/// assert_eq!(outlast_data::history("us-assets").unwrap().years(), 1928..=2025);
/// ```
pub fn history(name: &str) -> Option<History> {
    let table = HISTORIES.iter().find(|table| table.name == name)?;
    let history = if is_monthly(table) {
        parse_history(&years_from(table.csv, 1))
    } else {
        parse_history(table.csv)
    };
    Some(history.expect(WELL_FORMED).named("USA"))
}

/// The twelve [readings](History::starting_in_month) of a monthly one of [`HISTORIES`]; `None` for any
/// other name.
///
/// ```
/// let readings = outlast_data::monthly_history("us-monthly").unwrap();
/// assert_eq!((readings[9].first_month(), readings[9].years()), (Some(10), 1871..=2021));
/// ```
pub fn monthly_history(name: &str) -> Option<Vec<History>> {
    let table = HISTORIES.iter().find(|table| table.name == name && is_monthly(table))?;
    let reading = |month| {
        parse_history(&years_from(table.csv, month))?.named("USA").starting_in_month(month).ok()
    };
    Some((1..=12).map(|month| reading(month).expect(WELL_FORMED)).collect())
}

fn is_monthly(table: &Table) -> bool {
    table.csv.starts_with("month,")
}

/// A yearly table from a monthly one of levels, whose last column is CAPE. Its years start in `month`,
/// so they run from the level of the month before.
fn years_from(csv: &str, month: u32) -> String {
    let before = format!("-{:02},", (month + 10) % 12 + 1);
    let rows = Vec::from_iter(
        csv.lines()
            .filter(|line| line.contains(&before))
            .map(|line| Vec::from_iter(line.split(','))),
    );
    let mut years = String::from("year,stocks_real,bonds_real,inflation,cape\n");
    for [start, end] in rows.array_windows() {
        let number = |cell: &str| cell.parse::<f64>().expect(WELL_FORMED);
        let [stocks, bonds, prices] =
            [1, 2, 3].map(|column| number(end[column]) / number(start[column]) - 1.0);
        years += &format!(
            "{},{stocks},{bonds},{prices},{}\n",
            number(&start[0][..4]) + f64::from(month == 1),
            start[4]
        );
    }
    years
}

/// One sex's death rates in one of [`LIFE_TABLES`]; `None` for any other name.
///
/// ```
/// let men = outlast_data::mortality("ssa-cohort", outlast_household::Sex::Male).unwrap();
/// assert_eq!(men.years(), 1900..=2010);
/// ```
pub fn mortality(name: &str, sex: Sex) -> Option<Mortality> {
    let table = LIFE_TABLES.iter().find(|table| table.name == name)?;
    Some(parse_mortality(table.csv, sex).expect(WELL_FORMED))
}

fn parse_history(csv: &str) -> Option<History> {
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let (header, rows) = rows.split_first()?;
    let values = |column: usize| rows.iter().map(move |row| row[column].parse::<f64>().ok());
    let find = |name: &str| header.iter().position(|other| *other == name);
    let assets = (0..header.len())
        .filter_map(|column| Some((header[column].strip_suffix("_real")?, values(column))));
    let history = History::new(rows[0][0].parse().ok()?, assets).ok()?;
    let history = history.with_inflation(values(find("inflation")?)).ok()?;
    match find("cape") {
        Some(cape) => history.with_cape(values(cape)).ok(),
        None => Some(history),
    }
}

/// Each row is a sex, a year and the death rates from age 0.
fn parse_mortality(csv: &str, sex: Sex) -> Option<Mortality> {
    let prefix = format!("{sex},");
    let tables = csv.lines().filter_map(|line| line.strip_prefix(&prefix)).map(|line| {
        let (year, rates) = line.split_once(',')?;
        let rates = rates.split(',').map(|rate| rate.parse().ok()).collect::<Option<_>>()?;
        Some((year.parse().ok()?, LifeTable::new(0, rates).ok()?))
    });
    let mut tables: Vec<_> = tables.collect::<Option<_>>()?;
    if let [(year, only)] = &tables[..] {
        tables = improving(*year, only);
    }
    if csv.starts_with("sex,born,") {
        Mortality::by_year_of_birth(tables).ok()
    } else {
        Mortality::by_calendar_year(tables).ok()
    }
}

/// A table for each year from this one on. As the ONS assumes for the long term, rates fall 1.1% a
/// year up to age 90, and by less from there to none at 110.
fn improving(year: i32, table: &LifeTable) -> Vec<(i32, LifeTable)> {
    let next = |last: &LifeTable| {
        let kept = |age: i32| 1.0 - 0.011 * (f64::from(110 - age) / 20.0).clamp(0.0, 1.0);
        LifeTable::new(
            0,
            last.death_rates().iter().zip(0..).map(|(rate, age)| rate * kept(age)).collect(),
        )
        .ok()
    };
    (year..=2200).zip(std::iter::successors(Some(table.clone()), next)).collect()
}
