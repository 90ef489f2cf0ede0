//! Parts that can be merged, and the gain of a merge.

use std::collections::HashMap;

use foldhash::fast::FixedState;
use graph_core::Partition;
use graph_core::accumulator::Accumulator;

use crate::problem::Problem;
use crate::tax::{Load, add_load};

/// By hyperedge. The fixed hasher keeps the order of sums the same from run to run.
type Tally = HashMap<u32, u32, FixedState>;

#[derive(Debug, Default, Clone)]
struct Part {
    /// How many members of each cut hyperedge lie here.
    counts: Tally,
    load: Load,
    tax: f64,
}

#[derive(Debug)]
pub(super) struct Parts<'a> {
    problem: &'a Problem,
    start: &'a Partition,
    /// A union-find forest over the parts of `start`.
    parents: Vec<u32>,
    parts: Vec<Part>,
    /// Scratch space of `gain`, by hyperedge: all 0 between calls.
    gathered: Accumulator,
}

impl<'a> Parts<'a> {
    pub(super) fn new(problem: &'a Problem, start: &'a Partition) -> Self {
        let mut parts = vec![Part::default(); start.part_count()];
        let part_of = |v: u32| start.labels()[v as usize] as usize;
        for (e, (_, pins)) in problem.edges.iter().enumerate() {
            if pins.iter().any(|pin| part_of(pin.node) != part_of(pins[0].node)) {
                for pin in pins {
                    *parts[part_of(pin.node)].counts.entry(e as u32).or_default() += pin.count;
                }
            }
        }
        for (v, load) in problem.loads.iter().enumerate() {
            add_load(&mut parts[part_of(v as u32)].load, load);
        }
        parts.iter_mut().for_each(|part| part.tax = problem.tax.of(&part.load));
        let (parents, gathered) =
            ((0..parts.len() as u32).collect(), Accumulator::new(problem.edges.len()));
        Self { problem, start, parents, parts, gathered }
    }

    pub(super) fn hyperedge_count(&self) -> u32 {
        self.problem.edges.len() as u32
    }

    /// The parts that hyperedge `e` touches, the one with most cut hyperedges first.
    pub(super) fn touched_by(&mut self, e: u32) -> Vec<u32> {
        let pins = self.problem.edges.get(e).1;
        let mut set: Vec<_> = pins.iter().map(|pin| self.part_of(pin.node)).collect();
        set.sort_unstable_by_key(|&p| std::cmp::Reverse((self.parts[p as usize].counts.len(), p)));
        set.dedup();
        set
    }

    /// The cut hyperedges that touch `part`.
    pub(super) fn cut_at(&self, part: u32) -> Vec<u32> {
        self.parts[part as usize].counts.keys().copied().collect()
    }

    /// The rise in modularity from merging `set`. Only a hyperedge that touches two of its parts
    /// changes its score, so the hyperedges of the first and largest part are not gone through.
    pub(super) fn gain(&mut self, set: &[u32]) -> f64 {
        let Problem { edges, tax, .. } = self.problem;
        let score = |e: u32, count: u32| {
            let edge = edges.get(e).0;
            edge.weight * tax.score(edge.size as usize, count as usize)
        };
        let largest = &self.parts[set[0] as usize];
        let (mut scored, mut load, mut paid) = (0.0, largest.load.clone(), largest.tax);
        for part in set[1..].iter().map(|&part| &self.parts[part as usize]) {
            add_load(&mut load, &part.load);
            paid += part.tax;
            for (&e, &count) in &part.counts {
                self.gathered.add(e, count.into());
                scored -= score(e, count);
            }
        }
        for (e, joining) in self.gathered.iter() {
            let (e, joining) = (e as u32, joining as u32);
            let held = largest.counts.get(&e).copied().unwrap_or(0);
            scored += score(e, held + joining) - score(e, held);
        }
        self.gathered.clear();
        scored / tax.total_weight() - (tax.of(&load) - paid)
    }

    /// Merges `set` into its first part.
    pub(super) fn merge(&mut self, set: &[u32]) {
        let mut merged = std::mem::take(&mut self.parts[set[0] as usize]);
        for &other in &set[1..] {
            self.parents[other as usize] = set[0];
            let other = std::mem::take(&mut self.parts[other as usize]);
            add_load(&mut merged.load, &other.load);
            for (e, count) in other.counts {
                let held = merged.counts.entry(e).or_default();
                *held += count;
                if *held == self.problem.edges.get(e).0.size {
                    merged.counts.remove(&e);
                }
            }
        }
        merged.tax = self.problem.tax.of(&merged.load);
        self.parts[set[0] as usize] = merged;
    }

    pub(super) fn into_partition(mut self) -> Partition {
        Partition::new((0..self.start.vertex_count() as u32).map(|v| self.part_of(v)).collect())
    }

    fn part_of(&mut self, vertex: u32) -> u32 {
        graph_core::forest::root(&mut self.parents, self.start.labels()[vertex as usize])
    }
}
