//! The limits of a coloring.

use super::Split;

/// When to stop, and how to get there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Goal {
    pub(super) q: f64,
    pub(super) colors: usize,
    pub(super) split: Split,
    pub(super) size_weighting: bool,
}
