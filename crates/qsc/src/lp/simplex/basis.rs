//! A basis of `[A −I]` with the values of all variables, and the linear algebra on it.

use graph_core::Progress;
use sprs::CsMat;

use super::lu::{Entry, Factors};
use crate::lp::Model;
use crate::lp::wide::{self, Wide};

/// A column of a basis in use is dependent once elimination leaves it nothing larger.
const SINGULAR: f64 = 1e-11;
/// Each pass of refinement adds as many digits as one solve has.
const PASSES: usize = 5;
/// A variable is not sent to a bound this many times further from 0, where it would drown the rest.
const REMOTE: f64 = 1e6;

/// Where a variable at `x` can rest outside the basis: on its nearer bound, or else nearest to 0.
pub(super) fn resting_place(x: f64, (lower, upper): (f64, f64)) -> f64 {
    let nearer = if x - lower <= upper - x { lower } else { upper };
    if nearer.abs() <= REMOTE * (1.0 + x.abs()) { nearer } else { lower.max(0.0).min(upper) }
}

pub(super) struct Basis<'a> {
    pub(super) model: &'a Model,
    pub(super) progress: &'a Progress,
    by_rows: CsMat<f64>,
    /// The variable at each position.
    pub(super) basic: Vec<usize>,
    pub(super) is_basic: Vec<bool>,
    pub(super) values: Vec<f64>,
    pub(super) factors: Factors,
    pub(super) pivots: u64,
    pub(super) work: u64,
}

impl<'a> Basis<'a> {
    /// The basis of the rows' variables, with each column at rest near 0.
    pub(super) fn new(model: &'a Model, progress: &'a Progress) -> Self {
        let (m, n) = model.matrix.shape();
        let rest = |&bounds: &(f64, f64)| resting_place(0.0, bounds);
        let mut values: Vec<f64> = model.column_bounds.iter().map(rest).collect();
        values.resize(n + m, 0.0);
        let mut basis = Self {
            model,
            progress,
            by_rows: model.matrix.to_csr(),
            basic: Vec::new(),
            is_basic: vec![false; n + m],
            values,
            factors: Factors::default(),
            pivots: 0,
            work: 0,
        };
        basis.choose(&[], SINGULAR);
        basis
    }

    pub(super) fn model_bounds(&self) -> Vec<(f64, f64)> {
        [&self.model.column_bounds[..], &self.model.row_bounds].concat()
    }

    pub(super) fn model_costs(&self) -> Vec<f64> {
        let mut costs = self.model.costs.clone();
        costs.resize(self.values.len(), 0.0);
        costs
    }

    #[inline]
    fn for_entries(&self, j: usize, mut visit: impl FnMut(usize, f64)) {
        match j.checked_sub(self.model.column_count()) {
            Some(row) => visit(row, -1.0),
            None => self.model.column(j).for_each(|(i, a)| visit(i, a)),
        }
    }

    /// Makes a basis from as many `candidates` as are independent and the other rows' variables.
    pub(super) fn choose(&mut self, candidates: &[usize], floor: f64) {
        let (m, n) = self.model.matrix.shape();
        let column = |&j: &usize| {
            let mut entries: Vec<Entry> = Vec::new();
            self.for_entries(j, |i, a| entries.push((i as u32, a)));
            entries
        };
        let columns = candidates.iter().map(column).collect();
        let (factors, chosen) = Factors::new(m, columns, floor, self.progress);
        self.basic = (0..m).map(|i| chosen[i].map_or(n + i, |k| candidates[k])).collect();
        self.is_basic.fill(false);
        self.basic.iter().for_each(|&j| self.is_basic[j] = true);
        self.work += factors.work;
        self.factors = factors;
        self.solve_values();
    }

    /// Factors afresh. Positions change, and dependent columns leave.
    pub(super) fn refactor(&mut self) {
        let candidates = std::mem::take(&mut self.basic);
        self.choose(&candidates, SINGULAR);
    }

    /// Sets the basic variables so that the rows hold, refining once.
    pub(super) fn solve_values(&mut self) {
        self.basic.iter().for_each(|&j| self.values[j] = 0.0);
        for _ in 0..2 {
            let mut residual = vec![0.0; self.basic.len()];
            for (j, &x) in self.values.iter().enumerate().filter(|&(_, &x)| x != 0.0) {
                self.for_entries(j, |i, a| residual[i] -= a * x);
            }
            self.factors.solve(&mut residual);
            self.basic.iter().zip(residual).for_each(|(&j, change)| self.values[j] += change);
            self.work += self.factors.size() + self.by_rows.nnz() as u64;
        }
    }

    /// The multipliers that leave the basic variables no reduced cost, refined `passes − 1` times.
    pub(super) fn duals(&mut self, costs: &[f64], passes: usize) -> Vec<f64> {
        let mut duals = vec![0.0; self.basic.len()];
        for pass in 0..passes {
            let mut residual: Vec<f64> = self.basic.iter().map(|&j| costs[j]).collect();
            if pass > 0 {
                for (rest, &j) in residual.iter_mut().zip(&self.basic) {
                    self.for_entries(j, |i, a| *rest -= a * duals[i]);
                }
            }
            self.factors.solve_transposed(&mut residual);
            duals.iter_mut().zip(residual).for_each(|(y, change)| *y += change);
            self.work += self.factors.size();
        }
        duals
    }

    /// Sets the basic variables among `values` so that the rows hold to many digits.
    pub(super) fn refine_values(&self, values: &mut [Wide]) {
        self.basic.iter().for_each(|&j| values[j] = Wide::default());
        let mut residual = vec![Wide::default(); self.basic.len()];
        for (j, x) in values.iter().enumerate() {
            self.for_entries(j, |i, a| residual[i].add_times(-a, x));
        }
        for _ in (0..PASSES).take_while(|_| !self.progress.is_cancelled()) {
            let mut changes = wide::round(&residual);
            self.factors.solve(&mut changes);
            for (&j, change) in self.basic.iter().zip(changes) {
                values[j].add(change);
                self.for_entries(j, |i, a| residual[i].add_product(-a, change));
            }
        }
    }

    /// As [`duals`](Self::duals), to many digits.
    pub(super) fn wide_duals(&self, costs: &[f64]) -> Vec<Wide> {
        let mut duals = vec![Wide::default(); self.basic.len()];
        let mut residual: Vec<Wide> = self.basic.iter().map(|&j| costs[j].into()).collect();
        for _ in (0..PASSES).take_while(|_| !self.progress.is_cancelled()) {
            let mut changes = wide::round(&residual);
            self.factors.solve_transposed(&mut changes);
            duals.iter_mut().zip(&changes).for_each(|(y, &change)| y.add(change));
            for (rest, &j) in residual.iter_mut().zip(&self.basic) {
                self.for_entries(j, |i, a| rest.add_product(-a, changes[i]));
            }
        }
        duals
    }

    /// `[A −I]ᵀy`.
    pub(super) fn combine_rows(&mut self, y: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.values.len()];
        let n = self.model.column_count();
        for ((i, row), &weight) in self.by_rows.outer_iterator().enumerate().zip(y) {
            if weight != 0.0 {
                row.iter().for_each(|(j, a)| sums[j] += a * weight);
                sums[n + i] = -weight;
                self.work += row.nnz() as u64;
            }
        }
        self.work += 4 * sums.len() as u64;
        sums
    }

    pub(super) fn reduced_costs(&mut self, costs: &[f64], duals: &[f64]) -> Vec<f64> {
        let mut reduced = self.combine_rows(duals);
        reduced.iter_mut().zip(costs).for_each(|(d, cost)| *d = cost - *d);
        reduced
    }

    /// `B⁻¹aⱼ`: how fast each basic variable falls as variable `j` rises.
    pub(super) fn column(&mut self, j: usize) -> Vec<f64> {
        let mut column = vec![0.0; self.basic.len()];
        self.for_entries(j, |i, a| column[i] = a);
        self.factors.solve(&mut column);
        self.work += self.factors.size() + 4 * column.len() as u64 + 100;
        column
    }

    /// The row of `B⁻¹[A −I]` at `position`.
    pub(super) fn row(&mut self, position: usize) -> Vec<f64> {
        let mut unit = vec![0.0; self.basic.len()];
        unit[position] = 1.0;
        self.factors.solve_transposed(&mut unit);
        self.work += self.factors.size();
        self.combine_rows(&unit)
    }

    /// Raises variable `j`, whose [`column`](Self::column) is given, by `step`.
    pub(super) fn advance(&mut self, j: usize, column: &[f64], step: f64) {
        self.values[j] += step;
        self.basic.iter().zip(column).for_each(|(&b, rate)| self.values[b] -= rate * step);
    }

    /// Puts variable `j`, whose [`column`](Self::column) is given, into the basis at `position`.
    pub(super) fn pivot(&mut self, position: usize, j: usize, column: &[f64]) {
        self.is_basic[std::mem::replace(&mut self.basic[position], j)] = false;
        self.is_basic[j] = true;
        self.factors.replace(position, column);
        self.pivots += 1;
    }
}
