//! A long table with a header, a row at a time. Only the file itself is held in memory.

use std::io::{Cursor, Read};
use std::path::Path;
use std::string::FromUtf8Error;

use crate::Error;
use crate::source::{self, Content, guarded, parquet, text};

/// A hundred times what 100,000 households take.
const MAX_BYTES: usize = 1 << 30;
const SEPARATORS: [u8; 4] = [b'|', b'\t', b';', b','];

type Rows = Box<dyn Iterator<Item = Result<Vec<String>, Error>> + Send>;

/// The rows of a CSV file, a workbook's one sheet or a Parquet file, as text. Blank rows are left out.
pub struct Records {
    /// The first row.
    pub header: Vec<String>,
    /// The number of the others.
    pub count: usize,
    /// Whether numbers may have a decimal comma, since semicolons or tabs part them.
    pub may_have_commas: bool,
    /// The others.
    pub rows: Rows,
}

impl Records {
    /// Opens a file.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let (file, bytes) = (path.display().to_string(), source::read_at_most(path, MAX_BYTES)?);
        if bytes.len() > MAX_BYTES {
            return Err(Error::new(file, "the file is past the limit of 1 GB; split it"));
        }
        let (count, may_have_commas, mut rows) = match bytes.as_slice() {
            [b'P', b'A', b'R', b'1', ..] => {
                let (count, mut rows) =
                    guarded(&file, "Parquet file", || parquet::records(&file, bytes, MAX_BYTES))?;
                let file = file.clone();
                let next =
                    move || guarded(&file, "Parquet file", || rows.next().transpose()).transpose();
                (count, false, Box::new(std::iter::from_fn(next)) as Rows)
            }
            own if source::is_workbook(own) => workbook(&file, own)?,
            _ => delimited(&file, bytes)?,
        };
        let header = rows.next().ok_or_else(|| Error::new(&file, "the file is empty"))??;
        Ok(Self { header, count: count - 1, may_have_commas, rows })
    }
}

fn workbook(file: &str, bytes: &[u8]) -> Result<(usize, bool, Rows), Error> {
    let Content::Sheets(mut sheets) = source::open(file, bytes, None, &mut Vec::new())? else {
        return Err(Error::new(file, "this is no table; save it as CSV"));
    };
    sheets.retain(|sheet| !sheet.rows.is_empty());
    if sheets.len() > 1 {
        return Err(Error::new(
            file,
            "the workbook has several sheets; save the one that you mean as CSV",
        ));
    }
    let rows = sheets.pop().map_or(Vec::new(), |sheet| sheet.rows);
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let count = rows.len();
    let texts = rows
        .into_iter()
        .map(move |row| Ok((0..width).map(|column| row.cell(column).to_string()).collect()));
    Ok((count, false, Box::new(texts)))
}

fn delimited(file: &str, bytes: Vec<u8>) -> Result<(usize, bool, Rows), Error> {
    // Most files need no decoding, and then are not copied.
    let text = match String::from_utf8(bytes) {
        Ok(text) if !text.contains(['\0', '\u{1a}']) => text,
        other => {
            let bytes = other.map_or_else(FromUtf8Error::into_bytes, String::into_bytes);
            text::decode(file, &bytes, &mut Vec::new())?
        }
    };
    let first = text
        .trim_start_matches('\u{feff}')
        .trim_start()
        .split(['\r', '\n'])
        .next()
        .unwrap_or_default();
    // Excel may name the separator in a line of its own.
    let skipped = usize::from(first.trim_start_matches('"').starts_with("sep="));
    let uses = |separator: &u8| first.bytes().filter(|byte| byte == separator).count();
    let separator = SEPARATORS.into_iter().max_by_key(uses).unwrap_or(b',');

    let (mut count, mut width) = (0, None);
    for record in split(text.as_bytes(), separator).skip(skipped) {
        let record = record.map_err(|error| Error::new(file, error))?;
        let is_ragged = *width.get_or_insert(record.len()) != record.len();
        // Either would swallow the rows that follow it without a word.
        if record.iter().any(|field| {
            field.contains(['\r', '\n'])
                && (is_ragged
                    || field.matches(char::from(separator)).count() + 1 >= record.len().max(2))
        }) {
            let line = record.position().map_or(0, csv::Position::line);
            return Err(Error::new(
                format!("{file}, line {line}"),
                "a quotation mark is not closed; close it, or remove it",
            ));
        }
        count += 1;
    }
    let file = file.to_owned();
    let rows = split(Cursor::new(text), separator).skip(skipped).map(move |record| {
        Ok(record
            .map_err(|error| Error::new(&file, error))?
            .iter()
            .map(|field| field.trim().into())
            .collect())
    });
    Ok((count, separator != b',', Box::new(rows)))
}

fn split(text: impl Read, separator: u8) -> impl Iterator<Item = csv::Result<csv::StringRecord>> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text);
    reader
        .into_records()
        .filter(|record| !record.as_ref().is_ok_and(|own| own.as_slice().trim().is_empty()))
}
