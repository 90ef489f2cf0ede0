//! Units in which a model's numbers are near 1.
//!
//! The logarithms of the coefficients are centered by least squares over rows and columns (Curtis
//! and Reid, 1972), so a model gets nearly the same scaled form whatever units it came in. Costs and
//! bounds have a small say, which ties unconnected blocks together. Units are powers of two, so
//! scaling does not round.

use graph_core::Progress;

use super::Model;
use super::model::Columns;
use super::solver::Claim;
use super::wide::Wide;

const MAX_PASSES: usize = 100;
/// The passes end when no unit moves by more than this power of two.
const SETTLED: f64 = 0.02;
/// The weight of a cost or a row's bound, beside 1 for a coefficient.
const MARGIN_WEIGHT: f64 = 0.05;
/// Bounds of columns count for still less, since many are far from binding.
const COLUMN_BOUND_WEIGHT: f64 = 0.005;
const MAX_EXPONENT: f64 = 200.0;

/// An original quantity is its scaled value times its unit.
#[derive(Debug, Clone)]
pub(super) struct Units {
    pub(super) rows: Vec<f64>,
    pub(super) columns: Vec<f64>,
    pub(super) objective: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    sum: f64,
    weight: f64,
}

impl Mean {
    fn add(&mut self, value: f64, weight: f64) {
        self.sum += weight * value;
        self.weight += weight;
    }

    /// Adds the logarithm of each bound that has one, less `shift`.
    fn add_bounds(&mut self, (lower, upper): (f64, f64), shift: f64, weight: f64) {
        for bound in [lower, upper].into_iter().filter(|bound| bound.is_normal()) {
            self.add(bound.abs().log2() - shift, weight);
        }
    }

    fn of_bounds(bounds: &[(f64, f64)], weight: f64) -> Vec<Self> {
        let mut means = vec![Self::default(); bounds.len()];
        means.iter_mut().zip(bounds).for_each(|(mean, &pair)| mean.add_bounds(pair, 0.0, weight));
        means
    }

    fn value(self) -> f64 {
        if self.weight > 0.0 { self.sum / self.weight } else { 0.0 }
    }
}

impl Units {
    pub(super) fn of(model: &Model, progress: &Progress) -> Self {
        let logs: Vec<f64> = model.matrix.data().iter().map(|a| a.abs().log2()).collect();
        let entries = |j: usize| {
            let range = model.matrix.indptr().outer_inds_sz(j);
            model.matrix.indices()[range.clone()].iter().zip(&logs[range])
        };
        let cost_logs: Vec<Option<f64>> =
            model.costs.iter().map(|&c| (c != 0.0).then(|| c.abs().log2())).collect();
        let row_bounds = Mean::of_bounds(&model.row_bounds, MARGIN_WEIGHT);
        let column_bounds = Mean::of_bounds(&model.column_bounds, COLUMN_BOUND_WEIGHT);

        // Everything is a logarithm here. `level` is how far scaled bounds still are from 1.
        let (mut rows, mut columns) = (vec![0.0; model.row_count()], vec![0.0; cost_logs.len()]);
        let (mut objective, mut level) = (0.0, 0.0);
        let pull = |mean: Mean, by: f64| Mean { sum: mean.sum - by * mean.weight, ..mean };
        for _ in 0..MAX_PASSES {
            let mut means: Vec<Mean> = row_bounds.iter().map(|&mean| pull(mean, level)).collect();
            let (mut costs, mut bounds, mut moved) = (Mean::default(), Mean::default(), 0.0f64);
            for (j, &column) in columns.iter().enumerate() {
                entries(j).for_each(|(&i, log)| means[i].add(log + column, 1.0));
                cost_logs[j].inspect(|log| costs.add(log + column, 1.0));
                bounds.add(column_bounds[j].value() - column, column_bounds[j].weight);
            }
            for ((row, mean), own) in rows.iter_mut().zip(means).zip(&row_bounds) {
                moved = moved.max((mean.value() - *row).abs());
                *row = mean.value();
                bounds.add(own.value() - *row, own.weight);
            }
            (objective, level) = (costs.value(), bounds.value());
            for (j, column) in columns.iter_mut().enumerate() {
                let mut mean = pull(column_bounds[j], level);
                entries(j).for_each(|(&i, log)| mean.add(rows[i] - log, 1.0));
                cost_logs[j].inspect(|log| mean.add(objective - log, MARGIN_WEIGHT));
                moved = moved.max((mean.value() - *column).abs());
                *column = mean.value();
            }
            if moved < SETTLED || progress.is_cancelled() {
                break;
            }
        }
        let unit =
            |log: f64| (log.round() + level.round()).clamp(-MAX_EXPONENT, MAX_EXPONENT).exp2();
        Self {
            rows: rows.into_iter().map(unit).collect(),
            columns: columns.into_iter().map(unit).collect(),
            objective: unit(objective),
        }
    }

    /// The minimization `model` in these units, without its offset.
    pub(super) fn scale(&self, model: &Model) -> Model {
        let mut matrix = Columns::new(model.row_count());
        for (j, unit) in self.columns.iter().enumerate() {
            matrix.push(model.column(j).map(|(i, a)| (i, a * unit / self.rows[i])));
        }
        let mut column_bounds = self.bounds(model);
        let row_bounds = column_bounds.split_off(model.column_count());
        Model::unchecked(self.costs(model), matrix, row_bounds, column_bounds)
    }

    /// The costs in these units.
    pub(super) fn costs(&self, model: &Model) -> Vec<f64> {
        model.costs.iter().zip(&self.columns).map(|(c, unit)| c * unit / self.objective).collect()
    }

    /// The bounds of the columns and then of the rows, in these units.
    pub(super) fn bounds(&self, model: &Model) -> Vec<(f64, f64)> {
        let bounds = model.column_bounds.iter().chain(&model.row_bounds);
        let units = self.columns.iter().chain(&self.rows);
        bounds.zip(units).map(|(&(lower, upper), unit)| (lower / unit, upper / unit)).collect()
    }

    /// A claim about the scaled model, in the original units.
    pub(super) fn restore(&self, claim: &Claim) -> Claim {
        let of_columns = |scaled: &[Wide]| {
            scaled.iter().zip(&self.columns).map(|(x, &unit)| x.times(unit)).collect()
        };
        let of_rows = |scaled: &[Wide]| {
            scaled.iter().zip(&self.rows).map(|(y, unit)| y.times(self.objective / unit)).collect()
        };
        match claim {
            Claim::Point { values, duals } => {
                Claim::Point { values: of_columns(values), duals: of_rows(duals) }
            }
            Claim::Infeasible(duals) => Claim::Infeasible(of_rows(duals)),
            Claim::Unbounded(ray) => Claim::Unbounded(of_columns(ray)),
            Claim::Unknown => Claim::Unknown,
        }
    }
}
