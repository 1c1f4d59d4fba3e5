use crate::MAX_AMOUNT;

/// A parameter that is out of range.
///
/// ```
/// use outlast_spending::{Percent, SpendingRule};
///
/// let error = Percent::new(4.0).check().unwrap_err();
/// assert_eq!(error.parameter(), "rate");
/// assert_eq!(error.to_string(), "rate is 400%; it must be from 0% to 100%");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{parameter} is {value}; it must be {allowed}")]
pub struct Error {
    parameter: &'static str,
    value: String,
    allowed: String,
}

impl Error {
    /// Says that `parameter` is `value`, and what it must be instead.
    pub fn new(parameter: &'static str, value: impl ToString, allowed: impl ToString) -> Self {
        Self { parameter, value: value.to_string(), allowed: allowed.to_string() }
    }

    /// The parameter's name.
    pub fn parameter(&self) -> &'static str {
        self.parameter
    }

    /// Passes a fraction from `least` to `most`. The error gives them as percentages.
    pub fn check_ratio(
        parameter: &'static str,
        value: f64,
        least: f64,
        most: f64,
    ) -> Result<(), Self> {
        let percent = |fraction: f64| format!("{}%", (fraction * 100.0) as f32);
        let error = || {
            Self::new(
                parameter,
                percent(value),
                format!("from {} to {}", percent(least), percent(most)),
            )
        };
        (least..=most).contains(&value).then_some(()).ok_or_else(error)
    }

    /// Passes a number from `least` to `most`.
    pub fn check_number(
        parameter: &'static str,
        value: f64,
        least: f64,
        most: f64,
    ) -> Result<(), Self> {
        let shown = if value.abs() > 1e18 { format!("{value:e}") } else { value.to_string() };
        let error = || Self::new(parameter, shown, format!("from {least} to {most}"));
        (least..=most).contains(&value).then_some(()).ok_or_else(error)
    }

    /// Passes zero, or an amount of money from a millionth to [`MAX_AMOUNT`].
    pub fn check_amount(parameter: &'static str, value: f64) -> Result<(), Self> {
        if value > 0.0 && value < 1e-6 {
            return Err(Self::new(parameter, format!("{value:e}"), "zero, or at least 0.000001"));
        }
        Self::check_number(parameter, value, 0.0, MAX_AMOUNT)
    }
}
