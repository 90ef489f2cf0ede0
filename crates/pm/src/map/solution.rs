//! The result of a run.

use graph_core::Partition;

use super::model::score::closed;
use super::model::term::FORBIDDEN;

/// What a run has established.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Status {
    /// The bound meets the value, to one part in 10¹⁰, and within 10⁻³ but for the value's last digit.
    Optimal,
    /// There is an assignment, and a gap between its value and the bound.
    Feasible,
    /// Every assignment breaks a hard constraint.
    Infeasible,
    /// Every assignment that was tried breaks a hard constraint, but another may not.
    Unknown,
}

impl Status {
    /// What a value and a bound establish. Shared by the Partita crates, and not part of the stable
    /// API.
    #[doc(hidden)]
    pub fn of(value: f64, bound: f64) -> Self {
        match (value > FORBIDDEN, closed(value, bound)) {
            (true, true) => Self::Optimal,
            (true, false) => Self::Feasible,
            (false, true) => Self::Infeasible,
            (false, false) => Self::Unknown,
        }
    }
}

/// The kind of work that led to a [`Checkpoint`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Stage {
    /// An iteration of TRW-S.
    Trws,
    /// Single-variable improvement.
    Icm,
    /// Exact search.
    Exact,
    /// The parts were solved apart and merged.
    Merge,
    /// A round of repair.
    Repair,
    /// The final answer, where no other checkpoint has it.
    Answer,
}

impl Stage {
    /// A name for people.
    pub fn name(self) -> &'static str {
        match self {
            Self::Trws => "TRW-S",
            Self::Icm => "ICM",
            Self::Exact => "exact search",
            Self::Merge => "merge",
            Self::Repair => "repair",
            Self::Answer => "answer",
        }
    }
}

/// The best value and bound at one moment of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Checkpoint {
    stage: Stage,
    // `None` stands for −∞, which formats such as JSON lack.
    value: Option<f64>,
    upper_bound: Option<f64>,
}

impl Checkpoint {
    pub(crate) fn new(stage: Stage, value: f64, bound: f64) -> Self {
        let finite = |x: f64| (x > FORBIDDEN).then_some(x);
        Self { stage, value: finite(value), upper_bound: finite(bound) }
    }

    /// Widens the gap until it contains that of a later checkpoint.
    pub(crate) fn enclose(&mut self, later: Self) {
        let value = self.value().min(later.value());
        *self = Self::new(self.stage, value, self.upper_bound().max(later.upper_bound()));
    }

    /// Whether a later checkpoint adds nothing to this one but rounding.
    pub(crate) fn agrees_with(self, later: Self) -> bool {
        closed(self.value(), later.value()) && closed(later.upper_bound(), self.upper_bound())
    }

    /// The work that had just been done.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The best value so far: −∞ while every assignment tried breaks a hard constraint.
    pub fn value(&self) -> f64 {
        self.value.unwrap_or(FORBIDDEN)
    }

    /// The smallest bound so far.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound.unwrap_or(FORBIDDEN)
    }
}

/// The partition that Partition-Merge started from, and what it cut.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Cut {
    pub(crate) partition: Partition,
    pub(crate) edges: usize,
    /// `None` if a hard constraint is cut.
    pub(crate) loss: Option<f64>,
}

/// The best assignment found, and how far from the optimum it can be:
/// [`value`](Self::value) ≤ optimum ≤ [`upper_bound`](Self::upper_bound), up to rounding.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub(crate) labels: Vec<u32>,
    pub(crate) last: Checkpoint,
    pub(crate) trace: Vec<Checkpoint>,
    pub(crate) cut: Option<Cut>,
    pub(crate) interrupted: bool,
    /// The unit that a model of tiny terms was solved in.
    pub(crate) unit: Option<f64>,
}

impl Solution {
    /// The solution of a model, from that of the same in this `unit`.
    pub(crate) fn times(mut self, unit: f64) -> Self {
        let checkpoints = self.trace.iter_mut().chain([&mut self.last]);
        let numbers = checkpoints.flat_map(|at| [&mut at.value, &mut at.upper_bound]);
        let loss = self.cut.as_mut().map(|cut| &mut cut.loss);
        numbers.chain(loss).flatten().for_each(|number| *number *= unit);
        Self { unit: Some(unit), ..self }
    }

    /// The label of each variable, or `None` if no assignment that keeps the hard constraints was
    /// found.
    pub fn labels(&self) -> Option<&[u32]> {
        (self.value() > FORBIDDEN).then_some(&self.labels)
    }

    /// As [`labels`](Self::labels), by value.
    pub fn into_labels(self) -> Option<Vec<u32>> {
        (self.value() > FORBIDDEN).then_some(self.labels)
    }

    /// The best labels even if they break hard constraints, for callers that go on to repair them.
    /// Shared by the Partita crates, and not part of the stable API.
    #[doc(hidden)]
    pub fn into_attempt(self) -> Vec<u32> {
        self.labels
    }

    /// The sum of the log-potentials at [`labels`](Self::labels), or −∞ if there are none.
    pub fn value(&self) -> f64 {
        self.last.value()
    }

    /// No assignment has a larger value. It is −∞ if the model is proved infeasible.
    pub fn upper_bound(&self) -> f64 {
        self.last.upper_bound()
    }

    /// The bound less the value: 0 for an infeasible model, and ∞ if the status is unknown.
    pub fn gap(&self) -> f64 {
        if self.upper_bound() == FORBIDDEN { 0.0 } else { self.upper_bound() - self.value() }
    }

    /// Whether there is an assignment, and whether it is proved optimal.
    pub fn status(&self) -> Status {
        let unit = self.unit.unwrap_or(1.0);
        Status::of(self.value() / unit, self.upper_bound() / unit)
    }

    /// Whether the time limit or a cancellation cut the run short.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }

    /// The value and bound after each iteration or round on the whole model.
    pub fn trace(&self) -> &[Checkpoint] {
        &self.trace
    }

    /// The parts that were solved apart, if Partition-Merge was asked for.
    pub fn partition(&self) -> Option<&Partition> {
        self.cut.as_ref().map(|cut| &cut.partition)
    }

    /// The number of edges between those parts.
    pub fn cut_edge_count(&self) -> usize {
        self.cut.as_ref().map_or(0, |cut| cut.edges)
    }

    /// The loss term of the paper's Theorem 2: the sum over cut edges of the largest less the
    /// smallest log-potential, ∞ if a hard constraint is cut. If the parts were solved exactly, the
    /// value is at most this far below the optimum.
    pub fn cut_loss(&self) -> f64 {
        self.cut.as_ref().map_or(0.0, |cut| cut.loss.unwrap_or(f64::INFINITY))
    }
}
