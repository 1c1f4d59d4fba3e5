//! How a command ends when it does not succeed.

use std::fmt::Display;

use crate::{interrupt, messages};

#[derive(Debug)]
pub enum Failure {
    /// Bad input, with the message that says why.
    Input(String),
    /// Standard output could not be written.
    Output(std::io::Error),
    /// No answer meets the goal. The nearest has been printed.
    Unmet(String),
    Interrupted,
}

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    /// Tells the user, unless they ended the command themselves, and gives the exit code.
    pub fn report(self) -> u8 {
        let (message, code) = match self {
            Self::Interrupted => return interrupt::EXIT_CODE,
            _ if interrupt::is_requested() => return interrupt::EXIT_CODE,
            Self::Output(error) if error.kind() == std::io::ErrorKind::BrokenPipe => return 0,
            Self::Output(error) => (format!("cannot write the output: {error}"), 1),
            Self::Input(message) => (message, 2),
            Self::Unmet(message) => (message, 1),
        };
        messages::tell("error", &message);
        code
    }
}

impl From<outlast::Error> for Failure {
    fn from(error: outlast::Error) -> Self {
        if error.is_stopped() { Self::Interrupted } else { Self::input(error) }
    }
}

impl From<outlast::engine::Error> for Failure {
    fn from(error: outlast::engine::Error) -> Self {
        outlast::Error::from(error).into()
    }
}

impl From<outlast_ingest::Error> for Failure {
    fn from(error: outlast_ingest::Error) -> Self {
        Self::input(error)
    }
}

impl From<outlast_batch::Error> for Failure {
    fn from(error: outlast_batch::Error) -> Self {
        match error {
            outlast_batch::Error::Plan(error) => error.into(),
            other => Self::input(other),
        }
    }
}
