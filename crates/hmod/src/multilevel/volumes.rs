//! The volumes of nodes or parts, and the tax on them.

use super::model::Model;
use crate::tax::{Load, add_load, add_share};

/// The [`Load`] of each of a number of sets. The first pool, usually the only one, is stored densely.
#[derive(Debug, Clone)]
pub(super) struct Volumes {
    first: Vec<f64>,
    /// The other pools. Empty if there are none.
    rest: Vec<Load>,
}

impl Volumes {
    pub(super) fn new(mut loads: Vec<Load>) -> Self {
        let take_first = |load: &mut Load| match load.first() {
            Some((0, _)) => load.remove(0).1,
            _ => 0.0,
        };
        let first = loads.iter_mut().map(take_first).collect();
        Self { first, rest: if loads.iter().all(Load::is_empty) { Vec::new() } else { loads } }
    }

    pub(super) fn len(&self) -> usize {
        self.first.len()
    }

    /// The sums over the sets with each label below `groups`.
    pub(super) fn grouped(&self, labels: &[u32], groups: usize) -> Self {
        let mut first = vec![0.0; groups];
        let mut rest = vec![Load::new(); if self.rest.is_empty() { 0 } else { groups }];
        labels.iter().zip(&self.first).for_each(|(&group, share)| first[group as usize] += share);
        for (&group, load) in labels.iter().zip(&self.rest) {
            add_load(&mut rest[group as usize], load);
        }
        Self { first, rest }
    }

    /// Moves the load of `node`, one of `nodes`, between two of these sets.
    #[inline]
    pub(super) fn transfer(&mut self, nodes: &Self, node: u32, from: u32, to: u32) {
        let share = nodes.first[node as usize];
        self.first[from as usize] -= share;
        self.first[to as usize] += share;
        for &(pool, share) in nodes.rest.get(node as usize).into_iter().flatten() {
            add_share(&mut self.rest[from as usize], pool, -share);
            add_share(&mut self.rest[to as usize], pool, share);
        }
    }

    /// By how much the tax on `set` rises when `node` joins it (`sign` 1) or leaves it (−1).
    #[inline]
    pub(super) fn tax_change(
        &self,
        set: u32,
        nodes: &Self,
        node: u32,
        sign: f64,
        model: &Model,
    ) -> f64 {
        let change =
            |pool, held, share| model.tax(pool, held + sign * share) - model.tax(pool, held);
        let mut sum = change(0, self.first[set as usize], nodes.first[node as usize]);
        if let Some(load) = nodes.rest.get(node as usize) {
            let held = &self.rest[set as usize];
            for &(pool, share) in load {
                let found = held.binary_search_by_key(&pool, |entry| entry.0);
                sum += change(pool, found.map_or(0.0, |i| held[i].1), share);
            }
        }
        sum
    }

    /// The tax on `set`.
    #[inline]
    pub(super) fn tax(&self, set: u32, model: &Model) -> f64 {
        let rest = self.rest.get(set as usize).into_iter().flatten();
        let first = model.tax(0, self.first[set as usize]);
        rest.fold(first, |sum, &(pool, share)| sum + model.tax(pool, share))
    }
}
