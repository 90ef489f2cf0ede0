//! The ensemble's answer, made from the winning replicates.

use graph_core::Partition;
use nalgebra::DMatrix;

use super::linked::LinkedGraph;
use crate::align::align;
use crate::blocks::Score;
use crate::encoder::zeros;
use crate::{Encoder, Model};

/// What a method found.
pub(super) struct Outcome {
    pub(super) candidates: Vec<Candidate>,
    pub(super) chosen: Candidate,
    /// The core's labels in each replicate that ties for the best. There is at least one.
    pub(super) tied: Vec<Vec<u32>>,
}

/// How the best replicate for one K scored.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Candidate {
    k: usize,
    mri: f64,
    likelihood: f64,
    model: Model,
    #[cfg_attr(feature = "serde", serde(skip))]
    discounted: f64,
}

impl Candidate {
    /// Of the core's vertices, `strays` are nearer to another class's mean, if that is known.
    pub(super) fn new(linked: &LinkedGraph, k: usize, strays: Option<usize>, score: Score) -> Self {
        let mri = strays.map_or(f64::NAN, |strays| strays as f64 / linked.len() as f64);
        Self {
            k,
            mri,
            likelihood: score.likelihood,
            model: score.model,
            discounted: linked.discount(score),
        }
    }

    /// The number of communities asked for.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The [minimal rank index](crate::mri) among the vertices that have an edge. It is NaN if a
    /// large run was cancelled before it could be measured.
    pub fn mri(&self) -> f64 {
        self.mri
    }

    /// The log-likelihood of a degree-corrected block model, less the cost of its parameters and of
    /// naming the communities, in nats over that of a single community. Below 0, chance explains as much.
    pub fn likelihood(&self) -> f64 {
        self.likelihood
    }

    /// The likelihood if all differences between weights are noise. Shared by the Partita crates, and
    /// not part of the stable API.
    #[doc(hidden)]
    pub fn discounted_likelihood(&self) -> f64 {
        self.discounted
    }

    /// The kind of model that has this likelihood.
    pub fn model(&self) -> Model {
        self.model
    }
}

/// An embedding and its communities, from [`embed`](crate::embed) or
/// [`Ensemble::run`](crate::Ensemble::run). Nothing bounds their distance from the best possible.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Embedding {
    #[cfg_attr(feature = "serde", serde(serialize_with = "serialize_rows"))]
    matrix: DMatrix<f64>,
    classes: Vec<Option<u32>>,
    partition: Partition,
    chosen: Candidate,
    candidates: Vec<Candidate>,
    pub(super) symmetrized: bool,
    pub(super) interrupted: bool,
}

impl Embedding {
    pub(super) fn new(linked: &LinkedGraph, encoder: &Encoder, outcome: Outcome) -> Self {
        let Outcome { candidates, chosen, mut tied } = outcome;
        let labels = linked.renumber(&tied[0]);
        tied.iter_mut().for_each(|own| align(own, &labels, chosen.k));
        let mut matrix = zeros(linked.whole.vertex_count(), chosen.k);
        for equal in tied.chunk_by(|a, b| a == b) {
            let (own, share) = (linked.extend(&equal[0]), equal.len() as f64 / tied.len() as f64);
            encoder.add_embedding(linked.whole, linked.whole, &own, share, matrix.as_view_mut());
        }
        let classes = linked.extend(&labels);
        let partition = Partition::new(classes.iter().map(|c| c.map_or(0, |c| c + 1)).collect());
        let (symmetrized, interrupted) = (false, false);
        Self { matrix, classes, partition, chosen, candidates, symmetrized, interrupted }
    }

    /// The embedding: a row for each vertex, and a column for each of [`k`](Self::k) classes.
    pub fn matrix(&self) -> &DMatrix<f64> {
        &self.matrix
    }

    /// The embedding, by value.
    pub fn into_matrix(self) -> DMatrix<f64> {
        self.matrix
    }

    /// The column of each vertex's community. A vertex without an edge to another has none, and a
    /// row of zeros. Classes that ended up empty come last, with columns of zeros.
    pub fn classes(&self) -> &[Option<u32>] {
        &self.classes
    }

    /// The communities. The vertices without a class form one more part.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The communities, by value.
    pub fn into_partition(self) -> Partition {
        self.partition
    }

    /// The number of communities that was chosen.
    pub fn k(&self) -> usize {
        self.chosen.k
    }

    /// The [`Candidate::mri`] of the chosen K.
    pub fn mri(&self) -> f64 {
        self.chosen.mri
    }

    /// The [`Candidate::likelihood`] of the chosen K.
    pub fn likelihood(&self) -> f64 {
        self.chosen.likelihood
    }

    /// The [`Candidate::model`] of the chosen K.
    pub fn model(&self) -> Model {
        self.chosen.model
    }

    /// The scores of each K that was tried, ascending.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// Whether the graph was directed, and so taken as A + Aᵀ.
    pub fn symmetrized(&self) -> bool {
        self.symmetrized
    }

    /// Whether the work was cancelled, so that this is the best found until then.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }
}

#[cfg(feature = "serde")]
fn serialize_rows<S: serde::Serializer>(matrix: &DMatrix<f64>, to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(matrix.row_iter().map(|row| row.iter().copied().collect::<Vec<_>>()))
}
