//! Columns as CSV.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};
use std::thread::JoinHandle;

use super::{Column, ColumnType};

/// Stores some text, and gives back the file and the buffer.
type Storing = JoinHandle<io::Result<(File, Vec<u8>)>>;

/// The system takes longer to store the text than it takes to make, so the two go on side by side.
pub struct Writer {
    storing: Option<Storing>,
    text: Vec<u8>,
}

impl Writer {
    pub fn new(file: File, columns: &[(&str, ColumnType)]) -> io::Result<Self> {
        let header = Vec::from_iter(columns.iter().map(|(name, _)| field(name))).join(",") + "\n";
        Ok(Self { storing: Some(store(file, header.into())?), text: Vec::new() })
    }

    pub fn write(&mut self, columns: &[Column]) -> io::Result<()> {
        let (mut integer, mut float) = (itoa::Buffer::new(), zmij::Buffer::new());
        // For text: the next run, and the field of this one with the rows that it has left.
        let mut texts = vec![(0, String::new(), 0); columns.len()];
        self.text.clear();
        for row in 0..columns[0].shape().1 {
            for (column, (next, current, left)) in columns.iter().zip(&mut texts) {
                let text = match column {
                    Column::Text(_) => unreachable!("text is held as runs"),
                    Column::Runs(runs) => {
                        while *left == 0 {
                            (*current, *left) = (field(&runs[*next].0), runs[*next].1);
                            *next += 1;
                        }
                        *left -= 1;
                        current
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
        let (file, spare) = self.stored()?;
        self.storing = Some(store(file, std::mem::replace(&mut self.text, spare))?);
        Ok(())
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.stored().map(drop)
    }

    fn stored(&mut self) -> io::Result<(File, Vec<u8>)> {
        let ended = self.storing.take().and_then(|thread| thread.join().ok());
        ended.unwrap_or_else(|| Err(io::Error::other("an earlier write failed")))
    }
}

impl Drop for Writer {
    /// Some systems cannot remove a file that is open.
    fn drop(&mut self) {
        let _ = self.finish();
    }
}

fn store(mut file: File, text: Vec<u8>) -> io::Result<Storing> {
    std::thread::Builder::new().spawn(move || file.write_all(&text).map(|()| (file, text)))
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
