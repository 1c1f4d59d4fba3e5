//! Why a request gets no answer, in a form that the page can show beside the field at fault.

use std::fmt::Display;

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use crate::failure::Failure;

#[derive(Debug)]
pub struct Refusal {
    status: StatusCode,
    key: Option<String>,
    message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Display) -> Self {
        Self { status, key: None, message: message.to_string() }
    }

    pub fn invalid(message: impl Display) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, message)
    }

    /// Blames a key of the plan.
    pub fn at(self, key: &str) -> Self {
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

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::input(refusal.message)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let body = json!({ "key": self.key, "message": self.message }).to_string();
        (self.status, [(header::CONTENT_TYPE, "application/json")], body).into_response()
    }
}
