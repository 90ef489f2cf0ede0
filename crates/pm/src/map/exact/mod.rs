//! Exact search: variable elimination where the tables stay small, and branch and bound elsewhere.

mod beam;
mod branch;
mod eliminate;
pub(crate) mod order;
mod prune;

pub(crate) use beam::Beam;
pub(crate) use branch::Tree;
pub(crate) use eliminate::eliminate;
pub(crate) use prune::prune;

use super::auto::Effort;
use super::{Answer, Request, Solver};
use crate::Error;

/// Finds an optimal assignment and proves it, however long that takes.
///
/// It runs as [`Auto`](super::Auto) does, but its branch and bound has no budget. Models of
/// treewidth up to about 20 (for binary variables) and models with a nearly tight TRW-S bound are
/// quick. Others take time exponential in their size, so use it on small parts or with a time
/// limit, which leaves a valid bound.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
#[must_use]
pub struct Exact {}

impl Exact {
    /// The solver. It has no options.
    pub fn new() -> Self {
        Self {}
    }
}

impl Solver for Exact {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        Effort::Unlimited.solve(request)
    }
}

/// An optimal assignment, if elimination finds it within `budget` table entries.
pub(crate) fn solve_by_elimination(request: &Request<'_>, budget: f64) -> Option<Vec<u32>> {
    let order = order::complete(request, budget)?;
    let mut labels = vec![0; request.model().variable_count()];
    eliminate(request, &order, &mut labels).then_some(labels)
}
