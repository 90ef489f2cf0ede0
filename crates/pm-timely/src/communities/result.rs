//! What a distributed search for communities found.

use graph_core::Partition;

use crate::Usage;

/// The communities from [`Clusterer::run`](crate::Clusterer::run). Nothing bounds their distance from
/// the optimum, and a community need not be connected.
#[derive(Debug, Clone)]
pub struct Communities {
    pub(super) ids: Vec<u32>,
    pub(super) partition: Partition,
    pub(super) modularity: f64,
    pub(super) evidence: f64,
    pub(super) stitched: f64,
    pub(super) weighted: bool,
    pub(super) edges: usize,
    pub(super) parts: usize,
    pub(super) cut_edges: usize,
    pub(super) interrupted: bool,
    pub(super) usage: Usage,
}

impl Communities {
    /// Each vertex's id in the input, ascending.
    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    /// The community of each vertex.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The modularity at the resolution asked for.
    pub fn modularity(&self) -> f64 {
        self.modularity
    }

    /// As [`pm::Communities::evidence`].
    pub fn evidence(&self) -> f64 {
        self.evidence
    }

    /// The modularity of the parts' communities as they were stitched together.
    pub fn modularity_before_repair(&self) -> f64 {
        self.stitched
    }

    /// The number of edges in the graph.
    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// Whether the edges had weights.
    pub fn is_weighted(&self) -> bool {
        self.weighted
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

    /// The community of each vertex, by value.
    pub fn into_partition(self) -> Partition {
        self.partition
    }
}
