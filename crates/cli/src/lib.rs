//! The `outlast` command, as a function that another program's entry point can call.
//!
//! # What is stable
//!
//! [`main`], the command's subcommands, flags, exit codes, JSON keys and CSV columns, and the
//! explorer's routes. The wording and layout of tables, messages, help and web pages may change in
//! any release, so a program should ask for `--format json` or `--format csv`.

mod commands;
mod failure;
mod goal_arguments;
mod interrupt;
mod messages;
mod output;
mod plan_arguments;
mod progress;
mod report_arguments;

use std::ffi::OsString;

use clap::Parser;

/// Runs the command line, whose first argument is the program's name, and gives its exit code: 0 on
/// success, 2 for bad input, 130 after Ctrl-C and 1 if a solver's goal cannot be met or the output
/// could not be written.
///
/// ```
/// assert_eq!(outlast_cli::main(["outlast", "run", "--rate", "4"]), 2);
/// ```
pub fn main(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> u8 {
    match commands::Cli::try_parse_from(arguments) {
        Ok(cli) => {
            interrupt::listen();
            cli.run().map_or_else(failure::Failure::report, |()| 0)
        }
        Err(usage) => {
            // There is nobody to tell if the message itself cannot be printed.
            let _ = usage.print();
            usage.exit_code() as u8
        }
    }
}
