//! Ending a search early.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use graph_core::Progress;

/// The observer and the time limit of one run.
#[derive(Debug)]
pub(crate) struct Stop {
    progress: Progress,
    used: AtomicBool,
}

impl Stop {
    pub(crate) fn new(progress: &Progress, time_limit: Option<Duration>) -> Self {
        Self { progress: progress.within(time_limit), used: AtomicBool::new(false) }
    }

    /// Tells the observer of a step. Its answer shows in [`is_due`](Self::is_due).
    pub(crate) fn report(&self, stage: &'static str, done: u64, total: Option<u64>) {
        let _ = self.progress.report(stage, done, total);
    }

    /// Whether to leave out the work that is about to be done.
    pub(crate) fn is_due(&self) -> bool {
        let due = self.progress.is_cancelled();
        if due {
            self.used.store(true, Ordering::Relaxed);
        }
        due
    }

    /// Whether any work was left out.
    pub(crate) fn was_used(&self) -> bool {
        self.used.load(Ordering::Relaxed)
    }
}
