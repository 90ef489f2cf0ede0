//! What a search for communities found.

use graph_core::Partition;

use crate::{BallPartition, Error, Hierarchy, Problem, Solution};

/// The communities from [`cluster`](crate::cluster()) or [`Clusterer::run`](crate::Clusterer::run).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Communities {
    pub(super) partition: Partition,
    pub(super) modularity: f64,
    pub(super) upper_bound: Option<f64>,
    pub(super) hierarchy: Option<Hierarchy>,
    pub(super) merge: Option<Merge>,
    pub(super) symmetrized: bool,
    pub(super) interrupted: bool,
}

impl Communities {
    pub(super) fn of_whole(problem: &Problem, solution: Solution) -> Result<Self, Error> {
        let Solution { partition, hierarchy, optimal } = solution;
        let modularity = problem.modularity(&partition)?;
        Ok(Self {
            partition,
            modularity,
            upper_bound: optimal.then_some(modularity),
            hierarchy,
            merge: None,
            symmetrized: false,
            interrupted: false,
        })
    }

    /// The community of each vertex.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The community of each vertex, by value.
    pub fn into_partition(self) -> Partition {
        self.partition
    }

    /// The modularity at the resolution asked for, or 0 for a graph without weight.
    pub fn modularity(&self) -> f64 {
        self.modularity
    }

    /// A modularity that no partition exceeds. There is one only if the whole graph, or every part,
    /// was solved exactly.
    pub fn upper_bound(&self) -> Option<f64> {
        self.upper_bound
    }

    /// The solver's nested partitions, if it has them and took the whole graph.
    pub fn hierarchy(&self) -> Option<&Hierarchy> {
        self.hierarchy.as_ref()
    }

    /// How Partition-Merge went, if the graph was cut into parts.
    pub fn merge(&self) -> Option<&Merge> {
        self.merge.as_ref()
    }

    /// Whether the graph was directed, and so taken as A + Aᵀ.
    pub fn symmetrized(&self) -> bool {
        self.symmetrized
    }

    /// Whether the work was cancelled, so that this is the best found until then.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }
}

/// The parts of a Partition-Merge run, and what cutting the graph cost.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Merge {
    pub(super) balls: BallPartition,
    pub(super) cut_edges: usize,
    #[cfg_attr(feature = "serde", serde(rename = "modularity_before_repair"))]
    pub(super) stitched: f64,
    pub(super) loss_bound: f64,
}

impl Merge {
    /// The parts, and the rule by which they were drawn.
    pub fn balls(&self) -> &BallPartition {
        &self.balls
    }

    /// The number of parts.
    pub fn part_count(&self) -> usize {
        self.balls.partition().part_count()
    }

    /// The number of edges between parts.
    pub fn cut_edge_count(&self) -> usize {
        self.cut_edges
    }

    /// The modularity of the parts' communities as they were stitched together.
    pub fn modularity_before_repair(&self) -> f64 {
        self.stitched
    }

    /// B/m, the cut edges' share of the weight. **If every part was solved exactly**, the modularity
    /// before repair is at most this far below the optimum; with a heuristic solver, the parts' own
    /// shortfalls come on top. The paper's Theorem 2 has B/2m, which a path of four vertices breaks.
    pub fn loss_bound(&self) -> f64 {
        self.loss_bound
    }
}
