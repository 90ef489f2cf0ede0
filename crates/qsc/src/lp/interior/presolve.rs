//! Bounds that rows put on single columns, and the way back from their multipliers to the rows'.

use sprs::CsMat;

use crate::lp::Model;

/// Rows are looked at this many times at most.
const PASSES: usize = 20;
/// A row counts as broken if it misses by this share of its terms. Less may be rounding.
const BROKEN: f64 = 1e-6;
/// An implied bound is worth noting if it takes this share off the column's range or size.
const PROGRESS: f64 = 1e-3;

/// A bound on a column that follows from a row, and from the bounds of the row's other columns.
struct Step {
    row: usize,
    column: usize,
    coefficient: f64,
    is_lower: bool,
}

/// A model's columns with tighter bounds, and the rows that still matter.
pub(super) struct Presolve<'a> {
    model: &'a Model,
    by_rows: &'a CsMat<f64>,
    pub(super) bounds: Vec<(f64, f64)>,
    pub(super) is_needed: Vec<bool>,
    steps: Vec<Step>,
}

/// The least that a row's terms can come to, without those that have no least.
#[derive(Default)]
struct Least {
    sum: f64,
    size: f64,
    unbounded: usize,
}

impl<'a> Presolve<'a> {
    fn new(model: &'a Model, by_rows: &'a CsMat<f64>) -> Self {
        let is_needed =
            model.row_bounds.iter().map(|(lower, upper)| lower.is_finite() || upper.is_finite());
        Self {
            model,
            by_rows,
            bounds: model.column_bounds.clone(),
            is_needed: is_needed.collect(),
            steps: Vec::new(),
        }
    }

    fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone + use<'a> {
        let (by_rows, range) = (self.by_rows, self.by_rows.indptr().outer_inds_sz(i));
        by_rows.indices()[range.clone()].iter().copied().zip(by_rows.data()[range].iter().copied())
    }

    /// Drops the rows with at most one column that is not fixed, which become its bounds.
    pub(super) fn of(model: &'a Model, by_rows: &'a CsMat<f64>) -> Self {
        let mut this = Self::new(model, by_rows);
        for _ in 0..PASSES {
            let before = this.steps.len();
            for i in 0..model.row_count() {
                this.is_needed[i] = this.is_needed[i] && !this.absorb(i);
            }
            if this.steps.len() == before {
                break;
            }
        }
        this
    }

    /// Returns whether the columns' bounds now say all that row `i` does.
    fn absorb(&mut self, i: usize) -> bool {
        let is_fixed = |&(j, _): &(usize, f64)| self.bounds[j].0 == self.bounds[j].1;
        let mut open = self.row(i).filter(|entry| !is_fixed(entry));
        let (only, None) = (open.next(), open.next()) else { return false };
        let taken: f64 = self.row(i).filter(is_fixed).map(|(j, a)| a * self.bounds[j].0).sum();
        let (lower, upper) = self.model.row_bounds[i];
        // If such a row is broken, the checks find out.
        let Some((column, a)) = only else { return true };
        let (x, y, old) = ((lower - taken) / a, (upper - taken) / a, self.bounds[column]);
        let new = (old.0.max(x.min(y)), old.1.min(x.max(y)));
        if new.0 > new.1 {
            return false;
        }
        for is_lower in [(new.0 > old.0).then_some(true), (new.1 < old.1).then_some(false)]
            .into_iter()
            .flatten()
        {
            self.steps.push(Step { row: i, column, coefficient: a, is_lower });
        }
        self.bounds[column] = new;
        true
    }

    /// Multipliers that prove the model infeasible, if the bounds that rows imply break a row.
    pub(super) fn conflict(model: &'a Model, by_rows: &'a CsMat<f64>) -> Option<Vec<f64>> {
        let mut this = Self::new(model, by_rows);
        for _ in 0..PASSES {
            let before = this.steps.len();
            for (i, &(lower, upper)) in model.row_bounds.iter().enumerate() {
                for (sign, limit) in [(1.0, upper), (-1.0, -lower)] {
                    if limit.is_finite() && !this.imply(i, sign, limit) {
                        let mut duals = vec![0.0; model.row_count()];
                        duals[i] = -sign;
                        this.restore(&mut duals, false);
                        return Some(duals);
                    }
                }
            }
            if this.steps.len() == before {
                break;
            }
        }
        None
    }

    /// Tightens the columns' bounds by `sign` · row `i` ≤ `limit`, and returns whether that can hold.
    fn imply(&mut self, i: usize, sign: f64, limit: f64) -> bool {
        let term = |bounds: (f64, f64), a: f64| a * if a > 0.0 { bounds.0 } else { bounds.1 };
        let mut least = Least::default();
        for term in self.row(i).map(|(j, a)| term(self.bounds[j], sign * a)) {
            match term.is_finite() {
                true => (least.sum, least.size) = (least.sum + term, least.size + term.abs()),
                false => least.unbounded += 1,
            }
        }
        if least.unbounded == 0 && least.sum > limit {
            return least.sum - limit <= BROKEN * (1.0 + least.size + limit.abs());
        }
        for (column, coefficient) in self.row(i).take_while(|_| least.unbounded < 2) {
            let (a, old) = (sign * coefficient, self.bounds[column]);
            let own = Some(term(old, a)).filter(|own| own.is_finite());
            let new = (limit - least.sum + own.unwrap_or(0.0)) / a;
            let gain = if a > 0.0 { old.1 - new } else { new - old.0 };
            if (least.unbounded == 0 || own.is_none())
                && gain > PROGRESS * (old.1 - old.0).min(1.0 + new.abs())
            {
                self.bounds[column] =
                    if a > 0.0 { (old.0, new.max(old.0)) } else { (new.min(old.1), old.1) };
                self.steps.push(Step { row: i, column, coefficient, is_lower: a < 0.0 });
            }
        }
        true
    }

    /// Moves each reduced cost that presses on a bound from a row to that row. A certificate of
    /// infeasibility is not `with_costs`.
    pub(super) fn restore(&self, duals: &mut [f64], with_costs: bool) {
        let reduced = |(j, &cost): (usize, &f64)| {
            self.model
                .column(j)
                .fold(if with_costs { cost } else { 0.0 }, |rest, (i, a)| rest - a * duals[i])
        };
        let mut reduced: Vec<f64> = self.model.costs.iter().enumerate().map(reduced).collect();
        for &Step { row, column, coefficient, is_lower } in self.steps.iter().rev() {
            if reduced[column] != 0.0 && (reduced[column] > 0.0) == is_lower {
                let change = reduced[column] / coefficient;
                duals[row] += change;
                self.row(row).for_each(|(j, a)| reduced[j] -= a * change);
                reduced[column] = 0.0;
            }
        }
    }
}
