//! Why a question gets no answer, in a form that the page can show beside the field at fault.

use std::fmt::Display;

use serde::Serialize;

/// The kind of a refusal. Each has the number of its status in HTTP.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "HTTP says what each means")]
pub enum Fault {
    Malformed = 400,
    Forbidden = 403,
    Unknown = 404,
    Late = 408,
    TooLarge = 413,
    Invalid = 422,
    Broken = 500,
    Busy = 503,
}

/// What is wrong, and with which key of the plan.
#[derive(Debug, Serialize)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Refusal {
    #[serde(skip)]
    pub fault: Fault,
    pub key: Option<String>,
    pub message: String,
}

impl Refusal {
    /// One that blames no key.
    pub fn new(fault: Fault, message: impl Display) -> Self {
        Self { fault, key: None, message: message.to_string() }
    }

    /// For a question that is well formed, but has no answer.
    pub fn invalid(message: impl Display) -> Self {
        Self::new(Fault::Invalid, message)
    }

    pub(crate) fn at(self, key: &str) -> Self {
        Self { key: Some(key.into()), ..self }
    }
}

impl From<outlast::Error> for Refusal {
    fn from(error: outlast::Error) -> Self {
        if error.is_stopped() {
            let message =
                "this takes too long for the explorer; use fewer paths, or the command line";
            return Self::invalid(message).at("simulation.paths");
        }
        Self { key: error.key().map(String::from), ..Self::invalid(error.message()) }
    }
}

impl From<outlast::engine::Error> for Refusal {
    fn from(error: outlast::engine::Error) -> Self {
        outlast::Error::from(error).into()
    }
}

impl From<outlast::solvers::Error> for Refusal {
    fn from(error: outlast::solvers::Error) -> Self {
        outlast::Error::from(error).into()
    }
}
