//! Warnings and errors, on standard error.

use std::io::{IsTerminal, Write};

use outlast_report::Page;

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

pub fn takes_styles(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal()
        && !is_refused
        && std::env::var_os("TERM").is_some_and(|terminal| terminal != "dumb")
}
