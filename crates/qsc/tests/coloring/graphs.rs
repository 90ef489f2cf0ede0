//! Graphs for the tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qsc::{Graph, GraphBuilder};

pub(crate) fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(6);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Directed or not, sparse or dense, with self-loops; unweighted or with some of `weights`.
pub(crate) fn any_graph(largest: u32, weights: &'static [f64]) -> impl Strategy<Value = Graph> {
    (1..=largest, 1..6usize, 0..=weights.len(), any::<bool>()).prop_flat_map(move |shape| {
        let (n, density, kinds, directed) = shape;
        let edge = (0..n, 0..n, prop::sample::select(&weights[..kinds.max(1)]));
        prop::collection::vec(edge, 0..=density * n as usize).prop_map(move |edges| {
            let builder = GraphBuilder::new(n as usize).directed(directed);
            let graph = builder.build_weighted(edges).unwrap();
            if kinds == 0 { graph.into_unweighted() } else { graph }
        })
    })
}

pub(crate) fn path(n: u32, directed: bool) -> Graph {
    GraphBuilder::new(n as usize).directed(directed).build((1..n).map(|v| (v - 1, v))).unwrap()
}

pub(crate) fn grid(width: u32, height: u32) -> Graph {
    let n = width * height;
    let across = (0..n).filter(|v| v % width > 0).map(|v| (v - 1, v));
    Graph::from_edges(n as usize, across.chain((width..n).map(|v| (v - width, v)))).unwrap()
}

pub(crate) fn reweighted(graph: &Graph, weight: impl Fn(u32, u32, f64) -> f64) -> Graph {
    let builder = GraphBuilder::new(graph.vertex_count()).directed(graph.is_directed());
    builder.build_weighted(graph.edges().map(|(u, v, w)| (u, v, weight(u, v, w)))).unwrap()
}
