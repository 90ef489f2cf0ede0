//! Whether multipliers prove a model infeasible, or a ray unbounded.
//!
//! Some of a certificate's sums must be 0, or have a sign. One that misses is a leak. It must be
//! tiny beside its terms, so that the proof is exact for coefficients that near to the model's.
//! Since huge terms would excuse anything, it is also charged as if it acted over a long reach, and
//! the certificate's value must pay for that.

use super::{Checker, Grade, SHARP, pressed};
use crate::lp::model::near;
use crate::lp::wide::Wide;

/// The share of its terms that a sum may leak.
const LEAK: f64 = 1e-12;
/// The reach for each grade, in multiples of the model's largest demand, or of its largest cost.
const REACHES: [(Grade, f64); 2] = [(Grade::Sharp, 1e9), (Grade::Passable, 1e6)];
/// A gain below this share of its terms may be the rounding of the costs.
const ROUNDING: f64 = 1e-14;

/// The directions in which a quantity can move without end.
fn recession((lower, upper): (f64, f64)) -> (f64, f64) {
    let open = |bound: f64| if bound.is_finite() { 0.0 } else { bound };
    (open(lower), open(upper))
}

/// The best grade with whose reach a certificate `holds`.
fn grade(holds: impl Fn(Grade, f64) -> bool) -> Grade {
    let best = REACHES.into_iter().find(|&(grade, reach)| holds(grade, reach));
    best.map_or(Grade::Failed, |best| best.0)
}

impl Checker<'_> {
    /// Whether the rows, combined by `duals`, demand more than the columns' bounds can give. The
    /// proof is sharp only if it also rules out points that are feasible within the tolerance.
    pub(in crate::lp) fn infeasibility(&self, duals: &mut [Wide]) -> Grade {
        let model = self.model;
        let of_rows = self.row_terms(duals);
        let mut tolerance = 0.0;
        for (i, y) in duals.iter().map(Wide::value).enumerate().filter(|&(_, y)| y != 0.0) {
            tolerance += y.abs() * (self.rows[i] + pressed(y, model.row_bounds[i]).abs());
        }
        grade(|grade, reach| {
            let mut demand = of_rows.clone();
            for (j, &bounds) in model.column_bounds.iter().enumerate() {
                let reduced = model.reduced_cost(j, 0.0, duals);
                let rate = reduced.value();
                let size: f64 = model.column(j).map(|(i, a)| (a * duals[i].value()).abs()).sum();
                let mut bound = pressed(rate, bounds);
                if pressed(rate, near(bounds)).is_infinite() && rate.abs() <= LEAK * size {
                    let reach = reach * self.largest_demand * self.units.columns[j];
                    bound = bound.min(reach).max(-reach);
                }
                demand.add_times(bound, &reduced);
            }
            demand.value() > if grade == Grade::Sharp { 0.1 * SHARP * tolerance } else { 0.0 }
        })
    }

    /// Whether `ray` lowers the objective without ever meeting a bound. Its gain must be more than
    /// the rounding of the costs, or else more than an optimum is forgiven.
    pub(in crate::lp) fn ray(&self, ray: &mut [Wide]) -> Grade {
        let Self { model, units, .. } = self;
        let (mut gain, mut size, mut forgiven) = (Wide::default(), 0.0, 0.0);
        let mut sizes = vec![0.0; model.row_count()];
        for (j, step) in ray.iter_mut().enumerate() {
            step.confine(recession(model.column_bounds[j]));
            gain.add_times(-model.costs[j], step);
            let length = step.value().abs();
            size += length * model.costs[j].abs();
            forgiven += length * self.columns[j];
            model.column(j).for_each(|(i, a)| sizes[i] += length * a.abs());
        }
        let margin = (ROUNDING * size).min(0.1 * SHARP * forgiven);
        let rows = model.activities(ray).into_iter().zip(&model.row_bounds);
        let leaks: Vec<f64> = rows.map(|(row, &bounds)| row.excess(recession(bounds)).0).collect();
        let in_units: f64 = leaks.iter().zip(&units.rows).map(|(leak, unit)| leak / unit).sum();
        let worth = in_units * self.largest_cost * units.objective;
        grade(|_, reach| {
            leaks.iter().zip(&sizes).all(|(&leak, size)| leak <= LEAK * size)
                && gain.value() > margin + reach * worth
        })
    }
}
