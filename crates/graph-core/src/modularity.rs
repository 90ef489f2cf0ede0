//! Newman's modularity.
//!
//! Q = Σ over parts c of w(c)/m − γ · out(c) · in(c)/m², where w(c) is the weight within c and m
//! the total weight. On an undirected graph, out(c) and in(c) are both half the sum of the strengths
//! in c; on a directed one this is the Leicht–Newman form. Sums run in a fixed order, so threads do
//! not change the result.

use rayon::prelude::*;

use crate::{Error, Graph, Partition};

/// The modularity of `partition` at resolution 1. A graph without weight scores 0.
///
/// # Complexity
///
/// Linear in the vertices and edges.
///
/// # Errors
///
/// If the partition does not cover the vertices, or a weight is negative. It never panics.
///
/// # Example
///
/// ```
/// use graph_core::{Graph, Partition};
///
/// let triangles = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// let halves = Partition::new(vec![0, 0, 0, 1, 1, 1]);
/// assert!((graph_core::modularity(&triangles, &halves)? - 5.0 / 14.0).abs() < 1e-12);
/// # Ok::<(), graph_core::Error>(())
/// ```
///
/// # References
///
/// - M. E. J. Newman and M. Girvan, "Finding and evaluating community structure in networks", Physical
///   Review E 69, 2004, <https://doi.org/10.1103/PhysRevE.69.026113>.
/// - E. A. Leicht and M. E. J. Newman, "Community structure in directed networks", Physical Review
///   Letters 100, 2008, <https://doi.org/10.1103/PhysRevLett.100.118703>.
pub fn modularity(graph: &Graph, partition: &Partition) -> Result<f64, Error> {
    modularity_with_resolution(graph, partition, 1.0)
}

/// The modularity with its expected term multiplied by `resolution`.
pub fn modularity_with_resolution(
    graph: &Graph,
    partition: &Partition,
    resolution: f64,
) -> Result<f64, Error> {
    partition.check_covers(graph.vertex_count())?;
    graph.check_non_negative()?;
    if !(resolution >= 0.0 && resolution.is_finite()) {
        let reason = format!("must be finite and at least 0, found {resolution}");
        return Err(Error::InvalidParameter { name: "resolution", reason });
    }
    let labels = partition.labels();
    let mut outgoing = vec![0.0; partition.part_count()];
    for (v, &part) in graph.vertices().zip(labels) {
        outgoing[part as usize] += graph.strength(v);
    }
    let volume: f64 = outgoing.iter().sum();
    if volume == 0.0 {
        return Ok(0.0);
    }
    let mut incoming = outgoing.clone();
    if graph.is_directed() {
        incoming.fill(0.0);
        graph.edges().for_each(|(_, v, w)| incoming[labels[v as usize] as usize] += w);
    }
    let expected: f64 =
        outgoing.iter().zip(&incoming).map(|(o, i)| o / volume * (i / volume)).sum();
    Ok(weight_within(graph, labels) / volume - resolution * expected)
}

/// The part of the sum of all strengths that stays within parts.
fn weight_within(graph: &Graph, labels: &[u32]) -> f64 {
    const BLOCK: usize = 4096;
    let loops_twice = !graph.is_directed() && graph.self_loop_count() > 0;
    let of_vertex = |u: u32, part: u32| {
        let within = |v: &u32| labels[*v as usize] == part;
        let row = match graph.neighbor_weights(u) {
            None => graph.neighbors(u).iter().filter(|v| within(v)).count() as f64,
            Some(weights) => (graph.neighbors(u).iter().zip(weights))
                .map(|(v, &w)| if within(v) { w } else { 0.0 })
                .sum(),
        };
        if loops_twice { row + graph.weight(u, u).unwrap_or(0.0) } else { row }
    };
    let of_block = |(b, block): (usize, &[u32])| {
        ((b * BLOCK) as u32..).zip(block).map(|(u, &part)| of_vertex(u, part)).sum::<f64>()
    };
    let sums: Vec<f64> = labels.par_chunks(BLOCK).enumerate().map(of_block).collect();
    sums.iter().sum()
}
