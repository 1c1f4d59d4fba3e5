//! From a sheet's series to each country's real yearly returns.

use std::collections::{BTreeMap, BTreeSet};

use outlast_returns::History;

use super::label::{self, CAPE, INFLATION};
use super::layout::{Field, Layout};
use super::scale::{self, Scale};
use super::series::{Series, Yearly};
use super::timeline::{self, Timeline};
use super::{HistoryOptions, Units, countries};
use crate::Error;
use crate::limits::Limit;
use crate::table::Table;
use crate::words::{listed, quoted, span};

/// Inflation from a file of its own.
pub struct Deflator {
    inflation: BTreeMap<i32, f64>,
    reading: String,
    notices: Vec<String>,
}

impl Deflator {
    pub fn read(layout: &Layout, mut notices: Vec<String>) -> Result<Self, Error> {
        let table = &layout.table;
        let timelines = timeline::read(layout, &mut notices)?;
        let series = [Series::read(table, &layout.fields[0], &timelines)?];
        let [only] = &series[0][..] else {
            return Err(table
                .sheet
                .error("a deflator must have one country's prices; save them alone"));
        };
        let scale = scale::decide(table, &series, None, &mut notices)?[0];
        note_levels(only, scale, &mut notices);
        Ok(Self {
            inflation: values(&only.yearly(table, scale)?),
            reading: format!("inflation from {}, {}", table.sheet, describe(scale, None)),
            notices: notices.iter().map(|it| format!("in {}, {it}", table.sheet.file)).collect(),
        })
    }
}

/// A field, and what has been decided about it.
struct Decided<'a> {
    series: &'a Series<'a>,
    scale: Scale,
    /// `None` for inflation and CAPE.
    real: Option<bool>,
}

/// The sheet's histories, and the line that says how it was read.
pub fn read(
    layout: &Layout,
    options: &HistoryOptions,
    deflator: Option<&Deflator>,
    notices: &mut Vec<String>,
) -> Result<(Vec<History>, String), Error> {
    let table = &layout.table;
    let timelines = timeline::read(layout, notices)?;
    let mut fields = Vec::new();
    let mut unused = layout.unused.clone();
    for field in &layout.fields {
        let series = Series::read(table, field, &timelines)?;
        let has_numbers = series.iter().any(|series| series.numbers.iter().any(Option::is_some));
        if !has_numbers && (field.role == INFLATION || field.is_asset()) && field.country.is_none()
        {
            let problem = "the column has no numbers; fill it in or remove it (if it has formulas, \
                           open the file in a spreadsheet and save it)";
            return Err(table.error(table.first_row(), field.column, problem));
        } else if !has_numbers || (deflator.is_some() && field.role == INFLATION) {
            unused.push(field.heading.clone());
        } else {
            fields.push(series);
        }
    }
    if !unused.is_empty() {
        let headings = listed(unused.iter().map(quoted));
        notices.push(format!("not read: {headings}; to read a column, name it in `columns`"));
    }
    notices.extend(deflator.iter().flat_map(|deflator| deflator.notices.clone()));

    let scales = scale::decide(table, &fields, options.units, notices)?;
    let has_inflation = deflator.is_some() || fields.iter().any(|it| it[0].field.role == INFLATION);
    let mut columns = Vec::new();
    let mut unstated = None;
    for (all, scale) in fields.iter().zip(scales) {
        let field = all[0].field;
        let real = match options.real.or(field.label.real).or(unstated) {
            _ if !field.is_asset() => None,
            None => Some(*unstated.insert(unstated_basis(table, has_inflation, notices)?)),
            stated => stated,
        };
        note_levels(&all[0], scale, notices);
        columns.extend(all.iter().map(|series| Decided { series, scale, real }));
    }

    let mut names: Vec<&str> = Vec::new();
    for name in columns.iter().filter(|it| it.real.is_some()).map(Decided::country) {
        if !names.contains(&name) {
            names.push(name);
            Limit::Countries.check(table.sheet, names.len())?;
        }
    }
    let is_stated = options.units.is_some() || layout.publisher.is_some();
    let (mut histories, mut empty) = (Vec::new(), Vec::new());
    let mut trimmed: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for name in names {
        let is_its = |column: &&Decided| {
            column.country().is_empty() || countries::key(column.country()) == countries::key(name)
        };
        let is_same =
            |column: &&Decided| column.country() == name || column.real.is_none() && is_its(column);
        let market =
            Market { table, name, columns: columns.iter().filter(is_same).collect(), is_stated };
        match market.history(deflator, notices)? {
            Some(history) => {
                if let Some(years) = market.years_left_out(&history) {
                    trimmed.entry(years).or_default().push(name);
                }
                histories.push(history);
            }
            None => empty.push(name),
        }
    }
    if histories.is_empty() {
        let problem = "there is no whole year of real returns; index levels need two year ends, \
                       monthly returns need January to December, and inflation must cover the same years";
        return Err(table.sheet.error(problem));
    }
    if !empty.is_empty() {
        notices.push(format!("left out, having no returns: {}", listed(empty)));
    }
    if !trimmed.is_empty() {
        let parts = trimmed.into_iter().map(|(years, names)| match names[..] {
            [""] => years,
            [_, _, _, _, ..] => format!("{years} in {} countries", names.len()),
            _ => format!("{years} in {}", listed(names)),
        });
        let parts = parts.collect::<Vec<_>>().join("; ");
        notices.push(format!("left out, having no whole year of real returns: {parts}"));
    }
    if let [only] = &histories[..] {
        notices.extend(only.assets().iter().filter_map(|asset| {
            let years = only.select(&[asset]).and_then(|it| it.trimmed()).ok()?.years();
            let span = span(years.start(), years.end());
            (years != only.years())
                .then(|| format!("{asset} covers only {span}, and so does a plan that holds it"))
        }));
    } else if deflator.is_some() {
        notices
            .push("one deflator serves every country, which suits returns in one currency".into());
    }
    let reading = reading(layout, &timelines, &columns, &histories, deflator);
    Ok((histories, reading))
}

/// Whether returns are real, when neither the user nor their heading says.
fn unstated_basis(
    table: &Table,
    has_inflation: bool,
    notices: &mut Vec<String>,
) -> Result<bool, Error> {
    let (title, notes) = (label::bases_in(&table.title()), label::bases_in(&table.notes()));
    let (real, why) = match [title[0] || notes[0], title[1] || notes[1]] {
        [true, true] => {
            let problem = "the text round the table speaks of both real and nominal returns; \
                           set `real` to true or false";
            return Err(table.sheet.error(problem));
        }
        [false, false] if has_inflation => (false, "inflation is given"),
        [false, false] => (true, "no inflation is given"),
        [real, _] => (real, "the text round the table says so"),
    };
    let basis = if real { "real" } else { "nominal" };
    notices.push(format!(
        "returns are taken as {basis}, since {why}; set `real` to say which they are"
    ));
    Ok(real)
}

fn note_levels(series: &Series, scale: Scale, notices: &mut Vec<String>) {
    let Series { field, timeline, .. } = series;
    let is_levels = scale == Scale::Levels && field.role != CAPE;
    if is_levels && field.role == "stocks" && !field.label.says_dividends {
        notices.push(
            "the index of stocks is taken to include dividends, which a price index does not"
                .into(),
        );
    }
    match timeline.dates[0].month.filter(|_| timeline.months_per_row == 12) {
        Some(1) if is_levels => notices.push(
            "a level dated January is taken as the one at the end of that year; \
             if it is the one at the start, date it the December before"
                .into(),
        ),
        Some(month @ 2..12) => {
            notices.push(format!("years end in month {month}, and are numbered by their end"));
        }
        _ => {}
    }
}

fn values(yearly: &Yearly) -> BTreeMap<i32, f64> {
    yearly.iter().map(|(year, (value, _))| (*year, *value)).collect()
}

impl Decided<'_> {
    fn field(&self) -> &Field {
        self.series.field
    }

    /// Empty in a file of one country, and for a column that all countries share.
    fn country(&self) -> &str {
        self.series.field.country.as_deref().unwrap_or(&self.series.timeline.country)
    }
}

/// One country's columns.
struct Market<'a> {
    table: &'a Table<'a>,
    name: &'a str,
    columns: Vec<&'a Decided<'a>>,
    /// Whether the units are beyond doubt, so that a huge return can be believed.
    is_stated: bool,
}

impl Market<'_> {
    /// `None` if the country has no returns.
    fn history(
        &self,
        deflator: Option<&Deflator>,
        notices: &mut Vec<String>,
    ) -> Result<Option<History>, Error> {
        let by_role = |role: &str| {
            let columns = self.columns.iter().filter(|column| column.field().role == role);
            let own = columns.max_by_key(|column| !column.country().is_empty());
            own.map(|it| Ok(values(&it.series.yearly(self.table, it.scale)?))).transpose()
        };
        let inflation = deflator.map(|it| it.inflation.clone()).or(by_role(INFLATION)?);
        let mut assets = Vec::new();
        for column in self.columns.iter().filter(|column| column.real.is_some()) {
            let returns = self.real_returns(column, inflation.as_ref(), notices)?;
            assets.extend((!returns.is_empty()).then_some((&column.field().role, returns)));
        }
        let years = || assets.iter().flat_map(|(_, returns)| returns.keys().copied());
        let Some((first, last)) = years().min().zip(years().max()) else { return Ok(None) };
        let spread = |values: &BTreeMap<i32, f64>| -> Vec<Option<f64>> {
            (first..=last).map(|year| values.get(&year).copied()).collect()
        };
        let mut history = History::new(first, assets.iter().map(|(name, it)| (*name, spread(it))));
        if let Some(inflation) = inflation {
            history = history.and_then(|history| history.with_inflation(spread(&inflation)));
        }
        if let Some(cape) = by_role(CAPE)? {
            history = history.and_then(|history| history.with_cape(spread(&cape)));
        }
        Ok(Some(history.map_err(|error| self.table.sheet.error(error))?.named(self.name)))
    }

    fn real_returns(
        &self,
        column: &Decided,
        inflation: Option<&BTreeMap<i32, f64>>,
        notices: &mut Vec<String>,
    ) -> Result<BTreeMap<i32, f64>, Error> {
        let (table, field) = (self.table, column.field());
        let mut returns = BTreeMap::new();
        let mut undeflated = Vec::new();
        for (year, (value, row)) in column.series.yearly(table, column.scale)? {
            let real = match (column.real, inflation.map(|inflation| inflation.get(&year))) {
                (Some(true), _) => value,
                (_, Some(Some(inflation))) => (1.0 + value) / (1.0 + inflation) - 1.0,
                (_, Some(None)) => {
                    undeflated.push(year);
                    continue;
                }
                (_, None) => {
                    return Err(table.sheet.error(format!(
                        "column {} is nominal, and there is no inflation; add a column of it, name \
                         a file of prices in `deflator`, or set `real` to true if it is real",
                        quoted(&field.heading)
                    )));
                }
            };
            // The best real year in any market's record is under 500%.
            let percent = format!("a real return of {:.0}% in {year}", 100.0 * real);
            if real > 5.0 && !self.is_stated {
                let problem =
                    format!("this makes {percent}; correct it, or set `units` to confirm it");
                return Err(table.error(row, field.column, problem));
            } else if !(-0.95..=2.5).contains(&real) && !self.is_stated {
                let address = table.sheet.address(row, field.column);
                notices.push(format!("{address} makes {percent}; check that it is meant"));
            }
            returns.insert(year, real);
        }
        let is_inside =
            |year: &i32| returns.range(..year).next().and(returns.range(year..).next()).is_some();
        undeflated.retain(is_inside);
        if !undeflated.is_empty() {
            let years = format!("{} {}", self.name, runs(undeflated));
            let years = years.trim();
            notices.push(format!(
                "inflation is missing for {years}, which leaves a gap in the returns"
            ));
        }
        Ok(returns)
    }

    /// The years in the file that are outside the history. An incomplete last one has its own notice.
    fn years_left_out(&self, history: &History) -> Option<String> {
        let mut years = BTreeSet::new();
        for timeline in self.columns.iter().map(|column| column.series.timeline) {
            let ends = timeline.dates.iter().filter(|date| timeline.ends_year(**date));
            years.extend(ends.map(|date| date.year).filter(|year| !history.years().contains(year)));
        }
        (!years.is_empty()).then(|| runs(years.into_iter().collect()))
    }
}

/// `1914–1919 and 1944`.
fn runs(years: Vec<i32>) -> String {
    listed(years.chunk_by(|a, b| a + 1 == *b).map(|run| span(run[0], run[run.len() - 1])))
}

fn describe(scale: Scale, real: Option<bool>) -> String {
    let basis = real.map_or("", |real| if real { "real " } else { "nominal " });
    let kind = if real.is_some() { "returns" } else { "rates" };
    match scale {
        Scale::Levels => format!("as {basis}index levels"),
        Scale::Rates(Units::Percent) => format!("as {basis}{kind} in percent"),
        Scale::Rates(Units::Fraction) => format!("as {basis}{kind} in fractions"),
    }
}

fn reading(
    layout: &Layout,
    timelines: &[Timeline],
    columns: &[Decided],
    histories: &[History],
    deflator: Option<&Deflator>,
) -> String {
    let mut groups: Vec<(String, Vec<String>)> = Vec::new();
    for column in columns {
        let Field { role, heading, country, .. } = column.field();
        let is_obvious =
            country.is_some() || heading.to_lowercase().trim_end_matches("_real") == role;
        let name = if is_obvious { role.clone() } else { format!("{role} ({})", quoted(heading)) };
        let how = if role == CAPE {
            "at the start of each year".into()
        } else {
            describe(column.scale, column.real)
        };
        match groups.iter_mut().find(|(other, _)| *other == how) {
            Some((_, names)) if names.contains(&name) => {}
            Some((_, names)) => names.push(name),
            None => groups.push((how, vec![name])),
        }
    }
    let mut parts: Vec<String> =
        groups.iter().map(|(how, names)| format!("{} {how}", listed(names))).collect();
    parts.extend(deflator.map(|deflator| deflator.reading.clone()));
    let publisher =
        layout.publisher.map_or(String::new(), |publisher| format!("{}, ", publisher.name));
    let frequency = match timelines[0].months_per_row {
        1 => "monthly",
        3 => "quarterly",
        _ => "yearly",
    };
    let years =
        || histories.iter().flat_map(|history| <[i32; 2]>::from(history.years().into_inner()));
    let years = span(years().min().unwrap_or(0), years().max().unwrap_or(0));
    let countries = if histories.len() > 1 {
        format!("{} countries, ", histories.len())
    } else {
        String::new()
    };
    format!(
        "{}: {publisher}{countries}{frequency}, {years}; {}",
        layout.table.sheet,
        parts.join("; ")
    )
}
