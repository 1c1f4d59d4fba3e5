//! Errors on their way to becoming `outlast.OutlastError`.

use pyo3::prelude::*;

pub struct Failure {
    message: String,
    key: Option<String>,
    line: Option<usize>,
}

impl Failure {
    pub fn new(message: impl ToString) -> Self {
        Self { message: message.to_string(), key: None, line: None }
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let place = (&error as &dyn std::any::Any).downcast_ref::<outlast::Error>();
        Self {
            key: place.and_then(outlast::Error::key).map(String::from),
            line: place.and_then(outlast::Error::line),
            ..Self::new(&error)
        }
    }
}

impl From<Failure> for PyErr {
    fn from(Failure { message, key, line }: Failure) -> Self {
        Python::attach(|py| {
            let class = py.import("outlast._errors")?.getattr("OutlastError")?;
            class.call1((message, key, line)).map(PyErr::from_value)
        })
        .unwrap_or_else(|error| error)
    }
}
