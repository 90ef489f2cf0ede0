//! The part of a graph that the ensemble works on: the vertices with an edge to another.

use std::borrow::Cow;

use graph_core::{Graph, Partition};

use crate::encoder::MeanWeight;
use crate::{Encoder, Error};

pub(super) struct Core<'a> {
    /// The undirected graph with all its vertices.
    pub(super) whole: &'a Graph,
    /// The vertex of `whole` behind each of the core's.
    pub(super) vertices: Vec<u32>,
    /// The subgraph on them, with a mean weight of 1.
    pub(super) graph: Cow<'a, Graph>,
    pub(super) strengths: Vec<f64>,
    pub(super) volume: f64,
    /// D^(−1/2), if the embedding is of the Laplacian.
    pub(super) factors: Option<Vec<f64>>,
    /// What each vertex adds to its own class.
    pub(super) diagonal: f64,
}

impl<'a> Core<'a> {
    pub(super) fn new(whole: &'a Graph, encoder: &Encoder) -> Result<Self, Error> {
        let is_joined = |&v: &u32| whole.weighted_neighbors(v).any(|(u, w)| u != v && w > 0.0);
        let vertices: Vec<u32> = whole.vertices().filter(is_joined).collect();
        if vertices.is_empty() {
            return Err(Error::InvalidInput("the graph has no edge between two vertices".into()));
        }
        let mut graph = Cow::Borrowed(whole);
        if vertices.len() < whole.vertex_count() {
            graph = Cow::Owned(whole.induced_subgraph(&vertices)?);
        }
        if whole.is_weighted() {
            let unit = MeanWeight::of(whole);
            let scaled = graph.edges().map(|(u, v, w)| (u, v, unit.count(w)));
            graph = Cow::Owned(Graph::from_weighted_edges(vertices.len(), scaled)?);
        }
        let strengths: Vec<f64> = graph.vertices().map(|v| graph.strength(v)).collect();
        let (volume, factors) = (strengths.iter().sum(), encoder.factors(&graph, MeanWeight::ONE));
        Ok(Self { whole, vertices, graph, strengths, volume, factors, diagonal: encoder.diagonal })
    }

    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    /// A partition of the whole graph as one of the core.
    pub(super) fn restrict(&self, partition: &Partition) -> Partition {
        Partition::new(self.vertices.iter().map(|&v| partition.labels()[v as usize]).collect())
    }

    /// Labels of the core as labels of the whole graph.
    pub(super) fn extend(&self, labels: &[u32]) -> Vec<Option<u32>> {
        let mut whole = vec![None; self.whole.vertex_count()];
        self.vertices.iter().zip(labels).for_each(|(&v, &label)| whole[v as usize] = Some(label));
        whole
    }
}
