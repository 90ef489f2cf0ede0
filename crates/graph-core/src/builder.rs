//! Checked construction of graphs.

use rayon::prelude::*;

use crate::csr::Csr;
use crate::error::{check_count, check_finite, check_len, check_vertex};
use crate::{Error, Graph, Repeats, memory};

impl Graph {
    /// An undirected, unweighted graph. A repeated edge counts once.
    ///
    /// [`GraphBuilder`] has the other kinds and rules.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<Self, Error> {
        GraphBuilder::new(vertices).build(edges)
    }

    /// An undirected, weighted graph. The weights of a repeated edge are added.
    pub fn from_weighted_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Self, Error> {
        GraphBuilder::new(vertices).build_weighted(edges)
    }
}

/// Builds a [`Graph`] from edges in any order, in parallel.
///
/// ```
/// use graph_core::{GraphBuilder, Repeats};
///
/// let calls = [(0, 1), (0, 1), (1, 2)];
/// let graph = GraphBuilder::new(3).directed(true).repeats(Repeats::Sum).build(calls)?;
/// assert_eq!((graph.weight(0, 1), graph.weight(1, 0)), (Some(2.0), None));
/// # Ok::<(), graph_core::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct GraphBuilder {
    vertices: usize,
    directed: bool,
    repeats: Option<Repeats>,
}

impl GraphBuilder {
    /// A builder for an undirected graph on `0..vertices`.
    pub fn new(vertices: usize) -> Self {
        Self { vertices, directed: false, repeats: None }
    }

    /// Whether `(u, v)` and `(v, u)` are different edges. Default: no.
    pub fn directed(mut self, directed: bool) -> Self {
        self.directed = directed;
        self
    }

    /// The rule for repeated edges. Default: unweighted edges count once, weights are added.
    pub fn repeats(mut self, repeats: Repeats) -> Self {
        self.repeats = Some(repeats);
        self
    }

    /// Builds from unweighted edges. A `Vec` is consumed without a copy.
    pub fn build(&self, edges: impl IntoIterator<Item = (u32, u32)>) -> Result<Graph, Error> {
        self.build_from_columns(edges.into_iter().collect(), None)
    }

    /// Builds from weighted edges.
    pub fn build_weighted(
        &self,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Graph, Error> {
        let (edges, weights) = edges.into_iter().map(|(u, v, w)| ((u, v), w)).unzip();
        self.build_from_columns(edges, Some(weights))
    }

    /// Builds from a list of edges and, if weighted, an equally long list of weights.
    pub fn build_from_columns(
        &self,
        edges: Vec<(u32, u32)>,
        weights: Option<Vec<f64>>,
    ) -> Result<Graph, Error> {
        check_count(self.vertices)?;
        let largest =
            edges.par_chunks(1 << 14).map(|c| c.iter().fold(0, |m, e| e.0.max(e.1).max(m)));
        if let Some(vertex) = largest.max() {
            check_vertex(vertex, self.vertices)?;
        }
        if let Some(weights) = &weights {
            check_len("weights", edges.len(), weights.len())?;
            check_finite(weights)?;
        }
        let default = if weights.is_some() { Repeats::Sum } else { Repeats::Max };
        let repeats = self.repeats.unwrap_or(default);
        let (n, m) = (self.vertices, edges.len());
        let listed = size_of_val(&edges[..]) + weights.as_deref().map_or(0, size_of_val);
        let peak = memory::graph(n as f64, m as f64, self.directed, weights.is_some());
        let what = format_args!("a graph of {n} vertices and {m} edges");
        memory::check(peak - listed as f64, what, "use a smaller graph")?;
        let csr = Csr::build(self.vertices, edges, weights, self.directed, repeats);
        Ok(Graph::from_csr(csr, self.directed))
    }
}
