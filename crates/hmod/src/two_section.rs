//! The 2-section: the graph in which each hyperedge becomes a clique.

use graph_core::{Graph, GraphBuilder, Hypergraph, Partition, memory};

use crate::Error;
use crate::modularity::{Shares, counted, heaviest};

/// The most pairs that [`two_section`] lists, which take about 16 GB while the graph is built.
const MAX_PAIRS: u64 = 1 << 28;

/// What each pair of members of a hyperedge of size d and weight w weighs in the 2-section.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum PairWeight {
    /// w/(d − 1), so that each vertex keeps its weighted degree.
    #[default]
    KeepDegrees,
    /// w/C(d, 2), so that each hyperedge keeps its weight, as in the 2019 paper.
    KeepWeights,
}

impl PairWeight {
    fn of(self, size: usize, weight: f64) -> f64 {
        let size = size as f64;
        match self {
            Self::KeepDegrees => weight / (size - 1.0),
            Self::KeepWeights => weight / (size * (size - 1.0) / 2.0),
        }
    }
}

/// The weighted graph with an edge for each pair of members of a hyperedge. A vertex that stands in
/// a hyperedge twice gets a self-loop.
///
/// # Complexity
///
/// Time and memory grow with the sum of the squares of the hyperedges' sizes.
///
/// # Errors
///
/// If there are more than 2²⁸ pairs, or more than memory holds. [`two_section_modularity`] scores a
/// partition without building the graph. It never panics.
///
/// # Example
///
/// ```
/// use hmod::{Hypergraph, PairWeight};
///
/// let teams = Hypergraph::from_hyperedges(6, [[0, 1, 2], [2, 3, 4], [3, 4, 5]])?;
/// let graph = hmod::two_section(&teams, PairWeight::KeepDegrees)?;
/// assert_eq!((graph.weight(0, 1), graph.weight(3, 4)), (Some(0.5), Some(1.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # References
///
/// - B. Kamiński, V. Poulin, P. Prałat, P. Szufel and F. Théberge, "Clustering via hypergraph
///   modularity", PLoS ONE 14(11), 2019, <https://doi.org/10.1371/journal.pone.0224307>.
pub fn two_section(hypergraph: &Hypergraph, weighting: PairWeight) -> Result<Graph, Error> {
    let sizes = counted(hypergraph).map(|(members, _)| members.len() as u64);
    let pairs = sizes.fold(0, |sum: u64, d| sum.saturating_add(d.saturating_mul(d - 1) / 2));
    if pairs > MAX_PAIRS {
        return Err(Error::TooLarge(format!(
            "the 2-section has {pairs} pairs, more than the limit of {MAX_PAIRS}"
        )));
    }
    let bytes = memory::graph(hypergraph.vertex_count() as f64, pairs as f64, false, true);
    let what = format_args!("a 2-section of {pairs} pairs");
    memory::check(bytes, what, "leave out the largest hyperedges")?;
    let mut edges = Vec::with_capacity(pairs as usize);
    let mut weights = Vec::with_capacity(pairs as usize);
    for (members, weight) in counted(hypergraph) {
        for (i, &u) in members.iter().enumerate() {
            edges.extend(members[i + 1..].iter().map(|&v| (u, v)));
        }
        weights.resize(edges.len(), weighting.of(members.len(), weight));
    }
    Ok(GraphBuilder::new(hypergraph.vertex_count()).build_from_columns(edges, Some(weights))?)
}

/// Newman's modularity of `partition` on the [`two_section`], in time linear in the incidences.
pub fn two_section_modularity(
    hypergraph: &Hypergraph,
    partition: &Partition,
    weighting: PairWeight,
) -> Result<f64, Error> {
    partition.check_covers(hypergraph.vertex_count())?;
    let heaviest = heaviest(hypergraph);
    if heaviest == 0.0 {
        return Ok(0.0);
    }
    let mut volumes = vec![0.0; partition.part_count()];
    let mut shares = Shares::new(partition);
    let mut within = 0.0;
    for (members, weight) in counted(hypergraph) {
        let pair = weighting.of(members.len(), weight / heaviest);
        shares.of(members, |part, _, count| {
            within += pair * (count * (count - 1)) as f64;
            volumes[part] += pair * (count * (members.len() - 1)) as f64;
        });
    }
    let volume: f64 = volumes.iter().sum();
    Ok(within / volume - volumes.iter().map(|v| (v / volume).powi(2)).sum::<f64>())
}
