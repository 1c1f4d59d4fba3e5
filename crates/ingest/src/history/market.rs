//! From a sheet's series to each country's real yearly returns.

use std::collections::{BTreeMap, BTreeSet};

use outlast_returns::History;

use super::decided::{self, Decided};
use super::deflator::Deflator;
use super::label::{CAPE, INFLATION};
use super::layout::Layout;
use super::options::HistoryOptions;
use super::series::values;
use super::{plausible, reading, timeline};
use crate::Error;
use crate::limits::Limit;
use crate::table::Table;
use crate::words::{listed, quoted, span};

const NO_WHOLE_YEAR: &str = "left out, having no whole year of real returns";

/// What one sheet holds.
pub struct Found {
    /// Each country's history, with the notices that concern it.
    pub histories: Vec<(History, Vec<String>)>,
    /// The notices for somebody who uses every country.
    pub notices: Vec<String>,
    /// The line that says how the sheet was read.
    pub reading: String,
    /// Each country's twelve readings, if they were asked for.
    pub monthly: Vec<Vec<History>>,
    /// Whether index levels were taken as real only for want of inflation.
    pub is_real_by_default: bool,
}

/// Reads a sheet. The `shared` notices so far concern all of it.
pub fn read(
    layout: &Layout,
    options: &HistoryOptions,
    deflator: Option<&Deflator>,
    mut shared: Vec<String>,
) -> Result<Found, Error> {
    let table = &layout.table;
    let timelines = timeline::read(layout, &mut shared)?;
    let (columns, is_real_by_default) =
        decided::read(layout, &timelines, options, deflator, &mut shared)?;
    shared.extend(deflator.iter().flat_map(|deflator| deflator.notices.clone()));

    let checks = (!layout.is_a_known_data_set()).then_some(options.units.is_some());
    let (mut histories, mut of_each, mut of_all) = (Vec::new(), Vec::new(), Vec::new());
    let mut monthly = Vec::new();
    let (mut empty, mut left_out) = (Vec::new(), BTreeMap::<String, Vec<&str>>::new());
    for market in markets(table, &columns, checks)? {
        let ends = market.columns.iter().filter_map(|column| column.series.timeline.notice.clone());
        let mut own = Vec::from_iter(ends);
        let history = market.history(deflator, 1, &mut own)?;
        of_all.extend_from_slice(&own);
        let Some(history) = history else {
            empty.push(market.name);
            continue;
        };
        if let Some(years) = market.years_left_out(&history) {
            own.push(format!("{NO_WHOLE_YEAR}: {}", in_countries(&years, &[market.name])));
            left_out.entry(years).or_default().push(market.name);
        }
        if options.monthly_starts {
            monthly.push(market.readings(deflator)?);
        }
        histories.push(history);
        of_each.push(own);
    }
    match &histories[..] {
        [] => {
            return Err(table.sheet.error(
                "there is no whole year of real returns; index levels need two year ends, monthly \
                 returns need January to December, and inflation must cover the same years",
            ));
        }
        [only] => shared.extend(shorter_assets(only)),
        _ => shared.extend(deflator.map(|_| "one deflator serves every country".into())),
    }
    if !empty.is_empty() {
        of_all.push(format!("left out, having no returns: {}", listed(empty)));
    }
    if !left_out.is_empty() {
        let parts =
            Vec::from_iter(left_out.iter().map(|(years, names)| in_countries(years, names)));
        of_all.push(format!("{NO_WHOLE_YEAR}: {}", parts.join("; ")));
    }
    let with_shared = |notices: Vec<String>| [shared.clone(), notices].concat();
    Ok(Found {
        monthly,
        is_real_by_default,
        reading: reading::line(
            layout,
            &columns,
            &histories,
            deflator.map(|file| file.reading.as_str()),
        ),
        histories: histories.into_iter().zip(of_each.into_iter().map(with_shared)).collect(),
        notices: with_shared(of_all),
    })
}

fn in_countries(years: &str, names: &[&str]) -> String {
    match names {
        [""] => years.into(),
        [_, _, _, _, ..] => format!("{years} in {} countries", names.len()),
        _ => format!("{years} in {}", listed(names)),
    }
}

/// The columns of each country that has an asset, in the file's order.
fn markets<'a>(
    table: &'a Table,
    columns: &'a [Decided],
    checks: Option<bool>,
) -> Result<Vec<Market<'a>>, Error> {
    let mut names: Vec<&str> = Vec::new();
    let mut by_country: BTreeMap<String, Vec<&Decided>> = BTreeMap::new();
    for column in columns {
        let own = by_country.entry(column.country().to_lowercase()).or_default();
        names.extend((own.is_empty() && column.real.is_some()).then_some(column.country()));
        own.push(column);
    }
    Limit::Countries.check(table.sheet, names.len())?;
    let shared = by_country.get("").into_iter().flatten().filter(|it| it.real.is_none());
    let market = |name: &'a str| {
        let columns = by_country[&name.to_lowercase()].iter().chain(shared.clone());
        Market { table, name, columns: columns.copied().collect(), checks }
    };
    Ok(names.into_iter().map(market).collect())
}

fn shorter_assets(history: &History) -> impl Iterator<Item = String> {
    history.assets().iter().filter_map(|asset| {
        let years = history.select(&[asset]).and_then(|alone| alone.trimmed()).ok()?.years();
        let span = span(years.start(), years.end());
        (years != history.years())
            .then(|| format!("{asset} covers only {span}, and so does a plan that holds it"))
    })
}

/// One country's columns.
struct Market<'a> {
    table: &'a Table<'a>,
    name: &'a str,
    /// Its own, and then those that all countries share.
    columns: Vec<&'a Decided<'a>>,
    /// Whether the user set `units`. A known data set's extremes are true, so it has no checks.
    checks: Option<bool>,
}

impl Market<'_> {
    /// Its years as they start in each month.
    fn readings(&self, deflator: Option<&Deflator>) -> Result<Vec<History>, Error> {
        let coarse = self
            .columns
            .iter()
            .find(|column| column.series.timeline.months_per_row > 1)
            .map(|_| "the file");
        if let Some(what) =
            coarse.or(deflator.filter(|own| own.inflation.len() < 12).map(|_| "the deflator"))
        {
            return Err(self.table.sheet.error(format!(
                "monthly `starts` need a row for each month, which {what} lacks; remove `starts`"
            )));
        }
        let mut readings = Vec::new();
        for month in 1..=12 {
            let reading = self
                .history(deflator, month, &mut Vec::new())?
                .map(|history| history.starting_in_month(month));
            readings.extend(reading.transpose().map_err(|error| self.table.sheet.error(error))?);
        }
        Ok(readings)
    }

    /// `None` if the country has no returns.
    fn history(
        &self,
        deflator: Option<&Deflator>,
        first_month: u32,
        notices: &mut Vec<String>,
    ) -> Result<Option<History>, Error> {
        let by_role = |role: &str| {
            let column = self.columns.iter().find(|column| column.field().role == role);
            column
                .map(|it| Ok(values(&it.series.yearly(self.table, it.scale, first_month)?)))
                .transpose()
        };
        if let Some(own) = self
            .columns
            .iter()
            .find(|column| column.field().role == INFLATION)
            .filter(|_| self.checks.is_some())
        {
            plausible::check_inflation(
                self.table,
                &own.series,
                &own.series.yearly(self.table, own.scale, first_month)?,
                notices,
            )?;
        }
        let inflation = deflator
            .map(|it| it.inflation[first_month as usize - 1].clone())
            .or(by_role(INFLATION)?);
        let mut assets = Vec::new();
        for column in self.columns.iter().filter(|column| column.real.is_some()) {
            let returns = self.real_returns(column, first_month, inflation.as_ref(), notices)?;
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
        first_month: u32,
        inflation: Option<&BTreeMap<i32, f64>>,
        notices: &mut Vec<String>,
    ) -> Result<BTreeMap<i32, f64>, Error> {
        let (table, field) = (self.table, column.field());
        let mut returns = BTreeMap::new();
        let mut undeflated = Vec::new();
        for (year, (value, row)) in column.series.yearly(table, column.scale, first_month)? {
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
                         a file of prices in `deflator` (or \"us\", for US dollars), or set `real` to true if it is real",
                        quoted(&field.heading)
                    )));
                }
            };
            returns.insert(year, (real, row));
        }
        if let Some(has_units) = self.checks {
            plausible::check_returns(table, &column.series, &returns, has_units, notices)?;
        }
        let returns = values(&returns);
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
