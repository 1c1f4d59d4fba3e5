//! Tables out, as CSV or Parquet, a batch of rows at a time.

mod csv;
mod parquet;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::atomic::{Draft, cannot_write};

/// Rows are held back until there are this many, since each write is a row group in Parquet.
const ROWS_PER_WRITE: usize = 1 << 16;

/// What a column of a [`TableWriter`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the variant of `Column` with that name")]
pub enum ColumnType {
    Text,
    Integer,
    Float,
    Bool,
}

/// One column's values in a batch of rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// In CSV, text that a spreadsheet would run as a formula gets an apostrophe in front.
    Text(Vec<String>),
    /// Text again, as each value with the number of rows that it fills.
    Runs(Vec<(String, usize)>),
    /// Whole numbers.
    Integer(Vec<i64>),
    /// `None` is an empty cell, or a null.
    Float(Vec<Option<f64>>),
    /// `true` or `false`.
    Bool(Vec<bool>),
}

impl Column {
    fn empty(kind: ColumnType) -> Self {
        match kind {
            ColumnType::Text => Self::Runs(Vec::new()),
            ColumnType::Integer => Self::Integer(Vec::new()),
            ColumnType::Float => Self::Float(Vec::new()),
            ColumnType::Bool => Self::Bool(Vec::new()),
        }
    }

    /// What it holds.
    pub fn kind(&self) -> ColumnType {
        self.shape().0
    }

    fn shape(&self) -> (ColumnType, usize) {
        match self {
            Self::Text(values) => (ColumnType::Text, values.len()),
            Self::Runs(runs) => (ColumnType::Text, runs.iter().map(|(_, rows)| rows).sum()),
            Self::Integer(values) => (ColumnType::Integer, values.len()),
            Self::Float(values) => (ColumnType::Float, values.len()),
            Self::Bool(values) => (ColumnType::Bool, values.len()),
        }
    }

    fn clear(&mut self) {
        match self {
            Self::Text(values) => values.clear(),
            Self::Runs(runs) => runs.clear(),
            Self::Integer(values) => values.clear(),
            Self::Float(values) => values.clear(),
            Self::Bool(values) => values.clear(),
        }
    }

    fn append(&mut self, more: &Self) {
        match (self, more) {
            (Self::Runs(runs), Self::Text(more)) => {
                runs.extend(more.chunk_by(|a, b| a == b).map(|run| (run[0].clone(), run.len())))
            }
            (Self::Runs(runs), Self::Runs(more)) => runs.extend_from_slice(more),
            (Self::Integer(values), Self::Integer(more)) => values.extend_from_slice(more),
            (Self::Float(values), Self::Float(more)) => values.extend_from_slice(more),
            (Self::Bool(values), Self::Bool(more)) => values.extend_from_slice(more),
            _ => unreachable!("`write` checks the types"),
        }
    }
}

enum Format {
    Csv(csv::Writer),
    Parquet(Box<parquet::Writer>),
}

/// Writes a table of any length in bounded memory. The file appears only at
/// [`finish`](Self::finish); a writer that is dropped leaves nothing behind.
///
/// ```
/// use outlast_ingest::{Column, ColumnType, TableWriter};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("outcomes.csv");
/// let columns = [("path", ColumnType::Integer), ("bequest", ColumnType::Float)];
/// let mut writer = TableWriter::create(&path, &columns)?;
/// writer.write(&[Column::Integer(vec![1, 2]), Column::Float(vec![Some(0.5), None])])?;
/// writer.finish()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "path,bequest\n1,0.5\n2,\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct TableWriter {
    // First, so that the file is closed before the draft removes it.
    format: Format,
    draft: Draft,
    path: PathBuf,
    pending: Vec<Column>,
}

impl TableWriter {
    /// Starts a table. `path` must end in `.csv` or `.parquet`.
    pub fn create(path: &Path, columns: &[(&str, ColumnType)]) -> Result<Self, Error> {
        let is_csv = match path.extension().map(|it| it.to_ascii_lowercase()) {
            Some(extension) if extension == "csv" => true,
            Some(extension) if extension == "parquet" => false,
            _ => return Err(cannot_write(path, "end its name in .csv or .parquet")),
        };
        if columns.is_empty()
            || BTreeSet::from_iter(columns.iter().map(|column| column.0)).len() < columns.len()
        {
            return Err(cannot_write(path, "a table needs columns, each with a name of its own"));
        }
        let draft = Draft::beside(path)?;
        let file = draft.file()?;
        let format = match is_csv {
            true => Format::Csv(
                csv::Writer::new(file, columns).map_err(|error| cannot_write(path, error))?,
            ),
            false => Format::Parquet(
                parquet::Writer::new(file, columns)
                    .map_err(|error| cannot_write(path, error))?
                    .into(),
            ),
        };
        let pending = columns.iter().map(|(_, kind)| Column::empty(*kind)).collect();
        Ok(Self { format, draft, path: path.into(), pending })
    }

    /// Adds rows. The columns must be of one length, and of the types given at the start.
    pub fn write(&mut self, batch: &[Column]) -> Result<(), Error> {
        let rows = batch.first().map_or(0, |column| column.shape().1);
        let expected = self.pending.iter().map(|column| (column.kind(), rows));
        if !batch.iter().map(Column::shape).eq(expected) {
            let problem = "a batch must have the table's columns, all of one length";
            return Err(cannot_write(&self.path, problem));
        }
        self.pending.iter_mut().zip(batch).for_each(|(column, more)| column.append(more));
        if self.pending[0].shape().1 >= ROWS_PER_WRITE { self.flush() } else { Ok(()) }
    }

    /// Completes the file and moves it into place.
    pub fn finish(mut self) -> Result<(), Error> {
        self.flush()?;
        match self.format {
            Format::Csv(mut writer) => {
                writer.finish().map_err(|error| cannot_write(&self.path, error))?
            }
            Format::Parquet(writer) => {
                writer.finish().map_err(|error| cannot_write(&self.path, error))?
            }
        }
        self.draft.publish()
    }

    fn flush(&mut self) -> Result<(), Error> {
        match &mut self.format {
            Format::Csv(writer) => {
                writer.write(&self.pending).map_err(|error| cannot_write(&self.path, error))?
            }
            Format::Parquet(writer) => {
                writer.write(&self.pending).map_err(|error| cannot_write(&self.path, error))?
            }
        }
        self.pending.iter_mut().for_each(Column::clear);
        Ok(())
    }
}

impl std::fmt::Debug for TableWriter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("TableWriter").field("path", &self.path).finish_non_exhaustive()
    }
}
