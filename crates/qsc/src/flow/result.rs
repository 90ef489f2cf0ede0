//! What a max-flow run returns.

use graph_core::Partition;

/// A feasible flow and a cut. The maximum flow lies between their values.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Flow {
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) arc_flows: Vec<f64>,
    pub(super) source_side: Vec<bool>,
    pub(super) colors: Option<Partition>,
    pub(super) interrupted: bool,
}

impl Flow {
    /// The value of the flow in [`arc_flows`](Self::arc_flows).
    pub fn lower_bound(&self) -> f64 {
        self.lower
    }

    /// The capacity of the cut in [`source_side`](Self::source_side).
    pub fn upper_bound(&self) -> f64 {
        self.upper
    }

    /// (upper − lower) / upper: 0 when the flow is maximum and the cut minimum.
    pub fn gap(&self) -> f64 {
        if self.upper > 0.0 { 1.0 - self.lower / self.upper } else { 0.0 }
    }

    /// Whether each vertex is on the source's side of the cut. An exact run gives the smallest
    /// such side.
    pub fn source_side(&self) -> &[bool] {
        &self.source_side
    }

    /// The flow on each arc, in the order of [`Graph::targets`](graph_core::Graph::targets). An
    /// undirected edge has an entry for each direction.
    pub fn arc_flows(&self) -> &[f64] {
        &self.arc_flows
    }

    /// The coloring that a lifted run used.
    pub fn partition(&self) -> Option<&Partition> {
        self.colors.as_ref()
    }

    /// Whether the run was cancelled. The bounds hold all the same.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }
}
