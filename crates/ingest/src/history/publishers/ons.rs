//! A time series from the UK's Office for National Statistics: years, then quarters, then months.

use super::Publisher;
use crate::history::dates::is_in_our_era;
use crate::sheet::{Row, Sheet};
use crate::words::Words;

pub const PUBLISHER: Publisher = Publisher { reshape, ..Publisher::PLAIN };

/// The rows of the finest frequency, under the series' title.
fn reshape(sheet: &Sheet, _: &mut Vec<String>) -> Option<Sheet> {
    let title = sheet.beside("cdid").and(sheet.beside("title"))?.to_string();
    let fineness = |row: &&Row| match Words::new(row.cell(0)) {
        date if date.has("q") => 1,
        date => 2 * u8::from(date.as_str().contains(' ')),
    };
    let first =
        sheet.rows.iter().rposition(|row| Words::new(row.cell(0)).is("cdid|important notes"))? + 1;
    let dated = || sheet.rows[first..].iter().filter(|row| is_in_our_era(row.cell(0)));
    let finest = dated().map(|row| fineness(&row)).max()?;
    let rows = dated().filter(|row| fineness(row) == finest).cloned();
    Some(sheet.with_rows([Row::of_words(1, ["date", &title])].into_iter().chain(rows)))
}
