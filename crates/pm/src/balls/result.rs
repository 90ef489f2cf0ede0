//! A graph cut into balls.

use graph_core::Partition;

use super::BallRule;

/// A graph cut into balls, from [`Balls::run`](crate::Balls::run).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct BallPartition {
    pub(super) partition: Partition,
    pub(super) centers: Vec<u32>,
    pub(super) radii: Vec<u32>,
    pub(super) rule: BallRule,
}

impl BallPartition {
    /// The parts.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The parts, by value.
    pub fn into_partition(self) -> Partition {
        self.partition
    }

    /// The center of each part.
    pub fn centers(&self) -> &[u32] {
        &self.centers
    }

    /// For each part, a number of hops from its center within which all its members lie: the radius
    /// it drew, or under a cap on part size the depth it reached.
    pub fn radii(&self) -> &[u32] {
        &self.radii
    }

    /// The rule by which the balls were drawn.
    pub fn rule(&self) -> &BallRule {
        &self.rule
    }
}
