//! The progress bar, and Ctrl-C.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use graph_core::{Progress, Step};
use indicatif::{ProgressBar, ProgressStyle};

/// Shows what the command is doing, on a terminal only.
pub(crate) struct Monitor {
    bar: Option<ProgressBar>,
    progress: Progress,
    /// Whether Ctrl-C asks for the best result so far, rather than ending the process.
    has_work_to_keep: Arc<AtomicBool>,
}

impl Monitor {
    pub(crate) fn new(quiet: bool) -> Self {
        let bar = (!quiet && std::io::stderr().is_terminal()).then(ProgressBar::new_spinner);
        let progress = bar.clone().map_or_else(Progress::default, |bar| {
            if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}") {
                bar.set_style(style);
            }
            bar.enable_steady_tick(Duration::from_millis(120));
            Progress::new(move |step| {
                bar.set_message(describe(step));
                ControlFlow::Continue(())
            })
        });
        let has_work_to_keep = Arc::<AtomicBool>::default();
        let (keep, work, shown) = (Arc::clone(&has_work_to_keep), progress.clone(), bar.clone());
        crate::signals::watch(move || {
            let keeps = keep.load(Ordering::Relaxed) && !work.is_cancelled();
            match keeps {
                true => work.cancel(),
                false => shown.iter().for_each(ProgressBar::finish_and_clear),
            }
            keeps
        });
        Self { bar, progress, has_work_to_keep }
    }

    pub(crate) fn show(&self, stage: &'static str) {
        self.bar.iter().for_each(|bar| bar.set_message(stage));
    }

    /// During `work` the first Ctrl-C cancels its handle, and only a second ends the process.
    pub(crate) fn interruptible<T>(&self, work: impl FnOnce(Progress) -> T) -> T {
        self.has_work_to_keep.store(true, Ordering::Relaxed);
        let value = work(self.progress.clone());
        self.has_work_to_keep.store(false, Ordering::Relaxed);
        value
    }

    /// Runs `print` with the bar out of the way.
    pub(crate) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

fn describe(&Step { stage, done, total, .. }: &Step) -> String {
    const WIDTH: usize = 24;
    match total {
        Some(total) if total > 0 => {
            let filled = (WIDTH as f64 * done.min(total) as f64 / total as f64) as usize;
            format!("{stage} [{:<WIDTH$}] {done}/{total}", "#".repeat(filled))
        }
        _ if done > 0 => format!("{stage}: {done}"),
        _ => stage.into(),
    }
}
