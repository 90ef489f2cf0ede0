//! The share of hyperedges that a partition cuts.

use std::collections::BTreeMap;

use graph_core::{Hypergraph, Partition};

use crate::Error;
use crate::modularity::counted;

/// The share of the weight in hyperedges that touch two or more parts. Hyperedges with fewer than
/// two members are left out, and a hypergraph without others gives 0.
///
/// # Complexity
///
/// Linear in the sum of the hyperedges' sizes.
///
/// # Errors
///
/// If the partition does not cover the vertices. It never panics.
///
/// # Example
///
/// ```
/// use hmod::{Hypergraph, Partition};
///
/// let teams = Hypergraph::from_hyperedges(6, [[0, 1, 2], [2, 3, 4], [3, 4, 5]])?;
/// let halves = Partition::new(vec![0, 0, 0, 1, 1, 1]);
/// assert_eq!(hmod::hcut(&teams, &halves)?, 1.0 / 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # References
///
/// - B. Kamiński, V. Poulin, P. Prałat, P. Szufel and F. Théberge, "Clustering via hypergraph
///   modularity", PLoS ONE 14(11), 2019, <https://doi.org/10.1371/journal.pone.0224307>.
pub fn hcut(hypergraph: &Hypergraph, partition: &Partition) -> Result<f64, Error> {
    let weights = cut_and_total_by_size(hypergraph, partition)?;
    let (cut, total) = weights.values().fold((0.0, 0.0), |sum, w| (sum.0 + w.0, sum.1 + w.1));
    Ok(if total > 0.0 { cut / total } else { 0.0 })
}

/// [`hcut`] among the hyperedges of each size that occurs.
pub fn hcut_by_size(
    hypergraph: &Hypergraph,
    partition: &Partition,
) -> Result<BTreeMap<usize, f64>, Error> {
    let weights = cut_and_total_by_size(hypergraph, partition)?;
    Ok(weights.into_iter().map(|(size, (cut, total))| (size, cut / total)).collect())
}

fn cut_and_total_by_size(
    hypergraph: &Hypergraph,
    partition: &Partition,
) -> Result<BTreeMap<usize, (f64, f64)>, Error> {
    partition.check_covers(hypergraph.vertex_count())?;
    let part_of = |v: u32| partition.labels()[v as usize];
    let mut weights = BTreeMap::new();
    for (members, weight) in counted(hypergraph) {
        let (cut, total) = weights.entry(members.len()).or_insert((0.0, 0.0));
        *total += weight;
        if members.iter().any(|&v| part_of(v) != part_of(members[0])) {
            *cut += weight;
        }
    }
    Ok(weights)
}
