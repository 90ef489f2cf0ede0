//! The Chung–Lu model for hypergraphs.

use graph_core::{Hypergraph, seed};
use rand_distr::Distribution;
use rand_distr::weighted::WeightedIndex;

use super::check_incidences;
use crate::Error;
use crate::size::check_hypergraph;

/// One hyperedge for each of `sizes`, whose members are drawn independently, vertex `v` with a
/// probability proportional to `degrees[v]`. A hyperedge may therefore repeat a vertex.
pub fn chung_lu(degrees: &[f64], sizes: &[usize], seed: u64) -> Result<Hypergraph, Error> {
    let incidences = sizes.iter().fold(0, |sum: usize, &size| sum.saturating_add(size));
    check_incidences("sizes", incidences)?;
    check_hypergraph(degrees.len(), sizes.len(), incidences as f64, 8.0 * degrees.len() as f64)?;
    if !degrees.iter().all(|&d| d >= 0.0) || !degrees.iter().sum::<f64>().is_finite() {
        return Err(Error::parameter("degrees", "must be finite and at least 0"));
    }
    if incidences == 0 {
        return Ok(Hypergraph::from_hyperedges(degrees.len(), sizes.iter().map(|_| []))?);
    }
    let vertex = WeightedIndex::new(degrees)
        .map_err(|_| Error::parameter("degrees", "must not all be 0"))?;
    let mut rng = seed::rng(seed, 0);
    let hyperedges = (sizes.iter())
        .map(|&size| (0..size).map(|_| vertex.sample(&mut rng) as u32).collect::<Vec<_>>());
    Ok(Hypergraph::from_hyperedges(degrees.len(), hyperedges)?)
}

/// A draw from the null model of hypergraph modularity: the sizes and weights of `hypergraph`, and
/// its weighted degrees in expectation. As in the modularity, hyperedges with fewer than two
/// members or no weight are left out.
pub fn chung_lu_like(hypergraph: &Hypergraph, seed: u64) -> Result<Hypergraph, Error> {
    let mut degrees = vec![0.0; hypergraph.vertex_count()];
    let (mut sizes, mut weights) = (Vec::new(), Vec::new());
    for (members, weight) in hypergraph.hyperedges().filter(|(m, w)| m.len() >= 2 && *w > 0.0) {
        members.iter().for_each(|&v| degrees[v as usize] += weight);
        sizes.push(members.len());
        weights.push(weight);
    }
    let drawn = chung_lu(&degrees, &sizes, seed)?;
    Ok(if hypergraph.is_weighted() { drawn.with_weights(weights)? } else { drawn })
}
