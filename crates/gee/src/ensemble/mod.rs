//! The ensemble: its options, and the checks before a method runs.

mod counts;
mod encoding;
mod linked;
mod packed;
mod paper;
mod result;
mod rounds;
mod search;
mod strays;
mod watch;

use std::ops::RangeInclusive;
use std::time::Duration;

use graph_core::{Graph, Partition, Progress, memory, seed};

use self::linked::LinkedGraph;
use self::paper::Paper;
pub use self::result::{Candidate, Embedding};
use self::search::Search;
use self::watch::{Settings, Watch};
use crate::cost::{STRETCH, check_classes};
use crate::error::check_positive;
use crate::{Encoder, Error, Model};

/// The largest K that is tried first if no range is given.
const FIRST_RANGE: usize = 10;
/// The range grows to no more than this K, beyond which a dense embedding is of little use,
const WIDEST_RANGE: usize = 100;
/// and to no more than this many coordinates, which take 256 MB.
const MOST_COORDINATES: usize = 32_000_000;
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
    /// Searches for the classes with the highest [likelihood](Candidate::likelihood) under a
    /// degree-corrected block [`Model`]. It starts from coarser versions of the graph, and from the
    /// encoder loop on smoothed random vectors. Then it moves vertices, and merges and splits classes.
    #[default]
    Likelihood,
    /// Algorithm 1 of Shen, Park and Priebe: random labels, then the encoder loop with a fresh,
    /// rough k-means in each round. The least [MRI](crate::mri) wins. Tied replicates are aligned
    /// and averaged, and of tied values of K the largest is taken.
    Paper,
}

/// Options for the graph encoder ensemble.
///
/// The encoder loop alternates between embedding the vertices by their labels, as an [`Encoder`]
/// does, and labelling them by k-means on that embedding. Vertices without an edge to another are
/// set aside. A directed graph is taken as A + Aᵀ, and negative weights are refused.
///
/// Replicates and values of K run in parallel, and threads do not change the result.
///
/// # Complexity
///
/// With n vertices and m edges, a round of the encoder loop takes O(m + n·K²) time and O(n·K) memory.
/// There are up to `iterations` rounds in each of the `replicates` for each K.
///
/// # Errors
///
/// If an option is out of range, a weight is negative, no edge joins two vertices, or the work would
/// not fit in memory. It never panics.
///
/// # Example
///
/// ```
/// use gee::{Ensemble, Graph};
///
/// let triangles = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// let found = Ensemble::new().communities(2).restarts(3).run(&triangles)?;
/// assert_eq!(found.partition().labels(), [0, 0, 0, 1, 1, 1]);
/// # Ok::<(), gee::Error>(())
/// ```
///
/// # References
///
/// - C. Shen, Y. Park and C. E. Priebe, "Graph Encoder Ensemble for Simultaneous Vertex Embedding and
///   Community Detection", ADMIT 2023, <https://doi.org/10.1145/3625403.3625407>.
/// - B. Karrer and M. E. J. Newman, "Stochastic blockmodels and community structure in networks",
///   Physical Review E 83, 2011, <https://doi.org/10.1103/PhysRevE.83.016107>.
#[derive(Debug, Clone)]
#[must_use]
pub struct Ensemble {
    k: Option<RangeInclusive<usize>>,
    method: Method,
    model: Option<Model>,
    replicates: usize,
    iterations: usize,
    encoder: Encoder,
    seed: u64,
    warm_start: Option<Partition>,
    time_limit: Option<Duration>,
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
            model: None,
            replicates: 10,
            iterations: 20,
            encoder: Encoder::new().diagonal(0.5),
            seed: seed::DEFAULT,
            warm_start: None,
            time_limit: None,
            progress: Progress::default(),
        }
    }

    /// The numbers of communities to try. None may exceed the vertices that have
    /// an edge. Default: 2 to 10, or to the number of those vertices. [`Method::Likelihood`] then
    /// doubles that range while its top is the best, up to 100 or to 32 million coordinates.
    pub fn k(mut self, k: RangeInclusive<usize>) -> Self {
        self.k = Some(k);
        self
    }

    /// Seeks exactly this many communities: the same as `k(count..=count)`.
    pub fn communities(self, count: usize) -> Self {
        self.k(count..=count)
    }

    /// The method. Default: [`Method::Likelihood`].
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// The only kind of model to consider. Default: both compete. [`Method::Paper`] uses it for
    /// nothing but the likelihood that it reports.
    pub fn model(mut self, model: Model) -> Self {
        self.model = Some(model);
        self
    }

    /// The number of random starts for each K, the paper's r. On a large graph,
    /// [`Method::Likelihood`] makes them on a coarser version. Default: 10.
    pub fn replicates(mut self, replicates: usize) -> Self {
        self.replicates = replicates;
        self
    }

    /// The same as [`replicates`](Self::replicates), under the name that other methods use.
    pub fn restarts(self, restarts: usize) -> Self {
        self.replicates(restarts)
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

    /// Returns soon after this much time, as if cancelled.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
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
        let progress = &self.progress.within(self.time_limit);
        check_positive("replicates", self.replicates)?;
        self.encoder.check(graph)?;
        if let Some(start) = &self.warm_start {
            start.check_covers(graph.vertex_count())?;
        }
        let undirected = graph.to_undirected();
        let linked = LinkedGraph::new(&undirected, &self.encoder)?;
        let range = self.range(&linked)?;
        let (n, k) = (graph.vertex_count(), *range.end());
        check_classes("k", (linked.len(), k), k)?;
        let warm_start = self.warm_start.as_ref().map(|start| linked.restrict(start));
        let (shared, each) = match self.method {
            Method::Likelihood => Search::bytes(&linked, &range, self.replicates),
            Method::Paper => Paper::bytes(&linked, &range, self.replicates),
        };
        let what = format_args!("an embedding of {n} vertices in {k} communities");
        let remedy =
            if self.method == Method::Paper { "lower `k` or `replicates`" } else { "lower `k`" };
        // The replicates' memory is free again before the result takes its own.
        memory::check(shared + each.max(n as f64 * (8.0 * k as f64 + 32.0)), what, remedy)?;

        let tasks = self.replicates.saturating_mul(k + 1 - range.start());
        let total = (self.method == Method::Paper && tasks < usize::MAX).then_some(tasks as u64);
        let products = linked.len().saturating_mul(k.saturating_pow(2));
        let is_small = products.max(16 * linked.level.targets.len()) <= STRETCH;
        let settings = Settings {
            linked: &linked,
            model: self.model,
            replicates: self.replicates,
            iterations: self.iterations,
            seed: self.seed,
            warm_start: warm_start.as_ref(),
            watch: &Watch::new(progress, total, is_small),
        };
        let outcome = memory::throttle(WAITING * (shared + each), tasks, || match self.method {
            Method::Likelihood => Search::run(settings, range, self.widest(&linked, k)),
            Method::Paper => Paper(settings).run(range),
        });
        let mut embedding = Embedding::new(&linked, &self.encoder, outcome);
        embedding.symmetrized = graph.is_directed();
        embedding.interrupted = progress.is_cancelled();
        Ok(embedding)
    }

    fn range(&self, linked: &LinkedGraph) -> Result<RangeInclusive<usize>, Error> {
        let n = linked.len();
        let (low, high) =
            self.k.clone().map_or((2, n.min(FIRST_RANGE)), RangeInclusive::into_inner);
        let reason = if low == 0 || low > high {
            format!("must be at least 1 and run upwards, found {low} to {high}")
        } else if high > n {
            format!("must not exceed the {n} vertices that have an edge, found {high}")
        } else {
            return Ok(low..=high);
        };
        Err(Error::parameter("k", reason))
    }

    /// How far a range that ends at `k` may grow. It stops short of what would not fit in memory.
    fn widest(&self, linked: &LinkedGraph, k: usize) -> usize {
        let n = linked.whole.vertex_count();
        let widest = WIDEST_RANGE.min(MOST_COORDINATES / n).min(linked.len()).max(k);
        let (shared, each) = Search::bytes(linked, &(1..=widest), self.replicates);
        let bytes = WAITING * (shared + each) + 8.0 * (n * widest) as f64;
        if self.k.is_none() && memory::check(bytes, "", "").is_ok() { widest } else { k }
    }
}
