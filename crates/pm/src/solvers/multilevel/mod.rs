//! Louvain and Leiden, on one kernel for every objective.

mod cycle;
mod groups;
mod iterations;
mod lanes;
mod moving;
mod refine;
mod rows;
mod tally;
#[cfg(test)]
mod tests;

use self::iterations::{Method, iterate};
use self::rows::{Counted, Rows};
use super::{Solution, Solver};
use crate::mass::{Load, Mass};
use crate::null::MAX_TERMS;
use crate::{Error, Problem};

/// The Leiden method of Traag, Waltman and van Eck, and the default solver. Every community is
/// connected by edges that are not negative, unless it holds fixed vertices that are not.
///
/// An iteration moves single vertices between communities, splits each community into tightly knit
/// pieces, contracts the pieces, and repeats on the smaller graph. It then goes back down through
/// the levels, moving the vertices on the communities' borders.
///
/// By default another iteration follows while the last one gained at least 0.001, or 0.005 on a
/// graph of over a million edges, up to 10 in all. For a first iteration from singletons, only the
/// gain on the way down counts. On such a large graph, if moving vertices hardly improves a warm
/// start, the first iteration does not split the smallest communities, as many as could not gain 0.005
/// together. That makes an update after a small change quick.
///
/// For CPM, for directed modularity and under a cap on size, a cold start begins with up to three
/// more iterations at other resolutions, which let dense cores form first.
///
/// The result is never worse than a warm start, and is the same on any number of threads.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Leiden {
    iterations: Option<usize>,
    /// Whether a warm start is known to be rough, so that all its communities are refined.
    repairs: bool,
}

impl Leiden {
    /// For the seams between stitched parts.
    pub(crate) fn repairing(iterations: Option<usize>) -> Self {
        Self { iterations, repairs: true }
    }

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
        let method = Method { refine: true, iterations: self.iterations, repairs: self.repairs };
        problem.in_ordinary_units(|problem| solve(problem, method))
    }

    fn is_general(&self) -> bool {
        true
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
        let method = Method { refine: false, iterations: Some(1), repairs: false };
        problem.in_ordinary_units(|problem| solve(problem, method))
    }

    fn is_general(&self) -> bool {
        true
    }
}

fn solve(problem: &Problem, method: Method) -> Result<Solution, Error> {
    if method.iterations == Some(0) {
        return Err(Error::parameter("iterations", "must be at least 1, found 0"));
    }
    // The many short parallel steps start faster from a thread of the pool.
    rayon::scope(|_| match &problem.null().terms[..] {
        [term] if problem.limits().is_free() => on_rows(problem, &term.masses, method),
        [_] | [_, _] => on_rows(problem, &loads::<2>(problem), method),
        _ => iterate(problem, problem.graph(), &loads::<MAX_TERMS>(problem), method),
    })
}

fn loads<const TERMS: usize>(problem: &Problem) -> Vec<Load<TERMS>> {
    (0..problem.graph().vertex_count()).map(|v| Load::of_vertex(problem, v)).collect()
}

fn on_rows<M: Mass>(problem: &Problem, masses: &[M], method: Method) -> Result<Solution, Error> {
    let graph = problem.graph();
    if graph.is_weighted() || u32::try_from(graph.arc_count()).is_err() {
        iterate(problem, graph, masses, method)
    } else {
        iterate(problem, &Counted(graph), masses, method)
    }
}
