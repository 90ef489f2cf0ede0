//! Highest-label push-relabel with global relabeling and the gap rule (Goldberg and Tarjan, 1988;
//! Cherkassky and Goldberg, 1997), in O(n²√m) on any graph.
//!
//! A positive balance is excess, and moves toward the vertices of negative balance, whose label
//! is 0. What cannot get there is sent back by [`return_excess`].

use super::amount::Amount;
use super::network::{Arc, Network};

const NONE: u32 = u32::MAX;
/// The label of a vertex that cannot reach the sink.
const CUT_OFF: u32 = u32::MAX;
/// What a relabeling costs beyond its arcs.
const RELABEL_WORK: u64 = 12;

/// The vertices with one label: a stack of those with excess, and a doubly linked list of all.
#[derive(Debug, Clone, Copy)]
struct Level {
    active: u32,
    all: u32,
}

#[derive(Debug, Clone, Copy)]
struct Links {
    current_arc: u32,
    next_active: u32,
    next: u32,
    previous: u32,
}

pub(super) struct Preflow {
    labels: Vec<u32>,
    links: Vec<Links>,
    levels: Vec<Level>,
    /// No level from this one up has an active vertex.
    active_end: usize,
    queue: Vec<u32>,
    work: u64,
}

const EMPTY: Level = Level { active: NONE, all: NONE };

impl Preflow {
    pub(super) fn new(vertices: usize) -> Self {
        let links = Links { current_arc: 0, next_active: NONE, next: NONE, previous: NONE };
        Self {
            labels: vec![CUT_OFF; vertices],
            links: vec![links; vertices],
            levels: Vec::new(),
            active_end: 0,
            queue: Vec::with_capacity(vertices),
            work: 0,
        }
    }

    /// Computes exact labels, then pushes for a while. True if no excess can reach the sink.
    pub(super) fn round<A: Amount>(&mut self, network: &mut Network<A>) -> bool {
        self.relabel_all(network);
        self.work = 0;
        let limit = 12 * network.vertex_count() as u64 + network.arcs.len() as u64;
        while self.active_end > 0 {
            let level = &mut self.levels[self.active_end - 1];
            let v = level.active;
            if v == NONE {
                self.active_end -= 1;
                continue;
            }
            level.active = self.links[v as usize].next_active;
            self.discharge(network, v);
            if self.work > limit {
                return false;
            }
        }
        true
    }

    fn relabel_all<A: Amount>(&mut self, network: &Network<A>) {
        let mut queue = std::mem::take(&mut self.queue);
        queue.clear();
        self.levels.clear();
        self.active_end = 0;
        for (v, &balance) in network.balance.iter().enumerate() {
            self.labels[v] = if balance < A::ZERO { 0 } else { CUT_OFF };
            if balance < A::ZERO {
                queue.push(v as u32);
            }
        }
        let mut done = 0;
        while let Some(&v) = queue.get(done) {
            done += 1;
            let label = self.labels[v as usize];
            self.enter(v, label, network.first[v as usize]);
            if network.balance[v as usize] > A::ZERO {
                self.activate(v, label);
            }
            for arc in &network.arcs[network.row(v)] {
                if self.labels[arc.head as usize] == CUT_OFF
                    && network.arcs[arc.sister as usize].residual > A::ZERO
                {
                    self.labels[arc.head as usize] = label + 1;
                    queue.push(arc.head);
                }
            }
        }
        self.queue = queue;
    }

    #[inline]
    fn enter(&mut self, v: u32, label: u32, current_arc: u32) {
        if label as usize == self.levels.len() {
            self.levels.push(EMPTY);
        }
        let next = std::mem::replace(&mut self.levels[label as usize].all, v);
        self.links[v as usize] = Links { current_arc, next_active: NONE, next, previous: NONE };
        if next != NONE {
            self.links[next as usize].previous = v;
        }
    }

    #[inline]
    fn leave(&mut self, v: u32, label: u32) {
        let Links { next, previous, .. } = self.links[v as usize];
        match previous {
            NONE => self.levels[label as usize].all = next,
            _ => self.links[previous as usize].next = next,
        }
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
    }

    #[inline]
    fn activate(&mut self, v: u32, label: u32) {
        let level = &mut self.levels[label as usize];
        self.links[v as usize].next_active = std::mem::replace(&mut level.active, v);
        self.active_end = self.active_end.max(label as usize + 1);
    }

    fn discharge<A: Amount>(&mut self, network: &mut Network<A>, v: u32) {
        let row = network.row(v);
        let mut excess = network.balance[v as usize];
        let mut label = self.labels[v as usize];
        loop {
            let start =
                if label == 0 { row.end } else { self.links[v as usize].current_arc as usize };
            for a in start..row.end {
                let Arc { head, residual, .. } = network.arcs[a];
                if residual == A::ZERO || self.labels[head as usize] != label - 1 {
                    continue;
                }
                let amount = excess.min(residual);
                network.push(a, amount);
                let before = network.balance[head as usize];
                network.balance[head as usize] += amount;
                if before <= A::ZERO && before + amount > A::ZERO {
                    self.activate(head, label - 1);
                }
                excess -= amount;
                self.work += 1;
                if excess == A::ZERO {
                    network.balance[v as usize] = excess;
                    self.links[v as usize].current_arc = a as u32;
                    return;
                }
            }
            label = self.relabel(network, v, label);
            self.labels[v as usize] = label;
            if label == CUT_OFF {
                network.balance[v as usize] = excess;
                return;
            }
        }
    }

    #[inline]
    fn relabel<A: Amount>(&mut self, network: &Network<A>, v: u32, old: u32) -> u32 {
        self.leave(v, old);
        if self.levels[old as usize].all == NONE {
            // No path to the sink skips a level.
            for level in self.levels.drain(old as usize..) {
                let mut u = level.all;
                while u != NONE {
                    self.labels[u as usize] = CUT_OFF;
                    u = self.links[u as usize].next;
                }
            }
            self.active_end = self.active_end.min(old as usize);
            return CUT_OFF;
        }
        let row = network.row(v);
        self.work += row.len() as u64 + RELABEL_WORK;
        let (mut lowest, mut best) = (CUT_OFF, 0);
        for (a, arc) in row.clone().zip(&network.arcs[row]) {
            let label =
                if arc.residual > A::ZERO { self.labels[arc.head as usize] } else { CUT_OFF };
            if label < lowest {
                (lowest, best) = (label, a);
            }
        }
        if lowest == CUT_OFF {
            return CUT_OFF;
        }
        self.enter(v, lowest + 1, best as u32);
        lowest + 1
    }
}

/// Turns a preflow into a flow of the same value, by moving excess back to the vertices that drew
/// it from the source. `before` holds the balances of the flow that the preflow started from.
pub(super) fn return_excess<A: Amount>(network: &mut Network<A>, before: &[A]) {
    let reached = network.balance.clone();
    for (balance, &before) in network.balance.iter_mut().zip(before) {
        *balance = balance.surplus() - before.surplus();
    }
    let mut preflow = Preflow::new(network.vertex_count());
    while !preflow.round(network) {}
    for ((balance, &before), reached) in network.balance.iter_mut().zip(before).zip(reached) {
        *balance += before.surplus() + reached.min(A::ZERO);
    }
}
