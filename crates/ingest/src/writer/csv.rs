//! Columns as CSV.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};

use super::{Column, ColumnType};

pub struct Writer {
    file: File,
    text: Vec<u8>,
}

impl Writer {
    pub fn new(file: File, columns: &[(&str, ColumnType)]) -> io::Result<Self> {
        let mut writer = Self { file, text: Vec::new() };
        writer.write(&Vec::from_iter(
            columns.iter().map(|(name, _)| Column::Text(vec![(*name).into()])),
        ))?;
        Ok(writer)
    }

    pub fn write(&mut self, columns: &[Column]) -> io::Result<()> {
        let (mut integer, mut float) = (itoa::Buffer::new(), zmij::Buffer::new());
        // A label fills many rows, and is made safe only once.
        let mut last = vec![("", field("")); columns.len()];
        self.text.clear();
        for row in 0..columns[0].shape().1 {
            for (column, last) in columns.iter().zip(&mut last) {
                let text = match column {
                    Column::Text(values) => {
                        if values[row] != last.0 {
                            *last = (&values[row], field(&values[row]));
                        }
                        &last.1
                    }
                    Column::Integer(values) => integer.format(values[row]),
                    Column::Float(values) => values[row].map_or("", |value| float.format(value)),
                    Column::Bool(values) if values[row] => "true",
                    Column::Bool(_) => "false",
                };
                self.text.extend_from_slice(text.as_bytes());
                self.text.push(b',');
            }
            self.text.pop();
            self.text.push(b'\n');
        }
        self.file.write_all(&self.text)
    }
}

/// Empty text is quoted, which tells it from an absent value.
fn field(text: &str) -> String {
    match inert(text) {
        text if text.is_empty() || text.contains([',', '"', '\r', '\n']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        text => text.into(),
    }
}

/// Text that a terminal does not obey and a spreadsheet does not run, even one that splits at semicolons or tabs.
fn inert(text: &str) -> Cow<'_, str> {
    const STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_code = |letter: char| letter.is_control() && !matches!(letter, '\t' | '\r' | '\n');
    if !text.contains(STARTS) && !text.contains(is_code) {
        return text.into();
    }
    let text = text.replace(is_code, "\u{fffd}");
    let parts = text.split_inclusive([';', '\t', '\r', '\n']);
    parts
        .flat_map(|part| [if part.trim_start().starts_with(STARTS) { "'" } else { "" }, part])
        .collect::<String>()
        .into()
}
