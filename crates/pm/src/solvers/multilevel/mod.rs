//! Louvain and Leiden, on one kernel for every objective.

mod child;
mod connected;
mod cycle;
mod dispatch;
mod groups;
mod iterations;
mod lanes;
mod moving;
mod refine;
mod rows;
mod scratch;
mod sweeps;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use self::child::Child;
use self::dispatch::dispatch;
use self::iterations::Method;
use super::{Solution, Solver};
use crate::{Error, Problem};

/// The Leiden method of Traag, Waltman and van Eck, and the default solver. Every community is
/// connected by edges that are not negative, unless it holds fixed vertices that are not.
///
/// From singletons, the first iteration moves single vertices between communities, contracts the
/// communities, and repeats on the smaller graph. It begins at six times the resolution and lowers that
/// on the way, so that no community swallows its surroundings early. A later iteration, like one from a
/// warm start, splits each community into tightly knit pieces and contracts those. Each then goes back
/// down through the levels, moving the vertices on the communities' borders.
///
/// By default another iteration follows while the last one gained at least 0.001, up to 10 in all. From
/// 65,536 edges it must be 0.005, and a second iteration runs only if the first promises as much. From a
/// million edges, if moving vertices hardly improves a warm start, the first iteration does not split the
/// smallest communities, as many as could not gain 0.005 together. That makes an update after a small
/// change quick.
///
/// For CPM, for directed modularity and under a cap on size, a cold start begins with up to four
/// more iterations at other resolutions, which let dense cores form first.
///
/// The result is never worse than a warm start, and is the same on any number of threads.
///
/// # Complexity
///
/// A sweep over the vertices takes O(n + m) time, for n vertices and m edges, and an iteration usually
/// takes a few tens of sweeps on ever smaller graphs. Memory is O(n + m).
///
/// # Errors
///
/// If it is asked for 0 iterations. It never panics.
///
/// # Example
///
/// ```
/// use pm::{Clusterer, Graph, Leiden};
///
/// let triangles = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// let found = Clusterer::new().solver(Leiden::new().iterations(2)).run(&triangles)?;
/// assert_eq!(found.partition().labels(), [0, 0, 0, 1, 1, 1]);
/// # Ok::<(), pm::Error>(())
/// ```
///
/// # References
///
/// - V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing well-connected
///   communities", Scientific Reports 9, 2019, <https://doi.org/10.1038/s41598-019-41695-z>.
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
        solve(problem, method)
    }

    fn is_general(&self) -> bool {
        true
    }
}

/// The Louvain method of Blondel, Guillaume, Lambiotte and Lefebvre, with the multilevel refinement
/// of Rotta and Noack.
///
/// It is the first iteration of [`Leiden`] without any splitting of communities. So it is a little faster,
/// but a community may be disconnected.
///
/// The result is never worse than a warm start, and is the same on any number of threads.
///
/// # Complexity
///
/// As one iteration of [`Leiden`].
///
/// # Errors
///
/// None of its own. It never panics.
///
/// # Example
///
/// ```
/// use pm::{Clusterer, Graph, Louvain};
///
/// let triangles = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// let found = Clusterer::new().solver(Louvain::new()).run(&triangles)?;
/// assert_eq!(found.partition().labels(), [0, 0, 0, 1, 1, 1]);
/// # Ok::<(), pm::Error>(())
/// ```
///
/// # References
///
/// - V. D. Blondel, J.-L. Guillaume, R. Lambiotte and E. Lefebvre, "Fast unfolding of communities in
///   large networks", Journal of Statistical Mechanics, 2008,
///   <https://doi.org/10.1088/1742-5468/2008/10/P10008>.
/// - R. Rotta and A. Noack, "Multilevel local search algorithms for modularity clustering", ACM Journal
///   of Experimental Algorithmics 16, 2011, <https://doi.org/10.1145/1963190.1970376>.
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
        solve(problem, method)
    }

    fn is_general(&self) -> bool {
        true
    }
}

fn solve(problem: &Problem, method: Method) -> Result<Solution, Error> {
    if method.iterations == Some(0) {
        return Err(Error::parameter("iterations", "must be at least 1, found 0"));
    }
    dispatch(problem, method)
}
