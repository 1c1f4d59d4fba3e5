//! Keeps other web sites out. A browser lets any page send requests to this machine, and a hostile
//! name can be made to resolve to it.

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use outlast_explorer::{Fault, Refusal};

use super::refusal::Refused;

/// The page may load from, and talk to, this server alone. Charts bring their own style.
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:; \
    style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub async fn admit(State(port): State<u16>, request: Request, next: Next) -> Response {
    let mut response = if is_local(request.headers(), port) {
        next.run(request).await
    } else {
        let message =
            format!("the explorer answers only its own page, at http://127.0.0.1:{port}/");
        Refused(Refusal::new(Fault::Forbidden, message)).into_response()
    };
    for (name, value) in [
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("cross-origin-resource-policy", "same-origin"),
        ("cache-control", "no-store"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn is_local(headers: &HeaderMap, port: u16) -> bool {
    let values = |name| headers.get_all(name).iter().map(|value| value.to_str().unwrap_or(""));
    let [host] = Vec::from_iter(values(header::HOST))[..] else { return false };
    let (name, host_port) = host.split_once(':').unwrap_or((host, "80"));
    (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
        && host_port == port.to_string()
        && values(header::ORIGIN).all(|origin| origin.strip_prefix("http://") == Some(host))
}
