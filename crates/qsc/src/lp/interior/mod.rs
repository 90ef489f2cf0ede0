//! The first solver to be asked: a light presolve, and an interior-point method on the normal
//! equations. Where it gets nowhere, Clarabel's larger and steadier system takes over.

mod cholesky;
mod form;
mod path;
mod presolve;
mod system;
mod ties;

use self::form::Form;
use self::path::Outcome;
use self::presolve::Presolve;
use self::ties::Tied;
use super::{Answer, Request};
use crate::Error;

/// Gives nothing if the method does not settle the model, unless the run is cancelled.
pub(super) fn solve(request: &Request<'_>) -> Result<Option<Answer>, Error> {
    let (model, progress) = (request.model(), request.progress());
    let by_rows = model.matrix.to_csr();
    let conflict = match Tied::of(model, &by_rows) {
        Some(tied) => Presolve::conflict(&tied.model, &tied.model.matrix.to_csr())
            .map(|duals| tied.restore(duals)),
        None => Presolve::conflict(model, &by_rows),
    };
    if let Some(duals) = conflict {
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
