//! The arguments with which a command also writes a report, or its charts.

use std::path::{Path, PathBuf};

use clap::Args;
use outlast_ingest::write_atomically;
use outlast_report::Report;

use crate::failure::Failure;
use crate::output::spare_inputs;

/// The paths that a report's fans and odds are drawn from.
pub const FOLLOWED_PATHS: u64 = 16_384;

#[derive(Args, Debug)]
pub struct ReportArguments {
    /// Also write a report with charts, as one web page that needs no network
    #[arg(long, value_name = "FILE.html", value_parser = web_page)]
    report: Option<PathBuf>,
    /// Also write each of the report's charts to this folder, as SVG
    #[arg(long, value_name = "FOLDER")]
    charts: Option<PathBuf>,
}

impl ReportArguments {
    pub fn is_wanted(&self) -> bool {
        self.report.is_some() || self.charts.is_some()
    }

    /// Writes what was asked for, or nothing if that would overwrite one of the `inputs`.
    pub fn write(&self, report: &Report, inputs: &[PathBuf]) -> Result<(), Failure> {
        let mut files = Vec::from_iter(self.report.clone().map(|path| (path, report.to_html())));
        if let Some(folder) = &self.charts {
            std::fs::create_dir_all(folder).map_err(|error| {
                Failure::input(format!("cannot make the folder {}: {error}", folder.display()))
            })?;
            files.extend(
                report.charts().map(|(name, svg)| (folder.join(format!("{name}.svg")), svg)),
            );
        }
        files.iter().try_for_each(|(path, _)| spare_inputs(path, inputs))?;
        Ok(files.iter().try_for_each(|(path, text)| write_atomically(path, text.as_bytes()))?)
    }
}

/// Catches `--report plan.toml`, where the flag's own file was left out, before any work is done.
fn web_page(name: &str) -> Result<PathBuf, String> {
    let path = Path::new(name);
    let ending = path.extension().map(|ending| ending.to_ascii_lowercase());
    match path.parent().filter(|folder| *folder != "" && !folder.is_dir()) {
        _ if !ending.is_some_and(|ending| ending == "html" || ending == "htm") => {
            Err("a report is a web page; end its name in .html".into())
        }
        Some(folder) => Err(format!("there is no folder {}", folder.display())),
        None => Ok(path.into()),
    }
}
