//! What is left of a piece of the graph, in its own compact numbering.

use std::cmp::{Ordering, Reverse};

use graph_core::{Partition, memory};

use super::betweenness::{Edge, bytes, edge_betweenness};
use crate::{Error, Problem};
use graph_core::forest::root;

/// Scores this close to each other differ by rounding alone, and tie.
const ROUNDING: f64 = 1e-10;

pub(super) struct Component {
    vertices: Vec<u32>,
    edges: Vec<Edge>,
}

impl Component {
    pub(super) fn new(vertices: Vec<u32>, edges: Vec<Edge>) -> Self {
        Self { vertices, edges }
    }

    /// Its vertices in the graph, ascending.
    pub(super) fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Its connected pieces.
    pub(super) fn split(self) -> Vec<Self> {
        let n = self.vertices.len() as u32;
        let mut parents: Vec<u32> = (0..n).collect();
        for edge in &self.edges {
            let [a, b] = edge.ends.map(|end| root(&mut parents, end));
            parents[a.max(b) as usize] = a.min(b);
        }
        let partition = Partition::new((0..n).map(|v| root(&mut parents, v)).collect());
        if partition.part_count() == 1 {
            return vec![self];
        }
        let labels = partition.labels();
        let mut pieces: Vec<_> =
            (0..partition.part_count()).map(|_| Self::new(Vec::new(), Vec::new())).collect();
        let place = |(&v, &label): (&u32, &u32)| {
            let vertices = &mut pieces[label as usize].vertices;
            vertices.push(v);
            vertices.len() as u32 - 1
        };
        let positions: Vec<u32> = self.vertices.iter().zip(labels).map(place).collect();
        for Edge { ends, weight } in self.edges {
            let edge = Edge { ends: ends.map(|end| positions[end as usize]), weight };
            pieces[labels[ends[0] as usize] as usize].edges.push(edge);
        }
        pieces
    }

    /// Finds the edge to remove next from a connected component, unless it has none or the work is
    /// cancelled.
    pub(super) fn ranked(self, problem: &Problem) -> Result<Option<Ranked>, Error> {
        let (n, m) = (self.vertices.len(), self.edges.len());
        if m == 0 || problem.progress().is_cancelled() {
            return Ok(None);
        }
        let what = format_args!("Girvan–Newman on {n} vertices and {m} edges");
        memory::check(bytes(n, m), what, "limit `part_size`, or use another `solver`")?;
        let mut scores = edge_betweenness(n, &self.edges, problem.progress());
        if problem.progress().is_cancelled() {
            return Ok(None);
        }
        if scores.iter().any(|score| !score.is_finite()) {
            let reason = "two vertices are joined by more than 1e308 shortest paths, too many for \
                          Girvan–Newman to count: limit the part size or use another solver";
            return Err(Error::InvalidInput(reason.into()));
        }
        for (score, edge) in scores.iter_mut().zip(&self.edges) {
            *score /= problem.share(edge.weight);
        }
        let score = scores.iter().copied().fold(0.0, f64::max);
        let rank = |edge: usize| {
            let [u, v] = self.edges[edge].ends.map(|end| self.vertices[end as usize]);
            (problem.tie_rank(u, v), edge)
        };
        let tied = (0..scores.len()).filter(|&edge| scores[edge] >= score * (1.0 - ROUNDING));
        let top = tied.map(rank).min();
        Ok(top.map(|(rank, edge)| Ranked { score, rank, edge, component: self }))
    }
}

/// A component with its top edge. The greatest is the next to lose an edge.
pub(super) struct Ranked {
    score: f64,
    rank: u64,
    edge: usize,
    component: Component,
}

impl Ranked {
    pub(super) fn without_top_edge(mut self) -> Component {
        self.component.edges.remove(self.edge);
        self.component
    }

    /// The bits of a positive number are in its order. The last 20 are left to rounding.
    fn key(&self) -> (u64, Reverse<u64>) {
        ((self.score.to_bits() + (1 << 19)) >> 20, Reverse(self.rank))
    }
}

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Ranked {}
