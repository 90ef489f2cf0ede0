//! What both methods are given, and how they report and are cancelled.

use std::sync::atomic::{AtomicU64, Ordering};

use graph_core::{Partition, Progress};

use super::linked::LinkedGraph;
use crate::Model;

/// The options of an [`Ensemble`](crate::Ensemble), for the linked vertices of one graph.
#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub(super) linked: &'a LinkedGraph<'a>,
    pub(super) model: Option<Model>,
    pub(super) replicates: usize,
    pub(super) iterations: usize,
    pub(super) seed: u64,
    pub(super) warm_start: Option<&'a Partition>,
    pub(super) watch: &'a Watch<'a>,
}

pub(super) struct Watch<'a> {
    progress: &'a Progress,
    done: AtomicU64,
    total: Option<u64>,
    /// Whether a replicate is so short that it is finished, and so measured, even when cancelled.
    is_small: bool,
}

impl<'a> Watch<'a> {
    pub(super) fn new(progress: &'a Progress, total: Option<u64>, is_small: bool) -> Self {
        Self { progress, done: AtomicU64::new(0), total, is_small }
    }

    /// Whether to begin no further replicate.
    pub(super) fn is_cancelled(&self) -> bool {
        self.progress.is_cancelled()
    }

    /// Whether to abandon a replicate: a [`Stop`](crate::cost::Stop).
    pub(super) fn stop(&self) -> bool {
        !self.is_small && self.report(self.done.load(Ordering::Relaxed))
    }

    pub(super) fn count_replicate(&self) {
        self.report(self.done.fetch_add(1, Ordering::Relaxed) + 1);
    }

    fn report(&self, done: u64) -> bool {
        self.is_cancelled() || self.progress.report("replicates", done, self.total).is_break()
    }
}
