//! Greedy orders for variable elimination.
//!
//! Eliminating a variable fills a table over it and its remaining neighbours, and joins those
//! neighbours to each other. The cost of an order is the total size of these tables.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph_core::seed;

use crate::map::{Model, Request};

/// Table sizes are kept as logarithms in these fractions of a bit.
const PER_BIT: u64 = 256;
/// No table has more than 2²⁴ entries.
const MAX_BITS: u32 = 24;
/// A region keeps at most this many entries, of ten bytes, for the way back.
const MAX_KEPT: f64 = (1 << 25) as f64;
/// The operations that queueing a variable takes, and looking up a neighbour.
const VISIT: usize = 60;
const LOOKUP: usize = 10;
/// The operations that eliminating a variable takes, however small its table.
const ELIMINATION: f64 = 1000.0;
const TOO_LARGE: u64 = 1 << 62;

/// The graph that remains as variables are eliminated or held.
struct Remaining {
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
    /// The operations so far.
    work: usize,
}

impl Remaining {
    fn of(model: &Model, bits: u32, min_fill: bool, seed: u64) -> Self {
        let neighbors = model.variables().map(|v| model.neighbors(v).collect()).collect();
        Self::new(model.variables().map(|v| model.label_count(v)), neighbors, bits, min_fill, seed)
    }

    fn new(
        sizes: impl Iterator<Item = usize>,
        neighbors: Vec<Vec<u32>>,
        bits: u32,
        min_fill: bool,
        seed: u64,
    ) -> Self {
        let own: Vec<u64> =
            sizes.map(|size| ((size as f64).log2() * PER_BIT as f64).ceil() as u64).collect();
        let table = |(around, own_bits): (&Vec<u32>, &u64)| {
            around.iter().fold(*own_bits, |sum, &u| sum + own[u as usize])
        };
        Self {
            // A variable with one label needs no elimination.
            gone: own.iter().map(|&bits| bits == 0).collect(),
            table: neighbors.iter().zip(&own).map(table).collect(),
            keys: vec![u64::MAX; own.len()],
            work: neighbors.iter().map(|around| VISIT + around.len()).sum(),
            neighbors,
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
        self.work += VISIT;
        let mut key = self.table[v as usize].min((1 << 24) - 1) << 16;
        key |= seed::derive(self.seed, v.into()) >> 48;
        if !self.fits(v) {
            key |= TOO_LARGE;
        } else if self.min_fill {
            let around = self.take_neighbors(v);
            self.work += LOOKUP * around.len().pow(2) / 2;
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
        self.work += LOOKUP * around.len().pow(1 + u32::from(eliminated));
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
    fn complete(&mut self, greedy: bool, budget: f64) -> Option<(Vec<u32>, f64)> {
        let mut in_turn = 0..self.own.len() as u32;
        if greedy {
            in_turn.clone().for_each(|v| self.enqueue(v));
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
pub(crate) fn complete(request: &Request<'_>, mut budget: f64) -> Option<Vec<u32>> {
    let model = request.model();
    let size = (model.variable_count() + model.edge_count()) as f64;
    let mut best = None;
    for attempt in 0..8 {
        if attempt > 0 && budget < 2000.0 * size * f64::from(attempt) {
            break;
        }
        // The smallest table first, then the variables' own order, which suits lattices, and then
        // the fewest new edges, with ties broken in several ways.
        let mut graph = Remaining::of(model, MAX_BITS, attempt >= 2, attempt as u64);
        if let Some((order, cost)) = graph.complete(attempt != 1, budget) {
            (best, budget) = (Some(order), cost);
        }
        request.spend(graph.work as f64);
    }
    best.inspect(|_| request.spend(2.0 * budget + ELIMINATION * model.variable_count() as f64))
}

/// An order for a large random region whose tables have at most 2^`bits` entries once the
/// variables outside it are held. Those are picked among the ones that swell the tables most.
/// Also gives about how many operations the order took, and its elimination will.
pub(crate) fn region(model: &Model, bits: u32, seed: u64) -> (Vec<u32>, f64) {
    let mut graph = Remaining::of(model, bits.min(MAX_BITS), false, seed);
    model.variables().for_each(|v| graph.enqueue(v));
    let (mut order, mut kept, mut filled) = (Vec::new(), 0.0, 0.0);
    while let Some(v) = graph.cheapest().filter(|_| kept < MAX_KEPT) {
        let around = if graph.fits(v) {
            kept += graph.table_size(v) / model.label_count(v) as f64;
            filled += ELIMINATION
                + 2.0 * graph.table_size(v)
                + (model.label_count(v) * model.links(v).len()) as f64;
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
    (order, filled + graph.work as f64)
}

/// An order of a graph's variables that adds few edges, in which each subtree of the elimination is
/// contiguous and the smaller of two stands later. It is the best of those that about `budget`
/// operations find, unless every one has a table of more than 2^`bits` entries.
pub(super) fn nested(
    sizes: &[usize],
    neighbors: &[Vec<u32>],
    bits: u32,
    mut budget: f64,
    seed: u64,
) -> Option<Vec<u32>> {
    let mut best: Option<(f64, Vec<_>)> = None;
    'orders: for attempt in 0.. {
        if budget < 0.0 {
            break;
        }
        let mut graph = Remaining::new(
            sizes.iter().copied(),
            neighbors.to_vec(),
            bits,
            true,
            seed::derive(seed, attempt),
        );
        (0..sizes.len() as u32).for_each(|v| graph.enqueue(v));
        let (mut steps, mut cost) = (Vec::new(), 0.0);
        while let Some(v) = graph.cheapest() {
            cost += graph.table_size(v);
            if !graph.fits(v) || best.as_ref().is_some_and(|best| best.0 <= cost) {
                budget -= graph.work as f64 + 1.0;
                continue 'orders;
            }
            let around = graph.remove(v, true);
            around.iter().for_each(|&u| graph.enqueue(u));
            steps.push((v, around));
        }
        budget -= graph.work as f64 + 1.0;
        best = Some((cost, steps));
    }
    let steps = best?.1;
    let mut position = vec![0; sizes.len()];
    steps.iter().enumerate().for_each(|(p, step)| position[step.0 as usize] = p);
    // The last position stands for the parent of all roots.
    let (mut children, mut below) = (vec![Vec::new(); steps.len() + 1], vec![1; steps.len() + 1]);
    for (p, (_, around)) in steps.iter().enumerate() {
        let parent = around.iter().map(|&u| position[u as usize]).min().unwrap_or(steps.len());
        children[parent].push(p);
        below[parent] += below[p];
    }
    let (mut order, mut open) = (Vec::new(), vec![steps.len()]);
    while let Some(p) = open.pop() {
        order.extend(steps.get(p).map(|step| step.0));
        children[p].sort_by_key(|&child| Reverse(below[child]));
        open.extend(&children[p]);
    }
    order.reverse();
    Some(order)
}
