//! Parquet. Its decoder allocates whatever a file declares, so that is checked first.

use base64::prelude::{BASE64_STANDARD, Engine};
use chrono::{DateTime, NaiveDate};
use parquet::basic::{LogicalType, TimeUnit};
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::record::reader::RowIter;

use super::thrift::Value;
use crate::Error;
use crate::error::damaged;
use crate::limits::Limit;
use crate::sheet::{Cell, Row, Sheet};
use crate::words::quoted;

const KIND: &str = "Parquet file";
const MAX_FOOTER_BYTES: usize = 2 << 20;
const HOUR: i64 = 3600;

/// The column names are row 1, as they would be in a spreadsheet.
pub fn read(file: &str, bytes: &[u8]) -> Result<Sheet, Error> {
    let size = flat_size(file, bytes)?;
    Limit::Cells.check(file, size.rows.saturating_mul(size.columns.max(2)))?;
    Limit::Unpacked.check(file, size.bytes)?;

    let broken = |error| damaged(file, KIND, error);
    let reader = SerializedFileReader::new(bytes::Bytes::copy_from_slice(bytes)).map_err(broken)?;
    let metadata = reader.metadata().file_metadata();
    let (columns, is_in_utc) = (metadata.schema_descr().columns(), is_in_utc(metadata));
    let mut rows = vec![Row::of_words(1, columns.iter().map(|column| column.name()))];
    let mut text_bytes = 0;
    for record in reader.get_row_iter(None).map_err(broken)? {
        let mut cells = Vec::new();
        for ((name, field), column) in record.map_err(broken)?.get_column_iter().zip(columns) {
            let kind = column.logical_type_ref();
            let text = match (field, seconds(field, kind)) {
                (_, Some(seconds)) => {
                    // Times are stored in UTC, where a midnight to the east falls on the day before.
                    let is_zoned = matches!(kind, Some(LogicalType::Timestamp(time)) if time.is_adjusted_to_u_t_c);
                    if is_zoned && !is_in_utc && seconds.rem_euclid(24 * HOUR) > 10 * HOUR {
                        let problem = format!(
                            "column {} has times in a zone other than UTC; save plain dates",
                            quoted(name)
                        );
                        return Err(Error::new(file, problem));
                    }
                    date(seconds).map_or(seconds.to_string(), |date| date.to_string())
                }
                (Field::Null, _) => String::new(),
                (Field::Str(text), _) => text.clone(),
                (Field::Bytes(bytes), _) => String::from_utf8_lossy(bytes.data()).into(),
                // By way of text, a 32-bit 0.05 stays 0.05.
                (other, _) => other.to_string(),
            };
            text_bytes += text.len();
            Limit::Unpacked.check(file, text_bytes)?;
            let number =
                text.parse().ok().filter(|_| !matches!(field, Field::Str(_) | Field::Bytes(_)));
            cells.push(number.map_or_else(|| Cell::text(&text), Cell::number));
        }
        rows.push(Row::new(rows.len() + 1, cells));
    }
    Ok(Sheet::new(file, "", rows))
}

/// The number of rows, and each as text, with the column names as the first.
pub fn records(
    file: &str,
    bytes: Vec<u8>,
    most_bytes: usize,
) -> Result<(usize, impl Iterator<Item = Result<Vec<String>, Error>> + use<>), Error> {
    let size = flat_size(file, &bytes)?;
    if size.bytes.max(size.rows) > most_bytes {
        return Err(Error::new(
            file,
            format!("the file unpacks to more than {} MB; split it", most_bytes >> 20),
        ));
    }
    let file = file.to_owned();
    let broken = move |error| damaged(&file, KIND, error);
    let reader = SerializedFileReader::new(bytes::Bytes::from(bytes)).map_err(&broken)?;
    let header = reader
        .metadata()
        .file_metadata()
        .schema_descr()
        .columns()
        .iter()
        .map(|column| column.name().into())
        .collect();
    let text = |(_, field): (&String, &Field)| match field {
        Field::Null => String::new(),
        // pandas writes a gap as this, and then all of its column's whole numbers as floats.
        Field::Double(number) if number.is_nan() => String::new(),
        Field::Double(number) => number.to_string(),
        Field::Str(text) => text.clone(),
        Field::Bytes(bytes) => String::from_utf8_lossy(bytes.data()).into(),
        other => other.to_string(),
    };
    let rows = RowIter::from_file_into(Box::new(reader))
        .map(move |row| Ok(row.map_err(&broken)?.get_column_iter().map(text).collect()));
    Ok((size.rows + 1, std::iter::once(Ok(header)).chain(rows)))
}

fn flat_size(file: &str, bytes: &[u8]) -> Result<Size, Error> {
    let size =
        declared_size(bytes).ok_or_else(|| damaged(file, KIND, "its layout is unreadable"))?;
    if size.is_nested {
        return Err(Error::new(file, "the file has nested columns; save a flat table"));
    }
    Limit::Columns.check(file, size.columns)?;
    Ok(size)
}

/// A date or a time, in seconds since 1970.
fn seconds(field: &Field, kind: Option<&LogicalType>) -> Option<i64> {
    match (field, kind) {
        (Field::Date(days), _) => Some(i64::from(*days) * 24 * HOUR),
        (Field::TimestampMillis(time), _) => Some(time.div_euclid(1_000)),
        (Field::TimestampMicros(time), _) => Some(time.div_euclid(1_000_000)),
        (Field::Long(ticks), Some(LogicalType::Timestamp(time))) => {
            Some(ticks.div_euclid(match time.unit {
                TimeUnit::MILLIS => 1_000,
                TimeUnit::MICROS => 1_000_000,
                TimeUnit::NANOS => 1_000_000_000,
            }))
        }
        _ => None,
    }
}

fn date(seconds: i64) -> Option<NaiveDate> {
    Some(DateTime::from_timestamp(seconds, 0)?.date_naive())
}

/// Parquet has no zones. Arrow keeps them in a schema of its own, where each text follows its length.
fn is_in_utc(metadata: &FileMetaData) -> bool {
    let arrow = metadata
        .key_value_metadata()
        .into_iter()
        .flatten()
        .find(|entry| entry.key == "ARROW:schema");
    let Some(schema) = arrow.and_then(|entry| BASE64_STANDARD.decode(entry.value.as_ref()?).ok())
    else {
        return true;
    };
    let names: [&[u8]; 2] = [b"\x03\0\0\0UTC", b"\x06\0\0\0+00:00"];
    names.iter().any(|name| schema.windows(name.len()).any(|window| window == *name))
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
