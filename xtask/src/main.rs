//! The project's own tasks: `cargo xtask TASK`.

mod data;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Rebuild the bundled tables from their sources
    Data(data::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Data(arguments) => data::run(&arguments),
    }
}
