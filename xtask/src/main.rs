//! The project's own tasks: `cargo xtask TASK`.

mod bench;
mod data;
mod exhibits;
mod install_check;
mod reference;
mod site;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Time the release build beside its peers, and against its own targets
    Bench,
    /// Rebuild the bundled tables from their sources
    Data(data::Arguments),
    /// Compute the papers' exhibits, and compare them with the printed figures
    Exhibits(exhibits::Arguments),
    /// Install Outlast in each of four ways, outside the checkout, and run a plan with it
    InstallCheck(install_check::Arguments),
    /// Write docs/plan.md from the schema
    Reference,
    /// Write the explorer as one HTML file, at target/site/index.html
    Site,
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench => bench::run().map(|()| ExitCode::SUCCESS),
        Task::Data(arguments) => data::run(&arguments).map(|()| ExitCode::SUCCESS),
        Task::Reference => reference::run().map(|()| ExitCode::SUCCESS),
        Task::Site => site::run().map(|()| ExitCode::SUCCESS),
        Task::Exhibits(arguments) => exhibits::run(&arguments),
        Task::InstallCheck(arguments) => install_check::run(&arguments).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
