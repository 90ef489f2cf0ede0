//! Finding communities: the options, and the best of several starts.

mod merge;
mod result;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use graph_core::{Graph, Partition, Progress, memory, seed};
use rayon::prelude::*;

pub use self::result::{Communities, Merge};
use crate::solvers::solve_checked;
use crate::{Balls, Error, Leiden, Problem, Solver};

/// Starts on graphs with fewer edges run side by side. On larger ones the solver keeps the threads
/// busy, and one start at a time saves memory.
const SMALL_GRAPH: usize = 1 << 20;
/// The memory of a start for each vertex and edge, with the hungriest of the built-in solvers.
const START_BYTES: f64 = 300.0;

/// Finds communities of high modularity with [`Leiden`]. [`Clusterer`] has the options.
///
/// ```
/// let graph = pm::Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// assert_eq!(pm::cluster(&graph)?.partition().labels(), [0, 0, 0, 1, 1, 1]);
/// # Ok::<(), pm::Error>(())
/// ```
pub fn cluster(graph: &Graph) -> Result<Communities, Error> {
    Clusterer::new().run(graph)
}

/// Options for finding communities of high modularity.
///
/// The solver takes the whole graph, unless [`part_size`](Self::part_size), [`balls`](Self::balls)
/// or [`search`](Self::search) asks for Partition-Merge. That cuts the graph into balls, solves
/// them in parallel under the whole graph's degrees and weight, stitches their communities
/// together, and [repairs](Self::repair) the seams.
///
/// A directed graph is taken as A + Aᵀ. Negative weights are refused. The result depends on the
/// graph, the options and the seed, and not on the threads.
#[derive(Clone)]
#[must_use]
pub struct Clusterer {
    solver: Arc<dyn Solver>,
    resolution: f64,
    restarts: usize,
    seed: u64,
    warm_start: Option<Partition>,
    progress: Progress,
    balls: Option<Balls>,
    search: Option<usize>,
    repair: Option<usize>,
}

impl Default for Clusterer {
    fn default() -> Self {
        Self::new()
    }
}

impl Clusterer {
    /// The default options.
    pub fn new() -> Self {
        Self {
            solver: Arc::new(Leiden::new()),
            resolution: 1.0,
            restarts: 1,
            seed: seed::DEFAULT,
            warm_start: None,
            progress: Progress::default(),
            balls: None,
            search: None,
            repair: None,
        }
    }

    /// The solver for the whole graph or for each part. Default: [`Leiden`].
    pub fn solver(mut self, solver: impl Solver + 'static) -> Self {
        self.solver = Arc::new(solver);
        self
    }

    /// The factor γ of modularity's expected term, finite and at least 0. Larger values give
    /// smaller communities. Default: 1.
    pub fn resolution(mut self, resolution: f64) -> Self {
        self.resolution = resolution;
        self
    }

    /// The number of independent starts, at least 1, of which the best is kept. Each draws its own
    /// balls. They end early if the first solves the whole graph exactly. Default: 1.
    pub fn restarts(mut self, restarts: usize) -> Self {
        self.restarts = restarts;
        self
    }

    /// The seed of all random choices, those of the balls included.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// A partition for the solver to start from. With the built-in solvers the result is no worse,
    /// unless the graph is cut into parts and not repaired.
    pub fn warm_start(mut self, start: Partition) -> Self {
        self.warm_start = Some(start);
        self
    }

    /// Watches the work, and can cancel it.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Runs Partition-Merge on parts of at most this many vertices.
    pub fn part_size(mut self, vertices: usize) -> Self {
        self.balls = Some(self.balls.unwrap_or_default().part_size(vertices));
        self
    }

    /// Runs Partition-Merge on these balls. Their seed is replaced by this one's.
    pub fn balls(mut self, balls: Balls) -> Self {
        self.balls = Some(balls);
        self
    }

    /// Runs Partition-Merge for each of the [`Balls::candidates`] with `steps` values of ε, and
    /// keeps the best. A cap on part size or radius still holds.
    pub fn search(mut self, steps: usize) -> Self {
        self.search = Some(steps);
        self
    }

    /// The rounds of repair after stitching. A round is an iteration of [`Leiden`] on the whole
    /// graph, and never lowers modularity. 0 is the paper's algorithm. Rounds end early once 100
    /// in a row have gained nothing. By default they go on while they pay, as Leiden's iterations do.
    pub fn repair(mut self, rounds: usize) -> Self {
        self.repair = Some(rounds);
        self
    }

    /// Finds the communities of `graph`.
    pub fn run(&self, graph: &Graph) -> Result<Communities, Error> {
        if self.restarts == 0 {
            return Err(Error::parameter("restarts", "must be at least 1, found 0"));
        }
        graph.check_non_negative()?;
        let undirected = graph.to_undirected();
        let mut problem = Problem::new(&undirected)?
            .with_resolution(self.resolution)?
            .with_seed(self.seed)
            .with_progress(self.progress.clone());
        if let Some(start) = &self.warm_start {
            problem = problem.with_warm_start(start)?;
        }
        let mut best = self.best_start(&problem)?;
        best.symmetrized = graph.is_directed();
        best.interrupted = self.progress.is_cancelled();
        Ok(best)
    }

    fn best_start(&self, problem: &Problem) -> Result<Communities, Error> {
        let (done, settled) = (AtomicU64::new(0), AtomicBool::new(false));
        let attempt = |start: usize| {
            if start > 0 && (self.progress.is_cancelled() || settled.load(Ordering::Relaxed)) {
                return None;
            }
            let found = self.start(&problem.for_start(start));
            // No later start takes the place of the first one's error or optimum.
            let is_open =
                |found: &Communities| found.merge.is_some() || found.upper_bound.is_none();
            if start == 0 && !found.as_ref().is_ok_and(is_open) {
                settled.store(true, Ordering::Relaxed);
            }
            if self.restarts > 1 {
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                let _ = self.progress.report("restarts", done, Some(self.restarts as u64));
            }
            Some(found)
        };
        let best = if problem.graph().edge_count() < SMALL_GRAPH {
            let later = || (1..self.restarts).into_par_iter().map(attempt).while_some();
            let size = problem.graph().vertex_count() + problem.graph().edge_count();
            let (first, later) = memory::throttle(START_BYTES * size as f64, self.restarts, || {
                rayon::join(|| attempt(0), || later().reduce_with(better))
            });
            first.into_iter().chain(later).reduce(better)
        } else {
            (0..self.restarts).map_while(attempt).reduce(better)
        };
        best.unwrap_or(Err(Error::Cancelled))
    }

    fn start(&self, problem: &Problem) -> Result<Communities, Error> {
        if self.balls.is_none() && self.search.is_none() {
            return Communities::of_whole(problem, solve_checked(&*self.solver, problem)?);
        }
        let graph = problem.graph();
        let balls = self.balls.clone().unwrap_or_default().seed(problem.seed());
        let candidates = match self.search {
            Some(steps) => balls.candidates_until(graph, steps, &self.progress)?,
            None => vec![balls],
        };
        let mut best: Option<Communities> = None;
        let mut previous = None;
        for balls in candidates {
            let balls = balls.run_until(graph, &self.progress)?;
            if previous.replace(balls.partition().clone()).as_ref() == Some(balls.partition()) {
                continue;
            }
            let found = merge::run(problem, &*self.solver, balls, self.repair)?;
            if best.as_ref().is_none_or(|best| found.modularity > best.modularity) {
                best = Some(found);
            }
            if self.progress.is_cancelled() {
                break;
            }
        }
        best.ok_or(Error::Cancelled)
    }
}

/// The first error, or else the first of the highest modularity.
fn better(
    first: Result<Communities, Error>,
    second: Result<Communities, Error>,
) -> Result<Communities, Error> {
    let (first, second) = (first?, second?);
    Ok(if second.modularity > first.modularity { second } else { first })
}

impl fmt::Debug for Clusterer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Clusterer")
            .field("resolution", &self.resolution)
            .field("restarts", &self.restarts)
            .field("seed", &self.seed)
            .field("balls", &self.balls)
            .field("search", &self.search)
            .field("repair", &self.repair)
            .finish_non_exhaustive()
    }
}
