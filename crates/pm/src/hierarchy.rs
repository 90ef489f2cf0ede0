//! Nested partitions.

use graph_core::Partition;
use graph_core::forest::{join, root};
use rayon::prelude::*;

/// Nested partitions of the vertices, from the finest to the coarsest. Each is built on request, in
/// time linear in the number of vertices.
///
/// - [`Cnm`](crate::Cnm) and [`GirvanNewman`](crate::GirvanNewman) give a dendrogram: each level
///   joins two communities of the one before. The answer is its level of highest modularity.
/// - [`Louvain`](crate::Louvain) and [`Leiden`](crate::Leiden) give a level per contraction, cut
///   where it straddles two final communities. The answer is the last level.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Hierarchy(Kind);

#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
enum Kind {
    /// Each map takes the groups of one level, at first the vertices, to those of the next.
    Contractions { maps: Vec<Vec<u32>>, top: Partition },
    /// Each merge names two groups by a part of `base` that they contain.
    Merges { base: Partition, merges: Vec<(u32, u32)> },
}

impl Hierarchy {
    pub(crate) fn from_contractions(maps: Vec<Vec<u32>>, top: Partition) -> Self {
        Self(Kind::Contractions { maps, top })
    }

    pub(crate) fn from_merges(base: Partition, merges: Vec<(u32, u32)>) -> Self {
        Self(Kind::Merges { base, merges })
    }

    /// The same contractions below another answer. A dendrogram has no place for one.
    pub(crate) fn ending_in(self, top: &Partition) -> Option<Self> {
        let Kind::Contractions { maps, .. } = self.0 else { return None };
        Some(Self::from_contractions(maps, top.clone()))
    }

    /// The level with exactly so many communities, if this is a dendrogram and has one.
    pub(crate) fn dendrogram_level(&self, communities: usize) -> Option<Partition> {
        let Kind::Merges { base, .. } = &self.0 else { return None };
        self.level(base.part_count().checked_sub(communities)?)
    }

    /// All levels that differ, the coarsest first.
    pub(crate) fn distinct_levels(&self) -> Vec<Partition> {
        let numbers = (0..self.level_count()).into_par_iter().rev();
        let mut levels: Vec<_> = numbers.filter_map(|level| self.level(level)).collect();
        levels.dedup_by_key(|level| level.part_count());
        levels
    }

    /// The number of levels, at least 1.
    pub fn level_count(&self) -> usize {
        match &self.0 {
            Kind::Contractions { maps, .. } => maps.len() + 1,
            Kind::Merges { merges, .. } => merges.len() + 1,
        }
    }

    /// The partition at `level`, counted from 0 at the finest, if there is one.
    pub fn level(&self, level: usize) -> Option<Partition> {
        match &self.0 {
            Kind::Contractions { maps, top } if level == maps.len() => Some(top.clone()),
            Kind::Contractions { maps, top } => {
                let (first, rest) = maps.get(..=level)?.split_first()?;
                let lift = |&group: &u32| rest.iter().fold(group, |group, map| map[group as usize]);
                Partition::new(first.iter().map(lift).collect()).meet(top).ok()
            }
            Kind::Merges { base, merges } => {
                let mut parents: Vec<u32> = (0..base.part_count() as u32).collect();
                for &(a, b) in merges.get(..level)? {
                    join(&mut parents, a, b);
                }
                let labels = base.labels().iter().map(|&part| root(&mut parents, part));
                Some(Partition::new(labels.collect()))
            }
        }
    }

    /// The finest level with at most `communities` communities, if there is one.
    pub fn cut(&self, communities: usize) -> Option<Partition> {
        let (mut low, mut high) = (0, self.level_count());
        while low < high {
            let middle = low.midpoint(high);
            if self.level(middle)?.part_count() > communities {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        self.level(low)
    }
}
