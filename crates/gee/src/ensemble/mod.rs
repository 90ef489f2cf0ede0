//! The ensemble: its options, and the choice among replicates and numbers of communities.

mod core;
mod counts;
mod encoding;
mod likelihood;
mod replicate;
mod result;
mod smooth;

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_core::{Graph, Partition, Progress, seed};
use rayon::prelude::*;

use self::core::Core;
use self::replicate::{Fit, Replicate};
pub use self::result::{Candidate, Embedding};
use crate::error::{check_positive, check_size};
use crate::{Encoder, Error};

/// Finds the number of communities within `k`, the communities, and an embedding. [`Ensemble`] has
/// the options.
pub fn embed(graph: &Graph, k: RangeInclusive<usize>) -> Result<Embedding, Error> {
    Ensemble::new().k(k).run(graph)
}

/// How an [`Ensemble`] starts its replicates and chooses among them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Starts from smoothed random vectors, runs the encoder loop with k-means continued from round
    /// to round, and moves single vertices under a degree-corrected planted-partition model. The
    /// replicate and the K with the highest [likelihood](Candidate::likelihood) win. It looks for
    /// groups that are denser inside than between.
    #[default]
    Likelihood,
    /// Algorithm 1 of Shen, Park and Priebe: random labels, then the encoder loop with a fresh,
    /// rough k-means in each round. The least [MRI](crate::mri) wins. Tied replicates are aligned
    /// and averaged, and of tied values of K the largest is taken.
    Paper,
}

/// Options for the graph encoder ensemble.
///
/// Each replicate alternates between embedding the vertices by their labels, as an [`Encoder`] does,
/// and labelling them by k-means on that embedding. Vertices without an edge to another are set
/// aside. A directed graph is taken as A + Aᵀ, and negative weights are refused.
///
/// Replicates and values of K run in parallel, and threads do not change the result.
#[derive(Debug, Clone)]
#[must_use]
pub struct Ensemble {
    k: Option<RangeInclusive<usize>>,
    method: Method,
    replicates: usize,
    iterations: usize,
    encoder: Encoder,
    seed: u64,
    warm_start: Option<Partition>,
    progress: Progress,
}

impl Default for Ensemble {
    fn default() -> Self {
        Self::new()
    }
}

impl Ensemble {
    /// The default options.
    pub fn new() -> Self {
        Self {
            k: None,
            method: Method::default(),
            replicates: 10,
            iterations: 20,
            encoder: Encoder::new().diagonal(0.5),
            seed: seed::DEFAULT,
            warm_start: None,
            progress: Progress::default(),
        }
    }

    /// The numbers of communities to try; `4..=4` fixes one. None may exceed the vertices that have
    /// an edge. Default: 2 to 10, or to the number of those vertices.
    pub fn k(mut self, k: RangeInclusive<usize>) -> Self {
        self.k = Some(k);
        self
    }

    /// The method. Default: [`Method::Likelihood`].
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// The number of random starts for each K, the paper's r. Default: 10.
    pub fn replicates(mut self, replicates: usize) -> Self {
        self.replicates = replicates;
        self
    }

    /// The most rounds of the encoder loop in a replicate, the paper's m. Default: 20.
    pub fn iterations(mut self, iterations: usize) -> Self {
        self.iterations = iterations;
        self
    }

    /// As [`Encoder::normalize`]. Default: yes.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.encoder.normalize = normalize;
        self
    }

    /// As [`Encoder::laplacian`]. Default: no.
    pub fn laplacian(mut self, laplacian: bool) -> Self {
        self.encoder.laplacian = laplacian;
        self
    }

    /// As [`Encoder::diagonal`]. Default: 0.5, as in the paper's experiments.
    pub fn diagonal(mut self, diagonal: f64) -> Self {
        self.encoder.diagonal = diagonal;
        self
    }

    /// The seed of all random choices.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Starts the first replicate of each K from this partition. If it has more parts than K, the
    /// smaller ones are dealt to the K largest; if fewer, random vertices found new ones.
    pub fn warm_start(mut self, partition: Partition) -> Self {
        self.warm_start = Some(partition);
        self
    }

    /// Reports each finished replicate. When cancelled, the result is the best so far.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Embeds and clusters `graph`.
    pub fn run(&self, graph: &Graph) -> Result<Embedding, Error> {
        check_positive("replicates", self.replicates)?;
        self.encoder.check(graph)?;
        if let Some(start) = &self.warm_start {
            start.check_covers(graph.vertex_count())?;
        }
        let undirected = graph.to_undirected();
        let core = Core::new(&undirected, &self.encoder)?;
        let range = self.range(&core)?;
        check_size("k", graph.vertex_count(), *range.end())?;
        let fits = self.fit_all(&core, range);
        let mut embedding = Embedding::choose(&core, &self.encoder, self.method, fits);
        embedding.symmetrized = graph.is_directed();
        embedding.interrupted = self.progress.is_cancelled();
        Ok(embedding)
    }

    fn range(&self, core: &Core) -> Result<RangeInclusive<usize>, Error> {
        let n = core.len();
        let (low, high) = self.k.clone().map_or((2, n.min(10)), RangeInclusive::into_inner);
        let reason = if low == 0 || low > high {
            format!("must be at least 1 and run upwards, found {low} to {high}")
        } else if high > n {
            format!("must not exceed the {n} vertices that have an edge, found {high}")
        } else {
            return Ok(low..=high);
        };
        Err(Error::parameter("k", reason))
    }

    /// For each K, the replicates that tie for the best, in order. Only a cancelled run has none.
    fn fit_all(&self, core: &Core, range: RangeInclusive<usize>) -> Vec<Vec<Fit>> {
        let (done, total) = (AtomicU64::new(0), range.clone().count().checked_mul(self.replicates));
        let warm_start = self.warm_start.as_ref().map(|start| core.restrict(start));
        let of_replicate = |number: usize| {
            if number > 0 && self.progress.is_cancelled() {
                return None;
            }
            let start = warm_start.as_ref().filter(|_| number == 0);
            let replicate = Replicate::new(self, core, number, start, *range.end());
            let of_k = |k: usize| {
                if self.progress.is_cancelled() && (number, k) != (0, *range.start()) {
                    return Vec::new();
                }
                let fit = replicate.fit(k);
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                let _ = self.progress.report("replicates", done, total.map(|total| total as u64));
                vec![fit]
            };
            let values: Vec<usize> = range.clone().collect();
            Some(values.into_par_iter().with_max_len(1).map(of_k).collect::<Vec<_>>())
        };
        let merge = |a: Vec<Vec<Fit>>, b: Vec<Vec<Fit>>| {
            a.into_iter().zip(b).map(|(a, b)| replicate::best(self.method, a, b)).collect()
        };
        let replicates = (0..self.replicates).into_par_iter().with_max_len(1);
        replicates.filter_map(of_replicate).reduce_with(merge).unwrap_or_default()
    }
}
