//! Where the simplex method stands, between its steps.

use graph_core::Progress;

use super::basis::Basis;
use crate::lp::Model;
use crate::lp::wide::Wide;

/// The problem that the pivots see: variable `j` stands for `origin[j] + value / zoom`.
pub(super) struct Frame {
    pub(super) origin: Vec<Wide>,
    pub(super) zoom: f64,
    pub(super) cost_zoom: f64,
    pub(super) bounds: Vec<(f64, f64)>,
    pub(super) costs: Vec<f64>,
}

impl Frame {
    /// The problem as it stands.
    pub(super) fn new(bounds: Vec<(f64, f64)>, costs: Vec<f64>) -> Self {
        Self {
            origin: vec![Wide::default(); costs.len()],
            zoom: 1.0,
            cost_zoom: 1.0,
            bounds,
            costs,
        }
    }

    pub(super) fn shift(&self, j: usize, bound: f64) -> f64 {
        -self.origin[j].beyond(bound) * self.zoom
    }
}

/// The least of 1 and the sizes that are not 0.
pub(in crate::lp) struct Simplex<'a> {
    pub(super) basis: Basis<'a>,
    pub(super) frame: Frame,
    /// Bounds in force: the frame's, or a little wider while a degenerate vertex is being left.
    pub(super) bounds: Vec<(f64, f64)>,
    pub(super) tolerance: f64,
    pub(super) budget: u64,
}

impl<'a> Simplex<'a> {
    /// Starts from the columns' bounds.
    pub(super) fn at_bounds(model: &'a Model, budget: u64, progress: &'a Progress) -> Self {
        let basis = Basis::new(model, progress);
        let bounds = basis.model_bounds();
        let frame = Frame::new(bounds.clone(), basis.model_costs());
        Self { basis, frame, bounds, tolerance: 1e-9, budget }
    }

    /// Whether the budget is spent or the run cancelled.
    pub(super) fn must_stop(&self) -> bool {
        let Basis { pivots, work, progress, .. } = self.basis;
        work > self.budget
            || progress.is_cancelled()
            || (pivots.is_multiple_of(64)
                && progress.report("simplex steps", pivots, None).is_break())
    }
}
