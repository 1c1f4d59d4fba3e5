//! The German statistical office's GENESIS: no heading over the ages, and a flag beside each figure.

use crate::life::layout::age;
use crate::life::rates::sex_in;
use crate::number::is_number;
use crate::sheet::{Cell, Row, Sheet};
use crate::source::NO_SHEETS;
use crate::words::Words;

/// One row of headings, each with its sex, over the columns that have figures.
pub fn reshape(sheet: &Sheet, wanted: Option<&str>) -> Option<Result<Sheet, String>> {
    let is_data =
        |row: &Row| Words::new(row.cell(0)).has("jahre|jahr") && age(row.cell(0)).is_some();
    let (above, rest) = sheet.rows.split_at(sheet.rows.iter().take(40).position(is_data)?);
    let levels =
        Vec::from_iter(above.iter().filter(|row| row.filled().any(|(column, _)| column > 0)));
    levels.iter().all(|row| row.cell(0).is_empty()).then_some(())?;
    let mut sex = String::new();
    let heading = |(column, figure): (usize, &Cell)| {
        let own = Vec::from_iter(levels.iter().map(|row| row.cell(column).to_string()));
        let is_sex = |text: &&String| {
            sex_in(&Words::new(text)).is_some() || Words::new(text).is("insgesamt")
        };
        sex = own.iter().find(is_sex).unwrap_or(&sex).clone();
        let others = Vec::from_iter(
            own.iter()
                .filter(|text| {
                    !is_sex(text) && !Words::new(text).is("geschlecht|ziffer|anzahl|jahre")
                })
                .cloned(),
        );
        if is_number(figure) {
            Cell::text(&format!("{sex} {}", others.join(" ")))
        } else {
            Cell::Empty
        }
    };
    let cells = [Cell::text("age")]
        .into_iter()
        .chain(rest[0].cells.iter().enumerate().skip(1).map(heading));
    let header = Row::new(levels.last()?.number, cells.collect());
    let titles = above.iter().filter(|row| row.filled().all(|(column, _)| column == 0));
    let rows = titles
        .cloned()
        .chain([header])
        .chain(rest[..=rest.iter().rposition(is_data)?].iter().cloned());
    Some(wanted.map_or_else(|| Ok(sheet.with_rows(rows)), |_| Err(NO_SHEETS.into())))
}
