//! Units in which a model's numbers are near 1.
//!
//! The logarithms of the coefficients are centered by least squares over rows and columns (Curtis
//! and Reid, 1972), so a model gets nearly the same scaled form whatever units it came in. Costs and
//! bounds have a small say, which ties unconnected blocks together. Units are powers of two, so
//! scaling does not round.

use super::Model;
use super::model::Columns;

const MAX_PASSES: usize = 100;
/// The passes end when no unit moves by more than this power of two.
const SETTLED: f64 = 0.02;
/// The weight of a cost or a row's bound, beside 1 for a coefficient.
const MARGIN_WEIGHT: f64 = 0.05;
/// Bounds of columns count for still less, since many are a huge number standing for none.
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
    pub(super) fn of(model: &Model) -> Self {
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
            if moved < SETTLED {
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
        let costs =
            model.costs.iter().zip(&self.columns).map(|(c, unit)| c * unit / self.objective);
        let bounds = |bounds: &[(f64, f64)], units: &[f64]| {
            bounds.iter().zip(units).map(|(&(l, u), unit)| (l / unit, u / unit)).collect()
        };
        let row_bounds = bounds(&model.row_bounds, &self.rows);
        let column_bounds = bounds(&model.column_bounds, &self.columns);
        Model::unchecked(costs.collect(), matrix, row_bounds, column_bounds)
    }

    /// A scaled point or ray in the original units.
    pub(super) fn values(&self, scaled: &[f64]) -> Vec<f64> {
        scaled.iter().zip(&self.columns).map(|(x, unit)| x * unit).collect()
    }

    /// Scaled multipliers of the rows in the original units.
    pub(super) fn duals(&self, scaled: &[f64]) -> Vec<f64> {
        scaled.iter().zip(&self.rows).map(|(y, unit)| y * self.objective / unit).collect()
    }
}
