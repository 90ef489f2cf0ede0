//! Solving at one resolution: the best of several starts, whole or in parts.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use graph_core::{Graph, memory};
use rayon::prelude::*;

use super::options::Clusterer;
use super::result::Communities;
use super::score::Scorer;
use super::{join, merge};
use crate::solvers::solve_checked;
use crate::{Error, Problem, Solution};

/// The memory of a start for each vertex and edge, with the hungriest of the built-in solvers.
const START_BYTES: f64 = 300.0;

/// Runs `work`, which has up to `starts` going side by side, on the threads that there is room for.
pub(super) fn side_by_side<T: Send>(
    graph: &Graph,
    starts: usize,
    work: impl FnOnce() -> T + Send,
) -> T {
    let size = graph.vertex_count() + graph.edge_count();
    memory::throttle(START_BYTES * size as f64, starts, work)
}

/// The options, at work on one graph.
#[derive(Clone, Copy)]
pub(super) struct Starts<'a> {
    pub(super) options: &'a Clusterer,
    pub(super) scorer: &'a Scorer<'a>,
}

impl Starts<'_> {
    /// The best start, with its small communities joined.
    pub(super) fn solve(self, problem: &Problem) -> Result<Communities, Error> {
        Ok(self.up_to_size(problem, self.best(problem)?))
    }

    /// `found` with its small communities joined.
    pub(super) fn up_to_size(self, problem: &Problem, found: Communities) -> Communities {
        let joined = |size| join::up_to_size(problem, &found.partition, size);
        match self.options.min_size.and_then(joined) {
            Some(partition) => self.scorer.amend(found, partition),
            None => found,
        }
    }

    /// The number of communities that are below the least size.
    pub(super) fn undersized(self, found: &Communities) -> usize {
        let below = |least| found.partition.sizes().iter().filter(|&&size| size < least).count();
        self.options.min_size.map_or(0, below)
    }

    fn best(self, problem: &Problem) -> Result<Communities, Error> {
        let Clusterer { restarts, ref progress, .. } = *self.options;
        let (done, settled) = (AtomicU64::new(0), AtomicBool::new(false));
        let attempt = |start: usize| {
            if start > 0 && (progress.is_cancelled() || settled.load(Ordering::Relaxed)) {
                return None;
            }
            let found = self.start(&problem.for_start(start));
            // No later start takes the place of the first one's error or optimum.
            let is_open =
                |found: &Communities| found.merge.is_some() || found.upper_bound.is_none();
            if start == 0 && !found.as_ref().is_ok_and(is_open) {
                settled.store(true, Ordering::Relaxed);
            }
            if restarts > 1 {
                let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                let _ = problem.report("restarts", done, Some(restarts as u64));
            }
            Some(found)
        };
        // On a large graph the solver keeps the threads busy, and one start at a time saves memory.
        let best = if restarts == 1 || problem.is_large() {
            (0..restarts).map_while(attempt).reduce(better)
        } else {
            let later = || (1..restarts).into_par_iter().map(attempt).while_some();
            let (first, later) = side_by_side(problem.graph(), restarts, || {
                rayon::join(|| attempt(0), || later().reduce_with(better))
            });
            first.into_iter().chain(later).reduce(better)
        };
        best.unwrap_or(Err(Error::Cancelled))
    }

    fn start(self, problem: &Problem) -> Result<Communities, Error> {
        let (Clusterer { solver, balls, search, repair, .. }, progress) =
            (self.options, problem.progress());
        if balls.is_none() && search.is_none() {
            let Solution { partition, hierarchy, optimal } = solve_checked(&**solver, problem)?;
            let found = self.scorer.score(partition, problem.resolution());
            let upper_bound = optimal.then_some(found.modularity);
            return Ok(Communities { hierarchy, upper_bound, ..found });
        }
        let graph = problem.graph();
        let balls = balls.clone().unwrap_or_default().seed(problem.seed());
        let candidates = match *search {
            Some(steps) => balls.candidates_until(graph, steps, progress)?,
            None => vec![balls],
        };
        let mut best: Option<Communities> = None;
        let mut previous = None;
        for balls in candidates {
            let balls = balls.run_until(graph, progress)?;
            if previous.replace(balls.partition().clone()).as_ref() == Some(balls.partition()) {
                continue;
            }
            let found = merge::run(problem, self.scorer, &**solver, balls, *repair)?;
            if best.as_ref().is_none_or(|best| found.quality > best.quality) {
                best = Some(found);
            }
            if progress.is_cancelled() {
                break;
            }
        }
        best.ok_or(Error::Cancelled)
    }
}

/// The first error, or else the first of the highest quality.
fn better(
    first: Result<Communities, Error>,
    second: Result<Communities, Error>,
) -> Result<Communities, Error> {
    let (first, second) = (first?, second?);
    Ok(if second.quality > first.quality { second } else { first })
}
