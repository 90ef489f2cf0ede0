//! The random choices behind a ball partition.

use graph_core::seed;

/// A radius that no path reaches.
const UNLIMITED: u32 = u32::MAX - 1;

/// Checked [`Balls`](crate::Balls) options. Each vertex's turn and radius follow from the seed and its id alone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct BallRule {
    pub(super) max_radius: Option<u32>,
    pub(super) epsilon: Option<f64>,
    pub(super) part_size: Option<usize>,
    pub(super) order_seed: u64,
    pub(super) radius_seed: u64,
}

impl BallRule {
    /// When `vertex` has its turn: smaller is earlier, and no two vertices tie.
    #[inline]
    pub fn turn(&self, vertex: u32) -> u64 {
        seed::derive(self.order_seed, vertex.into())
    }

    /// The radius that `vertex` draws if it becomes a center: at least 1, and below `u32::MAX`.
    #[inline]
    pub fn radius(&self, vertex: u32) -> u32 {
        let limit = self.max_radius.map_or(UNLIMITED, |radius| radius.min(UNLIMITED));
        let Some(epsilon) = self.epsilon else { return limit };
        let bits = seed::derive(self.radius_seed, vertex.into()) >> 11;
        let uniform = (bits + 1) as f64 / (1u64 << 53) as f64;
        ((uniform.ln() / (-epsilon).ln_1p() + 1.0) as u32).min(limit)
    }

    /// The paper's K, if radii are limited.
    pub fn max_radius(&self) -> Option<u32> {
        self.max_radius
    }

    /// The paper's ε, if radii are random.
    pub fn epsilon(&self) -> Option<f64> {
        self.epsilon
    }

    /// The most vertices in a part, if that is limited.
    pub fn part_size(&self) -> Option<usize> {
        self.part_size
    }
}
