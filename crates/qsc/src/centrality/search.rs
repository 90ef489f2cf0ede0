//! One pass of Brandes's algorithm.
//!
//! The search lists the edges that lie on shortest paths, from the source outwards. Path counts then
//! flow down that list and dependencies flow back up it, in two flat loops without a branch.

use std::ops::Range;

use graph_core::Graph;
use graph_core::prefetch::prefetch;

use super::dijkstra::Dijkstra;
use super::path_count::{PathCount, Wide};

const UNSEEN: u32 = u32::MAX;
/// In a larger graph, a search waits for memory unless it asks ahead.
const CACHED_VERTICES: usize = 1 << 15;
/// An arc that is read in the order of memory, and looked up in a set of bits, costs this many times
/// less than one that is followed outwards.
const SCAN_GAIN: usize = 4;
/// How many edges ahead the flat loops ask for their ends.
const AHEAD: usize = 96;

/// The memory of a search, kept from one source to the next.
pub(super) struct Search {
    /// The vertices reached, each after those on its shortest paths, and one spare place.
    order: Vec<u32>,
    reached: usize,
    /// The number of edges from the source. Empty if the graph has lengths.
    depths: Vec<u32>,
    /// The vertices at one depth, 64 to a word, while those at the next are sought.
    layer: Vec<u64>,
    /// Empty if the graph has no lengths.
    distances: Vec<f64>,
    dijkstra: Option<Dijkstra>,
    /// The edges on shortest paths, and one spare place.
    edges: Vec<[u32; 2]>,
    /// Their places in [`Graph::targets`], if those are wanted.
    arcs: Vec<usize>,
    edge_count: usize,
}

impl Search {
    /// For `graph` and its transpose. [`edge_dependencies`](Self::edge_dependencies) needs `arcs`.
    pub(super) fn new(graph: &Graph, arcs: bool) -> Self {
        let (n, m, weighted) = (graph.vertex_count(), graph.edge_count(), graph.is_weighted());
        Self {
            order: vec![0; n + 1],
            reached: 0,
            depths: vec![UNSEEN; if weighted { 0 } else { n }],
            layer: vec![0; if weighted { 0 } else { n.div_ceil(64) }],
            distances: vec![0.0; if weighted { n } else { 0 }],
            dijkstra: weighted.then(|| Dijkstra::new(graph)),
            edges: vec![[0; 2]; m + 1],
            arcs: vec![0; if arcs { m + 1 } else { 0 }],
            edge_count: 0,
        }
    }

    fn vertex_count(&self) -> usize {
        self.order.len() - 1
    }

    /// Finds the shortest paths from `source`. Lengths within the share `tolerance` of each other
    /// are ties.
    pub(super) fn explore(&mut self, graph: &Graph, source: u32, tolerance: f64) {
        let Self { order, distances, dijkstra: Some(dijkstra), edges, arcs, .. } = self else {
            return match self.arcs.is_empty() {
                true => self.breadth_first::<false>(graph, source),
                false => self.breadth_first::<true>(graph, source),
            };
        };
        let slack = 1.0 + tolerance;
        let (reached, offers) = dijkstra.run(graph, source, slack, order, distances);
        // A shorter path may have turned up after an offer was made.
        let (edges, arcs, distances) = (&mut edges[..], &mut arcs[..], &distances[..]);
        let mut edge_count = 0;
        for offer in offers {
            edges[edge_count] = offer.ends;
            if let Some(arc) = arcs.get_mut(edge_count) {
                *arc = offer.arc;
            }
            edge_count += usize::from(offer.length <= distances[offer.ends[1] as usize] * slack);
        }
        (self.reached, self.edge_count) = (reached, edge_count);
    }

    /// Goes a layer at a time. Where the layer is large and little is left, it is cheaper for the
    /// vertices that are left to look for their parents, as in Beamer, Asanović and Patterson (2012).
    fn breadth_first<const ARCS: bool>(&mut self, graph: &Graph, source: u32) {
        let depths = &mut self.depths[..];
        if self.reached > depths.len() / 8 {
            depths.fill(UNSEEN);
        } else {
            self.order[..self.reached].iter().for_each(|&v| depths[v as usize] = UNSEEN);
        }
        (self.order[0], depths[source as usize]) = (source, 0);
        (self.reached, self.edge_count) = (1, 0);
        let (mut start, mut left) = (0, graph.targets().len());
        while start < self.reached {
            let layer = std::mem::replace(&mut start, self.reached)..self.reached;
            let arcs: usize =
                self.order[layer.clone()].iter().map(|&v| graph.neighbors(v).len()).sum();
            left -= arcs;
            if graph.is_directed() || SCAN_GAIN * arcs < left + self.vertex_count() {
                self.outwards::<ARCS>(graph, layer);
            } else if left > 0 {
                self.inwards::<ARCS>(graph, layer);
            }
        }
    }

    /// Finds the next layer from the vertices that are left. An edge's arc is the one that leads back.
    fn inwards<const ARCS: bool>(&mut self, graph: &Graph, layer: Range<usize>) {
        let (order, bits) = (&mut self.order[..], &mut self.layer[..]);
        let (edges, arcs) = (&mut self.edges[..], &mut self.arcs[..]);
        let next = self.depths[order[layer.start] as usize] + 1;
        bits.fill(0);
        order[layer].iter().for_each(|&v| bits[v as usize / 64] |= 1 << (v % 64));
        let (mut tail, mut edge_count) = (self.reached, self.edge_count);
        for (w, depth) in (0..).zip(&mut self.depths).filter(|(_, depth)| **depth == UNSEEN) {
            let first = edge_count;
            for (arc, &v) in (graph.offsets()[w as usize]..).zip(graph.neighbors(w)) {
                edges[edge_count] = [v, w];
                if ARCS {
                    arcs[edge_count] = arc;
                }
                edge_count += (bits[v as usize / 64] >> (v % 64) & 1) as usize;
            }
            order[tail] = w;
            tail += usize::from(edge_count > first);
            *depth = if edge_count > first { next } else { UNSEEN };
        }
        (self.reached, self.edge_count) = (tail, edge_count);
    }

    /// Finds the next layer along the edges of this one. Whether an edge finds a vertex, or lies on a
    /// shortest path, is as good as random. So both lists are written every time, and only their
    /// lengths depend on the answer.
    fn outwards<const ARCS: bool>(&mut self, graph: &Graph, layer: Range<usize>) {
        let (order, depths) = (&mut self.order[..], &mut self.depths[..]);
        let (edges, arcs) = (&mut self.edges[..], &mut self.arcs[..]);
        let (mut tail, mut edge_count) = (self.reached, self.edge_count);
        let next = depths[order[layer.start] as usize] + 1;
        let large = depths.len() > CACHED_VERTICES;
        for head in layer {
            if large
                && let Some(&[soon, .., later, _, _, _, _, _, last]) =
                    order[..tail].get(head + 3..head + 16)
            {
                prefetch(graph.offsets(), last as usize);
                prefetch(graph.targets(), graph.offsets()[later as usize]);
                graph.neighbors(soon).iter().take(16).for_each(|&w| prefetch(depths, w as usize));
            }
            let v = order[head];
            let first = edge_count;
            for (arc, &w) in (graph.offsets()[v as usize]..).zip(graph.neighbors(v)) {
                edges[edge_count] = [v, w];
                if ARCS {
                    arcs[edge_count] = arc;
                }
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

    /// The vertices reached, each after those on its shortest paths.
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
        if self.reached == self.vertex_count() {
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

    /// The distance to the last vertex reached, which is about the farthest.
    pub(super) fn radius(&self) -> f64 {
        self.reached().last().map_or(0.0, |&v| self.distance(v as usize))
    }

    /// Calls `visit(v, distance, dependency)` for each vertex reached. The dependency is the sum, over
    /// targets `t ≠ v`, of `value(t, distance)` times the share of the shortest paths to `t` that
    /// leave `v`.
    pub(super) fn dependencies(
        &self,
        flows: &mut Flows,
        value: impl Fn(usize, f64) -> f64,
        visit: impl FnMut(usize, f64, f64),
    ) {
        self.spread(flows, value, |_, _| (), visit);
    }

    /// The same for the edges on shortest paths: `visit(arc, distances of its ends, dependency)`.
    pub(super) fn edge_dependencies(
        &self,
        flows: &mut Flows,
        value: impl Fn(usize, f64) -> f64,
        mut visit: impl FnMut(usize, [f64; 2], f64),
    ) {
        let distances = |i: usize| self.edges[i].map(|end| self.distance(end as usize));
        self.spread(flows, value, |i, sum| visit(self.arcs[i], distances(i), sum), |_, _, _| ());
    }

    fn spread(
        &self,
        flows: &mut Flows,
        value: impl Fn(usize, f64) -> f64,
        on_edge: impl FnMut(usize, f64),
        on_vertex: impl FnMut(usize, f64, f64),
    ) {
        self.count_paths(&mut flows.narrow, &value);
        let mut finite = true;
        self.for_each_reached(|v| finite &= flows.narrow[v].paths.is_finite());
        if finite {
            self.pass_back(&mut flows.narrow, on_edge, on_vertex);
        } else {
            self.count_paths(&mut flows.wide, &value);
            self.pass_back(&mut flows.wide, on_edge, on_vertex);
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
        flows.resize(self.vertex_count(), empty);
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
        mut on_edge: impl FnMut(usize, f64),
        mut on_vertex: impl FnMut(usize, f64, f64),
    ) {
        for (i, &[v, w]) in self.edges().iter().enumerate().rev() {
            self.ask_ahead(flows, i.wrapping_sub(AHEAD));
            let (next, flow) = (flows[w as usize], &mut flows[v as usize]);
            let share = flow.paths.share_of(next.paths) * (next.value + next.dependency);
            flow.dependency += share;
            on_edge(i, share);
        }
        self.for_each_reached(|v| on_vertex(v, self.distance(v), flows[v].dependency));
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
