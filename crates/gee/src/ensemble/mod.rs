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

use graph_core::{Graph, Partition, Progress, memory, seed};
use rayon::prelude::*;

use self::core::Core;
use self::replicate::{Fit, Replicate};
pub use self::result::{Candidate, Embedding};
use crate::cost::{NEVER, STRETCH, Stop, check_classes};
use crate::error::check_positive;
use crate::{Encoder, Error};

/// A thread that waits for another may begin a second replicate, and so take this much more memory.
const WAITING: f64 = 1.5;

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

    /// Reports each finished replicate, and in a large run the same count again between them. When
    /// cancelled, the result is the best so far, which at the very start is a single community.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Embeds and clusters `graph`. It fails at once if the vertices times the square of the largest
    /// K exceed 4·10¹², or if one replicate would not fit in memory.
    pub fn run(&self, graph: &Graph) -> Result<Embedding, Error> {
        check_positive("replicates", self.replicates)?;
        self.encoder.check(graph)?;
        if let Some(start) = &self.warm_start {
            start.check_covers(graph.vertex_count())?;
        }
        let undirected = graph.to_undirected();
        let core = Core::new(&undirected, &self.encoder)?;
        let range = self.range(&core)?;
        let (n, k) = (graph.vertex_count(), *range.end());
        check_classes("k", (core.len(), k), k)?;
        let (shared, each) = self.bytes(&core, &range);
        let what = format_args!("an embedding of {n} vertices in {k} communities");
        let remedy =
            if self.method == Method::Paper { "lower `k` or `replicates`" } else { "lower `k`" };
        // The replicates' memory is free again before the result takes its own.
        memory::check(shared + each.max(n as f64 * (8.0 * k as f64 + 32.0)), what, remedy)?;
        let tasks = self.replicates.saturating_mul(k + 1 - range.start());
        let fits =
            memory::throttle(WAITING * (shared + each), tasks, || self.fit_all(&core, range));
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

    /// The memory of the labels that are kept, and that of each thread.
    fn bytes(&self, core: &Core, range: &RangeInclusive<usize>) -> (f64, f64) {
        let (n, k) = (core.len() as f64, *range.end() as f64);
        let labels = (k + 1.0 - *range.start() as f64) * (4.0 * n + 128.0);
        // A coordinate has 4 bytes in the smooth start, 4 in the embedding and up to 4 in its sums.
        let (coordinate, kept) = match self.method {
            Method::Likelihood => (12.0, f64::from(self.replicates.ilog2() + 1)),
            Method::Paper => (8.0, self.replicates as f64),
        };
        (kept * labels, n * (coordinate * k + 136.0) + 12.0 * k * k + labels)
    }

    /// For each K, the replicates that tie for the best, in order. Only a cancelled run has none.
    fn fit_all(&self, core: &Core, range: RangeInclusive<usize>) -> Vec<Vec<Fit>> {
        let (done, total) = (AtomicU64::new(0), range.clone().count().checked_mul(self.replicates));
        let report = |done| self.progress.report("replicates", done, total.map(|n| n as u64));
        // A small replicate is finished, and so measured, even when cancelled.
        let products = core.len().saturating_mul(range.end().saturating_pow(2));
        let is_small = products.max(16 * core.graph.targets().len()) <= STRETCH;
        let stop: Stop =
            if is_small { NEVER } else { &|| report(done.load(Ordering::Relaxed)).is_break() };
        let warm_start = self.warm_start.as_ref().map(|start| core.restrict(start));
        let of_replicate = |number: usize| {
            if number > 0 && self.progress.is_cancelled() {
                return None;
            }
            let start = warm_start.as_ref().filter(|_| number == 0);
            let replicate = Replicate::new(self, core, number, start, *range.end(), stop);
            let of_k = |k: usize| {
                let is_first = (number, k) == (0, *range.start());
                if self.progress.is_cancelled() && !is_first {
                    return Vec::new();
                }
                let fit = replicate.fit(k);
                if fit.strays.is_some() {
                    let _ = report(done.fetch_add(1, Ordering::Relaxed) + 1);
                } else if !is_first {
                    return Vec::new();
                }
                vec![fit]
            };
            let values: Vec<usize> = range.clone().collect();
            Some(values.into_par_iter().with_max_len(1).map(of_k).collect::<Vec<_>>())
        };
        let merge = |a: Vec<Vec<Fit>>, b: Vec<Vec<Fit>>| {
            a.into_iter().zip(b).map(|(a, b)| replicate::best(self.method, a, b)).collect()
        };
        let later = (1..self.replicates).into_par_iter().with_max_len(1).map(of_replicate);
        let (first, later) =
            rayon::join(|| of_replicate(0), || later.while_some().reduce_with(merge));
        first.into_iter().chain(later).reduce(merge).unwrap_or_default()
    }
}
