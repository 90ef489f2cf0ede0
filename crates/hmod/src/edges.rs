//! Hyperedges in the form that the optimisers work on.

use std::cmp::Ordering;

use graph_core::seed;

/// How many members of a hyperedge lie in one node, which is a vertex or a set of vertices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) struct Pin {
    pub(crate) node: u32,
    pub(crate) count: u32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    /// Where its pins lie.
    pub(crate) start: u32,
    pub(crate) len: u32,
    /// The sum of its pins' counts.
    pub(crate) size: u32,
    pub(crate) weight: f64,
}

/// A list of hyperedges. The pins of each ascend by node, and end in a pin with count 0.
#[derive(Debug, Default)]
pub(crate) struct Edges {
    pins: Vec<Pin>,
    edges: Vec<Edge>,
}

impl Edges {
    /// Adds a hyperedge. `pins` ascend by node, and may repeat one.
    pub(crate) fn push(&mut self, pins: impl Iterator<Item = Pin>, weight: f64) {
        let (start, mut size) = (self.pins.len(), 0);
        for pin in pins {
            size += pin.count;
            match self.pins[start..].last_mut() {
                Some(last) if last.node == pin.node => last.count += pin.count,
                _ => self.pins.push(pin),
            }
        }
        let len = (self.pins.len() - start) as u32;
        self.pins.push(Pin::default());
        self.edges.push(Edge { start: start as u32, len, size, weight });
    }

    /// The same hyperedges with equal ones merged, in an order that their content alone decides.
    pub(crate) fn into_canonical(self) -> Self {
        let keyed = self.iter().enumerate().map(|(e, (_, pins))| (sort_key(pins), e as u32));
        let mut order: Vec<_> = keyed.collect();
        order.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| self.compare(a.1, b.1)));
        let mut merged = Self {
            pins: Vec::with_capacity(self.pins.len()),
            edges: Vec::with_capacity(self.edges.len()),
        };
        for run in order.chunk_by(|a, b| a.0 == b.0 && self.get(a.1).1 == self.get(b.1).1) {
            let (edge, pins) = self.get(run[0].1);
            let weight = run.iter().map(|&(_, e)| self.edges[e as usize].weight).sum();
            merged.edges.push(Edge { start: merged.pins.len() as u32, weight, ..edge });
            merged.pins.extend_from_slice(pins);
            merged.pins.push(Pin::default());
        }
        merged
    }

    /// The hyperedges among the groups that `labels` put the nodes in. Those within one group are
    /// dropped, since no later move changes their score.
    pub(crate) fn contract(&self, labels: &[u32]) -> Self {
        let (mut coarse, mut mapped) = (Self::default(), Vec::new());
        for (edge, pins) in self.iter() {
            mapped.clear();
            mapped.extend(pins.iter().map(|pin| Pin { node: labels[pin.node as usize], ..*pin }));
            if mapped.iter().any(|pin| pin.node != mapped[0].node) {
                mapped.sort_unstable_by_key(|pin| pin.node);
                coarse.push(mapped.iter().copied(), edge.weight);
            }
        }
        coarse.into_canonical()
    }

    /// The hyperedges that `keep` accepts.
    pub(crate) fn filter(&self, keep: impl Fn(Edge, &[Pin]) -> bool) -> Self {
        let mut kept = Self::default();
        for (edge, pins) in self.iter().filter(|&(edge, pins)| keep(edge, pins)) {
            kept.push(pins.iter().copied(), edge.weight);
        }
        kept
    }

    /// The edges of the 2-section that keeps degrees, without loops, if they have fewer pins than the
    /// hyperedges. That is so where few nodes share many hyperedges.
    pub(crate) fn to_fewer_pairs(&self, nodes: usize) -> Option<Self> {
        // The weights are summed in a table, which is then no larger than the pins.
        if nodes.checked_mul(nodes)? > 4 * self.pin_count() {
            return None;
        }
        let mut weights = vec![0.0; nodes * nodes];
        for (edge, pins) in self.iter() {
            for (i, first) in pins.iter().enumerate() {
                let weight = edge.weight * f64::from(first.count) / f64::from(edge.size - 1);
                let row = &mut weights[first.node as usize * nodes..];
                for second in &pins[i + 1..] {
                    row[second.node as usize] += weight * f64::from(second.count);
                }
            }
        }
        let mut pairs = Self::default();
        for (at, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            let ends = [at / nodes, at % nodes].map(|node| Pin { node: node as u32, count: 1 });
            pairs.push(ends.into_iter(), weight);
        }
        (pairs.pin_count() < self.pin_count()).then_some(pairs)
    }

    pub(crate) fn len(&self) -> usize {
        self.edges.len()
    }

    /// The number of pins, the end marks included.
    pub(crate) fn pin_count(&self) -> usize {
        self.pins.len()
    }

    pub(crate) fn get(&self, e: u32) -> (Edge, &[Pin]) {
        let edge = self.edges[e as usize];
        (edge, &self.pins[edge.start as usize..][..edge.len as usize])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Edge, &[Pin])> + Clone {
        (0..self.edges.len() as u32).map(|e| self.get(e))
    }

    fn compare(&self, a: u32, b: u32) -> Ordering {
        let (a, b) = (self.get(a), self.get(b));
        a.1.cmp(b.1).then(a.0.weight.total_cmp(&b.0.weight))
    }
}

/// The first node, which keeps the hyperedges of a node near each other, then a hash of the pins.
fn sort_key(pins: &[Pin]) -> u64 {
    let word = |pin: &Pin| u64::from(pin.node) << 32 | u64::from(pin.count);
    let folded = pins.iter().fold(0, |h: u64, pin| h.wrapping_mul(0x0100_0000_01b3) ^ word(pin));
    u64::from(pins[0].node) << 32 | seed::derive(0, folded) >> 32
}
