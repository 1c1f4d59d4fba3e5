//! The cells of a file, whatever its format, with their places for messages.

use std::cell::OnceCell;
use std::fmt::{self, Display};

use crate::Error;

use crate::words::{Words, listed, printable, quoted};

/// A date is held as ISO text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Number(f64),
    /// A fraction that a spreadsheet shows as a percentage.
    Percent(f64),
    Text(Box<str>),
}

impl Cell {
    pub fn text(text: &str) -> Self {
        let text = printable(text, 400);
        // The two ways to make a spreadsheet keep text as it is.
        let bare = text.strip_prefix("='").and_then(|text| text.strip_suffix('\''));
        match bare.or(text.strip_prefix('\'')).unwrap_or(&text) {
            "" => Self::Empty,
            text => Self::Text(text.into()),
        }
    }

    pub fn number(value: f64) -> Self {
        if value.is_finite() { Self::Number(value) } else { Self::text(&value.to_string()) }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::Empty
    }
}

impl Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Number(value) => write!(formatter, "{value}"),
            Self::Percent(value) => write!(formatter, "{}%", (value * 100.0) as f32),
            Self::Text(text) => formatter.write_str(text),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// As an editor or a spreadsheet shows it, from 1.
    pub number: usize,
    pub cells: Vec<Cell>,
    /// How much further right the cells after the first stand in the file.
    pub shift: usize,
}

impl Row {
    pub fn new(number: usize, cells: Vec<Cell>) -> Self {
        Self { number, cells, shift: 0 }
    }

    /// A header that the file lacks.
    pub fn of_words<'a>(number: usize, words: impl IntoIterator<Item = &'a str>) -> Self {
        Self::new(number, words.into_iter().map(Cell::text).collect())
    }

    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    /// The cells in use, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn text(&self) -> String {
        self.filled().map(|(_, cell)| cell.to_string()).collect::<Vec<_>>().join(" ")
    }
}

#[derive(Debug, Default)]
pub(crate) struct Sheet {
    pub file: String,
    /// Empty unless the file is a workbook.
    pub name: String,
    /// Only those with something in them.
    pub rows: Vec<Row>,
    /// What splits the fields, if the file is text.
    pub separator: Option<char>,
    pub is_transposed: bool,
    /// The decimal mark that the sheet as a whole shows, worked out when first needed.
    pub mark: OnceCell<Option<Mark>>,
}

impl Sheet {
    pub fn new(file: &str, name: &str, rows: impl IntoIterator<Item = Row>) -> Self {
        let rows = rows.into_iter().filter(|row| row.filled().next().is_some()).collect();
        Self { file: file.into(), name: printable(name, 60), rows, ..Self::default() }
    }

    /// The same place with other rows, which a reader has put into a plain layout.
    pub fn with_rows(&self, rows: impl IntoIterator<Item = Row>) -> Self {
        Self::new(&self.file, &self.name, rows)
    }

    /// The cell beside a label in one of the first rows, as in `Currency:,USD`.
    pub fn beside(&self, label: &str) -> Option<&Cell> {
        let row = self.rows.iter().take(40).find(|row| Words::new(row.cell(0)).is(label))?;
        Some(row.cell(1))
    }

    /// Whether it has enough numbers to have been the table that somebody meant.
    pub fn has_figures(&self) -> bool {
        let is_data =
            |row: &&Row| row.filled().count() > 1 && row.cells.iter().any(crate::number::is_number);
        self.rows.iter().filter(is_data).nth(1).is_some()
    }

    /// With rows for columns. Messages still give the places in the file.
    pub fn transposed(&self) -> Option<Self> {
        let width = self.rows.iter().map(|row| row.cells.len()).max()?;
        let height = self.rows.last()?.number;
        if height > crate::limits::MAX_COLUMNS || height * width > crate::limits::MAX_CELLS {
            return None;
        }
        let rows = (0..width).map(|column| {
            let mut cells = vec![Cell::Empty; height];
            self.rows.iter().for_each(|row| cells[row.number - 1] = row.cell(column).clone());
            Row::new(column + 1, cells)
        });
        Some(Self { is_transposed: true, ..Self::new(&self.file, &self.name, rows) })
    }

    pub fn error(&self, problem: impl Display) -> Error {
        Error::new(self, problem)
    }

    /// Such as `row 7, column C`.
    pub fn address(&self, row: &Row, column: usize) -> String {
        let (row, column) = if self.is_transposed {
            (column + 1, row.number - 1)
        } else {
            (row.number, if column > 0 { column + row.shift } else { 0 })
        };
        format!("row {row}, column {}", column_letters(column))
    }

    /// Such as `row 7`.
    pub fn line(&self, row: &Row) -> String {
        if self.is_transposed {
            format!("column {}", column_letters(row.number - 1))
        } else {
            format!("row {}", row.number)
        }
    }
}

impl Display for Sheet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name.as_str() {
            "" => formatter.write_str(&self.file),
            name => write!(formatter, "{}, sheet {}", self.file, quoted(name)),
        }
    }
}

/// `A` for column 0, `AA` for column 26.
pub(crate) fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.to_string(),
        rounds => format!("{}{last}", column_letters(rounds - 1)),
    }
}

/// What stands between the units and the tenths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// Names the sheets that have figures and were not `read`.
pub(crate) fn passed_over(sheets: &[Sheet], read: &[&str]) -> Option<String> {
    let others = Vec::from_iter(
        sheets.iter().filter(|sheet| !read.contains(&&*sheet.name) && sheet.has_figures()),
    );
    let names = listed(others.iter().map(|sheet| quoted(&sheet.name)));
    (!others.is_empty())
        .then(|| format!("sheets not read: {names}; to read one, name it in `sheet`"))
}
