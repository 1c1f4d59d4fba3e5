//! `outlast data`.

mod list;
mod show;

use clap::Subcommand;
use outlast_ingest::DOWNLOADS;

use self::show::Show;
use crate::failure::Failure;
use crate::messages;
use crate::output::{self, Format};

#[derive(Debug, Subcommand)]
pub enum Arguments {
    /// List the tables that a plan can name
    List {
        /// How to print the list
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Say how a history or a life table is read, and sum it up
    Show(Box<Show>),
    /// Download a table that cannot be bundled, so that a plan can name it
    Fetch {
        /// The table
        #[arg(value_parser = DOWNLOADS.iter().map(|download| download.name()).collect::<Vec<_>>())]
        name: String,
    },
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            Self::List { format } => format.print(&list::List::new()),
            Self::Show(show) => show.run(),
            Self::Fetch { name } => fetch(&name),
        }
    }
}

fn fetch(name: &str) -> Result<(), Failure> {
    for download in DOWNLOADS.iter().filter(|download| download.name() == name) {
        output::print(&format!("{}\n{}\n", download.credit(), download.licence()))?;
        messages::tell("fetching", &download.address());
        let path = download.fetch()?;
        output::print(&format!(
            "Saved as {}. A plan can now say data = \"{name}\", with a country.\n",
            path.display()
        ))?;
    }
    Ok(())
}
