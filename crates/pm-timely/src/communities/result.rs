//! What a distributed search for communities found.

use graph_core::Partition;
use graph_io::Names;

use super::names::Range;
use crate::Usage;

/// The communities from [`Clusterer::run`](crate::Clusterer::run). Nothing bounds their distance from
/// the optimum, and a community need not be connected.
#[derive(Debug, Clone)]
pub struct Communities {
    pub(super) ids: Vec<u32>,
    pub(super) range: Range,
    pub(super) notes: Vec<String>,
    pub(super) symmetrized: bool,
    pub(super) partition: Partition,
    pub(super) quality: f64,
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
    /// Each vertex's id in the input, ascending, if all are whole numbers below 2³² − 1. Otherwise
    /// it is empty, and [`names`](Self::names) has this process's share.
    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    /// The names that this process holds: those of the vertices from
    /// [`first_named`](Self::first_named) on. The processes' ranges follow each other.
    pub fn names(&self) -> &Names {
        &self.range.names
    }

    /// The vertex that has the first of this process's [`names`](Self::names).
    pub fn first_named(&self) -> u32 {
        self.range.first
    }

    /// What was assumed, merged or dropped in reading, in sentences for people.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether the graph was directed, so that opposite edges added their weights.
    pub fn symmetrized(&self) -> bool {
        self.symmetrized
    }

    /// The objective's value.
    pub fn quality(&self) -> f64 {
        self.quality
    }

    /// The community of each vertex.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The modularity at the resolution asked for, or under CPM at 1.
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

    /// The number of edges in the graph, as it was read.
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
