//! The pairs of adjacent communities, and the search for the best one to join.
//!
//! Joining a and b gains w(a, b)/m − γ·s(a)·s(b)/2m². A join changes the gain of every pair that the
//! new community is in, and updating them all is what makes the method slow on graphs with hubs.
//! Here a pair is filed under the larger of its communities, as a line in that one's volume, so
//! that a [`Tournament`] follows its growth without touching the pairs. Growth of the other side
//! only lowers a gain, and is caught up with when the pair comes out on top.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashMapExt};
use graph_core::Graph;

use super::tournament::{Line, Tournament};
use crate::Problem;

struct Pair {
    /// The community that it is filed under, and the other.
    ends: [u32; 2],
    /// Zero once the pair has gone.
    weight: f64,
    slot: usize,
}

#[derive(Default)]
struct Community {
    volume: f64,
    /// All pairs that it is in, and some that have gone.
    pairs: Vec<usize>,
    filed: Tournament,
    /// Its one entry in the queue that counts. No pair filed here is better.
    posted: Option<Offer>,
}

#[derive(Clone, Copy, PartialEq)]
struct Offer {
    gain: f64,
    pair: Reverse<usize>,
    community: u32,
}

impl Eq for Offer {}

impl Ord for Offer {
    fn cmp(&self, other: &Self) -> Ordering {
        self.gain.total_cmp(&other.gain).then(self.pair.cmp(&other.pair))
    }
}

impl PartialOrd for Offer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub(super) struct Pairs {
    pairs: Vec<Pair>,
    by_ends: HashMap<(u32, u32), usize>,
    communities: Vec<Community>,
    queue: BinaryHeap<Offer>,
    resolution: f64,
    /// Volumes are kept in this unit, a power of two near 2m: products of them neither overflow
    /// nor, for whole weights, round, so ties are true ties.
    unit: f64,
    /// 2m in that unit.
    total: f64,
}

fn ordered(a: u32, b: u32) -> (u32, u32) {
    (a.min(b), a.max(b))
}

impl Pairs {
    /// About the memory that a graph of this size takes.
    pub(super) fn bytes(vertices: usize, edges: usize) -> f64 {
        200.0 * vertices as f64 + 220.0 * edges as f64
    }

    /// The edges of `graph`, whose vertices are communities with these `volumes`, unless cancelled.
    pub(super) fn new(problem: &Problem, graph: &Graph, volumes: &[f64]) -> Option<Self> {
        const EXPONENT: u64 = 0x7ff << 52;
        let total = 2.0 * problem.total_weight();
        let unit = f64::from_bits(total.max(f64::MIN_POSITIVE).to_bits() & EXPONENT);
        let community = |volume| Community { volume: volume / unit, ..Community::default() };
        let mut edges: Vec<_> = graph.edges().filter(|&(u, v, w)| u != v && w > 0.0).collect();
        edges.sort_by_cached_key(|&(u, v, _)| problem.tie_rank(u, v));
        let mut pairs = Self {
            pairs: Vec::with_capacity(edges.len()),
            by_ends: HashMap::with_capacity(edges.len()),
            communities: volumes.iter().map(community).collect(),
            queue: BinaryHeap::new(),
            resolution: problem.resolution(),
            unit,
            total: total / unit,
        };
        let go_on = || (!problem.progress().is_cancelled()).then_some(());
        for (id, &(u, v, _)) in edges.iter().enumerate() {
            go_on()?;
            pairs.by_ends.insert((u, v), id);
        }
        for (id, (u, v, weight)) in edges.into_iter().enumerate() {
            go_on()?;
            pairs.pairs.push(Pair { ends: [u, v], weight, slot: 0 });
            pairs.communities[u as usize].pairs.push(id);
            pairs.communities[v as usize].pairs.push(id);
            pairs.file(id);
        }
        Some(pairs)
    }

    /// Joins the best pair. Returns a founding member of each side, and whether modularity rose.
    pub(super) fn join_best(&mut self) -> Option<((u32, u32), bool)> {
        loop {
            let offer = self.queue.pop()?;
            let posted = &mut self.communities[offer.community as usize].posted;
            if posted.take_if(|posted| *posted == offer).is_none() {
                continue;
            }
            match self.best_of(offer.community) {
                Some(best) if best == offer => {
                    let [a, b] = self.pairs[offer.pair.0].ends;
                    self.join(a, b);
                    return Some(((a, b), offer.gain > 0.0));
                }
                Some(best) => self.post(best),
                None => {}
            }
        }
    }

    fn price(&self, community: u32) -> f64 {
        (self.resolution * self.communities[community as usize].volume).min(f64::MAX)
    }

    /// The best pair filed under `community`, with its gain up to date.
    fn best_of(&mut self, community: u32) -> Option<Offer> {
        let price = self.price(community);
        loop {
            let line = self.communities[community as usize].filed.highest(price)?;
            let other = self.pairs[line.id].ends[1];
            if line.slope == self.communities[other as usize].volume {
                return Some(Offer { gain: line.at(price), pair: Reverse(line.id), community });
            }
            self.unfile(line.id);
            self.file(line.id);
        }
    }

    fn post(&mut self, offer: Offer) {
        let posted = &mut self.communities[offer.community as usize].posted;
        if posted.is_none_or(|posted| posted < offer) {
            *posted = Some(offer);
            self.queue.push(offer);
        }
    }

    fn file(&mut self, id: usize) {
        let volume = |community: u32| self.communities[community as usize].volume;
        let pair = &mut self.pairs[id];
        if volume(pair.ends[0]) < volume(pair.ends[1]) {
            pair.ends.reverse();
        }
        let [community, other] = pair.ends;
        let line = Line { height: pair.weight / self.unit * self.total, slope: volume(other), id };
        pair.slot = self.communities[community as usize].filed.insert(line);
        self.post(Offer { gain: line.at(self.price(community)), pair: Reverse(id), community });
    }

    fn unfile(&mut self, id: usize) {
        let pair = &self.pairs[id];
        self.communities[pair.ends[0] as usize].filed.remove(pair.slot);
    }

    /// Moves the pairs of the community that has fewer to the other.
    fn join(&mut self, a: u32, b: u32) {
        let length = |community: u32| self.communities[community as usize].pairs.len();
        let (kept, gone) = if length(a) < length(b) { (b, a) } else { (a, b) };
        let old = std::mem::take(&mut self.communities[gone as usize]);
        self.communities[kept as usize].volume += old.volume;
        for id in old.pairs {
            let Pair { ends, weight, .. } = self.pairs[id];
            if weight == 0.0 {
                continue;
            }
            if ends[0] != gone {
                self.unfile(id);
            }
            let other = ends[usize::from(ends[0] == gone)];
            self.by_ends.remove(&ordered(gone, other));
            self.pairs[id].weight = 0.0;
            if other == kept {
                continue;
            }
            let heir = match self.by_ends.entry(ordered(kept, other)) {
                Entry::Occupied(entry) => {
                    let twin = *entry.get();
                    self.unfile(twin);
                    twin
                }
                Entry::Vacant(entry) => {
                    self.pairs[id].ends = [kept, other];
                    self.communities[kept as usize].pairs.push(id);
                    *entry.insert(id)
                }
            };
            self.pairs[heir].weight += weight;
            self.file(heir);
        }
        if let Some(best) = self.best_of(kept) {
            self.post(best);
        }
    }
}
