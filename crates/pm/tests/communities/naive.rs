//! Random graphs, and slow, plain versions of what is tested.

use graph_core::modularity_with_resolution;
use pm::{Graph, Partition};
use proptest::collection::vec;
use proptest::prelude::*;

/// Perhaps weighted, disconnected and with self-loops.
pub(crate) fn graph(max_vertices: u32) -> impl Strategy<Value = Graph> {
    (1..=max_vertices, any::<bool>()).prop_flat_map(|(n, weighted)| {
        vec((0..n, 0..n, 0.1..3.0), 0..3 * n as usize).prop_map(move |edges| {
            let graph = Graph::from_weighted_edges(n as usize, edges).unwrap();
            if weighted { graph } else { graph.into_unweighted() }
        })
    })
}

/// Hops from `source`, or `u32::MAX`.
pub(crate) fn distances(graph: &Graph, source: u32) -> Vec<u32> {
    let mut hops = vec![u32::MAX; graph.vertex_count()];
    hops[source as usize] = 0;
    for (u, v, _) in graph.vertices().flat_map(|_| graph.edges()) {
        let near = hops[u as usize].min(hops[v as usize]).saturating_add(1);
        [u, v].into_iter().for_each(|end| hops[end as usize] = hops[end as usize].min(near));
    }
    hops
}

pub(crate) fn is_connected(graph: &Graph, partition: &Partition) -> bool {
    partition
        .parts()
        .iter()
        .all(|part| graph.induced_subgraph(part).unwrap().components().part_count() == 1)
}

/// All partitions of so many vertices.
pub(crate) fn partitions(vertices: usize) -> impl Iterator<Item = Partition> {
    let mut all = vec![vec![]];
    for _ in 0..vertices {
        let extend = |labels: Vec<u32>| {
            (0..=labels.iter().max().map_or(0, |max| max + 1))
                .map(move |next| [&labels[..], &[next]].concat())
        };
        all = all.into_iter().flat_map(extend).collect();
    }
    all.into_iter().map(Partition::new)
}

/// The best modularity over all partitions.
pub(crate) fn optimum(graph: &Graph, resolution: f64) -> f64 {
    let score = |partition| modularity_with_resolution(graph, &partition, resolution).unwrap();
    partitions(graph.vertex_count()).map(score).fold(f64::MIN, f64::max)
}

/// The best modularity on the way of always joining the two adjacent communities that gain most.
pub(crate) fn greedy(graph: &Graph) -> f64 {
    let score = |labels: &Vec<u32>| {
        modularity_with_resolution(graph, &Partition::new(labels.clone()), 1.0).unwrap()
    };
    let step = |labels: &Vec<u32>| {
        let pairs = graph
            .edges()
            .map(|(u, v, _)| (labels[u as usize], labels[v as usize]))
            .filter(|(a, b)| a != b);
        let joined = pairs
            .map(|(a, b)| labels.iter().map(|&label| if label == a { b } else { label }).collect());
        joined.max_by(|a, b| score(a).total_cmp(&score(b)))
    };
    std::iter::successors(Some(graph.vertices().collect()), step)
        .map(|labels| score(&labels))
        .fold(f64::MIN, f64::max)
}
