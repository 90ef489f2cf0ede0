//! The average distance between connected vertices.

use graph_core::{Graph, Progress, seed};
use rayon::prelude::*;

/// One search gives the distances to every vertex, so a few outdo the paper's 1,000 sampled pairs.
const SOURCES: usize = 32;

/// The mean number of hops from a sample of vertices to all others that they reach, or 0 if they
/// reach none. Cancelling makes the sample smaller.
pub(super) fn average(graph: &Graph, seed: u64, progress: &Progress) -> f64 {
    let joined: Vec<u32> = graph.vertices().filter(|&v| graph.degree(v) > 0).collect();
    let count = SOURCES.min(joined.len());
    let sample = rand::seq::index::sample(&mut seed::rng(seed, 0), joined.len(), count).into_vec();
    let wanted = sample.into_par_iter().filter(|_| !progress.is_cancelled());
    let (hops, pairs) =
        (wanted.map(|i| search(graph, joined[i]))).reduce(|| (0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    hops as f64 / pairs.max(1) as f64
}

/// The sum of the distances from `source`, and the number of other vertices reached.
fn search(graph: &Graph, source: u32) -> (u128, u64) {
    let mut seen = vec![false; graph.vertex_count()];
    let mut queue = vec![0; graph.vertex_count() + 1];
    (queue[0], seen[source as usize]) = (source, true);
    let (mut head, mut tail, mut depth, mut hops) = (0, 1, 0, 0);
    while head < tail {
        hops += depth * (tail - head) as u128;
        let layer = std::mem::replace(&mut head, tail)..tail;
        for i in layer {
            for &u in graph.neighbors(queue[i]) {
                queue[tail] = u;
                tail += usize::from(!std::mem::replace(&mut seen[u as usize], true));
            }
        }
        depth += 1;
    }
    (hops, tail as u64 - 1)
}
