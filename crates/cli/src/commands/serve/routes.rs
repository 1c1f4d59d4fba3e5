//! Every address that the server answers. None leads to the disk.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::{MethodRouter, get, post};
use axum::{Router, middleware};
use outlast::{DataFile, Plan, Runner};
use outlast_ingest::MAX_FILE_BYTES;
use outlast_report::Report;
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use super::answers::{self, Question};
use super::files::Files;
use super::guard;
use super::refusal::Refusal;
use super::work::Queue;

const MOST_QUESTION_BYTES: usize = 1 << 20;
const MOST_NAME_BYTES: usize = 255;
/// How long a client may take to send its request's body.
const PATIENCE: Duration = Duration::from_secs(20);

const SCRIPT: &str = "text/javascript; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";
const JSON: &str = "application/json";
const ASSETS: [(&str, &str, &str); 6] = [
    ("/", "text/html; charset=utf-8", include_str!("assets/index.html")),
    ("/report.css", STYLE, Report::STYLE),
    ("/explorer.css", STYLE, include_str!("assets/explorer.css")),
    ("/explorer.js", SCRIPT, include_str!("assets/explorer.js")),
    ("/controls.js", SCRIPT, include_str!("assets/controls.js")),
    ("/fields.js", SCRIPT, include_str!("assets/fields.js")),
];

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
    let assets = ASSETS.into_iter().fold(Router::new(), |router, (path, kind, text)| {
        router.route(path, get(([(header::CONTENT_TYPE, kind)], text)))
    });
    let explorer =
        Explorer { runner, files: files.into(), queue: Queue::new(), upload: Semaphore::new(1) };
    assets
        .route("/api/start", get(([(header::CONTENT_TYPE, JSON)], start)))
        .route("/api/run", answered_by(answers::run))
        .route("/api/ledger", answered_by(answers::ledger))
        .route("/api/safe-spending", answered_by(answers::safe_spending))
        .route("/api/report", answered_by(answers::report))
        .route("/api/plan", answered_by(answers::plan))
        .route("/api/files/{name}", post(take_file))
        .layer(middleware::from_fn_with_state(port, guard::admit))
        .with_state(Arc::new(explorer))
}

fn answered_by(
    answer: fn(&Runner, &Question) -> Result<Value, Refusal>,
) -> MethodRouter<Arc<Explorer>> {
    post(move |State(explorer): State<Arc<Explorer>>, body: Body| async move {
        let bytes = read(body, MOST_QUESTION_BYTES).await?;
        let runner = explorer.files().given_to(explorer.runner.clone());
        let job = move |runner: &Runner| {
            let question = serde_json::from_slice(&bytes)
                .map_err(|error| Refusal::new(StatusCode::BAD_REQUEST, error))?;
            Ok(answer(runner, &question)?.to_string())
        };
        let text = explorer.queue.run(runner, job).await?;
        Ok::<_, Refusal>(([(header::CONTENT_TYPE, JSON)], text))
    })
}

/// Keeps a dropped file in memory. Its name is only what plans call it.
async fn take_file(
    State(explorer): State<Arc<Explorer>>,
    Path(name): Path<String>,
    body: Body,
) -> Result<impl IntoResponse, Refusal> {
    if name.len() > MOST_NAME_BYTES {
        return Err(Refusal::invalid("the file's name is too long; rename it"));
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
    let late = |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "the request did not arrive in time");
    bytes.map_err(late)?.map_err(|_| {
        let message = format!("this is larger than the {} MB that the explorer takes", most >> 20);
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    })
}
