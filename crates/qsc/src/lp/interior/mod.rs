//! The first solver to be asked: a light presolve, and an interior-point method on the normal
//! equations. Where it gets nowhere, Clarabel's larger and steadier system takes over.

mod cholesky;
mod form;
mod path;
mod presolve;
mod system;

use self::form::Form;
use self::path::Outcome;
use self::presolve::Presolve;
use super::{Answer, Request};
use crate::Error;

/// Gives nothing if the method does not settle the model, unless the run is cancelled.
pub(super) fn solve(request: &Request<'_>) -> Result<Option<Answer>, Error> {
    let (model, progress) = (request.model(), request.progress());
    let by_rows = model.matrix.to_csr();
    if let Some(duals) = Presolve::conflict(model, &by_rows) {
        return Ok(Some(Answer::infeasible(duals)));
    }
    let presolve = Presolve::of(model, &by_rows);
    let form = Form::new(model, &presolve);
    let (point, outcome) = match path::follow(&form, progress) {
        Err(Error::Cancelled) => return Ok(Some(Answer::unknown())),
        followed => followed?,
    };
    let duals = |is_point: bool| {
        let mut duals =
            form.duals(&point.y, if is_point { point.tau() } else { 1.0 }, model.row_count());
        presolve.restore(&mut duals, is_point);
        duals
    };
    Ok(match outcome {
        Outcome::Unsettled if !progress.is_cancelled() => None,
        Outcome::Infeasible => Some(Answer::infeasible(duals(false))),
        Outcome::Unbounded => Some(Answer::unbounded(form.values(&point.x, None))),
        _ => Some(Answer::point(form.values(&point.x, Some(point.tau())), duals(true))),
    })
}
