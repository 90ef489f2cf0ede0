//! The graph type and its accessors.

use std::borrow::Cow;

use rayon::prelude::*;

use crate::csr::Csr;
use crate::error::check_non_negative;
use crate::{Error, Repeats};

/// An immutable graph in compressed sparse rows, on the vertices `0..vertex_count()`.
///
/// Each row is sorted and names a neighbour at most once, so two graphs with the same edges are
/// equal whatever order the edges came in. An undirected edge stands in the rows of both its ends,
/// and a self-loop stands once. A directed graph stores out-edges. Weights are finite and may have
/// any sign; an unweighted graph stores none, and its edges weigh 1.
///
/// Like a slice, an accessor that takes a vertex panics if the vertex is out of range.
#[derive(Debug, Clone, PartialEq)]
pub struct Graph {
    csr: Csr,
    pub(crate) directed: bool,
    loops: usize,
}

impl Graph {
    /// The graph with these [`offsets`](Self::offsets), [`targets`](Self::targets) and
    /// [`weights`](Self::weights), which are not checked. Shared by the Partita crates, and not part
    /// of the stable API.
    #[doc(hidden)]
    pub fn from_sorted_rows(
        (offsets, targets, weights): (Vec<usize>, Vec<u32>, Option<Vec<f64>>),
        directed: bool,
    ) -> Self {
        Self::from_csr(Csr { offsets, targets, weights }, directed)
    }

    pub(crate) fn from_csr(csr: Csr, directed: bool) -> Self {
        let mut graph = Self { csr, directed, loops: 0 };
        graph.loops = graph
            .vertices()
            .into_par_iter()
            .filter(|&v| graph.neighbors(v).binary_search(&v).is_ok())
            .count();
        graph
    }

    /// The number of vertices.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.csr.offsets.len() - 1
    }

    /// The vertex ids.
    #[inline]
    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count() as u32
    }

    /// The number of edges, self-loops included. An undirected edge counts once.
    pub fn edge_count(&self) -> usize {
        let entries = self.csr.targets.len();
        if self.directed { entries } else { (entries + self.loops) / 2 }
    }

    /// The number of self-loops.
    pub fn self_loop_count(&self) -> usize {
        self.loops
    }

    /// Whether edges have a direction.
    #[inline]
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// Whether weights are stored.
    #[inline]
    pub fn is_weighted(&self) -> bool {
        self.csr.weights.is_some()
    }

    #[inline]
    fn row(&self, v: u32) -> std::ops::Range<usize> {
        self.csr.offsets[v as usize]..self.csr.offsets[v as usize + 1]
    }

    /// The number of (out-)neighbours of `v`. A self-loop counts once.
    #[inline]
    pub fn degree(&self, v: u32) -> usize {
        self.row(v).len()
    }

    /// The (out-)neighbours of `v`, ascending.
    #[inline]
    pub fn neighbors(&self, v: u32) -> &[u32] {
        &self.csr.targets[self.row(v)]
    }

    /// The weights that go with [`neighbors`](Self::neighbors), if the graph is weighted.
    #[inline]
    pub fn neighbor_weights(&self, v: u32) -> Option<&[f64]> {
        self.weights().map(|weights| &weights[self.row(v)])
    }

    /// Each (out-)neighbour of `v` with the weight of the edge to it.
    #[inline]
    pub fn weighted_neighbors(&self, v: u32) -> impl ExactSizeIterator<Item = (u32, f64)> + '_ {
        let weights = self.neighbor_weights(v);
        let row = self.neighbors(v).iter().enumerate();
        row.map(move |(i, &u)| (u, weights.map_or(1.0, |w| w[i])))
    }

    /// The weight of the edge from `u` to `v`, if there is one.
    pub fn weight(&self, u: u32, v: u32) -> Option<f64> {
        let i = self.neighbors(u).binary_search(&v).ok()?;
        Some(self.neighbor_weights(u).map_or(1.0, |w| w[i]))
    }

    /// The weighted (out-)degree of `v`. An undirected self-loop counts twice, as in modularity.
    #[inline]
    pub fn strength(&self, v: u32) -> f64 {
        let row = self.neighbor_weights(v).map_or(self.degree(v) as f64, |w| w.iter().sum());
        if self.directed || self.loops == 0 {
            return row;
        }
        row + self.weight(v, v).unwrap_or(0.0)
    }

    /// The sum of the edge weights, each edge once.
    pub fn total_weight(&self) -> f64 {
        if !self.is_weighted() {
            return self.edge_count() as f64;
        }
        self.edges().fold(0.0, |sum, (_, _, w)| sum + w)
    }

    /// Each edge once as `(u, v, weight)`, in ascending order; `u <= v` if undirected.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32, f64)> + '_ {
        self.vertices().flat_map(move |u| {
            self.weighted_neighbors(u)
                .filter(move |&(v, _)| self.directed || u <= v)
                .map(move |(v, w)| (u, v, w))
        })
    }

    /// Where each row starts in [`targets`](Self::targets), and where the last one ends.
    #[inline]
    pub fn offsets(&self) -> &[usize] {
        &self.csr.offsets
    }

    /// All rows, one after the other.
    #[inline]
    pub fn targets(&self) -> &[u32] {
        &self.csr.targets
    }

    /// The weights that go with [`targets`](Self::targets), if the graph is weighted.
    #[inline]
    pub fn weights(&self) -> Option<&[f64]> {
        self.csr.weights.as_deref()
    }

    /// Fails with [`Error::NegativeWeight`] if any weight is below zero.
    pub fn check_non_negative(&self) -> Result<(), Error> {
        check_non_negative(self.weights())
    }

    /// The same edges without their weights.
    #[must_use]
    pub fn into_unweighted(mut self) -> Self {
        self.csr.weights = None;
        self
    }

    /// The graph with its weights divided by a [`unit`](crate::scale::unit). Shared by the Partita
    /// crates, and not part of the stable API.
    #[doc(hidden)]
    pub fn in_units(&self, unit: f64) -> Cow<'_, Self> {
        if unit == 1.0 {
            return Cow::Borrowed(self);
        }
        let mut scaled = self.clone();
        let weights = scaled.csr.weights.get_or_insert_with(|| vec![1.0; self.targets().len()]);
        weights.iter_mut().for_each(|weight| *weight /= unit);
        Cow::Owned(scaled)
    }

    /// The undirected graph A + Aᵀ: opposite edges add their weights, and a self-loop keeps its
    /// own. An undirected graph is borrowed as it is.
    pub fn to_undirected(&self) -> Cow<'_, Self> {
        self.rebuilt(false, |u, v| (u, v))
    }

    /// The graph with every edge reversed, whose rows are this graph's in-edges. An undirected
    /// graph is borrowed as it is.
    pub fn transpose(&self) -> Cow<'_, Self> {
        self.rebuilt(true, |u, v| (v, u))
    }

    fn rebuilt(&self, directed: bool, map: impl Fn(u32, u32) -> (u32, u32)) -> Cow<'_, Self> {
        if !self.directed {
            return Cow::Borrowed(self);
        }
        let mut edges = Vec::with_capacity(self.edge_count());
        edges.extend(self.edges().map(|(u, v, _)| map(u, v)));
        let weights = self.csr.weights.clone();
        let csr = Csr::build(self.vertex_count(), edges, weights, directed, Repeats::Sum);
        Cow::Owned(Self::from_csr(csr, directed))
    }
}
