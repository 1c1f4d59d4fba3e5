//! Rebuilds the bundled tables from their sources. `data/README.md` names the files.

mod files;
mod histories;
mod life_tables;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

/// The arguments of `cargo xtask data`.
#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that holds the source files
    folder: PathBuf,
    /// Fail if a table differs from its sources, and write nothing
    #[arg(long)]
    check: bool,
}

/// Derives all the tables before it writes any.
pub fn run(Arguments { folder, check }: &Arguments) -> Result<()> {
    let [us, us_assets, us_monthly] = histories::derive(folder)?;
    let tables = [
        ("us.csv", us),
        ("us-assets.csv", us_assets),
        ("us-monthly.csv", us_monthly),
        ("ssa-2020.csv", life_tables::by_calendar_year(folder)?),
        ("ssa-cohort.csv", life_tables::by_year_of_birth(folder)?),
        ("uk.csv", life_tables::uk(folder)?),
    ];
    for (name, csv) in tables {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../data/tables").join(name);
        if *check {
            ensure!(files::read(&path)? == csv, "data/tables/{name} differs from its sources");
        } else {
            outlast_ingest::write_atomically(&path, csv.as_bytes())?;
            eprintln!("wrote data/tables/{name}");
        }
    }
    Ok(())
}
