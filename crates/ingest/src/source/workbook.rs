//! Workbooks, through calamine.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};

use super::archive::{self, Kind};
use super::{biff, compound, percent};
use crate::Error;
use crate::error::damaged;
use crate::limits::{Limit, MAX_CELLS};
use crate::sheet::{Cell, Row, Sheet};
use crate::words::{Words, listed, quoted};

type Bytes<'a> = Cursor<&'a [u8]>;

pub fn zipped(file: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>, Error> {
    match archive::inspect(file, bytes)? {
        Kind::Xlsx => xlsx(file, bytes, wanted),
        Kind::Ods => whole(
            file,
            Ods::new(Cursor::new(bytes)).map_err(broken(file))?,
            &percent::in_ods(bytes),
            wanted,
        ),
    }
}

pub fn xls(file: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>, Error> {
    let locked = || {
        Error::new(
            file,
            "the workbook is damaged, or locked with a password; save it again without one",
        )
    };
    let bytes = compound::with_a_sound_directory(bytes);
    let stream = compound::workbook_stream(&bytes).ok_or_else(locked)?;
    Limit::Unpacked.check(file, biff::unpacked_size(&stream).ok_or_else(locked)?)?;
    let mut options = XlsOptions::default();
    // Calamine counts a formula and its value apart.
    options.max_cells = 2 * MAX_CELLS;
    let workbook = Xls::new_with_options(Cursor::new(&*bytes), options);
    match workbook {
        Err(calamine::XlsError::CellLimitExceeded { requested, .. }) => {
            Limit::Cells.check(file, requested).map(|()| Vec::new())
        }
        Err(calamine::XlsError::Password) => Err(locked()),
        workbook => whole(file, workbook.map_err(broken(file))?, &percent::in_xls(&stream), wanted),
    }
}

/// Cell by cell, since a sheet with two far corners would not fit in memory as a block.
fn xlsx(file: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>, Error> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(broken(file))?;
    let mut grid = Grid::new(file);
    let mut sheets = Vec::new();
    for name in choose(file, workbook.sheets_metadata(), wanted)? {
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(broken(file))?;
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(broken(file))? {
            let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
            let is_percent = format.is_some_and(|format| percent::is_shown_by(&format.format_code));
            let value = match cell.get_value() {
                DataRef::SharedString(text) => Cell::text(text),
                other => convert(&other.clone().into()),
            };
            let (row, column) = cell.get_position();
            grid.put(row as usize, column as usize, value, is_percent)?;
        }
        sheets.push(grid.take_sheet(&name));
    }
    Ok(sheets)
}

fn whole<'a, Workbook: Reader<Bytes<'a>, Error: std::fmt::Display>>(
    file: &str,
    mut workbook: Workbook,
    percentages: &[percent::Cells],
    wanted: Option<&str>,
) -> Result<Vec<Sheet>, Error> {
    let mut grid = Grid::new(file);
    let mut sheets = Vec::new();
    for name in choose(file, workbook.sheets_metadata(), wanted)? {
        let range = workbook.worksheet_range(&name).map_err(broken(file))?;
        let own = workbook
            .sheets_metadata()
            .iter()
            .position(|sheet| sheet.name == name)
            .and_then(|index| percentages.get(index));
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let (row, column) = (top as usize + row, left as usize + column);
            grid.put(
                row,
                column,
                convert(value),
                own.is_some_and(|cells| cells.contains(&(row, column))),
            )?;
        }
        sheets.push(grid.take_sheet(&name));
    }
    Ok(sheets)
}

fn choose(file: &str, all: &[calamine::Sheet], wanted: Option<&str>) -> Result<Vec<String>, Error> {
    const MOST_SHEETS: usize = 1_000;
    let sheets = || all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let Some(wanted) = wanted else {
        if all.len() > MOST_SHEETS {
            let problem =
                format!("the workbook has over {MOST_SHEETS} sheets; name one in `sheet`");
            return Err(Error::new(file, problem));
        }
        let visible = sheets().filter(|sheet| sheet.visible == SheetVisible::Visible);
        return Ok(visible.map(|sheet| sheet.name.clone()).collect());
    };
    let words = Words::new(wanted.to_lowercase());
    let found = (sheets().find(|sheet| sheet.name == wanted))
        .or_else(|| sheets().find(|sheet| Words::new(sheet.name.to_lowercase()) == words));
    found.map(|sheet| vec![sheet.name.clone()]).ok_or_else(|| {
        let names = listed(sheets().map(|sheet| quoted(&sheet.name)));
        Error::new(file, format!("there is no sheet {}; the sheets are {names}", quoted(wanted)))
    })
}

fn convert(data: &Data) -> Cell {
    match data {
        Data::Int(value) => Cell::Number(*value as f64),
        Data::Float(value) => Cell::number(*value),
        Data::String(text) => Cell::text(text),
        Data::DateTime(date) if date.is_datetime() && (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Cell::text(&format!("{year}-{month:02}-{day:02}"))
        }
        Data::DateTime(time) => Cell::text(&format!("the time {time}")),
        other => Cell::text(&other.to_string()),
    }
}

fn broken<Cause: std::fmt::Display>(file: &str) -> impl Fn(Cause) -> Error {
    move |cause| damaged(file, "workbook", cause)
}

/// Gathers one sheet after another, within the limits for the whole file.
struct Grid<'a> {
    file: &'a str,
    rows: BTreeMap<usize, Vec<Cell>>,
    cell_count: usize,
    text_bytes: usize,
}

impl<'a> Grid<'a> {
    fn new(file: &'a str) -> Self {
        Self { file, rows: BTreeMap::new(), cell_count: 0, text_bytes: 0 }
    }

    fn put(
        &mut self,
        row: usize,
        column: usize,
        mut cell: Cell,
        is_percent: bool,
    ) -> Result<(), Error> {
        match &cell {
            Cell::Empty => return Ok(()),
            Cell::Number(value) if is_percent => cell = Cell::Percent(*value),
            Cell::Text(text) => self.text_bytes += text.len(),
            _ => {}
        }
        Limit::Columns.check(self.file, column + 1)?;
        let cells = self.rows.entry(row).or_default();
        self.cell_count += (column + 1).saturating_sub(cells.len()).max(1);
        Limit::Cells.check(self.file, self.cell_count)?;
        Limit::Unpacked.check(self.file, self.text_bytes)?;
        cells.resize(cells.len().max(column + 1), Cell::Empty);
        cells[column] = cell;
        Ok(())
    }

    fn take_sheet(&mut self, name: &str) -> Sheet {
        let rows = std::mem::take(&mut self.rows).into_iter();
        Sheet::new(self.file, name, rows.map(|(row, cells)| Row::new(row + 1, cells)))
    }
}
