//! Dijkstra's search, settling many vertices at a time.
//!
//! Counting paths needs each vertex after its predecessors, and no finer order. If no open vertex
//! is nearer than some floor, a vertex that has an offer below the floor plus its shortest edge can
//! get no other as good: Goldberg's caliber rule. So most of a [bucket](super::queue) is settled
//! unsorted, in loops whose only hard branch is their end.

use std::hint::select_unpredictable;

use graph_core::Graph;

use super::queue::Queue;

/// Buckets are so narrow that only one vertex in this many has a shorter edge, and may need sorting.
const SORTED_ONE_IN: usize = 16;
/// As a limit, it refuses every offer.
const SETTLED: f64 = -1.0;

/// A path that was among the shortest known to its end, by its last edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Offer {
    pub(super) length: f64,
    pub(super) ends: [u32; 2],
    /// The edge's place in [`Graph::targets`].
    pub(super) arc: usize,
}

/// The memory of a search, kept from one source to the next.
pub(super) struct Dijkstra {
    /// For each vertex, the longest offer that ties with its best.
    limits: Vec<f64>,
    /// The shortest edge at each vertex, in or out.
    calibers: Vec<f64>,
    /// The distance of each vertex settled, in that order, and one spare place.
    settled: Vec<f64>,
    /// At most one for each edge, and one spare place.
    offers: Vec<Offer>,
    queue: Queue,
}

impl Dijkstra {
    /// For `graph` and its transpose.
    pub(super) fn new(graph: &Graph) -> Self {
        let (n, m) = (graph.vertex_count(), graph.edge_count());
        let mut calibers = vec![f64::INFINITY; n];
        for (u, v, length) in graph.edges() {
            [u, v].into_iter().for_each(|end| lower(&mut calibers[end as usize], length));
        }
        let mut finite: Vec<f64> = calibers.iter().copied().filter(|c| c.is_finite()).collect();
        let width = match finite.len() {
            0 => 1.0,
            len => *finite.select_nth_unstable_by(len / SORTED_ONE_IN, f64::total_cmp).1,
        };
        Self {
            limits: vec![f64::INFINITY; n],
            calibers,
            settled: vec![0.0; n + 1],
            offers: vec![Offer::default(); m + 1],
            queue: Queue::new(m, width),
        }
    }

    /// Lists in `order` the vertices that `source` reaches, and sets their `distances`. Returns their
    /// number, and offers that include every edge on a shortest path, those into a vertex before
    /// those out of it. Lengths up to `slack` times the shortest are ties.
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        source: u32,
        slack: f64,
        order: &mut [u32],
        distances: &mut [f64],
    ) -> (usize, &[Offer]) {
        let (limits, calibers) = (&mut self.limits[..], &self.calibers[..]);
        let (settled, offers, queue) =
            (&mut self.settled[..], &mut self.offers[..], &mut self.queue);
        let (offsets, targets) = (graph.offsets(), graph.targets());
        let lengths = graph.weights().unwrap_or_default();
        (order[0], settled[0], limits[source as usize]) = (source, 0.0, SETTLED);
        let (mut head, mut tail, mut offered) = (0, 1, 0);
        loop {
            let first = offered;
            for (&v, &distance) in order[head..tail].iter().zip(&settled[head..tail]) {
                distances[v as usize] = distance;
                let row = offsets[v as usize]..offsets[v as usize + 1];
                let edges = targets[row.clone()].iter().zip(&lengths[row.clone()]);
                for (arc, (&w, &length)) in row.zip(edges) {
                    let (length, limit) = (distance + length, &mut limits[w as usize]);
                    offers[offered] = Offer { length, ends: [v, w], arc };
                    offered += usize::from(length <= *limit);
                    lower(limit, length * slack);
                }
            }
            head = tail;
            for (entry, offer) in (first..).zip(&offers[first..offered]) {
                queue.push(entry, offer.length);
            }

            // Settles the end of an offer if that is its best. Returns whether it is, but must wait.
            let mut consider = |entry: usize, floor: f64| {
                let Offer { length, ends: [_, w], .. } = offers[entry];
                let (tie, limit) = (length * slack, &mut limits[w as usize]);
                let is_best = tie <= *limit;
                let is_final = (floor == f64::INFINITY) | (tie < floor + calibers[w as usize]);
                (order[tail], settled[tail]) = (w, length);
                tail += usize::from(is_best & is_final);
                let bits =
                    select_unpredictable(is_best & is_final, SETTLED.to_bits(), limit.to_bits());
                *limit = f64::from_bits(bits);
                is_best & !is_final
            };
            if let Some(entry) = queue.pop() {
                consider(entry, f64::INFINITY);
            } else if let Some(mut bucket) = queue.open_next() {
                while let Some(entry) = queue.take(&mut bucket) {
                    if consider(entry, bucket.floor) {
                        queue.push_in_order(entry, offers[entry].length);
                    }
                }
            } else {
                break;
            }
        }
        order[..tail].iter().for_each(|&v| limits[v as usize] = f64::INFINITY);
        (tail, &offers[..offered])
    }
}

/// Unlike `f64::min`, this is one instruction.
#[inline]
fn lower(value: &mut f64, other: f64) {
    *value = if other < *value { other } else { *value };
}
