//! The degree tax: what a part would score on a random hypergraph with the same degrees.
//!
//! Volume is measured in *pools*. The usual modularity has one pool for all hyperedges, and the
//! degree-independent form has one per size. A part pays, for each pool, a function of the share of
//! that pool's volume which it holds.

use std::collections::BTreeMap;

use crate::Objective;
use crate::objective::Definition;
use crate::objective::majority_is_negligible;

/// The share of each pool's volume that a set of vertices holds, by ascending pool, zeros omitted.
pub(crate) type Load = Vec<(u32, f64)>;

/// The null model of one hypergraph under one definition of modularity.
#[derive(Debug)]
pub(crate) struct Tax {
    objective: Objective,
    resolution: f64,
    by_size: bool,
    /// The sizes that occur, ascending, each with its share of the total weight.
    sizes: Vec<(usize, f64)>,
    /// The volume of each pool.
    volumes: Vec<f64>,
    total_weight: f64,
    /// The factor that keeps the mean score at most 1.
    unit: f64,
}

impl Tax {
    /// `hyperedges` gives the size, 2 or more, and the positive weight of each.
    pub(crate) fn new(
        definition: Definition,
        hyperedges: impl Iterator<Item = (usize, f64)>,
    ) -> Self {
        let mut weights = BTreeMap::new();
        hyperedges.for_each(|(size, w)| *weights.entry(size).or_insert(0.0) += w);
        let total_weight: f64 = weights.values().sum();
        let volumes = weights.iter().map(|(&size, w)| size as f64 * w);
        let by_size = definition.degree_independent;
        let by_pairs = definition.objective == Objective::TwoSection;
        Self {
            unit: if by_pairs { total_weight / volumes.clone().sum::<f64>() } else { 1.0 },
            objective: definition.objective.named(),
            resolution: definition.resolution,
            by_size,
            volumes: if by_size { volumes.collect() } else { vec![volumes.sum()] },
            sizes: weights.into_iter().map(|(size, w)| (size, w / total_weight)).collect(),
            total_weight,
        }
    }

    pub(crate) fn objective(&self) -> Objective {
        self.objective
    }

    /// The score of a hyperedge of `size` for a part that holds `count` of its members.
    #[inline]
    pub(crate) fn score(&self, size: usize, count: usize) -> f64 {
        self.unit * self.objective.score(size, count)
    }

    pub(crate) fn resolution(&self) -> f64 {
        self.resolution
    }

    pub(crate) fn total_weight(&self) -> f64 {
        self.total_weight
    }

    pub(crate) fn pool_count(&self) -> usize {
        self.volumes.len()
    }

    /// The sizes that draw on `pool`, each with its share of the total weight.
    pub(crate) fn sizes_in(&self, pool: u32) -> &[(usize, f64)] {
        if self.by_size { &self.sizes[pool as usize..=pool as usize] } else { &self.sizes }
    }

    /// The sizes that occur, ascending, each with its share of the total weight.
    pub(crate) fn sizes(&self) -> &[(usize, f64)] {
        &self.sizes
    }

    /// The pool that hyperedges of `size` draw on.
    pub(crate) fn pool_of(&self, size: usize) -> u32 {
        if self.by_size { self.sizes.partition_point(|s| s.0 < size) as u32 } else { 0 }
    }

    pub(crate) fn volume(&self, pool: u32) -> f64 {
        self.volumes[pool as usize]
    }

    /// What a part with this load pays.
    pub(crate) fn of(&self, load: &[(u32, f64)]) -> f64 {
        load.iter().fold(0.0, |sum, &(pool, share)| sum + self.in_pool(pool, share))
    }

    /// What a part pays for holding `share` of `pool`.
    pub(crate) fn in_pool(&self, pool: u32, share: f64) -> f64 {
        let by_pairs = self.objective == Objective::TwoSection;
        let sizes = self.sizes_in(pool).iter();
        let sizes = sizes.take_while(|s| by_pairs || !majority_is_negligible(s.0, share));
        let expected = sizes.map(|&(size, w)| w * self.objective.expected(size, share));
        self.resolution * self.unit * expected.fold(0.0, |sum, term| sum + term)
    }

    /// The derivative of [`in_pool`](Self::in_pool) in `share`.
    pub(crate) fn slope_in_pool(&self, pool: u32, share: f64) -> f64 {
        let slope = |&(size, w): &(usize, f64)| w * self.objective.expected_slope(size, share);
        self.resolution * self.unit * self.sizes_in(pool).iter().map(slope).sum::<f64>()
    }
}

pub(crate) fn add_share(load: &mut Load, pool: u32, share: f64) {
    match load.binary_search_by_key(&pool, |entry| entry.0) {
        Ok(i) => load[i].1 += share,
        Err(i) => load.insert(i, (pool, share)),
    }
}

pub(crate) fn add_load(load: &mut Load, other: &[(u32, f64)]) {
    other.iter().for_each(|&(pool, share)| add_share(load, pool, share));
}
