//! Every address that the server answers. None leads to the disk.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::{Path, State};
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::{Router, middleware};
use outlast::{DataFile, Plan, Runner};
use outlast_explorer::{Fault, MOST_QUESTION_BYTES, Refusal};
use outlast_ingest::MAX_FILE_BYTES;
use serde_json::json;
use tokio::sync::Semaphore;

use super::files::Files;
use super::guard;
use super::refusal::Refused;
use super::work::Queue;

const MOST_NAME_BYTES: usize = 255;
/// How long a client may take to send its request's body.
const PATIENCE: Duration = Duration::from_secs(20);

const JSON: &str = "application/json";

struct Explorer {
    runner: Runner,
    files: Mutex<Files>,
    queue: Queue,
    /// Files arrive one at a time, which bounds the memory that they take.
    upload: Semaphore,
}

pub fn router(port: u16, plan: &Plan, runner: Runner, files: Files) -> Router {
    let histories = Vec::from_iter(outlast::data::HISTORIES.iter().map(|table| table.name()));
    let start = json!({ "plan": plan, "histories": histories }).to_string();
    let assets =
        outlast_explorer::assets().into_iter().fold(Router::new(), |router, (path, kind, text)| {
            router.route(path, get(([(header::CONTENT_TYPE, kind)], text)))
        });
    let explorer =
        Explorer { runner, files: files.into(), queue: Queue::new(), upload: Semaphore::new(1) };
    assets
        .route("/api/start", get(([(header::CONTENT_TYPE, JSON)], start)))
        .route("/api/{route}", post(|state, Path(route), body| answer(state, route, body)))
        .route(
            "/api/page/{route}",
            post(|state, Path(route): Path<String>, body| {
                answer(state, format!("page/{route}"), body)
            }),
        )
        .route("/api/files/{name}", post(take_file))
        .layer(middleware::from_fn_with_state(port, guard::admit))
        .with_state(Arc::new(explorer))
}

async fn answer(
    State(explorer): State<Arc<Explorer>>,
    route: String,
    body: Body,
) -> Result<impl IntoResponse, Refused> {
    let bytes = read(body, MOST_QUESTION_BYTES).await?;
    let runner = explorer.files().given_to(explorer.runner.clone());
    let job =
        move |runner: &Runner| Ok(outlast_explorer::answer(runner, &route, &bytes)?.to_string());
    Ok(([(header::CONTENT_TYPE, JSON)], explorer.queue.run(runner, job).await?))
}

/// Keeps a dropped file in memory. Its name is only what plans call it.
async fn take_file(
    State(explorer): State<Arc<Explorer>>,
    Path(name): Path<String>,
    body: Body,
) -> Result<impl IntoResponse, Refused> {
    if name.len() > MOST_NAME_BYTES {
        return Err(Refusal::invalid("the file's name is too long; rename it").into());
    }
    let _turn = explorer.upload.acquire().await;
    let bytes = read(body, MAX_FILE_BYTES).await?;
    explorer.files().add(DataFile::new(name, bytes));
    Ok(([(header::CONTENT_TYPE, JSON)], "{}"))
}

impl Explorer {
    fn files(&self) -> std::sync::MutexGuard<'_, Files> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

async fn read(body: Body, most: usize) -> Result<Bytes, Refusal> {
    let bytes = tokio::time::timeout(PATIENCE, axum::body::to_bytes(body, most)).await;
    let late = |_| Refusal::new(Fault::Late, "the request did not arrive in time");
    bytes.map_err(late)?.map_err(|_| {
        let message = format!("this is larger than the {} MB that the explorer takes", most >> 20);
        Refusal::new(Fault::TooLarge, message)
    })
}
