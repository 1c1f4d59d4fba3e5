//! Results to standard output, messages to standard error, and the guard on files.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use outlast_report::{Page, Printable};
use serde::Serialize;

use crate::failure::Failure;
use crate::interrupt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Json,
    Csv,
    Markdown,
}

impl Format {
    pub fn print(self, result: &(impl Printable + Serialize)) -> Result<(), Failure> {
        if self == Self::Csv {
            // A misread file is the worst fault there is, so how it was read is said in every format.
            let readings = result.assumptions().iter().filter(|fact| fact.topic == "File");
            readings.for_each(|reading| tell("note", &reading.text));
        }
        print(&match self {
            Self::Table if takes_styles(&std::io::stdout()) => result.page().to_styled_text(),
            Self::Table => result.page().to_text(),
            Self::Json => json(result)?,
            Self::Csv => result.rows().to_csv(),
            Self::Markdown => result.page().to_markdown(),
        })
    }
}

pub fn json(value: &impl Serialize) -> Result<String, Failure> {
    serde_json::to_string_pretty(value)
        .map(|text| text + "\n")
        .map_err(|error| Failure::Output(error.into()))
}

pub fn print(text: &str) -> Result<(), Failure> {
    if interrupt::is_requested() {
        return Err(Failure::Interrupted);
    }
    let mut stdout = std::io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Failure::Output)
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell("warning", warning));
}

/// Writes `kind: message` to standard error. A message may quote a user's text, so it is stripped
/// of the control characters that a terminal would obey.
pub fn tell(kind: &str, message: &str) {
    let message =
        message.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}");
    let [bold, plain] =
        if takes_styles(&std::io::stderr()) { ["\x1b[1m", "\x1b[0m"] } else { ["", ""] };
    // A terminal would break long lines in the middle of a word; a log is better off with one line.
    let line = format!("{kind}: {message}");
    let text = match std::io::stderr().is_terminal() {
        true => line.lines().map(|line| Page::default().paragraph(line).to_text()).collect(),
        false => line + "\n",
    };
    let message = &text[kind.len() + 1..];
    // There is nobody to tell if standard error is closed.
    let _ = write!(std::io::stderr(), "{bold}{kind}:{plain}{message}");
}

fn takes_styles(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal()
        && !is_refused
        && std::env::var_os("TERM").is_some_and(|terminal| terminal != "dumb")
}

/// Refuses to write `path` if it is one of the `inputs`, by any name.
pub fn spare_inputs(path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    match path.canonicalize() {
        Ok(real)
            if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)) =>
        {
            Err(Failure::input(format!(
                "{} is an input of this plan, and would be overwritten; choose another name",
                path.display()
            )))
        }
        _ => Ok(()),
    }
}
