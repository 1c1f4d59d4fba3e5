//! Ctrl-C. Work stops at its next block and unwinds, which removes any half-written file.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// What shells expect of a command that was interrupted.
pub const EXIT_CODE: u8 = 130;

/// How long work that cannot be asked to stop, such as a read from a pipe, may delay the end.
const PATIENCE: Duration = Duration::from_secs(3);

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn listen() {
    // If a handler cannot be set, the system's own still ends the process.
    let _ = ctrlc::set_handler(|| {
        REQUESTED.store(true, Ordering::Relaxed);
        std::thread::sleep(PATIENCE);
        std::process::exit(EXIT_CODE.into());
    });
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
