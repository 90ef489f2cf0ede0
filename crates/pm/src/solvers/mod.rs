//! The trait behind which community solvers stand, and the built-in ones.

mod cnm;
mod exact;
mod girvan_newman;
mod multilevel;

pub use cnm::Cnm;
pub use exact::Exact;
pub use girvan_newman::GirvanNewman;
use graph_core::Partition;
pub(crate) use multilevel::Child;
pub use multilevel::{Leiden, Louvain};

use crate::{Error, Hierarchy, Problem};

/// A method that maximises modularity, on a whole graph or on one part of it.
///
/// [`Clusterer`](crate::Clusterer) calls it from several threads at once. For reproducible results it
/// must draw all randomness from [`Problem::seed`]. `examples/own_community_solver.rs` implements
/// one.
pub trait Solver: Send + Sync {
    /// Divides the vertices of `problem.graph()` into communities. Once [`Problem::report`] says to
    /// stop, it should return the best that it has.
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, Error>;

    /// Whether it knows every objective and limit, and has a few levels. Shared by the Partita
    /// crates, and not part of the stable API.
    #[doc(hidden)]
    fn is_general(&self) -> bool {
        false
    }
}

impl<S: Solver + ?Sized> Solver for Box<S> {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, Error> {
        (**self).solve(problem)
    }

    fn is_general(&self) -> bool {
        (**self).is_general()
    }
}

impl<S: Solver + ?Sized> Solver for std::sync::Arc<S> {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, Error> {
        (**self).solve(problem)
    }

    fn is_general(&self) -> bool {
        (**self).is_general()
    }
}

/// A [`Solver`]'s answer.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Solution {
    pub(crate) partition: Partition,
    pub(crate) hierarchy: Option<Hierarchy>,
    pub(crate) optimal: bool,
}

impl Solution {
    /// An answer that claims nothing about its quality.
    pub fn new(partition: Partition) -> Self {
        Self { partition, hierarchy: None, optimal: false }
    }

    /// An answer that no other partition beats. When every part has one, the result carries an
    /// [upper bound](crate::Communities::upper_bound).
    pub fn optimal(partition: Partition) -> Self {
        Self { partition, hierarchy: None, optimal: true }
    }

    /// The communities.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The communities, by value.
    pub fn into_partition(self) -> Partition {
        self.partition
    }

    /// Whether the solver proved the answer optimal.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }

    fn with_hierarchy(partition: Partition, hierarchy: Hierarchy) -> Self {
        Self { partition, hierarchy: Some(hierarchy), optimal: false }
    }

    fn from_level(hierarchy: Hierarchy, level: usize) -> Result<Self, Error> {
        let missing = || Error::Solver(format!("the dendrogram has no level {level}"));
        Ok(Self::with_hierarchy(hierarchy.level(level).ok_or_else(missing)?, hierarchy))
    }
}

/// Asks `solver`, and checks that the answer fits the problem.
pub(crate) fn solve_checked(solver: &dyn Solver, problem: &Problem<'_>) -> Result<Solution, Error> {
    let solution = solver.solve(problem)?;
    let (expected, found) = (problem.graph().vertex_count(), solution.partition.vertex_count());
    if found != expected {
        let reason = format!("the solver returned {found} labels for {expected} vertices");
        return Err(Error::Solver(reason));
    }
    Ok(solution)
}
