//! Life tables in sheets: ages down the side with any columns, or years down the side and ages across.

use outlast_household::{MAX_AGE, Sex};

use super::rates::{Rate, Rates, sex_in};
use crate::Error;
use crate::column::read_column;
use crate::number::{move_point, whole_number};
use crate::sheet::{Cell, Row, Sheet};
use crate::table::{Key, Table};
use crate::words::{Words, listed, quoted};

const AGE: &str =
    "age|ages|x|age x|exact age|age years|age in years|attained age|alter|âge|edad|età";
const YEAR: &str = "year|calendar year|period|jahr|année";
const BORN: &str = "born|cohort|birth year|year of birth|birth cohort|yob";
const SEX: &str = "sex|gender|geschlecht|sexe";

const AGES: Key = Key {
    read: |cell| age(cell).map(u32::cast_signed),
    is_heading: |words| words.is(AGE),
    expected: "a single age from 0 to 130; give a row for each year of age",
};
const YEARS: Key = Key { read: year, is_heading: |_| false, expected: "a year such as 1990" };

/// What a column's numbers are, from the most direct.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Probability,
    /// Headed "death rate", which some publishers use for the central rate, or only by a sex or year.
    Rate,
    Survival,
    Survivors,
}

/// A column of numbers, and whatever its heading fixes.
#[derive(Clone, Copy)]
struct Source {
    column: usize,
    kind: Kind,
    sex: Option<Sex>,
    year: Option<i32>,
    age: Option<u32>,
}

/// The rates in each sheet that has any.
pub fn read(file: &str, sheets: &[Sheet], notices: &mut Vec<String>) -> Result<Vec<Rates>, Error> {
    let tables: Vec<Table> = sheets.iter().filter_map(find_table).collect();
    let mut all = Vec::new();
    for table in &tables {
        let sources = sources(table);
        if !sources.is_empty() {
            all.push(rates(table, &sources, notices)?);
        }
    }
    match (all.is_empty(), tables.first()) {
        (false, _) => Ok(all),
        (true, Some(table)) => Err(table.sheet.error(format!(
            "no column is known to hold chances of dying, among {}; head it \"qx\"",
            listed(table.headers.iter().filter(|it| !it.is_empty()).map(quoted))
        ))),
        (true, None) => Err(Error::new(
            file,
            "there is no header with a column \"age\" and rows of numbers under it; add a header such as age,qx",
).unrecognised()),
    }
}

fn find_table(sheet: &Sheet) -> Option<Table<'_>> {
    let named = |row: &Row, names: &[&str]| {
        let is_named = |cell: &Cell| matches!(cell, Cell::Text(text) if names.iter().any(|it| Words::new(text).is(it)));
        row.cells.iter().position(is_named)
    };
    let has_ages = |row: &Row| row.cells.iter().filter(|cell| age(cell).is_some()).count() > 1;
    Table::find(sheet, AGES, |row| named(row, &[AGE]))
        .filter(|table| table.first_row().cells.len() > 1 && !has_ages(table.header_row()))
        .or_else(|| {
            Table::find(sheet, YEARS, |row| named(row, &[YEAR, BORN]).filter(|_| has_ages(row)))
        })
}

/// `65`, `110+`, `100 and over`, or `65–66` for the year between those birthdays.
fn age(cell: &Cell) -> Option<u32> {
    let age = whole_number(cell).or_else(|| {
        let text = cell.to_string();
        let mut words = Words::new(&text);
        let is_open =
            words.take("and over|and older|or more|plus|age|years") || text.ends_with('+');
        let numbers: Option<Vec<u8>> =
            words.as_str().split(' ').map(|word| word.parse().ok()).collect();
        match numbers?[..] {
            [age] if is_open => Some(age.into()),
            [age, next] if text.contains(['-', '–']) && next.checked_sub(age) == Some(1) => {
                Some(age.into())
            }
            _ => None,
        }
    });
    u32::try_from(age?).ok().filter(|age| *age <= MAX_AGE)
}

fn year(cell: &Cell) -> Option<i32> {
    whole_number(cell).filter(|year| (1500..=2500).contains(year))
}

fn has_ages_down(table: &Table) -> bool {
    Words::new(&table.headers[table.key_column]).is(AGE)
}

/// The columns of the most direct kind that the table has.
fn sources(table: &Table) -> Vec<Source> {
    let source = |(column, heading): (usize, &String)| {
        let own = table.header_row().cell(column);
        let plain = Source { column, kind: Kind::Rate, sex: None, year: None, age: None };
        if !has_ages_down(table) {
            return Some(Source { age: Some(age(own)?), ..plain });
        }
        let words = Words::new(heading.to_lowercase());
        let letter = [("f", Sex::Female), ("m", Sex::Male)]
            .into_iter()
            .find(|(letter, _)| words.is(letter) || (words.has(letter) && words.has("qx|q x")));
        let sex = sex_in(&words).or(letter.map(|(_, sex)| sex));
        let year = words.as_str().split(' ').find_map(|word| year(&Cell::text(word)));
        let mut rest = words.clone();
        rest.take("female|females|women|male|males|men|f|m|%|‰|per 1000|per 1 000|born|total|both sexes|both");
        let is_bare = rest.is_empty() || year.is_some_and(|year| rest.is(&year.to_string()));
        let kind = if words.has("qx|q x|nqx|death probability|probability of death|probability of dying|sterbewahrscheinlichkeit")
            || words.is("q|probability")
        {
            Kind::Probability
        } else if words.has("central|mx|m x") {
            return None;
        } else if words.has("death rate|death rates|mortality") || (is_bare && (sex.is_some() || year.is_some())) {
            Kind::Rate
        } else if words.has("px|p x") {
            Kind::Survival
        } else if words.has("lx|l x|survivors|number of lives|number surviving") {
            Kind::Survivors
        } else {
            return None;
        };
        Some(Source { kind, sex, year, ..plain })
    };
    let mut all: Vec<Source> = table.headers.iter().enumerate().filter_map(source).collect();
    let best = all.iter().map(|source| source.kind).min();
    all.retain(|source| Some(source.kind) == best);
    // Beside the survivors, lx, stand the years lived, Lx.
    let is_years_lived =
        |source: &Source| table.header_row().cell(source.column).to_string().starts_with('L');
    if best == Some(Kind::Survivors) && !all.iter().all(is_years_lived) {
        all.retain(|source| !is_years_lived(source));
    }
    all
}

fn rates(table: &Table, sources: &[Source], notices: &mut Vec<String>) -> Result<Rates, Error> {
    let rows = table.data_rows(&sources.iter().map(|it| it.column).collect::<Vec<_>>(), notices)?;
    let title = table.title();
    let born_column = table.column_named(BORN);
    let year_column = born_column.or(table.column_named(YEAR));
    let sex_column = table.column_named(SEX);
    let title_sex = sex_in(&title);
    let mut keys = Vec::new();
    for row in &rows {
        let sex = sex_column.map_or(Ok(title_sex), |column| sex(table, row, column))?;
        let year = year_column.map(|column| {
            let problem = || format!("{} is not {}", quoted(row.cell(column)), YEARS.expected);
            year(row.cell(column)).ok_or_else(|| table.error(row, column, problem()))
        });
        keys.push((sex, year.transpose()?, age(row.cell(table.key_column)).unwrap_or(0)));
    }

    let mut rates = Vec::new();
    for (place, source) in sources.iter().enumerate() {
        let whom = |source: &Source| (source.sex, source.year, source.age);
        if let Some(twin) = sources[..place].iter().find(|other| whom(other) == whom(source)) {
            let problem = format!(
                "this and {} hold the same rates; keep one",
                quoted(&table.headers[twin.column])
            );
            return Err(table.error(table.header_row(), source.column, problem));
        }
        let places = decimal_places(&Words::new(&table.headers[source.column]), &title, source);
        let numbers = read_column(table, &rows, source.column)?;
        let is_small = numbers.iter().flatten().all(|it| it.value <= 1.0 && !it.has_percent_sign);
        if places > 0 && is_small {
            let problem = "the heading gives a unit, but the numbers are the size of plain probabilities; head the column \"qx\" if they are";
            return Err(table.error(table.header_row(), source.column, problem));
        }
        let first = rates.len();
        for ((row, number), (sex, year, age)) in rows.iter().zip(numbers).zip(&keys) {
            let number = number.ok_or_else(|| {
                table.error(row, source.column, "the rate is missing; fill it in")
            })?;
            let value = if number.has_percent_sign || places == 0 {
                number.value
            } else {
                move_point(number.value, places)
            };
            rates.push(Rate {
                sex: source.sex.or(*sex),
                year: source.year.or(*year),
                age: source.age.unwrap_or(*age),
                value: if source.kind == Kind::Survival { 1.0 - value } else { value },
                at: (row.number, Some(source.column)),
            });
        }
        if source.kind == Kind::Survivors {
            survivors_to_rates(&mut rates[first..]);
        }
    }
    if rates.iter().any(|rate| rate.year.is_some()) && rates.iter().any(|rate| rate.year.is_none())
    {
        return Err(table
            .sheet
            .error("only some columns of rates name a year; keep those of one kind"));
    }
    if rates.iter().all(|rate| rate.sex.is_none()) && title.has("male|males|men") {
        notices.push("the title names both sexes, and the table is taken to serve either".into());
    }

    if sources[0].kind == Kind::Rate
        && Words::new(&table.headers[sources[0].column]).has("rate|rates")
    {
        notices.push(
            "the rates are taken as chances of dying within a year (qx), not as central rates (mx)"
                .into(),
        );
    }

    let says_cohort = title.has("cohort|year of birth|born") || is_ssa_cohort_file(table.sheet);
    let is_headed_born =
        sources.iter().any(|it| Words::new(&table.headers[it.column]).has("born|cohort"));
    let years_are_births = born_column.is_some()
        || is_headed_born
        || (says_cohort && !title.has("calendar year|period life|period 1"));
    let from = match sources {
        [only] => format!(" from {}", quoted(&table.headers[only.column])),
        _ => String::new(),
    };
    let what = match sources[0].kind {
        Kind::Probability | Kind::Rate => "chances of dying",
        Kind::Survival => "chances of surviving",
        Kind::Survivors => "numbers surviving",
    };
    Ok(Rates {
        place: table.sheet.to_string(),
        how: format!("{what}{from}"),
        years_are_births,
        rates,
    })
}

/// The SSA's cohort files are laid out as its period files are, and named `CohLifeTables…`.
fn is_ssa_cohort_file(sheet: &Sheet) -> bool {
    Words::new(&sheet.file).has("coh life tables")
}

fn sex(table: &Table, row: &Row, column: usize) -> Result<Option<Sex>, Error> {
    let words = Words::new(row.cell(column).to_string().to_lowercase());
    match sex_in(&words) {
        _ if words.is("f|w") => Ok(Some(Sex::Female)),
        _ if words.is("m") => Ok(Some(Sex::Male)),
        None if !words.is("both|both sexes|total|all|unisex|persons") => Err(table.error(
            row,
            column,
            format!("{} is not a sex; write female or male", quoted(row.cell(column))),
        )),
        sex => Ok(sex),
    }
}

/// How far to move the point, for rates per hundred or per thousand.
fn decimal_places(heading: &Words, title: &Words, source: &Source) -> u32 {
    let says = |phrases| heading.has(phrases) || (source.kind == Kind::Rate && title.has(phrases));
    match source.kind {
        Kind::Survivors => 0,
        _ if says("per 100000|per 100 000") => 5,
        _ if says("per 1000|per 1 000|per thousand|per mille|‰|1000 qx|1000 q x") => 3,
        _ if heading.has("%|pct|percent|per cent") => 2,
        _ => 0,
    }
}

/// q(x) = 1 − l(x + 1) ÷ l(x), and 1 at the last age.
fn survivors_to_rates(rates: &mut [Rate]) {
    let table = |rate: &Rate| (rate.sex.map(|sex| sex == Sex::Male), rate.year);
    rates.sort_by_key(|rate| (table(rate), rate.age));
    for place in 0..rates.len() {
        let next = rates.get(place + 1).filter(|next| table(next) == table(&rates[place]));
        let (alive, next) = (rates[place].value, next.map_or(0.0, |next| next.value));
        rates[place].value = if alive == 0.0 && next == 0.0 { 1.0 } else { 1.0 - next / alive };
    }
}
