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

use graph_core::Progress;

use super::Model;
use super::solver::Claim;
use super::wide;
use basis::Basis;
pub(super) use purify::purify;
use refine::Frame;

pub(super) struct Simplex<'a> {
    basis: Basis<'a>,
    frame: Frame,
    /// Bounds in force: the frame's, or a little wider while a degenerate vertex is being left.
    bounds: Vec<(f64, f64)>,
    tolerance: f64,
    budget: u64,
}

impl<'a> Simplex<'a> {
    /// Starts from the point in `claim` if it has one, and otherwise from the columns' bounds.
    pub(super) fn new(
        model: &'a Model,
        claim: &Claim,
        budget: u64,
        progress: &'a Progress,
    ) -> Self {
        let basis = Basis::new(model, progress);
        let bounds = basis.model_bounds();
        let frame = Frame::new(bounds.clone(), basis.model_costs());
        let mut simplex = Self { basis, frame, bounds, tolerance: 1e-9, budget };
        if let Claim::Point { values, duals } = claim {
            simplex.cross_over(values, &wide::round(duals));
        }
        simplex
    }

    /// Whether the budget is spent or the run cancelled.
    fn must_stop(&self) -> bool {
        let Basis { pivots, work, progress, .. } = self.basis;
        work > self.budget
            || progress.is_cancelled()
            || (pivots.is_multiple_of(64)
                && progress.report("simplex steps", pivots, None).is_break())
    }
}
