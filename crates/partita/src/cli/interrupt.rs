//! Whether Ctrl-C waits for a result or ends the process.
//!
//! An optimiser notices a cancellation soon, but the passes that prepare its input and score its
//! result take seconds on a large one. They are waited for only if there is much work to lose.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use graph_core::Progress;

/// How long a cancelled optimiser is given in any case.
const GRACE: Duration = Duration::from_millis(700);
/// Less work than this is not worth a longer wait.
const BRIEF: Duration = Duration::from_secs(10);

pub(super) struct Interrupt {
    work: Progress,
    /// When the optimiser began, while one runs.
    since: Mutex<Option<Instant>>,
    always_waits: AtomicBool,
}

impl Interrupt {
    pub(super) fn new(work: Progress) -> Self {
        Self { work, since: Mutex::default(), always_waits: AtomicBool::new(false) }
    }

    /// From now on, even brief work is waited for.
    pub(super) fn always_wait(&self) {
        self.always_waits.store(true, Ordering::Relaxed);
    }

    pub(super) fn set_optimising(&self, is_optimising: bool) {
        *self.since() = is_optimising.then(Instant::now);
    }

    /// Cancels the optimiser, and says whether the process goes on to write its result.
    pub(super) fn take(&self) -> bool {
        self.take_after(|| std::thread::sleep(GRACE))
    }

    fn take_after(&self, wait: impl FnOnce()) -> bool {
        if self.since().is_none() || self.work.is_cancelled() {
            return false;
        }
        self.work.cancel();
        wait();
        self.always_waits.load(Ordering::Relaxed)
            || self.since().is_none_or(|since| since.elapsed() >= BRIEF)
    }

    fn since(&self) -> MutexGuard<'_, Option<Instant>> {
        self.since.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_prompt_result_or_long_work_is_waited_for_and_only_once() {
        let now = Instant::now();
        for (since, stops_in_time, goes_on) in [
            (None, true, false),
            (Some(now), true, true),
            (Some(now), false, false),
            (Some(now - BRIEF), false, true),
        ] {
            let interrupt = Interrupt {
                work: Progress::default(),
                since: Mutex::new(since),
                always_waits: false.into(),
            };
            let wait = || {
                assert!(interrupt.work.is_cancelled());
                if stops_in_time {
                    interrupt.set_optimising(false);
                }
            };
            assert_eq!(interrupt.take_after(wait), goes_on, "{since:?} {stops_in_time}");
            assert!(!interrupt.take());
        }
    }
}
