//! A presolved model as equations: minimize cᵀx subject to Ax = b, with each x free, or from 0 up to
//! a limit that may be infinite.

use super::presolve::Presolve;
use super::system::Entries;
use crate::lp::Model;

#[derive(Default)]
pub(super) struct Form {
    pub(super) columns: Vec<Entries>,
    pub(super) costs: Vec<f64>,
    pub(super) sides: Vec<f64>,
    /// Each bound as its column, a sign and a limit, for `sign · x − limit ≥ 0`.
    pub(super) bounds: Vec<(usize, f64, f64)>,
    /// What the model's objective is larger by.
    pub(super) offset: f64,
    /// The model's row of each equation.
    rows: Vec<usize>,
    /// For each column of the model, its value at x = 0, and the column and sign of its x.
    origins: Vec<(f64, Option<(usize, f64)>)>,
}

impl Form {
    pub(super) fn new(model: &Model, presolve: &Presolve<'_>) -> Self {
        let rows: Vec<_> = (0..model.row_count()).filter(|&i| presolve.is_needed[i]).collect();
        let mut places = vec![None; model.row_count()];
        rows.iter().enumerate().for_each(|(place, &i)| places[i] = Some(place));
        let mut form = Self { sides: vec![0.0; rows.len()], ..Self::default() };
        for (j, &bounds) in presolve.bounds.iter().enumerate() {
            let entries = model.column(j).filter_map(|(i, a)| Some((places[i]?, a)));
            let origin = form.add(entries.collect(), model.costs[j], bounds);
            form.origins.push(origin);
        }
        // Each row equals a variable that has its bounds.
        for (place, &i) in rows.iter().enumerate() {
            form.add(vec![(place, -1.0)], 0.0, model.row_bounds[i]);
        }
        Self { rows, ..form }
    }

    /// Adds a variable, measured from its bound that is nearer to 0, unless it is fixed.
    fn add(
        &mut self,
        mut entries: Entries,
        cost: f64,
        (lower, upper): (f64, f64),
    ) -> (f64, Option<(usize, f64)>) {
        let (origin, sign) = if upper.abs() < lower.abs() { (upper, -1.0) } else { (lower, 1.0) };
        let (is_free, j) = (origin.is_infinite(), self.columns.len());
        let origin = if is_free { 0.0 } else { origin };
        entries.iter().for_each(|&(i, a)| self.sides[i] -= a * origin);
        self.offset += cost * origin;
        if lower == upper {
            return (origin, None);
        }
        entries.iter_mut().for_each(|entry| entry.1 *= sign);
        self.columns.push(entries);
        self.costs.push(sign * cost);
        self.bounds.extend((!is_free).then_some((j, 1.0, 0.0)));
        self.bounds.extend((upper - lower).is_finite().then_some((j, -1.0, lower - upper)));
        (origin, Some((j, sign)))
    }

    /// The model's columns at the point `x / scale`, or along the ray `x` if there is no scale.
    pub(super) fn values(&self, x: &[f64], scale: Option<f64>) -> Vec<f64> {
        let value = |&(origin, own): &(f64, Option<(usize, f64)>)| {
            let step = own.map_or(0.0, |(j, sign)| sign * x[j]);
            scale.map_or(step, |scale| origin + step / scale)
        };
        self.origins.iter().map(value).collect()
    }

    /// The multipliers `y / scale` for so many `rows` of the model.
    pub(super) fn duals(&self, y: &[f64], scale: f64, rows: usize) -> Vec<f64> {
        let mut duals = vec![0.0; rows];
        self.rows.iter().zip(y).for_each(|(&i, y)| duals[i] = y / scale);
        duals
    }
}
