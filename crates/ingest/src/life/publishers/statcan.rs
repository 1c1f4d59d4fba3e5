//! Statistics Canada's long form: a row for each period, place, age, sex and function.

use std::collections::BTreeSet;

use super::pick;
use crate::sheet::{Cell, Row, Sheet};
use crate::words::Words;

pub fn reshape(sheet: &Sheet, wanted: Option<&str>) -> Option<Result<Sheet, String>> {
    let (header, rows) = sheet.rows.split_first()?;
    let column = |name| header.cells.iter().position(|cell| Words::new(cell).is(name));
    let [period, place, age, sex, element, value] =
        ["ref date", "geo", "age group", "sex|gender", "element", "value"].map(column);
    let (period, place, age, sex, element, value) = (period?, place?, age?, sex?, element?, value?);
    let is_chance = |row: &&Row| {
        let words = Words::new(row.cell(element));
        words.has("qx|death probability") && !words.has("margin")
    };
    let mut rows = Vec::from_iter(rows.iter().filter(is_chance));
    let places =
        Vec::from_iter(BTreeSet::from_iter(rows.iter().map(|row| row.cell(place).to_string())));
    if places.is_empty() {
        return Some(Err("no element is the death probability (qx); download that one".into()));
    }
    Some(pick(&places, wanted).map(|chosen| {
        rows.retain(|row| row.cell(place).to_string() == places[chosen]);
        let has_years = rows.iter().any(|row| row.cell(period) != rows[0].cell(period));
        let plain = |number, cells: [Cell; 4]| {
            let mut row = Row::new(number, vec![Cell::Empty; header.cells.len()]);
            for (column, cell) in
                [age, sex, value, period].into_iter().zip(cells).take(3 + usize::from(has_years))
            {
                row.cells[column] = cell;
            }
            row
        };
        let data = rows.iter().map(|row| {
            let [age, sex, value] = [age, sex, value].map(|column| row.cell(column).clone());
            plain(row.number, [age, sex, value, middle_year(row.cell(period))])
        });
        sheet.with_rows(
            [plain(header.number, ["age", "sex", "qx", "year"].map(Cell::text))]
                .into_iter()
                .chain(data),
        )
    }))
}

/// 2021 for `2020/2022`.
fn middle_year(period: &Cell) -> Cell {
    match Vec::from_iter(Words::new(period).as_str().split(' ').map(str::parse::<u16>))[..] {
        [Ok(first), Ok(last)] => Cell::Number(first.midpoint(last).into()),
        _ => period.clone(),
    }
}
