//! The part of a graph that the ensemble works on: the vertices with an edge to another.

use std::sync::OnceLock;

use graph_core::{Graph, Partition};

use super::counts::Steps;
use crate::blocks::Score;
use crate::level::{Level, Ordered};
use crate::{Encoder, Error};

pub(super) struct LinkedGraph<'a> {
    /// The undirected graph with all its vertices.
    pub(super) whole: &'a Graph,
    pub(super) level: Level,
    /// The vertex of `whole` behind each node of the level.
    vertices: Vec<u32>,
    /// As [`Ordered::parities`].
    pub(super) parities: Vec<u8>,
    pub(super) normalize: bool,
    /// What the encoder adds to each node's own class: the diagonal and its loop.
    pub(super) own: Vec<f64>,
    /// D^(−1/2), if the embedding is of the Laplacian.
    factors: Option<Vec<f64>>,
    steps: OnceLock<Steps>,
    /// (Σw)²/Σw² as a share of the number of edges: 1 if all weigh the same.
    evenness: f64,
}

impl<'a> LinkedGraph<'a> {
    pub(super) fn new(whole: &'a Graph, encoder: &Encoder) -> Result<Self, Error> {
        let Ordered { level, vertices, parities } = Ordered::new(whole);
        if vertices.is_empty() {
            return Err(Error::InvalidInput("the graph has no edge between two vertices".into()));
        }
        let own: Vec<f64> =
            level.loops.iter().map(|loops| encoder.diagonal + loops / 2.0).collect();
        let factor = |v: usize| (level.strengths[v] - level.loops[v] + own[v]).sqrt().recip();
        let factors = encoder.laplacian.then(|| (0..level.len()).map(factor).collect());
        let (normalize, steps) = (encoder.normalize, OnceLock::new());
        let evenness = level.weights.as_ref().map_or(1.0, |weights| {
            let power = |power| weights.iter().map(|&w| f64::from(w).powi(power)).sum::<f64>();
            power(1).powi(2) / power(2) / weights.len() as f64
        });
        Ok(Self { whole, level, vertices, parities, normalize, own, factors, steps, evenness })
    }

    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    /// The likelihood if all differences between weights are noise, which leaves fewer edges to go by.
    pub(super) fn discount(&self, score: Score) -> f64 {
        score.likelihood - (1.0 - self.evenness) * (score.likelihood - score.naming)
    }

    /// The memory of the core and of its steps.
    pub(super) fn bytes(&self) -> f64 {
        let per_arc = if self.level.weights.is_some() { 12.0 } else { 8.0 };
        80.0 * self.len() as f64 + per_arc * self.level.targets.len() as f64
    }

    /// What multiplies the row and the column of `v`.
    #[inline]
    pub(super) fn factor(&self, v: usize) -> f64 {
        self.factors.as_ref().map_or(1.0, |factors| factors[v])
    }

    /// The matrix of the encoder loop, which is made when first needed.
    pub(super) fn steps(&self) -> &Steps {
        let factors = self.factors.as_deref();
        self.steps.get_or_init(|| Steps::new(&self.level, &self.own, factors, self.normalize))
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

    /// The same classes, numbered in the order of their first vertex in the whole graph.
    pub(super) fn renumber(&self, labels: &[u32]) -> Vec<u32> {
        let (mut names, mut count) = (vec![None; self.len()], 0);
        for class in self.extend(labels).into_iter().flatten() {
            if names[class as usize].is_none() {
                (names[class as usize], count) = (Some(count), count + 1);
            }
        }
        labels.iter().filter_map(|&class| names[class as usize]).collect()
    }
}
