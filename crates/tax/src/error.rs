use std::fmt::Display;

/// A value that is out of range.
///
/// ```
/// let error = outlast_tax::Claim::new(30_000.0, 1966, 61).unwrap_err();
/// assert_eq!(error.to_string(), "claim_age is 61; it must be from 62 to 70");
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{parameter} is {value}; it must be {allowed}")]
pub struct Error {
    parameter: &'static str,
    value: String,
    allowed: String,
}

impl Error {
    pub(crate) fn new(parameter: &'static str, value: impl Display, allowed: impl Display) -> Self {
        Self { parameter, value: value.to_string(), allowed: allowed.to_string() }
    }

    /// The name of what is at fault.
    pub fn parameter(&self) -> &'static str {
        self.parameter
    }

    pub(crate) fn within(
        parameter: &'static str,
        value: f64,
        least: f64,
        most: f64,
    ) -> Result<(), Self> {
        match (least..=most).contains(&value) {
            true => Ok(()),
            false => Err(Self::new(parameter, value, format!("from {least} to {most}"))),
        }
    }

    pub(crate) fn amount(parameter: &'static str, value: f64) -> Result<(), Self> {
        Self::within(parameter, value, 0.0, 1e15)
    }
}
