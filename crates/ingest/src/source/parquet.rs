//! Parquet, through polars. Polars allocates whatever a file declares, so that is checked first.

use std::io::Cursor;

use polars::prelude::{
    Column, DataType, ParallelStrategy, ParquetReader, PolarsResult, SerReader, TimeUnit,
};

use super::thrift::Value;
use crate::Error;
use crate::error::damaged;
use crate::limits::Limit;
use crate::sheet::{Cell, Row, Sheet};
use crate::words::quoted;

const KIND: &str = "Parquet file";
const MAX_FOOTER_BYTES: usize = 2 << 20;

/// The column names are row 1, as they would be in a spreadsheet.
pub fn read(file: &str, bytes: &[u8]) -> Result<Sheet, Error> {
    let size =
        declared_size(bytes).ok_or_else(|| damaged(file, KIND, "its layout is unreadable"))?;
    if size.is_nested {
        return Err(Error::new(file, "the file has nested columns; save a flat table"));
    }
    Limit::Columns.check(file, size.columns)?;
    Limit::Cells.check(file, size.rows.saturating_mul(size.columns.max(2)))?;
    Limit::Unpacked.check(file, size.bytes)?;

    let broken = |error| damaged(file, KIND, error);
    let reader = ParquetReader::new(Cursor::new(bytes)).read_parallel(ParallelStrategy::None);
    let frame = reader.finish().map_err(broken)?;
    let mut rows: Vec<Row> =
        (1..=frame.height() + 1).map(|number| Row::new(number, Vec::new())).collect();
    let mut text_bytes = 0;
    for column in frame.columns() {
        if is_on_doubtful_days(column) {
            let problem = format!(
                "column {} has times in a zone other than UTC; save plain dates",
                quoted(column.name())
            );
            return Err(Error::new(file, problem));
        }
        rows[0].cells.push(Cell::text(column.name()));
        let is_numeric = column.dtype().is_primitive_numeric() || column.dtype().is_decimal();
        let texts = as_text(column).map_err(broken)?;
        for (row, text) in rows[1..].iter_mut().zip(texts.str().map_err(broken)?.iter()) {
            let text = text.unwrap_or_default();
            text_bytes += text.len();
            Limit::Unpacked.check(file, text_bytes)?;
            let number = text.parse().ok().filter(|_| is_numeric);
            row.cells.push(number.map_or_else(|| Cell::text(text), Cell::number));
        }
    }
    Ok(Sheet::new(file, "", rows))
}

/// Times are stored in UTC, where a midnight to the east falls on the day before.
fn is_on_doubtful_days(column: &Column) -> bool {
    let DataType::Datetime(unit, Some(zone)) = column.dtype() else { return false };
    let hour = 3600
        * match unit {
            TimeUnit::Milliseconds => 1_000,
            TimeUnit::Microseconds => 1_000_000,
            TimeUnit::Nanoseconds => 1_000_000_000,
        };
    let is_late = |time: i64| time.rem_euclid(24 * hour) > 10 * hour;
    zone.as_str() != "UTC"
        && column.datetime().is_ok_and(|times| times.physical().iter().flatten().any(is_late))
}

/// By way of text, a 32-bit 0.05 stays 0.05.
fn as_text(column: &Column) -> PolarsResult<Column> {
    match column.dtype() {
        DataType::Datetime(..) => column.cast(&DataType::Date)?.cast(&DataType::String),
        _ => column.cast(&DataType::String),
    }
}

#[derive(Default)]
struct Size {
    rows: usize,
    columns: usize,
    bytes: usize,
    is_nested: bool,
}

/// The numbers are the ids of fields in the format's `parquet.thrift`.
fn declared_size(bytes: &[u8]) -> Option<Size> {
    let (body, length) = bytes.strip_suffix(b"PAR1")?.split_last_chunk::<4>()?;
    let length = Some(u32::from_le_bytes(*length) as usize).filter(|it| *it <= MAX_FOOTER_BYTES)?;
    let footer = Value::read(&mut body.get(body.len().checked_sub(length)?..)?)?;

    let (root, columns) = footer.list(2)?.split_first()?;
    let has_children = |column: &Value| column.field(5).is_some() && column.size(5) != Some(0);
    let is_nested = columns.iter().any(|column| has_children(column) || column.size(3) == Some(2));
    let mut size = Size { rows: footer.size(3)?, columns: columns.len(), bytes: 0, is_nested };
    if is_nested {
        return Some(size);
    }
    let fixed_width =
        columns.iter().filter_map(|column| column.size(2)).fold(0, usize::saturating_add);
    size.bytes = fixed_width.saturating_mul(size.rows);

    let (mut rows_left, mut bytes_left) = (size.rows, body.len());
    for group in footer.list(4)? {
        let rows = group.size(3)?;
        rows_left = rows_left.checked_sub(rows)?;
        for chunk in group.list(1)? {
            let chunk = chunk.field(3).filter(|chunk| chunk.size(5) == Some(rows))?;
            let start = chunk.size(11).filter(|start| *start > 0).or(chunk.size(9))?;
            let pages = body.get(start..)?.get(..chunk.size(7)?)?;
            bytes_left = bytes_left.checked_sub(pages.len())?;
            size.bytes = size.bytes.saturating_add(unpacked_size(pages, rows)?);
        }
    }
    (rows_left == 0 && root.size(5) == Some(size.columns)).then_some(size)
}

fn unpacked_size(mut pages: &[u8], mut rows_left: usize) -> Option<usize> {
    const SHARED_PREFIXES: usize = 7;
    let mut total = 0_usize;
    while !pages.is_empty() {
        let header = Value::read(&mut &pages[..pages.len().min(1 << 16)]);
        let header = header.and_then(|_| Value::read(&mut pages))?;
        pages = pages.get(header.size(3)?..)?;
        let mut size = header.size(2)?;
        if let Some(dictionary) = header.field(7) {
            size = size.max(dictionary.size(1)?.saturating_mul(16));
        }
        for (data, encoding) in [(5, 2), (8, 4)] {
            let Some(data) = header.field(data) else { continue };
            rows_left = rows_left.checked_sub(data.size(1)?)?;
            if data.size(encoding) == Some(SHARED_PREFIXES) {
                size = size.saturating_mul(data.size(1)?);
            }
        }
        total = total.saturating_add(size);
    }
    (rows_left == 0).then_some(total)
}
