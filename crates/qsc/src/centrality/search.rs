//! One pass of Brandes's algorithm.
//!
//! The search lists the edges that lie on shortest paths, nearest first. Path counts then flow down
//! that list and dependencies flow back up it, in two flat loops without a branch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph_core::Graph;
use graph_core::prefetch::prefetch;

use super::path_count::{PathCount, Wide};

const UNSEEN: u32 = u32::MAX;
/// In a larger graph, a search waits for memory unless it asks ahead.
const CACHED_VERTICES: usize = 1 << 15;
/// How many edges ahead the flat loops ask for their ends.
const AHEAD: usize = 24;

/// The memory of a search, kept from one source to the next.
pub(super) struct Search {
    /// The vertices reached, nearest first, and one spare place.
    order: Vec<u32>,
    reached: usize,
    /// The number of edges from the source or, with lengths, the place in `order`.
    depths: Vec<u32>,
    /// Empty if the graph has no lengths.
    distances: Vec<f64>,
    heap: BinaryHeap<Reverse<(u64, u32)>>,
    /// The length of the path that ends in each edge listed by Dijkstra's search.
    via: Vec<f64>,
    /// The edges on shortest paths, and one spare place.
    edges: Vec<[u32; 2]>,
    edge_count: usize,
}

impl Search {
    /// For `graph` and its transpose.
    pub(super) fn new(graph: &Graph) -> Self {
        let n = graph.vertex_count();
        Self {
            order: vec![0; n + 1],
            reached: 0,
            depths: vec![UNSEEN; n],
            distances: vec![f64::INFINITY; if graph.is_weighted() { n } else { 0 }],
            heap: BinaryHeap::new(),
            via: Vec::new(),
            edges: vec![[0; 2]; graph.edge_count() + 1],
            edge_count: 0,
        }
    }

    /// Finds the shortest paths from `source`. Lengths within the share `tolerance` of each other
    /// are ties.
    pub(super) fn explore(&mut self, graph: &Graph, source: u32, tolerance: f64) {
        if self.reached > self.depths.len() / 8 {
            self.depths.fill(UNSEEN);
            self.distances.fill(f64::INFINITY);
        } else {
            for &v in &self.order[..self.reached] {
                self.depths[v as usize] = UNSEEN;
                self.distances.get_mut(v as usize).into_iter().for_each(|d| *d = f64::INFINITY);
            }
        }
        if graph.is_weighted() {
            self.dijkstra(graph, source, tolerance);
        } else {
            self.breadth_first(graph, source);
        }
    }

    /// Whether an edge finds a vertex, or lies on a shortest path, is as good as random. So both
    /// lists are written every time, and only their lengths depend on the answer.
    fn breadth_first(&mut self, graph: &Graph, source: u32) {
        let (order, depths, edges) =
            (&mut self.order[..], &mut self.depths[..], &mut self.edges[..]);
        (order[0], depths[source as usize]) = (source, 0);
        let (mut head, mut tail, mut edge_count) = (0, 1, 0);
        let large = depths.len() > CACHED_VERTICES;
        while head < tail {
            if large
                && let Some(&[soon, .., later, _, _, _, _, _, last]) =
                    order[..tail].get(head + 3..head + 16)
            {
                prefetch(graph.offsets(), last as usize);
                prefetch(graph.targets(), graph.offsets()[later as usize]);
                prefetch(depths, later as usize);
                graph.neighbors(soon).iter().take(16).for_each(|&w| prefetch(depths, w as usize));
            }
            let v = order[head];
            let next = depths[v as usize] + 1;
            head += 1;
            let first = edge_count;
            for &w in graph.neighbors(v) {
                edges[edge_count] = [v, w];
                edge_count += usize::from(depths[w as usize] >= next);
            }
            for &[_, w] in &edges[first..edge_count] {
                order[tail] = w;
                tail += usize::from(depths[w as usize] == UNSEEN);
                depths[w as usize] = next;
            }
        }
        (self.reached, self.edge_count) = (tail, edge_count);
    }

    fn dijkstra(&mut self, graph: &Graph, source: u32, tolerance: f64) {
        let Self { order, depths, distances, heap, edges, .. } = self;
        distances[source as usize] = 0.0;
        heap.push(Reverse((0, source)));
        let (mut reached, mut candidates) = (0, 0);
        while let Some(Reverse((bits, v))) = heap.pop() {
            if depths[v as usize] != UNSEEN {
                continue;
            }
            (order[reached], depths[v as usize]) = (v, reached as u32);
            reached += 1;
            for (w, length) in graph.weighted_neighbors(v) {
                let (distance, best) = (f64::from_bits(bits) + length, &mut distances[w as usize]);
                if distance <= *best * (1.0 + tolerance) && depths[w as usize] == UNSEEN {
                    edges[candidates] = [v, w];
                    candidates += 1;
                    self.via.push(distance);
                    if distance < *best {
                        *best = distance;
                        heap.push(Reverse((distance.to_bits(), w)));
                    }
                }
            }
        }
        // A shorter path may have turned up after an edge was listed.
        let mut edge_count = 0;
        for (i, distance) in self.via.drain(..).enumerate() {
            let edge = edges[i];
            edges[edge_count] = edge;
            edge_count += usize::from(distance <= distances[edge[1] as usize] * (1.0 + tolerance));
        }
        (self.reached, self.edge_count) = (reached, edge_count);
    }

    /// The vertices reached, nearest first.
    pub(super) fn reached(&self) -> &[u32] {
        &self.order[..self.reached]
    }

    /// The edges on shortest paths. Every edge into a vertex comes before every edge out of it.
    pub(super) fn edges(&self) -> &[[u32; 2]] {
        &self.edges[..self.edge_count]
    }

    /// Visits the vertices reached: in memory order if that is all of them.
    #[inline]
    fn for_each_reached(&self, mut visit: impl FnMut(usize)) {
        if self.reached == self.depths.len() {
            (0..self.reached).for_each(visit);
        } else {
            self.reached().iter().for_each(|&v| visit(v as usize));
        }
    }

    /// How far a vertex that was reached is from the source.
    #[inline]
    fn distance(&self, v: usize) -> f64 {
        self.distances.get(v).copied().unwrap_or_else(|| f64::from(self.depths[v]))
    }

    /// The distance to the farthest vertex reached.
    pub(super) fn radius(&self) -> f64 {
        self.reached().last().map_or(0.0, |&v| self.distance(v as usize))
    }

    /// Calls `visit(v, distance, dependency)` for each vertex reached. The dependency is 0 for
    /// the source, and otherwise the sum, over targets `t ≠ v`, of `value(t, distance)` times the share of the shortest
    /// paths to `t` that pass through `v`.
    pub(super) fn dependencies(
        &self,
        flows: &mut Flows,
        value: impl Fn(usize, f64) -> f64,
        visit: impl FnMut(usize, f64, f64),
    ) {
        self.count_paths(&mut flows.narrow, &value);
        let mut finite = true;
        self.for_each_reached(|v| finite &= flows.narrow[v].paths.is_finite());
        if finite {
            self.pass_back(&mut flows.narrow, visit);
        } else {
            self.count_paths(&mut flows.wide, &value);
            self.pass_back(&mut flows.wide, visit);
        }
    }

    #[inline(always)]
    fn ask_ahead<T>(&self, flows: &[T], edge: usize) {
        if let Some(ends) = self.edges.get(edge).filter(|_| flows.len() > CACHED_VERTICES) {
            ends.iter().for_each(|&end| prefetch(flows, end as usize));
        }
    }

    fn count_paths<C: PathCount>(
        &self,
        flows: &mut Vec<Flow<C>>,
        value: impl Fn(usize, f64) -> f64,
    ) {
        let empty = Flow { paths: C::ZERO, value: 0.0, dependency: 0.0 };
        flows.resize(self.depths.len(), empty);
        self.for_each_reached(|v| flows[v] = Flow { value: value(v, self.distance(v)), ..empty });
        flows[self.order[0] as usize].paths = C::ONE;
        for (i, &[v, w]) in self.edges().iter().enumerate() {
            self.ask_ahead(flows, i + AHEAD);
            flows[w as usize].paths = flows[w as usize].paths.plus(flows[v as usize].paths);
        }
    }

    fn pass_back<C: PathCount>(
        &self,
        flows: &mut [Flow<C>],
        mut visit: impl FnMut(usize, f64, f64),
    ) {
        for (i, &[v, w]) in self.edges().iter().enumerate().rev() {
            self.ask_ahead(flows, i.wrapping_sub(AHEAD));
            let (next, flow) = (flows[w as usize], &mut flows[v as usize]);
            flow.dependency += flow.paths.share_of(next.paths) * (next.value + next.dependency);
        }
        flows[self.order[0] as usize].dependency = 0.0;
        self.for_each_reached(|v| visit(v, self.distance(v), flows[v].dependency));
    }
}

/// What flows along the shortest paths at each vertex, kept from one source to the next.
#[derive(Default)]
pub(super) struct Flows {
    narrow: Vec<Flow<f64>>,
    /// Used where `narrow` overflows.
    wide: Vec<Flow<Wide>>,
}

#[derive(Clone, Copy)]
struct Flow<C> {
    paths: C,
    value: f64,
    dependency: f64,
}
