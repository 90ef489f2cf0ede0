//! Greedy orders for variable elimination.
//!
//! Eliminating a variable fills a table over it and its remaining neighbours, and joins those
//! neighbours to each other. The cost of an order is the total size of these tables.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph_core::seed;

use crate::map::Model;

/// Table sizes are kept as logarithms in these fractions of a bit.
const PER_BIT: u64 = 256;
/// No table has more than 2²⁴ entries.
const MAX_BITS: u32 = 24;
/// A region keeps at most this many entries, of ten bytes, for the way back.
const MAX_KEPT: f64 = (1 << 25) as f64;
const TOO_LARGE: u64 = 1 << 62;

/// The graph that remains as variables are eliminated or held.
struct Remaining<'a> {
    model: &'a Model,
    /// Sorted. Variables that are gone leave a list only when it is next read.
    neighbors: Vec<Vec<u32>>,
    gone: Vec<bool>,
    /// The logarithm of each variable's label count, and of the size of its table.
    own: Vec<u64>,
    table: Vec<u64>,
    limit: u64,
    min_fill: bool,
    seed: u64,
    keys: Vec<u64>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<'a> Remaining<'a> {
    fn new(model: &'a Model, bits: u32, min_fill: bool, seed: u64) -> Self {
        let log = |v| ((model.label_count(v) as f64).log2() * PER_BIT as f64).ceil() as u64;
        let own: Vec<u64> = model.variables().map(log).collect();
        let table = |v| model.neighbors(v).chain([v]).map(|u| own[u as usize]).sum();
        Self {
            model,
            neighbors: model.variables().map(|v| model.neighbors(v).collect()).collect(),
            // A variable with one label needs no elimination.
            gone: own.iter().map(|&bits| bits == 0).collect(),
            table: model.variables().map(table).collect(),
            keys: vec![u64::MAX; own.len()],
            own,
            limit: u64::from(bits) * PER_BIT,
            min_fill,
            seed,
            queue: BinaryHeap::new(),
        }
    }

    fn fits(&self, v: u32) -> bool {
        self.table[v as usize] <= self.limit
    }

    fn table_size(&self, v: u32) -> f64 {
        (self.table[v as usize] as f64 / PER_BIT as f64).exp2()
    }

    fn take_neighbors(&mut self, v: u32) -> Vec<u32> {
        let mut neighbors = std::mem::take(&mut self.neighbors[v as usize]);
        neighbors.retain(|&u| !self.gone[u as usize]);
        neighbors
    }

    /// Queues `v` by the edges its elimination would add (with `min_fill`), then by the size of its
    /// table, then at random.
    fn enqueue(&mut self, v: u32) {
        if self.gone[v as usize] {
            return;
        }
        let mut key = self.table[v as usize].min((1 << 24) - 1) << 16;
        key |= seed::derive(self.seed, v.into()) >> 48;
        if !self.fits(v) {
            key |= TOO_LARGE;
        } else if self.min_fill {
            let around = self.take_neighbors(v);
            for (i, &a) in around.iter().enumerate() {
                let apart = |&&b: &&u32| self.neighbors[a as usize].binary_search(&b).is_err();
                key += (around[..i].iter().filter(apart).count() as u64) << 40;
            }
            self.neighbors[v as usize] = around;
        }
        if std::mem::replace(&mut self.keys[v as usize], key) != key {
            self.queue.push(Reverse((key, v)));
        }
    }

    /// The variable that is cheapest to eliminate. It stays in the queue.
    fn cheapest(&mut self) -> Option<u32> {
        while let Some(&Reverse((key, v))) = self.queue.peek() {
            if !self.gone[v as usize] && self.keys[v as usize] == key {
                return Some(v);
            }
            self.queue.pop();
        }
        None
    }

    /// Takes `v` out of the graph, joining its neighbours if it is eliminated and not held.
    fn remove(&mut self, v: u32, eliminated: bool) -> Vec<u32> {
        self.gone[v as usize] = true;
        let around = self.take_neighbors(v);
        for &a in &around {
            self.table[a as usize] -= self.own[v as usize];
            for &b in around.iter().take_while(|_| eliminated).filter(|&&b| b != a) {
                if let Err(at) = self.neighbors[a as usize].binary_search(&b) {
                    self.neighbors[a as usize].insert(at, b);
                    self.table[a as usize] += self.own[b as usize];
                }
            }
        }
        around
    }

    /// An order of all variables with its cost, if that is within `budget`: the greedy order, or
    /// else the variables' own.
    fn complete(mut self, greedy: bool, budget: f64) -> Option<(Vec<u32>, f64)> {
        let mut in_turn = self.model.variables();
        if greedy {
            self.model.variables().for_each(|v| self.enqueue(v));
        }
        let (mut order, mut cost) = (Vec::new(), 0.0);
        while let Some(v) =
            if greedy { self.cheapest() } else { in_turn.find(|&v| !self.gone[v as usize]) }
        {
            cost += self.table_size(v);
            if !self.fits(v) || cost > budget {
                return None;
            }
            order.push(v);
            let around = self.remove(v, true);
            if greedy {
                around.into_iter().for_each(|u| self.enqueue(u));
            }
        }
        Some((order, cost))
    }
}

/// An order that eliminates the whole model within `budget` table entries, if one is found.
/// Further heuristics are tried while they cost much less than the elimination would.
pub(crate) fn complete(model: &Model, mut budget: f64) -> Option<Vec<u32>> {
    let size = (model.variable_count() + model.edge_count()) as f64;
    let mut best = None;
    for attempt in 0..8 {
        if attempt > 0 && budget < 2000.0 * size * f64::from(attempt) {
            break;
        }
        // The smallest table first, then the variables' own order, which suits lattices, and then
        // the fewest new edges, with ties broken in several ways.
        let graph = Remaining::new(model, MAX_BITS, attempt >= 2, attempt as u64);
        if let Some((order, cost)) = graph.complete(attempt != 1, budget) {
            (best, budget) = (Some(order), cost);
        }
    }
    best
}

/// An order for a large random region whose tables have at most 2^`bits` entries once the
/// variables outside it are held. Those are picked among the ones that swell the tables most.
pub(crate) fn region(model: &Model, bits: u32, seed: u64) -> Vec<u32> {
    let mut graph = Remaining::new(model, bits.min(MAX_BITS), false, seed);
    model.variables().for_each(|v| graph.enqueue(v));
    let (mut order, mut kept) = (Vec::new(), 0.0);
    while let Some(v) = graph.cheapest().filter(|_| kept < MAX_KEPT) {
        let around = if graph.fits(v) {
            kept += graph.table_size(v) / model.label_count(v) as f64;
            order.push(v);
            graph.remove(v, true)
        } else {
            let noisy =
                |&u: &u32| graph.table[u as usize] * (64 + (seed::derive(!seed, u.into()) >> 56));
            let live = graph.neighbors[v as usize].iter().copied();
            let held = live.filter(|&u| !graph.gone[u as usize]).chain([v]).max_by_key(noisy);
            graph.remove(held.unwrap_or(v), false)
        };
        around.into_iter().for_each(|u| graph.enqueue(u));
    }
    order
}
