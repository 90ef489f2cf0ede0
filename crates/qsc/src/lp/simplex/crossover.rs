//! From a nearly optimal interior point to a nearly optimal basis (Megiddo, 1991).
//!
//! A variable counts as at its bound if it is nearer to it than its reduced cost is to 0. The
//! others make the first basis. Then the reduced costs of basic variables are pushed to 0, and the
//! variables left between their bounds are pushed to one, each with at most one pivot.

use super::Simplex;
use super::basis::resting_place;
use super::primal::{Block, PIVOT_FLOOR};
use crate::lp::wide::Wide;

/// The first basis leaves out columns this close to dependent.
const WELL_CONDITIONED: f64 = 1e-5;
/// A reduced cost may take the wrong sign by this much, to allow a larger pivot.
const DUAL_SLACK: f64 = 1e-9;

impl Simplex<'_> {
    pub(super) fn cross_over(&mut self, values: &[Wide], duals: &[f64]) {
        let activities = self.basis.model.activities(values);
        let point = values.iter().chain(&activities).map(Wide::value);
        let costs = self.basis.model_costs();
        let mut reduced = self.basis.reduced_costs(&costs, duals);
        let mut inside = Vec::new();
        for (j, x) in point.enumerate() {
            let (lower, upper) = self.bounds[j];
            let x = x.max(lower).min(upper);
            self.basis.values[j] = if x - lower < reduced[j] || lower == upper {
                lower
            } else if upper - x < -reduced[j] {
                upper
            } else {
                reduced[j] = 0.0;
                inside.push(j);
                x
            };
        }
        self.basis.choose(&inside, WELL_CONDITIONED);

        for j in self.basis.basic.clone() {
            if reduced[j] != 0.0 && !self.must_stop() {
                self.push_dual(j, &mut reduced);
            }
        }
        for j in inside {
            if !self.basis.is_basic[j] && !self.must_stop() {
                self.push_primal(j);
            }
        }
    }

    /// Takes the reduced cost of basic variable `j` to 0, or else `j` out of the basis.
    fn push_dual(&mut self, j: usize, reduced: &mut [f64]) {
        let Some(position) = self.basis.basic.iter().position(|&b| b == j) else { return };
        let row = self.basis.row(position);
        let (sign, full) = (reduced[j].signum(), reduced[j].abs());
        // Each reduced cost falls at `rate`, and has `room` before it takes a sign that its
        // variable's place forbids.
        let blockers = (0..row.len()).filter(|&k| row[k] != 0.0).filter_map(|k| {
            let (rate, (lower, upper)) = (sign * row[k], self.bounds[k]);
            let x = self.basis.values[k];
            let blocks = if rate > 0.0 { x < upper } else { x > lower };
            let room = (reduced[k] * rate.signum()).max(0.0);
            (blocks && !self.basis.is_basic[k] && rate.abs() > PIVOT_FLOOR).then_some((
                k,
                room,
                rate.abs(),
            ))
        });
        let blockers: Vec<_> = blockers.collect();
        let reach =
            blockers.iter().fold(full, |t, &(_, room, rate)| t.min((room + DUAL_SLACK) / rate));
        let within =
            blockers.iter().filter(|&&(_, room, rate)| reach < full && room <= reach * rate);
        let entering = within.max_by(|a, b| a.2.total_cmp(&b.2));
        let step = sign * entering.map_or(full, |&(_, room, rate)| room / rate);
        for (k, d) in reduced.iter_mut().enumerate() {
            if !self.basis.is_basic[k] {
                *d -= step * row[k];
            }
        }
        reduced[j] -= step;
        if let Some(&(k, ..)) = entering {
            let column = self.basis.column(k);
            if column[position].abs() > WELL_CONDITIONED {
                reduced[k] = 0.0;
                self.basis.pivot(position, k, &column);
                self.refactor_if_stale();
            }
        }
    }

    /// Takes variable `j` to its resting place, or else into the basis.
    fn push_primal(&mut self, j: usize) {
        let x = self.basis.values[j];
        let target = resting_place(x, self.bounds[j]);
        if x == target {
            return;
        }
        let column = self.basis.column(j);
        let direction = (target - x).signum();
        match self.ratio_test(&column, direction, (target - x).abs(), false) {
            Some(Block { position, step }) => {
                self.basis.advance(j, &column, direction * step);
                self.basis.pivot(position, j, &column);
                self.refactor_if_stale();
            }
            None => {
                self.basis.advance(j, &column, target - x);
                self.basis.values[j] = target;
            }
        }
    }

    fn refactor_if_stale(&mut self) {
        if self.basis.factors.is_stale() {
            self.basis.refactor();
        }
    }
}
