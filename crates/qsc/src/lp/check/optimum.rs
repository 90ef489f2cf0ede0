//! Whether a point and multipliers prove an optimum.
//!
//! The proof may have more digits than `f64`. The point that is reported is its rounding, and must
//! pass too: with a violation of at most [`PASSABLE`], and bounds as near as that.

use super::{Checker, Grade, PASSABLE, SHARP, pressed};
use crate::lp::model::near;
use crate::lp::wide::{self, Wide};

/// A small error in a reduced cost can hide a better point far away, so it counts this many times.
const DUAL_WEIGHT: f64 = 10.0;

/// A point with multipliers for the rows, and how near to optimal they prove it.
#[derive(Debug, Clone)]
pub(in crate::lp) struct Point {
    pub(in crate::lp) values: Vec<Wide>,
    pub(in crate::lp) duals: Vec<Wide>,
    /// Bounds on the optimum, if the multipliers and the point are feasible. They are moved apart
    /// by what the residuals are worth, and enclose the objective of the rounded point.
    pub(in crate::lp) lower: Option<f64>,
    pub(in crate::lp) upper: Option<f64>,
    /// The largest of the relative primal residual, dual residual and gap.
    pub(in crate::lp) error: f64,
    /// Whether the lower bound rests on a reduced cost that was taken for 0.
    pub(in crate::lp) is_forgiven: bool,
    /// The larger of the violation and the relative gap, once the point is rounded.
    pub(in crate::lp) rounded_error: f64,
    pub(in crate::lp) grade: Grade,
}

impl Point {
    /// Whether the proof holds, but `f64` has too few digits for the point.
    pub(in crate::lp) fn is_lost_to_rounding(&self) -> bool {
        self.error <= PASSABLE && self.grade == Grade::Failed
    }
}

/// The larger of two errors, an undefined one being infinite.
fn worse(a: f64, b: f64) -> f64 {
    if b.is_nan() { f64::INFINITY } else { a.max(b) }
}

impl Checker<'_> {
    /// Moves the point within the columns' bounds and measures it.
    pub(in crate::lp) fn point(&self, mut values: Vec<Wide>, mut duals: Vec<Wide>) -> Point {
        let model = self.model;
        values.iter_mut().zip(&model.column_bounds).for_each(|(x, &bounds)| x.confine(bounds));
        let mut dual = self.row_terms(&mut duals);
        let mut primal = Wide::default();
        model.costs.iter().zip(&values).for_each(|(&cost, x)| primal.add_times(cost, x));
        // A huge offset must not widen the tolerance, nor one that cancels the rest.
        let size = primal.value().abs().min(primal.beyond(-model.offset).abs());

        let (primal_error, worth) = self.excesses(&values, &duals);
        let dual_error = self.add_column_terms(&values, &duals, size + self.gap, &mut dual);
        primal.add(worth);
        let mut gap = primal.clone();
        gap.add_times(-1.0, &dual);
        let gap_error = (gap.value().abs() + worth) / (size + self.gap);
        let error = worse(primal_error.max(dual_error), gap_error);

        let rounded = wide::round(&values);
        let at = model.objective(&rounded).unwrap_or(f64::NAN);
        let lower = dual.beyond(-model.offset).min(at);
        let upper = primal.beyond(-model.offset).max(at);
        let rounded_error = worse(
            model.violation(&rounded).unwrap_or(f64::INFINITY),
            (upper - lower) / (at.abs() + self.units.objective.min(1.0)),
        );
        let grade = if error.max(rounded_error) > PASSABLE {
            Grade::Failed
        } else if error > SHARP {
            Grade::Passable
        } else {
            Grade::Sharp
        };
        let lower = (dual_error <= PASSABLE).then_some(lower);
        let upper = (primal_error <= PASSABLE).then_some(upper);
        Point {
            values,
            duals,
            lower,
            upper,
            error,
            is_forgiven: dual_error > 0.0,
            rounded_error,
            grade,
        }
    }

    /// Whether a point that has no multipliers is so near to feasible that its objective is a bound.
    pub(in crate::lp) fn is_feasible(&self, values: &[Wide]) -> bool {
        let mut columns = values.iter().zip(&self.model.column_bounds);
        columns.all(|(x, &bounds)| x.excess(bounds).0 == 0.0)
            && self.excesses(values, &vec![Wide::default(); self.rows.len()]).0 <= SHARP
            && self.model.violation(&wide::round(values)).is_ok_and(|found| found <= SHARP)
    }

    /// The largest relative excess of a row, and what all excesses are worth at the multipliers.
    fn excesses(&self, values: &[Wide], duals: &[Wide]) -> (f64, f64) {
        let (mut error, mut worth) = (0.0, 0.0);
        for (i, row) in self.model.activities(values).into_iter().enumerate() {
            let (excess, bound) = row.excess(self.model.row_bounds[i]);
            error = worse(error, excess / (self.rows[i] + bound.abs()));
            worth += excess * duals[i].value().abs();
        }
        (error, worth)
    }

    /// Adds each reduced cost times its bound to the `dual` objective. Where the bound is infinite
    /// or far, the reduced cost may count as an error instead, of which the largest is returned.
    fn add_column_terms(&self, values: &[Wide], duals: &[Wide], size: f64, dual: &mut Wide) -> f64 {
        let mut largest = 0.0;
        for (j, (x, &bounds)) in values.iter().zip(&self.model.column_bounds).enumerate() {
            let reduced = self.model.reduced_cost(j, self.model.costs[j], duals);
            let rate = reduced.value();
            let (bound, error) =
                (pressed(rate, bounds), DUAL_WEIGHT * rate.abs() / self.columns[j]);
            if pressed(rate, near(bounds)).is_finite() || rate * x.beyond(bound) / size < error {
                dual.add_times(bound, &reduced);
            } else {
                largest = worse(largest, error);
                // As if the column could go as far again as it is from 0.
                dual.add_times(x.value() - x.value().copysign(rate), &reduced);
            }
        }
        largest
    }
}
