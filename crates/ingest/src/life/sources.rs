//! Which columns of a table hold rates, of what kind and for whom.

use std::collections::BTreeMap;

use outlast_household::Sex;

use super::layout::{age, has_ages_down, is_key, year};
use super::rates::sex_in;
use crate::Error;
use crate::number::{is_number, readings};
use crate::sheet::Cell;
use crate::table::Table;
use crate::words::{Words, listed, quoted};

/// The user's heading for each role.
pub type Columns = BTreeMap<String, String>;

const PROBABILITY: &str = "qx|q x|qy|q y|nqx|death probability|probability of death|probability of dying|sterbewahrscheinlichkeit";
const CENTRAL: &str = "central|mx|m x|my|m y|nmx";
/// Actuaries write x for a man's age and y for a woman's.
const WOMENS: &str = "qy|q y|py|p y|ly|l y|my|m y";
/// The other functions of a life table, which hold nothing new.
const DERIVED: &str = "dx|d x|dy|ex|e x|ey|tx|t x|ax|a x|äx|äy|nx|n x|cx|c x|expectancy|expectation|lebenserwartung|deaths|dying|person years";

/// What a column's numbers are, from the most direct.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Probability,
    /// Headed "death rate", which some publishers use for the central rate, or only by a sex or year.
    Rate,
    Survival,
    Survivors,
    Central,
    /// Headed by a sex and something else, over numbers that could be chances.
    Guess,
}

/// A column of numbers, and whatever its heading fixes.
#[derive(Clone, Copy)]
pub struct Source {
    pub column: usize,
    pub kind: Kind,
    pub sex: Option<Sex>,
    pub year: Option<i32>,
    pub age: Option<u32>,
}

/// The columns that the user names or else, for each sex, those of the most direct kind.
pub fn of(table: &Table, columns: &Columns) -> Result<Vec<Source>, Error> {
    let mut named = Vec::new();
    for (role, heading) in columns.iter().filter(|(role, _)| *role != "age") {
        named.extend(as_named(table, role, heading)?);
    }
    if !named.is_empty() {
        return Ok(named);
    }
    // The Human Mortality Database says so in its title alone.
    let title = table.title();
    let is_central = title.has(CENTRAL_TITLES);
    let mut all = Vec::from_iter(
        (0..table.headers.len()).filter(|column| *column != table.key_column).filter_map(
            |column| {
                let kind = kind_of(table, column)?;
                Some(source(
                    table,
                    column,
                    if is_central && kind == Kind::Rate { Kind::Central } else { kind },
                ))
            },
        ),
    );
    let is_womens = |source: &Source| heading(table, source.column).has(WOMENS);
    if all.iter().any(is_womens) {
        for source in
            all.iter_mut().filter(|source| source.sex.is_none() && source.kind != Kind::Rate)
        {
            source.sex = Some(Sex::Male);
        }
    }
    let best_for = |sex: Option<Sex>| {
        let rivals = all.iter().filter(|other| sex.is_none() || other.sex == sex);
        // A guess never stands beside a column that says what it is.
        rivals.map(|other| other.kind).min().filter(|best| {
            *best != Kind::Guess || all.iter().all(|other| other.kind == Kind::Guess)
        })
    };
    let mut all = Vec::from_iter(
        all.iter().copied().filter(|source| Some(source.kind) == best_for(source.sex)),
    );
    // Beside the survivors, lx, stand the years lived, Lx.
    let is_years_lived = |source: &Source| {
        source.kind == Kind::Survivors
            && table.header_row().cell(source.column).to_string().starts_with('L')
    };
    if all.iter().any(|source| source.kind == Kind::Survivors && !is_years_lived(source)) {
        all.retain(|source| !is_years_lived(source));
    }
    Ok(all)
}

const CENTRAL_TITLES: &str = "central death rate|central death rates|central rate|central rates|central mortality|mx|death rates period|death rates cohort";

fn as_named(table: &Table, role: &str, name: &str) -> Result<Vec<Source>, Error> {
    let (sex, kind) = match role {
        "female" => (Some(Sex::Female), None),
        "male" => (Some(Sex::Male), None),
        "qx" => (None, Some(Kind::Probability)),
        "px" => (None, Some(Kind::Survival)),
        "lx" => (None, Some(Kind::Survivors)),
        "mx" => (None, Some(Kind::Central)),
        _ => return Err(table.sheet.error(format!(
            "a life table has no {} to name in `columns`; use age, qx, px, lx, mx, female or male",
            quoted(role)
        ))),
    };
    let mut found = table.columns_headed(name);
    if found.is_empty() {
        found.extend((0..table.headers.len()).filter(|column| {
            heading(table, *column).has(Words::new(name.to_lowercase()).as_str())
        }));
    }
    let sources = found.into_iter().map(|column| {
        let own = kind_of(table, column).filter(|own| *own != Kind::Rate);
        source(table, column, kind.or(own).unwrap_or(Kind::Probability))
    });
    let mut sources = Vec::from_iter(sources);
    if sources.len() > 1 {
        sources.retain(|source| sex.is_none() || source.sex.is_none() || source.sex == sex);
    }
    sources.iter_mut().for_each(|source| source.sex = sex.or(source.sex));
    if sources.is_empty() { Err(table.lacks(name)) } else { Ok(sources) }
}

fn heading(table: &Table, column: usize) -> Words {
    Words::new(table.headers[column].to_lowercase())
}

fn source(table: &Table, column: usize, kind: Kind) -> Source {
    if !has_ages_down(table) {
        return Source {
            column,
            kind,
            sex: None,
            year: None,
            age: age(table.header_row().cell(column)),
        };
    }
    let words = heading(table, column);
    let letter = [("f", Sex::Female), ("m", Sex::Male)]
        .into_iter()
        .find(|(letter, _)| words.is(letter) || (words.has(letter) && words.has("qx|q x")));
    let sex =
        sex_in(&words).or(letter.map(|(_, sex)| sex)).or(words.has(WOMENS).then_some(Sex::Female));
    let year = words.as_str().split(' ').find_map(|word| year(&Cell::text(word)));
    Source { column, kind, sex, year, age: None }
}

fn kind_of(table: &Table, column: usize) -> Option<Kind> {
    let Source { sex, year, age, .. } = source(table, column, Kind::Rate);
    if !has_ages_down(table) {
        return age.map(|_| Kind::Rate);
    }
    let (words, mut rest) = (heading(table, column), heading(table, column));
    rest.take("female|females|women|frauen|weiblich|male|males|men|männer|männlich|f|m|%|‰|per 1000|per 1 000|born|total|both sexes|both");
    let is_bare = rest.is_empty() || year.is_some_and(|year| rest.is(&year.to_string()));
    let numbers = || {
        table
            .sheet
            .rows
            .iter()
            .filter(|row| table.is_data(row))
            .filter_map(|row| readings(row.cell(column)).into_iter().flatten().next())
    };
    Some(match () {
        _ if words.has(PROBABILITY) || words.is("q|probability") => Kind::Probability,
        _ if words.has(CENTRAL) => Kind::Central,
        _ if words.has("death rate|death rates|mortality")
            || (is_bare && (sex.is_some() || year.is_some())) =>
        {
            Kind::Rate
        }
        _ if words.has("px|p x|py|p y") => Kind::Survival,
        _ if words.has("lx|l x|ly|l y|survivors|number of lives|number surviving") => {
            Kind::Survivors
        }
        _ if sex.is_some()
            && !words.has(DERIVED)
            && numbers().next().is_some()
            && numbers().all(|number| (0.0..=1.0).contains(&number.value)) =>
        {
            Kind::Guess
        }
        _ => return None,
    })
}

/// Names the columns of numbers that were not read, unless they only restate those that were.
pub fn passed_over(table: &Table, read: &[Source]) -> Option<String> {
    let is_other = |column: &usize| {
        let words = heading(table, *column);
        let restates = match kind_of(table, *column) {
            Some(Kind::Survival | Kind::Survivors | Kind::Central) => true,
            Some(_) => false,
            None => words.has(DERIVED) || words.is("total|both sexes|both"),
        };
        let has_numbers = || {
            table.sheet.rows.iter().any(|row| table.is_data(row) && is_number(row.cell(*column)))
        };
        let is_read =
            *column == table.key_column || read.iter().any(|source| source.column == *column);
        !(is_read
            || restates
            || words.is_empty()
            || is_key(&Words::new(table.header_row().cell(*column))))
            && has_numbers()
    };
    let others = Vec::from_iter(
        (0..table.headers.len()).filter(is_other).map(|column| quoted(&table.headers[column])),
    );
    (!others.is_empty())
        .then(|| format!("not read: {}; to read a column, name it in `columns`", listed(others)))
}
