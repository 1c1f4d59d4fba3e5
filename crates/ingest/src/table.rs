//! Finds a table in a sheet, among titles, notes and empty rows.

use std::fmt::Display;

use crate::Error;
use crate::limits::Limit;
use crate::number::{is_missing, is_number};
use crate::sheet::{Cell, Row, Sheet, column_letters};
use crate::words::{Words, is_same, listed, quoted};

/// How far down a sheet the header may be.
const SEARCHED_ROWS: usize = 200;

/// The column that says which row is which, such as the years.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    /// The year or the age in a cell.
    pub read: fn(&Cell) -> Option<i32>,
    pub is_heading: fn(&Words) -> bool,
    /// Completes `"x" is not …`.
    pub expected: &'static str,
    /// What to do about a cell beside it that is no number.
    pub fix: &'static str,
}

pub(crate) struct Table<'a> {
    pub sheet: &'a Sheet,
    pub key_column: usize,
    /// Each column's heading, joined from all the rows of the header.
    pub headers: Vec<String>,
    pub key: Key,
    /// Places in `sheet.rows`: the top of the header, its row with the key, and the first of data.
    top: usize,
    header: usize,
    body: usize,
}

impl<'a> Table<'a> {
    /// `key_column` says where a row has the key's heading, if it has one.
    pub fn find(
        sheet: &'a Sheet,
        key: Key,
        key_column: impl Fn(&Row) -> Option<usize>,
    ) -> Option<Self> {
        let rows = &sheet.rows[..sheet.rows.len().min(SEARCHED_ROWS)];
        let columns: Vec<Option<usize>> = rows.iter().map(key_column).collect();
        // A title may look like a header, so the header is the last one above the data.
        let search = |is_data: &dyn Fn(&Row, usize) -> bool| {
            let mut found = None;
            for (place, row) in rows.iter().enumerate() {
                match (columns[place], found) {
                    (Some(column), _) => found = Some((place, column)),
                    (None, Some((header, column))) if is_data(row, column) => {
                        return Some((header, column, place));
                    }
                    _ => {}
                }
            }
            None
        };
        // A table whose keys are all bad is still found, so that the error can name one.
        let (header, key_column, body) =
            search(&|row, column| (key.read)(row.cell(column)).is_some())
                .or_else(|| search(&|row, _| row.cells.iter().any(is_number)))?;
        let mut table =
            Self { sheet, key_column, headers: Vec::new(), key, top: header, header, body };
        table.join_headers();
        while table.needs_row_above() {
            table.top -= 1;
            table.join_headers();
        }
        Some(table)
    }

    /// The table whose key's column the user names, by its heading or its letter.
    pub fn find_named(sheet: &'a Sheet, key: Key, name: &str) -> Option<Self> {
        let headed = |row: &Row| row.cells.iter().position(|cell| is_same(&cell.to_string(), name));
        Self::find(sheet, key, headed).or_else(|| {
            let column =
                (0..crate::limits::MAX_COLUMNS).find(|column| column_letters(*column) == name)?;
            Self::find(sheet, key, |row| (key.read)(row.cell(column)).is_none().then_some(column))
        })
    }

    /// A heading spreads right over the columns that have headings below it, as merged cells do.
    fn join_headers(&mut self) {
        let levels = &self.sheet.rows[self.top..self.body];
        self.headers =
            vec![String::new(); levels.iter().map(|row| row.cells.len()).fold(0, Ord::max)];
        for row in levels.iter().rev().take(8) {
            let mut spreading = &Cell::Empty;
            for (column, header) in self.headers.iter_mut().enumerate() {
                if column == self.key_column {
                    spreading = &Cell::Empty;
                } else if !row.cell(column).is_empty() || header.is_empty() {
                    spreading = row.cell(column);
                }
                *header = format!("{spreading} {header}").trim().to_owned();
            }
        }
        self.headers[self.key_column] = self.header_row().cell(self.key_column).to_string();
    }

    /// Whether the headings are too few or too alike to tell the columns apart.
    fn needs_row_above(&self) -> bool {
        let mut headers: Vec<&String> = self.headers.iter().filter(|it| !it.is_empty()).collect();
        headers.sort();
        let is_unclear = headers.len() < 2 || headers.array_windows().any(|[a, b]| a == b);
        let has_headings = |row: &Row| row.filled().any(|(column, _)| column > self.key_column);
        is_unclear
            && self.header - self.top < 3
            && self.sheet.rows[..self.top].last().is_some_and(has_headings)
    }

    pub fn header_row(&self) -> &'a Row {
        &self.sheet.rows[self.header]
    }

    pub fn first_row(&self) -> &'a Row {
        &self.sheet.rows[self.body]
    }

    /// The rows above the one with the key's heading.
    pub fn rows_above(&self) -> &'a [Row] {
        &self.sheet.rows[..self.header]
    }

    /// The column headed by exactly one of the phrases.
    pub fn column_named(&self, phrases: &str) -> Option<usize> {
        self.headers.iter().position(|header| Words::new(header).is(phrases))
    }

    /// The same, if it starts with text: a "market" column of numbers is not one of countries.
    pub fn text_column_named(&self, phrases: &str) -> Option<usize> {
        self.column_named(phrases).filter(|column| !is_number(self.first_row().cell(*column)))
    }

    /// The sheet's name and the titles.
    pub fn title(&self) -> Words {
        let titles = self.sheet.rows[..self.top].iter().map(Row::text);
        let beside_header = self.sheet.rows[self.top..self.body].iter();
        let texts = titles.chain(beside_header.map(|row| row.cell(self.key_column).to_string()));
        prose([self.sheet.name.clone()].into_iter().chain(texts))
    }

    /// The text round the table. A summary, such as an average real return, speaks of itself alone, so
    /// it can be left out.
    pub fn surroundings(&self, with_summaries: bool) -> Words {
        let is_figure = |row: &Row| {
            let text = Words::new(row.text());
            row.cells.iter().skip(1).any(is_number)
                || (text.has("%") && text.has("average|avg|mean|median|cagr") && !text.has("in %"))
        };
        let others = self.sheet.rows[..self.top].iter().chain(&self.sheet.rows[self.end()..]);
        let others = others.filter(|row| with_summaries || !is_figure(row)).map(Row::text);
        let beside_header = self.sheet.rows[self.top..self.body]
            .iter()
            .map(|row| row.cell(self.key_column).to_string());
        prose([self.sheet.name.clone()].into_iter().chain(beside_header).chain(others))
    }

    /// The column with this heading, or else with this letter.
    pub fn column_headed(&self, heading: &str) -> Result<usize, Error> {
        match self.columns_headed(heading)[..] {
            [column] => Ok(column),
            [] => Err(self.lacks(heading)),
            ref columns => {
                let letters = listed(columns.iter().map(|column| column_letters(*column)));
                Err(self.sheet.error(format!(
                    "columns {letters} are all headed {}; give the letter in `columns`",
                    quoted(heading)
                )))
            }
        }
    }

    pub fn columns_headed(&self, heading: &str) -> Vec<usize> {
        let tests: [&dyn Fn(usize) -> bool; 4] = [
            &|column| is_same(&self.headers[column], heading),
            &|column| is_same(&self.header_row().cell(column).to_string(), heading),
            &|column| Words::new(&self.headers[column]) == Words::new(heading),
            &|column| column_letters(column) == heading,
        ];
        let mut matches = tests
            .iter()
            .map(|test| Vec::from_iter((0..self.headers.len()).filter(|column| test(*column))));
        matches.find(|found| !found.is_empty()).unwrap_or_default()
    }

    pub fn lacks(&self, heading: &str) -> Error {
        self.sheet.error(format!(
            "there is no column {}; the columns are {}",
            quoted(heading),
            self.headings()
        ))
    }

    pub fn headings(&self) -> String {
        listed(self.headers.iter().filter(|heading| !heading.is_empty()).map(quoted))
    }

    pub fn is_data(&self, row: &Row) -> bool {
        (self.key.read)(row.cell(self.key_column)).is_some()
    }

    fn end(&self) -> usize {
        let last = self.sheet.rows[self.body..].iter().rposition(|row| self.is_data(row));
        self.body + last.unwrap_or(0) + 1
    }

    pub fn error(&self, row: &Row, column: usize, problem: impl Display) -> Error {
        let mut place = format!("{}, {}", self.sheet, self.sheet.address(row, column));
        if let Some(header) = self.headers.get(column).filter(|header| !header.is_empty()) {
            place += &format!(" ({})", quoted(header));
        }
        Error::new(place, problem)
    }

    /// The rows of data. Any other row with a value in a `used` column is an error, unless it is
    /// plainly a summary under the table; and whatever is left out gets a notice.
    pub fn data_rows(
        &self,
        used: &[usize],
        notices: &mut Vec<String>,
    ) -> Result<Vec<&'a Row>, Error> {
        let (rows, end) = (&self.sheet.rows, self.end());
        Limit::Cells.check(self.sheet, rows.len() * used.len())?;
        let header: Vec<String> = rows[self.top..self.body].iter().map(Row::text).collect();
        let (mut data, mut left_out) = (Vec::new(), Vec::new());
        for (place, row) in rows.iter().enumerate().skip(self.header + 1) {
            let any_used = |test: fn(&Cell) -> bool| used.iter().any(|it| test(row.cell(*it)));
            if self.is_data(row) {
                data.push(row);
                continue;
            }
            let is_bad = if place < self.body {
                any_used(is_number)
            } else if place < end {
                any_used(|cell| !is_missing(cell) && !is_rule(cell))
                    && !is_comment(row)
                    && !header.contains(&row.text())
            } else {
                place == end && any_used(is_number) && !is_summary(row, self.key_column)
            };
            if is_bad || (data.is_empty() && place >= self.body) {
                let key = quoted(row.cell(self.key_column));
                let problem = format!("{key} is not {}", self.key.expected);
                return Err(self.error(row, self.key_column, problem));
            }
            left_out.extend((place >= self.body).then_some(row));
        }
        if let Some(first) = left_out.first() {
            let (line, text) = (self.sheet.line(first), quoted(first.text()));
            notices.push(match left_out.len() - 1 {
                0 => format!("{line} ({text}) is not data, and is left out"),
                more => format!("{line} ({text}) and {more} more are not data, and are left out"),
            });
        }
        self.check_widths(&data, notices)?;
        self.check_other_keys(&data, used)?;
        Ok(data)
    }

    /// Two tables side by side, each with its own years, can be read as one only if those agree.
    fn check_other_keys(&self, data: &[&Row], used: &[usize]) -> Result<(), Error> {
        let last_used = used.iter().copied().max().unwrap_or(0);
        let is_key = |column: &usize| {
            *column != self.key_column
                && (self.key.is_heading)(&Words::new(self.header_row().cell(*column)))
        };
        for column in (0..last_used).filter(is_key) {
            for row in data {
                let [own, other] = [self.key_column, column].map(|column| row.cell(column));
                if (self.key.read)(other).is_some_and(|other| Some(other) != (self.key.read)(own)) {
                    let problem = format!(
                        "{} is beside {}; line up the tables, or remove one of the columns",
                        quoted(other),
                        quoted(own)
                    );
                    return Err(self.error(row, column, problem));
                }
            }
        }
        Ok(())
    }

    /// In text, a field too many or too few moves every later value under the wrong heading.
    fn check_widths(&self, data: &[&Row], notices: &mut Vec<String>) -> Result<(), Error> {
        let Some(separator) = self.sheet.separator else { return Ok(()) };
        let width = self.headers.len();
        let headed = self.headers.iter().rposition(|it| !it.is_empty()).map_or(0, |last| last + 1);
        let is_short = |row: &&&Row| row.cells.len() < headed;
        let is_long = |row: &&&Row| row.cells.iter().skip(width).any(is_number);
        let short = data.iter().find(is_short);
        if let Some(row) = data.iter().find(is_long).or(short.filter(|_| separator == ' ')) {
            let count = row.cells.len();
            let fix = match separator {
                ',' => "put quotes round numbers with commas in them, or separate with semicolons",
                ' ' => "separate the columns with commas or tabs",
                _ => "give every column a heading",
            };
            let problem = format!("the row has {count} fields and the header has {width}; {fix}");
            return Err(self.error(row, count.min(width), problem));
        }
        notices.extend(short.map(|row| {
            let line = self.sheet.line(row);
            format!("{line} has fewer fields than the header; its last columns are taken as empty")
        }));
        Ok(())
    }
}

/// The words of the first few pages of text.
fn prose(lines: impl Iterator<Item = String>) -> Words {
    let letters = lines.flat_map(|line| line.chars().chain([' ']).collect::<Vec<_>>());
    Words::new(letters.take(10_000).collect::<String>())
}

fn is_rule(cell: &Cell) -> bool {
    cell.to_string().chars().all(|letter| "-=_:".contains(letter))
}

fn is_comment(row: &Row) -> bool {
    row.text().starts_with("# ")
}

/// Whether a row of numbers just under the table is its average, say, and not a mistyped last row.
fn is_summary(row: &Row, key_column: usize) -> bool {
    const SUMMARIES: &str = "average|avg|mean|median|total|totals|sum|sd|stdev|deviation|min|max|\
                             cagr|ytd|to date|so far|partial|source|note|notes";
    let key = row.cell(key_column).to_string();
    let years = Words::new(&key).as_str().split(' ').filter(|word| word.len() == 4).count();
    let is_worded = !key.is_empty() && !key.contains(|letter: char| letter.is_ascii_digit());
    is_worded || years == 2 || is_comment(row) || Words::new(row.text()).has(SUMMARIES)
}
