//! Checks of a solver's evidence, on a minimization in its original units.
//!
//! Sums are exact, and an error is measured against the model alone, never against the point or
//! the multipliers: huge ones cannot widen a tolerance. The yardsticks shrink with the model's
//! units and with its smallest bounds and costs, so that nothing is passed for being tiny.

mod certificate;
mod optimum;
#[cfg(test)]
pub(super) mod tests;

use graph_core::Progress;
pub(super) use optimum::Point;

use super::Model;
use super::scaling::Units;
use super::wide::Wide;

/// The largest errors of a [`Grade::Sharp`] and a [`Grade::Passable`] optimum.
const SHARP: f64 = 1e-8;
const PASSABLE: f64 = 1e-6;
/// A yardstick is at most this many times the smallest bound or cost, in the model's units.
const SPREAD: f64 = 1e3;
/// They shrink it by no more than this, since data has dust such as 1e-17 where 0 was meant.
const DUST: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grade {
    Failed,
    /// Good enough to report, if nothing better turns up.
    Passable,
    Sharp,
}

pub(super) struct Checker<'a> {
    pub(super) model: &'a Model,
    /// Those of the model without its far bounds.
    pub(super) units: Units,
    /// The yardsticks for each row's excess, each column's reduced cost, and the gap.
    rows: Vec<f64>,
    columns: Vec<f64>,
    gap: f64,
    /// In units: the largest cost, and the furthest that a bound keeps anything from 0.
    largest_cost: f64,
    largest_demand: f64,
}

/// The bound that a multiplier of this sign presses against.
fn pressed(multiplier: f64, (lower, upper): (f64, f64)) -> f64 {
    if multiplier > 0.0 { lower } else { upper }
}

/// The share of a unit that is small beside all `sizes` but 0.
fn fineness(sizes: impl Iterator<Item = f64>) -> f64 {
    sizes.filter(|&size| size != 0.0).fold(1.0, |least, size| least.min(SPREAD * size.abs()))
}

/// The share `fine` of `unit`, unless that is dust beside the unit, 1 and the `coefficient` alike.
fn yardstick(unit: f64, fine: f64, coefficient: f64) -> f64 {
    (fine * unit).max(DUST * unit.min(coefficient).min(1.0))
}

impl<'a> Checker<'a> {
    pub(super) fn new(model: &'a Model, progress: &Progress) -> Self {
        let units = Units::of(model.without_far_bounds().as_ref().unwrap_or(model), progress);
        let (bounds, costs) = (units.bounds(model), units.costs(model));
        let fine_bound = fineness(bounds.iter().flat_map(|&(lower, upper)| [lower, upper]));
        let fine_cost = fineness(costs.iter().copied());

        let (mut in_rows, mut columns) = (vec![0.0f64; model.row_count()], Vec::new());
        for (j, unit) in units.columns.iter().enumerate() {
            let mut largest = 0.0f64;
            for (i, a) in model.column(j) {
                (in_rows[i], largest) = (in_rows[i].max(a.abs()), largest.max(a.abs()));
            }
            columns.push(yardstick(units.objective / unit, fine_cost, largest));
        }
        let of_row = |(&unit, largest)| yardstick(unit, fine_bound, largest).min(1.0);
        Self {
            model,
            rows: units.rows.iter().zip(in_rows).map(of_row).collect(),
            columns,
            gap: 0.01 * yardstick(units.objective, fine_bound * fine_cost, 1.0).min(1.0),
            largest_cost: costs.iter().fold(1.0, |largest, cost| cost.abs().max(largest)),
            largest_demand: bounds.iter().fold(1.0, |largest, &(l, u)| l.max(-u).max(largest)),
            units,
        }
    }

    /// Clears the multipliers that press against no bound, and returns `Σ yᵢ · boundᵢ`.
    fn row_terms(&self, duals: &mut [Wide]) -> Wide {
        let mut total = Wide::default();
        for (y, &bounds) in duals.iter_mut().zip(&self.model.row_bounds) {
            match pressed(y.value(), bounds) {
                bound if bound.is_finite() => total.add_times(bound, y),
                _ => *y = Wide::default(),
            }
        }
        total
    }
}
