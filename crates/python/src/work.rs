//! Work that leaves the interpreter free, and stops at Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use outlast::Runner;
use pyo3::prelude::*;

use crate::failure::Failure;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Does `work` on a thread of its own, since Python shows signals only to the calling one.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    runner: &Runner,
    work: impl FnOnce(&Runner) -> Result<T, Failure> + Send,
) -> PyResult<T> {
    let stop = Arc::new(AtomicBool::new(false));
    let stopped = stop.clone();
    let runner = runner.clone().stop_when(move || stopped.load(Ordering::Relaxed));
    py.detach(|| {
        std::thread::scope(|scope| {
            let (working, ended) = channel::<()>();
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            let thread = thread.spawn_scoped(scope, move || {
                let _dropped_at_the_end = working;
                work(&runner)
            })?;
            while ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                Python::attach(|py| py.check_signals())
                    .inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
            }
            Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?)
        })
    })
}
