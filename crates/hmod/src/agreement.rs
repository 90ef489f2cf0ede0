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
