//! The pages on disk.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::source::Kind;

pub const INDEX: &str = "README.md";
pub const COMPARISON: &str = "comparison.csv";

/// Each file's text, by its path within the folder.
pub type Files = BTreeMap<String, String>;

pub struct Folder(PathBuf);

impl Folder {
    /// Refuses a folder that holds anything but exhibits, since writing would replace its files.
    pub fn open(path: PathBuf) -> Result<Self> {
        if let Some(file) =
            path.ancestors().map(|path| path.components().as_path()).find(|path| path.is_file())
        {
            bail!("{} is a file; give --out a folder", file.display());
        }
        let folder = Self(path);
        let comparison = fs::read_to_string(folder.0.join(COMPARISON)).unwrap_or_default();
        ensure!(
            comparison.starts_with(&COMPARISON_COLUMNS.join(",")) || folder.entries("")?.is_empty(),
            "{} holds other files and no {COMPARISON}; give --out a new or empty folder",
            folder.0.display(),
        );
        Ok(folder)
    }

    pub fn index(&self) -> PathBuf {
        self.0.join(INDEX)
    }

    /// Replaces each changed file whole, and removes the files of exhibits that are no more.
    pub fn write(&self, files: &Files) -> Result<()> {
        let mut changed: Vec<_> =
            files.iter().filter(|(name, text)| !self.holds(name, text)).collect();
        // After an interruption, the folder must still be ignored by git and known as ours.
        changed.sort_by_key(|(name, _)| (!name.starts_with('.'), *name != COMPARISON));
        for (name, text) in changed {
            let path = self.0.join(name);
            let parent = path.parent().unwrap_or(&self.0);
            fs::create_dir_all(parent)
                .with_context(|| format!("cannot make {}", parent.display()))?;
            outlast_ingest::write_atomically(&path, text.as_bytes())?;
        }
        for name in self.surplus(files)?.iter().filter(|name| is_exhibit_file(name)) {
            let path = self.0.join(name);
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
        Ok(())
    }

    /// Each file that is stale, missing or surplus.
    pub fn problems(&self, files: &Files) -> Result<Vec<String>> {
        let changed =
            files.iter().filter(|(name, text)| !self.holds(name, text)).map(|(name, _)| {
                let path = self.0.join(name);
                let state = if path.exists() { "stale" } else { "missing" };
                format!("{} is {state}; run this command without --check", path.display())
            });
        let surplus = self.surplus(files)?.into_iter().map(|name| {
            format!("{} is not made by any exhibit; remove it", self.0.join(name).display())
        });
        Ok(changed.chain(surplus).collect())
    }

    fn holds(&self, name: &str, text: &str) -> bool {
        fs::read(self.0.join(name)).is_ok_and(|bytes| bytes == text.as_bytes())
    }

    fn surplus(&self, files: &Files) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for name in self.entries("")? {
            if self.0.join(&name).is_dir() {
                names.extend(self.entries(&name)?.iter().map(|inner| format!("{name}/{inner}")));
            } else {
                names.push(name);
            }
        }
        names.retain(|name| !files.contains_key(name));
        Ok(names)
    }

    /// The names in a subfolder, but for hidden files and the folders of other sources.
    fn entries(&self, subfolder: &str) -> Result<Vec<String>> {
        let path = self.0.join(subfolder);
        if !self.0.exists() {
            return Ok(Vec::new());
        }
        let list = || -> std::io::Result<Vec<String>> {
            let names =
                fs::read_dir(&path)?.map(|entry| Ok(entry?.file_name().display().to_string()));
            names.collect()
        };
        let mut names =
            list().with_context(|| format!("cannot read the folder {}", path.display()))?;
        let others = [Kind::Macrohistory, Kind::Own].map(Kind::folder);
        names.retain(|name| !name.starts_with('.') && !others.contains(&name.as_str()));
        names.sort();
        Ok(names)
    }
}

/// Whether a path is like `smith-gould/11.svg`. Any other file may be somebody's own.
fn is_exhibit_file(name: &str) -> bool {
    let Some((paper, file)) = name.split_once('/') else { return false };
    let Some((number, extension)) = file.split_once('.') else { return false };
    super::papers::recipes().any(|(known, _)| known.key == paper)
        && number.trim_start_matches('A').parse::<u8>().is_ok()
        && ["md", "csv", "svg"].contains(&extension)
}

pub const COMPARISON_COLUMNS: [&str; 8] =
    ["paper", "exhibit", "cell", "basis", "published", "ours", "tolerance", "verdict"];
