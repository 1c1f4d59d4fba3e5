//! Refusals as responses.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use outlast_explorer::Refusal;
use serde_json::json;

use crate::failure::Failure;

pub struct Refused(pub Refusal);

impl From<Refusal> for Refused {
    fn from(refusal: Refusal) -> Self {
        Self(refusal)
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::input(refusal.message)
    }
}

impl IntoResponse for Refused {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.0.fault as u16).unwrap_or(StatusCode::BAD_REQUEST);
        (status, [(header::CONTENT_TYPE, "application/json")], json!(self.0).to_string())
            .into_response()
    }
}
