//! What a search for communities found.

use graph_core::Partition;

use crate::evidence::Evidence;
use crate::{BallPartition, Hierarchy};

/// The communities from [`cluster`](crate::cluster()) or [`Clusterer::run`](crate::Clusterer::run).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Communities {
    pub(super) partition: Partition,
    pub(super) ids: Vec<u32>,
    pub(super) resolution: f64,
    pub(super) quality: f64,
    pub(super) modularity: f64,
    pub(super) evidence: Evidence,
    pub(super) candidates: Vec<Candidate>,
    pub(super) levels: Vec<Partition>,
    pub(super) undersized: usize,
    pub(super) generations: Option<usize>,
    pub(super) upper_bound: Option<f64>,
    pub(super) hierarchy: Option<Hierarchy>,
    pub(super) merge: Option<Merge>,
    pub(super) symmetrized: bool,
    pub(super) interrupted: bool,
}

impl Communities {
    pub(super) fn unmeasured(partition: Partition) -> Self {
        Self {
            partition,
            ids: Vec::new(),
            resolution: 1.0,
            quality: 0.0,
            modularity: 0.0,
            evidence: Evidence::default(),
            candidates: Vec::new(),
            levels: Vec::new(),
            undersized: 0,
            generations: None,
            upper_bound: None,
            hierarchy: None,
            merge: None,
            symmetrized: false,
            interrupted: false,
        }
    }

    /// The community of each vertex.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The community of each vertex, by value.
    pub fn into_partition(self) -> Partition {
        self.partition
    }

    /// An id for each part of the [`partition`](Self::partition), which [`Partition::lift`] hands to
    /// the vertices. It is the part's own number, unless there are [fixed](crate::Clusterer::fixed)
    /// vertices or [ids to keep](crate::Clusterer::keep_ids).
    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    /// The resolution that was asked for, or chosen.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The value of the [objective](crate::Objective) at that resolution.
    pub fn quality(&self) -> f64 {
        self.quality
    }

    /// The modularity with direction ignored, whatever the objective, or 0 for a graph without
    /// weight. It is at the [`resolution`](Self::resolution), but for CPM at 1.
    pub fn modularity(&self) -> f64 {
        self.modularity
    }

    /// The nats by which the partition beats chance: the log-likelihood that it gains over a random
    /// graph of the same degrees, less the cost of naming it. Below 0, chance explains the graph as
    /// well. It does not depend on the resolution or on the unit of weight.
    pub fn evidence(&self) -> f64 {
        self.evidence.nats()
    }

    /// The resolutions that a search tried, ascending. Without a search there are none.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// The partition, and then ever finer ones nested in it. There are none unless
    /// [`levels`](crate::Clusterer::levels) or [`split_above`](crate::Clusterer::split_above) asks.
    pub fn levels(&self) -> &[Partition] {
        &self.levels
    }

    /// The number of communities below [`min_size`](crate::Clusterer::min_size), which had no
    /// neighbour that could take them.
    pub fn undersized(&self) -> usize {
        self.undersized
    }

    /// The number of [generations](crate::Clusterer::generations) that a search completed, if there
    /// was one.
    pub fn generations(&self) -> Option<usize> {
        self.generations
    }

    /// A modularity that no partition exceeds. There is one only if the whole graph, or every part,
    /// was solved exactly.
    pub fn upper_bound(&self) -> Option<f64> {
        self.upper_bound
    }

    /// The solver's nested partitions, if it has them and took the whole graph, or else those of
    /// the repair.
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

/// What one resolution gave, in the search of [`auto_resolution`](crate::Clusterer::auto_resolution)
/// or [`communities`](crate::Clusterer::communities).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Candidate {
    pub(super) resolution: f64,
    communities: usize,
    evidence: f64,
    persistence: Option<f64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) worth: Option<f64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) strays: usize,
}

impl Candidate {
    pub(super) fn of(found: &Communities, persistence: Option<f64>) -> Self {
        let communities = found.partition.part_count();
        Self {
            resolution: found.resolution,
            communities,
            evidence: found.evidence(),
            persistence,
            worth: None,
            strays: 0,
        }
    }

    /// The resolution.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The number of communities.
    pub fn community_count(&self) -> usize {
        self.communities
    }

    /// Their [evidence](Communities::evidence).
    pub fn evidence(&self) -> f64 {
        self.evidence
    }

    /// Their mean adjusted Rand index with those at half and at twice the resolution, as far as
    /// these were tried for the purpose. Small components are left out, unless the components have
    /// evidence as communities.
    pub fn persistence(&self) -> Option<f64> {
        self.persistence
    }

    /// What the automatic resolution maximises, if this one had evidence enough to compete. Shared
    /// by the Partita crates, and not part of the stable API.
    #[doc(hidden)]
    pub fn worth(&self) -> Option<f64> {
        self.worth
    }

    /// The components that its worth leaves out. Shared by the Partita crates, and not part of the
    /// stable API.
    #[doc(hidden)]
    pub fn strays(&self) -> usize {
        self.strays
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
