//! `outlast init`.

use std::path::PathBuf;

use clap::Args;

use crate::failure::Failure;
use crate::output;

const TEMPLATE: &str = include_str!("init.toml");

#[derive(Args, Debug)]
pub struct Arguments {
    /// Where to write it, or - to print it. A file that exists is never overwritten
    #[arg(default_value = "plan.toml")]
    file: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        let name = self.file.display();
        if self.file.as_os_str() == "-" {
            return output::print(TEMPLATE);
        }
        if self.file.symlink_metadata().is_ok() {
            return Err(Failure::input(format!(
                "{name} already exists; name another file, as in `outlast init new.toml`"
            )));
        }
        outlast_ingest::write_atomically(&self.file, TEMPLATE.as_bytes())?;
        output::print(&format!("Wrote {name}. Edit it, then pass it to `outlast run`.\n"))
    }
}
