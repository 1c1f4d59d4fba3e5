//! Where the names in a plan lead: to data that the caller gave, a bundled table, or a file.

#[cfg(feature = "files")]
mod files;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use outlast_data::Table;
use outlast_household::{LifeTable, Sex};
use outlast_returns::History;

use crate::notes::Notes;
use crate::{GivenPaths, document};

/// The keys of a plan that say how to read a file of returns.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FileOptions {
    pub real: Option<bool>,
    pub is_percent: Option<bool>,
    pub sheet: Option<String>,
    pub columns: BTreeMap<String, String>,
    pub deflator: Option<String>,
}

/// The histories that one name stands for.
#[derive(Clone)]
pub(crate) enum Markets {
    Given(Arc<[History]>),
    #[cfg(feature = "files")]
    File(Arc<outlast_ingest::Markets>),
}

impl Markets {
    pub fn all(&self) -> &[History] {
        match self {
            Self::Given(histories) => histories,
            #[cfg(feature = "files")]
            Self::File(markets) => markets.histories(),
        }
    }

    /// What was assumed or left out in reading one country, or else all of them.
    #[cfg_attr(not(feature = "files"), expect(unused_variables))]
    pub fn notices(&self, country: Option<&str>) -> &[String] {
        match self {
            Self::Given(_) => &[],
            #[cfg(feature = "files")]
            Self::File(markets) => {
                country.map_or(markets.notices(), |name| markets.notices_for(name))
            }
        }
    }

    pub fn country(&self, name: Option<&str>) -> Result<History, String> {
        #[cfg(feature = "files")]
        if let Self::File(markets) = self {
            return markets.country(name).cloned().map_err(|error| error.to_string());
        }
        let found = match (name, self.all()) {
            (None, [only]) => Some(only),
            (name, all) => all
                .iter()
                .find(|history| name.is_some_and(|name| name.eq_ignore_ascii_case(history.name()))),
        };
        found.cloned().ok_or_else(|| match (name, self.all()) {
            (Some(name), [_]) => format!("this data holds one market, and it is not {name:?}; remove `country`, or use a file of several"),
            (_, all) => format!("set `country` to one of: {}", all.iter().map(History::name).collect::<Vec<_>>().join(", ")),
        })
    }
}

/// Finds data for one plan, or for all the plans of a sweep, reading each file once.
pub(crate) struct Sources<'a> {
    given: &'a BTreeMap<String, Arc<[History]>>,
    pub given_paths: &'a BTreeMap<String, GivenPaths>,
    /// Where paths start from; `None` if no file may be read.
    folder: Option<&'a Path>,
    /// The files that have been read.
    pub files: Vec<PathBuf>,
    #[cfg(feature = "files")]
    cache: files::Cache,
}

impl<'a> Sources<'a> {
    pub fn new(
        given: &'a BTreeMap<String, Arc<[History]>>,
        given_paths: &'a BTreeMap<String, GivenPaths>,
        folder: Option<&'a Path>,
    ) -> Self {
        Self {
            given,
            given_paths,
            folder,
            files: Vec::new(),
            #[cfg(feature = "files")]
            cache: files::Cache::default(),
        }
    }

    pub fn markets(
        &mut self,
        name: &str,
        options: &FileOptions,
        notes: &mut Notes,
    ) -> Result<Markets, String> {
        let ready = self.given.get(name).cloned().or_else(|| {
            let history = outlast_data::history(name)?;
            credit(outlast_data::HISTORIES, name, notes);
            Some(Arc::new([history]))
        });
        match ready {
            Some(histories) if *options == FileOptions::default() => Ok(Markets::Given(histories)),
            Some(_) => Err(format!(
                "{name:?} is not a file, so `real`, `units`, `sheet`, `columns` and `deflator` do not apply; remove them"
            )),
            None => self.read_markets(name, options, notes),
        }
    }

    pub fn life_table(
        &mut self,
        name: &str,
        sheet: Option<&str>,
        sex: Sex,
        born: i32,
        notes: &mut Notes,
    ) -> Result<LifeTable, String> {
        match outlast_data::mortality(name, sex) {
            Some(_) if sheet.is_some() => {
                Err(format!("{name:?} is not a workbook; remove `sheet`"))
            }
            Some(mortality) => {
                credit(outlast_data::LIFE_TABLES, name, notes);
                mortality.cohort(born).map_err(|error| error.to_string())
            }
            None => self.read_life_table(name, sheet, sex, born, notes),
        }
    }

    /// The JSON in a file that a plan names, which may be as large as a plan.
    pub fn json(&mut self, name: &str) -> Result<serde_json::Value, String> {
        let refused =
            || format!("files are not read here, so put the contents of {name:?} in the plan");
        let path = self.folder.ok_or_else(refused)?.join(name);
        let (shown, megabytes) = (path.display(), document::MAX_BYTES >> 20);
        if !path.is_file() {
            return Err(format!(
                "there is no file {shown}; check the path, which starts from the plan's folder"
            ));
        }
        let bytes = document::read(&path)
            .map_err(|error| format!("cannot read {shown}: {error}"))?
            .ok_or_else(|| format!("{shown} is over {megabytes} MB; is this the right file?"))?;
        let text = document::decode(&bytes)
            .map_err(|_| format!("{shown} is not text; is this the right file?"))?;
        let json = serde_json::from_str(text.trim_start_matches('\u{feff}'));
        let json = json.map_err(|error| format!("{shown} is not valid JSON: {error}"))?;
        self.files.push(path);
        Ok(json)
    }

    /// The file that a plan names, where it might have named one of `bundled`.
    fn locate(&mut self, name: &str, bundled: &[Table]) -> Result<PathBuf, String> {
        let names: Vec<&str> = bundled.iter().map(Table::name).collect();
        let or_bundled = if names.is_empty() {
            String::new()
        } else {
            format!(", or use a bundled table: {}", names.join(", "))
        };
        let folder = self.folder.filter(|_| cfg!(feature = "files"));
        let path = folder
            .ok_or_else(|| {
                format!(
                    "files are not read here, so {name:?} is unknown; supply its data{or_bundled}"
                )
            })?
            .join(name);
        if !path.exists() {
            return Err(format!(
                "there is no file {}; check the path, which starts from the plan's folder{or_bundled}",
                path.display()
            ));
        }
        self.files.push(path.clone());
        Ok(path)
    }
}

#[cfg(not(feature = "files"))]
impl Sources<'_> {
    fn read_markets(
        &mut self,
        name: &str,
        _: &FileOptions,
        _: &mut Notes,
    ) -> Result<Markets, String> {
        Err(self.locate(name, outlast_data::HISTORIES).err().unwrap_or_default())
    }

    fn read_life_table(
        &mut self,
        name: &str,
        _: Option<&str>,
        _: Sex,
        _: i32,
        _: &mut Notes,
    ) -> Result<LifeTable, String> {
        Err(self.locate(name, outlast_data::LIFE_TABLES).err().unwrap_or_default())
    }
}

fn credit(tables: &[Table], name: &str, notes: &mut Notes) {
    tables
        .iter()
        .filter(|table| table.name() == name)
        .for_each(|table| notes.credit(table.credit()));
}
