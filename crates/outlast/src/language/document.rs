//! A plan as it was written: a tree of values, with the line of each key.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::Path;

use serde_json::{Map, Value};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::Error;

/// The most bytes in a plan.
pub(crate) const MAX_BYTES: usize = 4 << 20;

/// The line of each key, such as `spending[2].rate`.
pub(crate) type Lines = BTreeMap<String, usize>;

/// A file's bytes, or `None` if they are more than a plan may have.
pub(crate) fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= MAX_BYTES).then_some(bytes))
}

/// Decodes UTF-8, or UTF-16 with a byte-order mark, as editors on Windows save it.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Error> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|pair| unit(*pair)).collect();
        String::from_utf16(&units)
            .map_err(|_| Error::new("the plan is not valid UTF-16; save it as UTF-8"))
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if bytes.contains(&0) => {
            Err(Error::new("the plan is not UTF-8 text; save it as plain text, in UTF-8"))
        }
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let valid = &bytes[..error.utf8_error().valid_up_to()];
            let line = valid.iter().filter(|byte| **byte == b'\n').count() + 1;
            on_line(
                line,
                Error::new("this line has a character that is not UTF-8; save the plan as UTF-8"),
            )
        }),
    }
}

fn on_line(line: usize, mut error: Error) -> Error {
    error.line = Some(line);
    error
}

fn checked(text: &str) -> Result<&str, Error> {
    if text.len() > MAX_BYTES {
        return Err(too_large());
    }
    Ok(text.trim_start_matches('\u{feff}'))
}

pub(crate) fn too_large() -> Error {
    Error::new(format!("a plan may be at most {} MB; is this the right file?", MAX_BYTES >> 20))
}

/// Whether a plan opens with a brace, after any comments.
pub(crate) fn is_json(text: &str) -> bool {
    let mut rest = text.trim_start_matches('\u{feff}').trim_start();
    while let Some(end) = [("//", "\n"), ("#", "\n"), ("/*", "*/")]
        .iter()
        .find_map(|(start, end)| rest.starts_with(start).then_some(end))
    {
        rest = rest.split_once(end).map_or("", |(_, after)| after.trim_start());
    }
    rest.starts_with('{')
}

pub(crate) fn from_json(text: &str) -> Result<Value, Error> {
    let text = checked(text)?;
    serde_json::from_str(text).map_err(|error| {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let fix = match line.as_bytes().get(error.column().saturating_sub(1)) {
            Some(b'/' | b'#') => {
                "; JSON has no comments, so remove this one, or write the plan in TOML"
            }
            Some(b'_') => "; write a number with its digits alone, such as 40000",
            _ => "",
        };
        Error::new(format!("the plan is not valid JSON: {error}{fix}"))
    })
}

pub(crate) fn from_toml(text: &str) -> Result<(Value, Lines), Error> {
    let text = checked(text)?.replace("\r\n", "\n").replace('\r', "\n");
    let line_starts =
        std::iter::once(0).chain(text.match_indices('\n').map(|(place, _)| place + 1)).collect();
    let mut reader = Reader { line_starts, lines: Lines::new() };
    let table = DeTable::parse(&text).map_err(|error| {
        let line = reader.line_at(error.span().map_or(0, |span| span.start));
        on_line(
            line,
            Error::new(explain(error.message(), text.lines().nth(line - 1).unwrap_or_default())),
        )
    })?;
    Ok((reader.table(table.get_ref(), "")?, reader.lines))
}

/// Adds the fix for the slips that people make in TOML.
fn explain(message: &str, line: &str) -> String {
    let code = line.split('#').next().unwrap_or_default().trim();
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let is_number = |text: &str| {
        text.contains(|c: char| c.is_ascii_digit())
            && text.chars().all(|c| c.is_ascii_digit() || "$€£,. '".contains(c))
    };
    let fix = match () {
        () if code.contains(['“', '”', '‘', '’']) => {
            "Use straight quotes (\"), not curly ones".to_owned()
        }
        () if code.contains(['\u{a0}', '\u{202f}', '\u{200b}']) => {
            "Replace the non-breaking or invisible space with a plain one".to_owned()
        }
        () if code.contains(['−', '–']) => {
            "Use a plain hyphen (-) as the minus sign".to_owned()
        }
        () if message.contains("duplicate") && code.starts_with('[') => {
            format!("To give several, write each as [{code}]")
        }
        () if value.ends_with('%') => format!("A percentage goes in quotes: \"{value}\""),
        () if is_number(value) => {
            "Write numbers without currency signs or commas, such as 1_000_000 or 0.5".to_owned()
        }
        () if value.contains('\\') => {
            "Write a path with forward slashes, or in single quotes".to_owned()
        }
        () if !value.is_empty()
            && value.starts_with(char::is_alphabetic)
            && !message.contains("duplicate") =>
        {
            format!("Text goes in quotes: \"{value}\"")
        }
        () => "Each line is `key = value`, or a heading such as [spending]".to_owned(),
    };
    let shown: String = code.chars().take(60).collect();
    format!("cannot read `{shown}`: {}. {fix}", message.trim_end())
}

struct Reader {
    line_starts: Vec<usize>,
    lines: Lines,
}

impl Reader {
    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    fn table(&mut self, table: &DeTable<'_>, path: &str) -> Result<Value, Error> {
        let mut map = Map::new();
        for (key, value) in table {
            let name = key.get_ref().to_string();
            map.insert(name.clone(), self.value(value, child(path, &name), key.span().start)?);
        }
        Ok(Value::Object(map))
    }

    fn value(
        &mut self,
        value: &Spanned<DeValue<'_>>,
        path: String,
        offset: usize,
    ) -> Result<Value, Error> {
        let line = self.line_at(offset);
        let refuse = |text: &dyn std::fmt::Display, fix| {
            on_line(line, Error::at(&path, format!("{text} {fix}")))
        };
        let value = match value.get_ref() {
            DeValue::String(text) => Value::from(text.as_ref()),
            DeValue::Boolean(flag) => Value::from(*flag),
            DeValue::Integer(number) => {
                let (digits, radix) = (number.as_str(), number.radix());
                let parsed = i64::from_str_radix(digits, radix).map(Value::from);
                let parsed =
                    parsed.or_else(|_| u64::from_str_radix(digits, radix).map(Value::from));
                parsed.map_err(|_| refuse(&digits, "is too large; use a smaller number"))?
            }
            DeValue::Float(number) => {
                let parsed = number.as_str().parse().ok().and_then(serde_json::Number::from_f64);
                Value::Number(
                    parsed.ok_or_else(|| {
                        refuse(&number.as_str(), "is not a finite number; give one")
                    })?,
                )
            }
            DeValue::Datetime(date) => return Err(refuse(date, "is a date; give the year alone")),
            DeValue::Table(table) => self.table(table, &path)?,
            DeValue::Array(items) => {
                let items = items.iter().enumerate();
                let items = items.map(|(place, item)| {
                    self.value(item, item_key(&path, place), item.span().start)
                });
                Value::Array(items.collect::<Result<_, _>>()?)
            }
        };
        self.lines.insert(path, line);
        Ok(value)
    }
}

/// The key of a table's entry.
pub(crate) fn child(path: &str, name: &str) -> String {
    if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") }
}

/// The key of a list's item. People count from 1, so keys do too.
pub(crate) fn item_key(path: &str, place: usize) -> String {
    format!("{path}[{}]", place + 1)
}
