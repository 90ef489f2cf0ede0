//! Agreement of two partitions on the edges of a graph.

use graph_core::{Graph, Partition};

use crate::Error;

/// The graph-aware adjusted Rand index of Poulin and Théberge: the adjusted Rand index over the
/// pairs that are edges of `graph`, instead of over all pairs. For a hypergraph, pass its
/// [`two_section`](crate::two_section).
///
/// Of m edges, let x lie within a part of `a`, y within a part of `b`, and z within both. The index
/// is (z − xy/m) / ((x + y)/2 − xy/m), and 1 when the partitions cut the same edges. Weights and
/// self-loops are ignored.
///
/// # Complexity
///
/// Linear in the edges.
///
/// # Errors
///
/// If a partition does not cover the vertices. It never panics.
///
/// # Example
///
/// ```
/// use hmod::{Graph, Partition};
///
/// let graph = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// let halves = Partition::new(vec![0, 0, 0, 1, 1, 1]);
/// assert_eq!(hmod::graph_aware_ari(&graph, &halves, &halves)?, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # References
///
/// - V. Poulin and F. Théberge, "Comparing Graph Clusterings: Set Partition Measures vs. Graph-Aware
///   Measures", IEEE TPAMI 43(6), 2021, <https://doi.org/10.1109/TPAMI.2020.3009862>.
pub fn graph_aware_ari(graph: &Graph, a: &Partition, b: &Partition) -> Result<f64, Error> {
    a.check_covers(graph.vertex_count())?;
    b.check_covers(graph.vertex_count())?;
    let [mut edges, mut in_a, mut in_b, mut in_both] = [0_i128; 4];
    for (u, v, _) in graph.edges().filter(|(u, v, _)| u != v) {
        let [x, y] = [a, b].map(|p| p.labels()[u as usize] == p.labels()[v as usize]);
        edges += 1;
        in_a += i128::from(x);
        in_b += i128::from(y);
        in_both += i128::from(x && y);
    }
    if in_both == in_a && in_both == in_b {
        return Ok(1.0);
    }
    let chance = 2 * in_a * in_b;
    Ok((2 * in_both * edges - chance) as f64 / ((in_a + in_b) * edges - chance) as f64)
}
