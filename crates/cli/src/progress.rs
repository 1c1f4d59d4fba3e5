//! A progress bar for long runs, on a terminal only.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use outlast::engine::Progress;

/// A run that is over sooner shows no bar.
const DELAY: Duration = Duration::from_millis(300);

/// Clears its line when dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        // indicatif hides this target unless standard error is a terminal.
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {eta} left");
        Self(bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    /// What a runner calls to move the bar.
    pub fn mover(&self) -> impl Fn(Progress) + Send + Sync + use<> {
        let (bar, start, is_hidden) = (self.0.clone(), Instant::now(), self.0.is_hidden());
        move |progress| {
            if !is_hidden && start.elapsed() > DELAY {
                bar.update(|state| {
                    state.set_len(progress.total);
                    state.set_pos(progress.done);
                });
            }
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
