//! Reading a whole column of numbers, which settles its decimal mark.

use crate::Error;
use crate::number::{Number, is_missing, readings, whole_number};
use crate::sheet::{Cell, Mark, Row};
use crate::table::Table;
use crate::words::quoted;

/// The decimal mark, if some numbers allow only one and none allows only the other.
fn evident_mark(readings: impl Iterator<Item = [Option<Number>; 2]>) -> Option<Mark> {
    let mut marks = readings.filter_map(|reading| match reading {
        [Some(_), None] => Some(Mark::Point),
        [None, Some(_)] => Some(Mark::Comma),
        _ => None,
    });
    marks.next().filter(|first| marks.all(|mark| mark == *first))
}

/// One column's numbers. `1,234` is read as the rest of the column, or else of the sheet, shows.
pub(crate) fn read_column(
    table: &Table,
    rows: &[&Row],
    column: usize,
) -> Result<Vec<Option<Number>>, Error> {
    let cells = || rows.iter().map(|row| row.cell(column));
    let all: Vec<[Option<Number>; 2]> = cells().map(readings).collect();
    let of_sheet = || {
        let cells = table.sheet.rows.iter().flat_map(|row| &row.cells);
        *table.sheet.mark.get_or_init(|| evident_mark(cells.map(readings)))
    };
    // A column in which every number has the mark is not one of whole thousands.
    let in_every_cell = |mark: Mark, sign: char| {
        let has_sign = |cell: &Cell| is_missing(cell) || cell.to_string().contains(sign);
        cells().all(|cell| has_sign(cell) || whole_number(cell) == Some(0)).then_some(mark)
    };
    let mark = std::cell::LazyCell::new(|| {
        evident_mark(all.iter().copied())
            .or_else(of_sheet)
            .or_else(|| in_every_cell(Mark::Point, '.'))
            .or_else(|| in_every_cell(Mark::Comma, ','))
    });
    let read = |(row, reading): (&&Row, &[Option<Number>; 2])| {
        let cell = row.cell(column);
        let refuse =
            |problem: &str| Err(table.error(row, column, format!("{} {problem}", quoted(cell))));
        match *reading {
            [None, None] if is_missing(cell) => Ok(None),
            [None, None] => refuse(&format!("is not a number; {}", table.key.fix)),
            [Some(point), Some(comma)] if point != comma => match *mark {
                Some(Mark::Point) => Ok(Some(point)),
                Some(Mark::Comma) => Ok(Some(comma)),
                None => refuse(
                    "may have a decimal mark or a thousands separator; \
                     save the numbers without separators, and all with the same decimals",
                ),
            },
            [point, comma] => Ok(point.or(comma)),
        }
    };
    rows.iter().zip(&all).map(read).collect()
}
