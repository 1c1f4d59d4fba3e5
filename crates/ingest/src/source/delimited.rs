//! CSV and its kin, with the stray quotes and ragged rows that real files have.

use crate::Error;
use crate::limits::Limit;
use crate::number::is_number;
use crate::sheet::{Cell, Row, Sheet};

/// In order of preference. A space stands for any run of spaces and tabs.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];

pub fn read(file: &str, text: &str) -> Result<Sheet, Error> {
    let separator = find_separator(text);
    let (mut rows, mut width) = (Vec::new(), 0);
    for (line, fields) in records(text, separator) {
        width = width.max(fields.len());
        Limit::Columns.check(file, width)?;
        Limit::Cells.check(file, (rows.len() + 1) * width.max(2))?;
        rows.push(Row::new(line, fields.iter().map(|field| cell(field, separator)).collect()));
    }
    Ok(Sheet { separator: Some(separator), ..Sheet::new(file, "", rows) })
}

/// A quote that opens no field, as in a title, is an apostrophe.
fn cell(field: &str, separator: char) -> Cell {
    match quoted_length(field, separator) {
        Some(length) => Cell::text(&field[1..length - 1].replace("\"\"", "\"")),
        None => Cell::text(&field.replace('"', "'").replace('\t', " ")),
    }
}

/// The separator under which the most lines have several fields, one of them a number and another
/// a number or a date.
fn find_separator(text: &str) -> char {
    let sample = &text[..text.floor_char_boundary(1 << 16)];
    let is_date = |field: &str| {
        field.contains(|letter: char| letter.is_ascii_digit())
            && (!field.contains(' ')
                || field.contains(|letter: char| letter.is_alphabetic() || letter == ':'))
            && field.chars().all(|letter| letter.is_alphanumeric() || " -/.:".contains(letter))
    };
    let score = |separator: &char| {
        let lines = records(sample, *separator).take(300).filter(|(_, fields)| {
            let fields = fields.iter().take(12).map(|field| field.trim_matches('"'));
            let (numbers, others): (Vec<&str>, _) =
                fields.partition(|field| is_number(&Cell::text(field)));
            numbers.len() >= 2 || (numbers.len() == 1 && others.into_iter().any(is_date))
        });
        let count = lines.count();
        // Spaces and commas also stand inside values, so they must win clearly.
        match separator {
            ' ' => count,
            ',' => count * 3 / 2,
            _ => count * 2,
        }
    };
    // Of equals `max_by_key` takes the last.
    SEPARATORS.into_iter().rev().max_by_key(score).filter(|best| score(best) > 0).unwrap_or(',')
}

/// Each record that is not blank, as its first line's number and its fields, quotes and all.
fn records(mut rest: &str, separator: char) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let is_padding = move |letter| letter == ' ' || (letter == '\t' && separator != '\t');
    let ends_field =
        move |letter| letter == separator || letter == '\n' || (separator, letter) == (' ', '\t');
    let mut line = 1;
    std::iter::from_fn(move || {
        let blank = rest.len() - rest.trim_start_matches('\n').len();
        (line, rest) = (line + blank, &rest[blank..]);
        let (first_line, mut fields) = (line, Vec::new());
        while !rest.is_empty() && fields.len() <= crate::limits::MAX_COLUMNS {
            rest = rest.trim_start_matches(is_padding);
            let length = quoted_length(rest, separator).or_else(|| rest.find(ends_field));
            let (field, after) = rest.split_at(length.unwrap_or(rest.len()));
            fields.push(field);
            line += field.matches('\n').count();
            rest = after.trim_start_matches(is_padding);
            if let Some(after) = rest.strip_prefix('\n') {
                (line, rest) = (line + 1, after);
                break;
            }
            if let Some(after) = rest.strip_prefix(separator) {
                rest = after;
                fields.extend(rest.is_empty().then_some(""));
            }
        }
        (!fields.is_empty()).then_some((first_line, fields))
    })
}

/// The length of the properly quoted field that `text` starts with, if it does.
fn quoted_length(text: &str, separator: char) -> Option<usize> {
    let mut rest = text.strip_prefix('"')?;
    loop {
        rest = rest.split_once('"')?.1;
        match rest.strip_prefix('"') {
            Some(after) => rest = after,
            None => break,
        }
    }
    let next = rest.chars().find(|letter| *letter == separator || !matches!(letter, ' ' | '\t'));
    next.is_none_or(|next| next == separator || next == '\n').then_some(text.len() - rest.len())
}
