//! Limits on what requests may cost, and the end of work that nobody waits for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use outlast::words::thousands;
use outlast::{Prepared, Runner};
use tokio::sync::Semaphore;

use super::refusal::Refusal;
use crate::interrupt;

const MOST_STRATEGIES: usize = 250;
/// Of paths times strategies.
const MOST_RETIREMENTS: u64 = 50_000_000;
const PATIENCE: Duration = Duration::from_secs(30);
/// Each job uses every core. A second one keeps a long job from holding up a short one.
const JOBS: usize = 2;
const MOST_WAITING: usize = 100;

pub fn check_size(prepared: &Prepared) -> Result<(), Refusal> {
    let (strategies, paths) = (prepared.labels().len(), prepared.study().paths());
    if strategies > MOST_STRATEGIES {
        let message = format!(
            "this makes {strategies} strategies, and the explorer compares at most {MOST_STRATEGIES}; \
             use fewer mixes, or `outlast run`"
        );
        return Err(Refusal::invalid(message).at("allocation.stocks"));
    }
    let most = MOST_RETIREMENTS / strategies as u64;
    if paths > most {
        let [paths, most] = [paths, most].map(thousands);
        let message = format!(
            "{paths} paths are too many for the explorer; use at most {most} with these strategies, \
             or `outlast run`"
        );
        return Err(Refusal::invalid(message).at("simulation.paths"));
    }
    Ok(())
}

/// Runs jobs in the order in which they come, away from the thread that talks to clients.
pub struct Queue {
    places: Semaphore,
    turns: Arc<Semaphore>,
}

impl Queue {
    pub fn new() -> Self {
        Self { places: Semaphore::new(MOST_WAITING), turns: Arc::new(Semaphore::new(JOBS)) }
    }

    /// The server drops this future when its client leaves. The job then never starts, or its
    /// runner stops at the next block.
    pub async fn run<T: Send + 'static>(
        &self,
        runner: Runner,
        job: impl FnOnce(&Runner) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let busy =
            || Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "the explorer is busy; try again");
        let _place = self.places.try_acquire().map_err(|_| busy())?;
        let turn = self.turns.clone().acquire_owned().await.map_err(|_| busy())?;
        let client = Client::default();
        let (has_left, deadline) = (client.has_left.clone(), Instant::now() + PATIENCE);
        let runner = runner.stop_when(move || {
            has_left.load(Ordering::Relaxed)
                || Instant::now() > deadline
                || interrupt::is_requested()
        });
        let done = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            job(&runner)
        });
        done.await.map_err(|error| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error))?
    }
}

#[derive(Default)]
struct Client {
    has_left: Arc<AtomicBool>,
}

impl Drop for Client {
    fn drop(&mut self) {
        self.has_left.store(true, Ordering::Relaxed);
    }
}
