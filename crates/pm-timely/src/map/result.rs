//! What distributed MAP inference found.

use pm::map::Status;

use crate::Usage;

/// The best assignment from [`Inference::run`](crate::Inference::run), with
/// [`value`](Self::value) ≤ optimum ≤ [`upper_bound`](Self::upper_bound), up to rounding.
#[derive(Debug, Clone)]
pub struct Solution {
    pub(super) labels: Vec<u32>,
    pub(super) values: Vec<f64>,
    pub(super) bound: f64,
    pub(super) edges: usize,
    pub(super) parts: usize,
    pub(super) cut_edges: usize,
    pub(super) interrupted: bool,
    pub(super) usage: Usage,
}

impl Solution {
    /// The label of each variable, or `None` if all that were tried break a hard constraint.
    pub fn labels(&self) -> Option<&[u32]> {
        self.value().is_finite().then_some(&self.labels)
    }

    /// The sum of the log-potentials at the labels, or −∞ if there are none.
    pub fn value(&self) -> f64 {
        self.values.last().copied().unwrap_or(f64::NEG_INFINITY)
    }

    /// The sum of the parts' bounds and of the cut edges' largest values. −∞ proves infeasibility.
    pub fn upper_bound(&self) -> f64 {
        self.bound.max(self.value())
    }

    /// Whether there is an assignment, and whether it is proved optimal.
    pub fn status(&self) -> Status {
        Status::of(self.value(), self.upper_bound())
    }

    /// The value after the merge, and after each round of repair.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of variables in the model.
    pub fn variable_count(&self) -> usize {
        self.labels.len()
    }

    /// The number of pairs of variables that share a term.
    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// The number of parts that were solved apart.
    pub fn part_count(&self) -> usize {
        self.parts
    }

    /// The number of edges between those parts.
    pub fn cut_edge_count(&self) -> usize {
        self.cut_edges
    }

    /// Whether a process was cancelled, so that this is the best found until then.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }

    /// What the run cost.
    pub fn usage(&self) -> Usage {
        self.usage
    }
}
