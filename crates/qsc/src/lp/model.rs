//! The general linear program.

use std::borrow::Cow;

use sprs::CsMat;

use super::wide::{self, Wide};
use crate::Error;

/// A bound this large is no bound, as in other solvers. Coefficients must be smaller.
pub(super) const INFINITE: f64 = 1e20;
/// An upper bound from here up, or a lower bound from minus this down, is far. Modelling tools
/// write such numbers for "no bound".
const FAR: f64 = 1e9;
/// Rows and columns together become the vertices of one graph.
pub(super) const MAX_SIZE: usize = i32::MAX as usize;

/// Whether the objective is to be small or large.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Sense {
    /// As small as possible.
    Minimize,
    /// As large as possible.
    Maximize,
}

/// A linear program: minimize or maximize `cᵀx + offset` subject to `L ≤ Ax ≤ U` and `l ≤ x ≤ u`.
///
/// Bounds are pairs `(lower, upper)`: equal for an equation, infinite where there is no limit. A
/// bound of 10²⁰ or more in size is infinite, and coefficients must be smaller than that.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub(super) sense: Sense,
    pub(super) costs: Vec<f64>,
    pub(super) offset: f64,
    /// By columns, without stored zeros.
    pub(super) matrix: CsMat<f64>,
    pub(super) row_bounds: Vec<(f64, f64)>,
    pub(super) column_bounds: Vec<(f64, f64)>,
    /// Empty, like `row_names`, unless the model came from a file.
    pub(super) column_names: Vec<String>,
    pub(super) row_names: Vec<String>,
}

impl Model {
    /// Minimizes `costs · x` over `x ≥ 0`, with each row of `matrix · x` within its bounds.
    pub fn minimize(
        costs: Vec<f64>,
        matrix: CsMat<f64>,
        mut row_bounds: Vec<(f64, f64)>,
    ) -> Result<Self, Error> {
        let (rows, columns) = matrix.shape();
        check_len("costs", "column", columns, costs.len())?;
        check_bounds("row_bounds", "row", rows, &mut row_bounds)?;
        if rows + columns > MAX_SIZE {
            let reason = format!("must have at most {MAX_SIZE} rows and columns together");
            return Err(Error::parameter("matrix", reason));
        }
        check_coefficients("costs", &costs)?;
        check_coefficients("matrix", matrix.data())?;
        let mut by_columns = Columns::new(rows);
        for column in matrix.into_csc().outer_iterator() {
            by_columns.push(column.iter().map(|(i, &a)| (i, a)));
        }
        let column_bounds = vec![(0.0, f64::INFINITY); columns];
        Ok(Self::unchecked(costs, by_columns, row_bounds, column_bounds))
    }

    /// As [`minimize`](Self::minimize), maximizing.
    pub fn maximize(
        costs: Vec<f64>,
        matrix: CsMat<f64>,
        row_bounds: Vec<(f64, f64)>,
    ) -> Result<Self, Error> {
        Ok(Self::minimize(costs, matrix, row_bounds)?.with_sense(Sense::Maximize))
    }

    /// A minimization from parts that are known to fit.
    pub(super) fn unchecked(
        costs: Vec<f64>,
        matrix: Columns,
        row_bounds: Vec<(f64, f64)>,
        column_bounds: Vec<(f64, f64)>,
    ) -> Self {
        let shape = (matrix.rows, matrix.starts.len() - 1);
        Self {
            sense: Sense::Minimize,
            costs,
            offset: 0.0,
            matrix: CsMat::new_csc(shape, matrix.starts, matrix.indices, matrix.values),
            row_bounds,
            column_bounds,
            column_names: Vec::new(),
            row_names: Vec::new(),
        }
    }

    /// Replaces `x ≥ 0` by these bounds, one pair per column.
    pub fn with_column_bounds(mut self, mut bounds: Vec<(f64, f64)>) -> Result<Self, Error> {
        check_bounds("column_bounds", "column", self.column_count(), &mut bounds)?;
        self.column_bounds = bounds;
        Ok(self)
    }

    /// Sets the constant term of the objective.
    pub fn with_offset(mut self, offset: f64) -> Result<Self, Error> {
        check_coefficients("offset", &[offset])?;
        self.offset = offset;
        Ok(self)
    }

    /// Sets whether to minimize or maximize.
    #[must_use]
    pub fn with_sense(mut self, sense: Sense) -> Self {
        self.sense = sense;
        self
    }

    /// Whether to minimize or maximize.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective's coefficients `c`.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The objective's constant term.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The matrix `A`, stored by columns.
    pub fn matrix(&self) -> &CsMat<f64> {
        &self.matrix
    }

    /// The bounds `(L, U)` of each row.
    pub fn row_bounds(&self) -> &[(f64, f64)] {
        &self.row_bounds
    }

    /// The bounds `(l, u)` of each column.
    pub fn column_bounds(&self) -> &[(f64, f64)] {
        &self.column_bounds
    }

    /// The number of rows, without the objective.
    pub fn row_count(&self) -> usize {
        self.row_bounds.len()
    }

    /// The number of columns, or variables.
    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// The row's name in its file, or else `R1`, `R2` and so on.
    pub fn row_name(&self, row: usize) -> Cow<'_, str> {
        name(&self.row_names, 'R', row)
    }

    /// The column's name in its file, or else `C1`, `C2` and so on.
    pub fn column_name(&self, column: usize) -> Cow<'_, str> {
        name(&self.column_names, 'C', column)
    }

    /// The objective at the point `values`.
    pub fn objective(&self, values: &[f64]) -> Result<f64, Error> {
        self.check_point(values)?;
        let mut sum = Wide::from(self.offset);
        self.costs.iter().zip(values).for_each(|(&c, &x)| sum.add_product(c, x));
        Ok(sum.value())
    }

    /// The most by which the point `values` breaks a bound of a row or column, divided by one plus
    /// the size of that bound. The rows are computed without rounding.
    pub fn violation(&self, values: &[f64]) -> Result<f64, Error> {
        self.check_point(values)?;
        let columns = wide::widen(values);
        let rows = self.activities(&columns);
        let all = rows.iter().zip(&self.row_bounds).chain(columns.iter().zip(&self.column_bounds));
        Ok(all.fold(0.0, |worst, (value, &bounds)| {
            let (excess, bound) = value.excess(bounds);
            worst.max(excess / (1.0 + bound.abs()))
        }))
    }

    pub(super) fn check_point(&self, values: &[f64]) -> Result<(), Error> {
        check_len("values", "column", self.column_count(), values.len())?;
        match values.iter().find(|value| !value.is_finite()) {
            Some(value) => {
                Err(Error::parameter("values", format!("must be finite, found {value}")))
            }
            None => Ok(()),
        }
    }

    /// The rows and coefficients of column `j`.
    #[inline]
    pub(super) fn column(&self, j: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let range = self.matrix.indptr().outer_inds_sz(j);
        let values = self.matrix.data()[range.clone()].iter().copied();
        self.matrix.indices()[range].iter().copied().zip(values)
    }

    /// `Ax`.
    pub(super) fn activities(&self, x: &[Wide]) -> Vec<Wide> {
        let mut rows = vec![Wide::default(); self.row_count()];
        for (j, value) in x.iter().enumerate() {
            self.column(j).for_each(|(i, a)| rows[i].add_times(a, value));
        }
        rows
    }

    /// `cost − Aⱼᵀy`.
    pub(super) fn reduced_cost(&self, j: usize, cost: f64, duals: &[Wide]) -> Wide {
        let mut reduced = Wide::from(cost);
        self.column(j).for_each(|(i, a)| reduced.add_times(-a, &duals[i]));
        reduced
    }

    /// The relaxation in which far bounds are infinite, if there are any.
    pub(super) fn without_far_bounds(&self) -> Option<Self> {
        let open = |bounds: &[(f64, f64)]| bounds.iter().copied().map(near).collect::<Vec<_>>();
        let (row_bounds, column_bounds) = (open(&self.row_bounds), open(&self.column_bounds));
        let differs = row_bounds != self.row_bounds || column_bounds != self.column_bounds;
        differs.then(|| Self { row_bounds, column_bounds, ..self.clone() })
    }

    /// The minimization with the same solutions, without names.
    pub(super) fn to_minimization(&self) -> Self {
        Self {
            sense: Sense::Minimize,
            costs: self.costs.iter().map(|c| self.sign() * c).collect(),
            offset: self.sign() * self.offset,
            matrix: self.matrix.clone(),
            row_bounds: self.row_bounds.clone(),
            column_bounds: self.column_bounds.clone(),
            column_names: Vec::new(),
            row_names: Vec::new(),
        }
    }

    /// The factor that makes the objective one to minimize.
    pub(super) fn sign(&self) -> f64 {
        if self.sense == Sense::Minimize { 1.0 } else { -1.0 }
    }
}

/// A matrix in the making.
pub(super) struct Columns {
    rows: usize,
    starts: Vec<usize>,
    indices: Vec<usize>,
    values: Vec<f64>,
}

impl Columns {
    pub(super) fn new(rows: usize) -> Self {
        Self { rows, starts: vec![0], indices: Vec::new(), values: Vec::new() }
    }

    /// Appends a column, whose rows must be in range and strictly ascending. Zeros are left out.
    pub(super) fn push(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        for (row, value) in entries.filter(|entry| entry.1 != 0.0) {
            self.indices.push(row);
            self.values.push(value);
        }
        self.starts.push(self.indices.len());
    }
}

/// The bounds with those that are far made infinite. An equation stays as it is.
pub(super) fn near((lower, upper): (f64, f64)) -> (f64, f64) {
    let open = |bound: f64| if bound >= FAR && lower < upper { f64::INFINITY } else { bound };
    (-open(-lower), open(upper))
}

/// A bound, infinite if it is huge.
pub(super) fn as_bound(value: f64) -> f64 {
    if value.abs() >= INFINITE { f64::INFINITY.copysign(value) } else { value }
}

fn name(names: &[String], prefix: char, index: usize) -> Cow<'_, str> {
    let made_up = || format!("{prefix}{}", index.saturating_add(1)).into();
    names.get(index).map_or_else(made_up, Cow::from)
}

fn check_len(name: &'static str, per: &str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        return Ok(());
    }
    Err(Error::parameter(name, format!("must have one entry per {per}, {expected}, found {found}")))
}

fn check_coefficients(name: &'static str, values: &[f64]) -> Result<(), Error> {
    match values.iter().find(|value| !as_bound(**value).is_finite()) {
        Some(value) => {
            Err(Error::parameter(name, format!("must be below 1e20 in size, found {value:e}")))
        }
        None => Ok(()),
    }
}

fn check_bounds(
    name: &'static str,
    per: &str,
    expected: usize,
    bounds: &mut [(f64, f64)],
) -> Result<(), Error> {
    check_len(name, per, expected, bounds.len())?;
    for (index, (lower, upper)) in bounds.iter_mut().enumerate() {
        (*lower, *upper) = (as_bound(*lower), as_bound(*upper));
        if !(*lower < f64::INFINITY && *upper > f64::NEG_INFINITY) {
            let reason = format!("cannot be ({lower}, {upper}), as they are for {per} {index}");
            return Err(Error::parameter(name, reason));
        }
    }
    Ok(())
}
