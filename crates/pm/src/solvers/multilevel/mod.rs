//! Louvain and Leiden: the iterations, and when they stop.

mod cycle;
mod groups;
mod lanes;
mod moving;
mod refine;
mod rows;
mod tally;

use graph_core::Partition;

use self::cycle::{Cycle, connected};
use self::moving::State;
use self::rows::{Counted, Rows};
use super::{Solution, Solver};
use crate::patience::Patience;
use crate::{Error, Hierarchy, Problem};

/// The Leiden method of Traag, Waltman and van Eck, and the default solver. Every community is
/// connected.
///
/// An iteration moves single vertices between communities, splits each community into tightly knit
/// pieces, contracts the pieces, and repeats on the smaller graph. It then goes back down through
/// the levels, moving the vertices on the communities' borders.
///
/// By default another iteration follows while the last one gained at least 0.001, or 0.005 on a
/// graph of over a million edges, up to 10 in all. For a first iteration from singletons, only the
/// gain on the way down counts.
///
/// The result is never worse than a warm start, and is the same on any number of threads.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Leiden {
    iterations: Option<usize>,
}

impl Leiden {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs this many iterations, at least 1, each from the result of the one before. They end early
    /// once 100 in a row have gained nothing.
    pub fn iterations(mut self, iterations: usize) -> Self {
        self.iterations = Some(iterations);
        self
    }
}

impl Solver for Leiden {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, Error> {
        problem.in_ordinary_units(|problem| solve(problem, true, self.iterations))
    }
}

/// The Louvain method of Blondel, Guillaume, Lambiotte and Lefebvre, with the multilevel refinement
/// of Rotta and Noack.
///
/// It moves single vertices between communities, contracts the communities, and repeats on the
/// smaller graph. It then goes back down through the levels, moving the vertices on the
/// communities' borders. It is faster than [`Leiden`], but a community may be disconnected.
///
/// The result is never worse than a warm start, and is the same on any number of threads.
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Louvain {}

impl Louvain {
    /// The solver.
    pub fn new() -> Self {
        Self {}
    }
}

impl Solver for Louvain {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, Error> {
        problem.in_ordinary_units(|problem| solve(problem, false, Some(1)))
    }
}

fn solve(problem: &Problem, refine: bool, iterations: Option<usize>) -> Result<Solution, Error> {
    if iterations == Some(0) {
        return Err(Error::parameter("iterations", "must be at least 1, found 0"));
    }
    let graph = problem.graph();
    // The many short parallel steps start faster from a thread of the pool.
    rayon::scope(|_| {
        if graph.is_weighted() || u32::try_from(graph.arc_count()).is_err() {
            iterate(problem, graph, refine, iterations)
        } else {
            iterate(problem, &Counted(graph), refine, iterations)
        }
    })
}

fn iterate<R: Rows>(
    problem: &Problem,
    rows: &R,
    refine: bool,
    iterations: Option<usize>,
) -> Result<Solution, Error> {
    const MAX_ITERATIONS: usize = 10;
    let worthwhile = if problem.graph().edge_count() < 1 << 20 { 0.001 } else { 0.005 };
    let state_of = |partition: &Partition| State {
        labels: partition.labels().to_vec(),
        volumes: problem.volumes(partition),
    };
    let finish = |state: State| match refine {
        true => connected(problem, rows, &state),
        false => Partition::new(state.labels),
    };
    let mut best = problem.warm_start().map(|start| (finish(state_of(start)), Vec::new()));
    let (mut best_value, mut patience) = (None, Patience::default());
    for iteration in 0..iterations.unwrap_or(MAX_ITERATIONS) {
        let mut cycle = Cycle::new(problem, refine, iteration);
        let state = match &best {
            Some((partition, _)) => state_of(partition),
            None => State::singletons(problem.strengths()),
        };
        let state = cycle.run(rows, state);
        let partition = finish(state);
        let (mut gain, mut keep) = (cycle.gain_down, true);
        // Moves made in the same round can undo each other's gain, so only the true value counts.
        if let Some((start, _)) = &best {
            let before = best_value.map_or_else(|| problem.modularity(start), Ok)?;
            let after = problem.modularity(&partition)?;
            (gain, keep, best_value) = (after - before, after >= before, Some(after.max(before)));
        }
        if keep {
            best = Some((partition, cycle.maps));
        }
        let enough = match iterations {
            Some(_) => iteration > 0 && patience.runs_out(gain > 0.0),
            None => gain < worthwhile,
        };
        if enough || problem.progress().is_cancelled() {
            break;
        }
    }
    let (partition, mut maps) = best.ok_or(Error::Cancelled)?;
    // The last contraction's groups became the communities.
    maps.pop();
    let hierarchy = Hierarchy::from_contractions(maps, partition.clone());
    Ok(Solution::with_hierarchy(partition, hierarchy))
}
