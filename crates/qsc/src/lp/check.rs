//! Checks of a solver's evidence, on a minimization in its original units.
//!
//! Each check grades. Errors are measured against the unit of their row or column as well as
//! against 1, so that a model written in tiny units is not passed for being tiny.

use super::Model;
use super::model::{Total, excess};
use super::scaling::Units;

/// The share of a sum's terms that is rounding.
const ROUNDING: f64 = 1e-13;
/// The largest errors of a [`Grade::Sharp`] and a [`Grade::Passable`] optimum.
const SHARP: f64 = 1e-8;
const PASSABLE: f64 = 1e-6;
/// A certificate rules out all points up to this many units in size.
const SHARP_REACH: f64 = 1e10;
const PASSABLE_REACH: f64 = 1e6;
/// A sharp proof of infeasibility shows that every point breaks some row by this share.
const SHARP_MARGIN: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grade {
    Failed,
    /// Good enough to report, if nothing better turns up.
    Passable,
    Sharp,
}

/// A point with multipliers for the rows, and how near to optimal they prove it.
#[derive(Debug, Clone)]
pub(super) struct Point {
    pub(super) values: Vec<f64>,
    pub(super) duals: Vec<f64>,
    /// The primal and dual objectives, moved apart by what the residuals are worth.
    pub(super) lower: f64,
    pub(super) upper: f64,
    /// The largest of the relative primal residual, dual residual and gap.
    pub(super) error: f64,
    pub(super) grade: Grade,
}

#[derive(Clone, Copy)]
pub(super) struct Checker<'a> {
    pub(super) model: &'a Model,
    pub(super) units: &'a Units,
}

/// The bound that a multiplier of this sign presses against.
fn pressed(multiplier: f64, (lower, upper): (f64, f64)) -> f64 {
    if multiplier > 0.0 { lower } else { upper }
}

/// The directions in which a quantity can move without end.
fn recession((lower, upper): (f64, f64)) -> (f64, f64) {
    let open = |bound: f64| if bound.is_finite() { 0.0 } else { bound };
    (open(lower), open(upper))
}

/// The larger of two errors, an undefined one being infinite.
fn worse(a: f64, b: f64) -> f64 {
    if b.is_nan() { f64::INFINITY } else { a.max(b) }
}

impl Checker<'_> {
    /// Clears multipliers that press against no bound, and returns `Σ yᵢ · boundᵢ`.
    fn row_terms(&self, duals: &mut [f64]) -> Total {
        let mut total = Total::default();
        for (y, &bounds) in duals.iter_mut().zip(&self.model.row_bounds) {
            match pressed(*y, bounds) {
                bound if bound.is_finite() => total.add(*y * bound),
                _ => *y = 0.0,
            }
        }
        total
    }

    /// `cost − Aⱼᵀy`, which is 0 if it is all rounding.
    fn reduced_cost(&self, j: usize, cost: f64, duals: &[f64]) -> Total {
        let mut total = Total { sum: cost, size: cost.abs() };
        self.model.column(j).for_each(|(i, a)| total.add(-a * duals[i]));
        if total.sum.abs() <= ROUNDING * total.size {
            total.sum = 0.0;
        }
        total
    }

    /// Moves the point within the columns' bounds and measures it.
    pub(super) fn point(&self, mut values: Vec<f64>, mut duals: Vec<f64>) -> Point {
        let Self { model, units } = self;
        let mut primal = Total::default();
        for ((x, &(lower, upper)), c) in
            values.iter_mut().zip(&model.column_bounds).zip(&model.costs)
        {
            *x = x.max(lower).min(upper) + 0.0;
            primal.add(c * *x);
        }
        let mut dual = self.row_terms(&mut duals).sum;
        // The strict error forgives little more than rounding in large terms; the lenient one is
        // relative to them.
        let (mut strict, mut lenient, mut worth) = (0.0, 0.0, 0.0);
        let mut note = |error: f64, scale: f64, terms: f64| {
            strict = worse(strict, error / (scale + 1e-5 * terms));
            lenient = worse(lenient, error / (scale + 1e-2 * terms));
        };
        for (i, row) in model.activities(&values).into_iter().enumerate() {
            let (excess, bound) = excess(row.sum, model.row_bounds[i]);
            note(excess, units.rows[i].min(1.0) + bound.abs(), row.size);
            worth += excess * duals[i].abs();
        }
        for (j, (&x, &cost)) in values.iter().zip(&model.costs).enumerate() {
            let reduced = self.reduced_cost(j, cost, &duals);
            let bound = pressed(reduced.sum, model.column_bounds[j]);
            if bound.is_finite() {
                dual += reduced.sum * bound;
            } else {
                // A small error here can hide a better point far away, hence the factor.
                let scale = units.objective / units.columns[j] + cost.abs();
                note(10.0 * reduced.sum.abs(), scale, 1e2 * reduced.size);
                dual += reduced.sum * x;
                worth += (reduced.sum * x).abs();
            }
        }
        let lower = primal.sum.min(dual) - worth + model.offset;
        let upper = primal.sum.max(dual) + worth + model.offset;
        let size = (primal.sum + model.offset).abs() + 0.01 * units.objective.min(1.0);
        note((primal.sum - dual).abs() + worth, size, 0.01 * primal.size);
        let grade = match (strict <= SHARP, lenient <= PASSABLE) {
            (true, _) => Grade::Sharp,
            (_, true) => Grade::Passable,
            _ => Grade::Failed,
        };
        Point { values, duals, lower, upper, error: strict, grade }
    }

    /// Whether the rows, combined by `duals`, demand more than the columns' bounds can give.
    pub(super) fn infeasibility(&self, duals: &mut [f64]) -> Grade {
        let mut demand = self.row_terms(duals);
        let mut leak = 0.0;
        for (j, &bounds) in self.model.column_bounds.iter().enumerate() {
            let reduced = self.reduced_cost(j, 0.0, duals).sum;
            match pressed(reduced, bounds) {
                bound if bound.is_finite() => demand.add(reduced * bound),
                _ => leak += reduced.abs() * self.units.columns[j],
            }
        }
        let rows = duals.iter().zip(&self.units.rows);
        let scale: f64 = rows.map(|(y, unit)| y.abs() * unit.min(1.0)).sum();
        grade_certificate(demand, leak, scale)
    }

    /// Whether `ray` lowers the objective without ever meeting a bound.
    pub(super) fn ray(&self, ray: &mut [f64]) -> Grade {
        let Self { model, units } = self;
        let (mut gain, mut scale, mut leak) = (Total::default(), 0.0, 0.0);
        for (j, step) in ray.iter_mut().enumerate() {
            let (lower, upper) = recession(model.column_bounds[j]);
            *step = step.max(lower).min(upper);
            gain.add(-model.costs[j] * *step);
            scale += step.abs() * (units.objective / units.columns[j]).min(1.0);
        }
        for (i, row) in model.activities(ray).into_iter().enumerate() {
            let excess = excess(row.sum, recession(model.row_bounds[i])).0;
            if excess > ROUNDING * row.size {
                leak += excess * units.objective / units.rows[i];
            }
        }
        grade_certificate(gain, leak, scale)
    }
}

/// A certificate's value must stand clear of rounding, and of what its residuals leak per unit.
fn grade_certificate(value: Total, leak: f64, scale: f64) -> Grade {
    if value.sum > SHARP_REACH * leak + SHARP_MARGIN * (scale + value.size) {
        Grade::Sharp
    } else if value.sum > PASSABLE_REACH * leak + 10.0 * ROUNDING * value.size {
        Grade::Passable
    } else {
        Grade::Failed
    }
}
