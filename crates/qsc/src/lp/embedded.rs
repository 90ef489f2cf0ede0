//! The choice among the embedded solvers.

use super::{Answer, Request, Solver};
use crate::Error;

/// The solver used unless another is given. Shared by the Partita crates, and not part of the
/// stable API.
#[derive(Debug)]
pub struct Embedded;

impl Solver for Embedded {
    #[cfg(feature = "clarabel")]
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        let first = if request.attempt == 0 { super::interior::solve(request)? } else { None };
        first.map_or_else(|| super::clarabel::solve(request), Ok)
    }

    #[cfg(not(feature = "clarabel"))]
    fn solve(&self, _: &Request<'_>) -> Result<Answer, Error> {
        Ok(Answer::unknown())
    }
}
