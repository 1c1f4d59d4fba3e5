//! The queue of requests, and the end of work that nobody waits for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use outlast::Runner;
use outlast_explorer::{Fault, Refusal};
use tokio::sync::Semaphore;

use crate::interrupt;

const PATIENCE: Duration = Duration::from_secs(30);
/// Each job uses every core. A second one keeps a long job from holding up a short one.
const JOBS: usize = 2;
const MOST_WAITING: usize = 100;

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
        let busy = || Refusal::new(Fault::Busy, "the explorer is busy; try again");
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
        done.await.map_err(|error| Refusal::new(Fault::Broken, error))?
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
