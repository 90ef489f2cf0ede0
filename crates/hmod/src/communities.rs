//! The result of a search.

use graph_core::Partition;

use crate::Score;

/// Communities of a hypergraph, with their modularity.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Communities {
    pub(crate) partition: Partition,
    pub(crate) score: Score,
    pub(crate) history: Vec<(u64, f64)>,
    pub(crate) optimal: bool,
    pub(crate) interrupted: bool,
}

impl Communities {
    /// The community of each vertex.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The community of each vertex, by value.
    pub fn into_partition(self) -> Partition {
        self.partition
    }

    /// The modularity that was maximised, computed afresh from the partition.
    pub fn modularity(&self) -> f64 {
        self.score.modularity()
    }

    /// The modularity's edge contribution and degree tax.
    pub fn score(&self) -> Score {
        self.score
    }

    /// For the two CNM solvers, the step and the modularity at the start (step 0) and after each
    /// merge. Empty for the others.
    pub fn history(&self) -> &[(u64, f64)] {
        &self.history
    }

    /// Whether no partition is better, which only a finished [`Exact`](crate::Solver::Exact) search
    /// proves. The other solvers give no bound on their distance from the optimum.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }

    /// Whether the search was cancelled or ran out of time. The modularity is still true.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }
}
