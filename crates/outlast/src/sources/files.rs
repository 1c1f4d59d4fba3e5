//! Users' files, through `outlast-ingest`.

use std::collections::btree_map::{BTreeMap, Entry};
use std::path::PathBuf;
use std::sync::Arc;

use outlast_household::{LifeTable, Sex};
use outlast_ingest::{HistoryOptions, LifeTables, Units};

use super::{FileOptions, Markets, Sources};
use crate::DataFile;
use crate::notes::Notes;

#[derive(Default)]
pub(super) struct Cache {
    held: Vec<DataFile>,
    markets: Vec<(PathBuf, FileOptions, Arc<outlast_ingest::Markets>)>,
    life_tables: BTreeMap<(PathBuf, Option<String>), LifeTables>,
}

impl Sources<'_> {
    /// Makes the names of these files lead to them, and not to the disk.
    pub fn holding(mut self, files: &[DataFile]) -> Self {
        self.cache.held = files.to_vec();
        self
    }

    fn held(&self, name: &str) -> Option<&DataFile> {
        self.cache.held.iter().find(|file| file.name() == name)
    }

    pub(super) fn read_markets(
        &mut self,
        name: &str,
        options: &FileOptions,
        notes: &mut Notes,
    ) -> Result<Markets, String> {
        let mut reading = HistoryOptions::default();
        (reading.real, reading.sheet, reading.columns) =
            (options.real, options.sheet.clone(), options.columns.clone());
        reading.units = options
            .is_percent
            .map(|is_percent| if is_percent { Units::Percent } else { Units::Fraction });
        reading.deflator =
            options.deflator.as_ref().map(|name| self.locate(name, &[])).transpose()?;

        let markets = match self.held(name) {
            Some(file) => file.markets(reading).map_err(|error| error.to_string())?,
            None => self.markets_on_disk(name, options, &reading)?,
        };
        notes.assume("File", markets.reading());
        markets.credit().into_iter().for_each(|credit| notes.credit(credit));
        Ok(Markets::File(markets))
    }

    fn markets_on_disk(
        &mut self,
        name: &str,
        options: &FileOptions,
        reading: &HistoryOptions,
    ) -> Result<Arc<outlast_ingest::Markets>, String> {
        let path = match outlast_ingest::cached(name) {
            Some(fetched) => fetched.map_err(|error| error.to_string())?,
            None => self.locate(name, outlast_data::HISTORIES)?,
        };
        let mut cached = self.cache.markets.iter();
        if let Some((.., markets)) =
            cached.find(|(other, others, _)| *other == path && others == options)
        {
            return Ok(markets.clone());
        }
        let markets = outlast_ingest::read_histories(&path, reading);
        let markets = Arc::new(markets.map_err(|error| error.to_string())?);
        self.cache.markets.push((path, options.clone(), markets.clone()));
        Ok(markets)
    }

    pub(super) fn read_life_table(
        &mut self,
        name: &str,
        sheet: Option<&str>,
        sex: Sex,
        born: i32,
        notes: &mut Notes,
    ) -> Result<LifeTable, String> {
        let held = self.held(name).cloned();
        let path = match held {
            Some(_) => name.into(),
            None => self.locate(name, outlast_data::LIFE_TABLES)?,
        };
        let tables = match self.cache.life_tables.entry((path.clone(), sheet.map(String::from))) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(
                match held {
                    Some(file) => outlast_ingest::read_life_tables_from(name, file.bytes(), sheet),
                    None => outlast_ingest::read_life_tables(&path, sheet),
                }
                .map_err(|error| error.to_string())?,
            ),
        };
        notes.assume("File", tables.reading());
        tables.notices().iter().for_each(|notice| notes.warn(notice));
        tables.cohort(Some(sex), Some(born)).map_err(|error| error.to_string())
    }
}
