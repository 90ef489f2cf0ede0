//! A bounded simplex method that starts from any point, to finish what a solver left inexact.
//!
//! The variables are the columns `x` and then one per row, `s = Ax`, each with its bounds. A
//! variable outside the basis may rest anywhere, so an interior point is a valid start: `crossover`
//! moves it to a vertex, and `primal` pivots from there until it is optimal or a certificate
//! turns up. `refine` adds digits. Work is counted in entries touched, never in time, so results
//! are reproducible.

mod basis;
mod crossover;
mod lu;
mod primal;
mod purify;
mod refine;
mod state;

use graph_core::Progress;

use super::Model;
use super::solver::Claim;
use super::wide;
pub(super) use purify::purify;
pub(super) use state::Simplex;

impl<'a> Simplex<'a> {
    /// Starts from the point in `claim` if it has one, and otherwise from the columns' bounds.
    pub(super) fn new(
        model: &'a Model,
        claim: &Claim,
        budget: u64,
        progress: &'a Progress,
    ) -> Self {
        let mut simplex = Self::at_bounds(model, budget, progress);
        if let Claim::Point { values, duals } = claim {
            simplex.cross_over(values, &wide::round(duals));
        }
        simplex
    }
}
