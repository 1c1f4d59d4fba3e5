//! A row for each year and a column for each month, as the US Bureau of Labor Statistics has it.

use super::Publisher;
use crate::history::dates::month_named;
use crate::number::whole_number;
use crate::sheet::{Cell, Row, Sheet};
use crate::words::Words;

pub const PUBLISHER: Publisher = Publisher { reshape, ..Publisher::PLAIN };

fn reshape(sheet: &Sheet, notices: &mut Vec<String>) -> Option<Sheet> {
    let january = |row: &Row| {
        let months =
            Vec::from_iter(row.cells.iter().take(20).map(|cell| month_named(&Words::new(cell))));
        months
            .windows(12)
            .position(|run| run.iter().copied().eq((1..=12).map(Some)))
            .filter(|column| *column > 0)
    };
    let (top, first) =
        sheet.rows.iter().take(40).enumerate().find_map(|(top, row)| Some((top, january(row)?)))?;
    let (titles, header) = (&sheet.rows[..top], &sheet.rows[top]);
    // With a country or an asset before the months, a row is no longer just a year.
    (header.filled().filter(|(column, _)| *column < first).count() <= 1).then_some(())?;
    let title = Words::new(String::from_iter(titles.iter().map(|row| row.text() + " ")));
    let heading = match () {
        _ if title.has("12 month percent change") => "months, yoy %",
        _ if title.has("1 month percent change") => "months, monthly %",
        _ => "months",
    };
    let mut rows = [titles, &[Row::of_words(header.number, ["date", heading])]].concat();
    for row in &sheet.rows[top + 1..] {
        let Some(year) = row.cells.iter().take(first).find_map(whole_number) else {
            rows.push(row.clone());
            continue;
        };
        rows.extend((0..12).filter(|month| !row.cell(first + month).is_empty()).map(|month| {
            let cells = vec![
                Cell::text(&format!("{year}-{:02}", month + 1)),
                row.cell(first + month).clone(),
            ];
            Row { shift: first + month - 1, ..Row::new(row.number, cells) }
        }));
    }
    if header.filled().any(|(column, _)| column >= first + 12) {
        notices.push("only the twelve months are read, and not the columns after them".into());
    }
    Some(sheet.with_rows(rows))
}
