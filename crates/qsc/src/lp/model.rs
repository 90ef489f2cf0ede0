//! The general linear program.

use std::borrow::Cow;

use sprs::CsMat;

use crate::Error;

/// A bound this large is no bound, as in other solvers. Coefficients must be smaller.
pub(super) const INFINITE: f64 = 1e20;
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
        Ok(self.costs.iter().zip(values).fold(self.offset, |sum, (c, x)| sum + c * x))
    }

    /// The most by which the point `values` breaks a bound of a row or column, divided by one plus
    /// the size of that bound.
    pub fn violation(&self, values: &[f64]) -> Result<f64, Error> {
        self.check_point(values)?;
        let activities = self.activities(values);
        let rows = activities.iter().map(|row| &row.sum).zip(&self.row_bounds);
        let all = rows.chain(values.iter().zip(&self.column_bounds));
        Ok(all.fold(0.0, |worst, (&value, &bounds)| {
            let (excess, bound) = excess(value, bounds);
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
    pub(super) fn activities(&self, x: &[f64]) -> Vec<Total> {
        let mut rows = vec![Total::default(); self.row_count()];
        for (j, &value) in x.iter().enumerate().filter(|&(_, &value)| value != 0.0) {
            self.column(j).for_each(|(i, a)| rows[i].add(a * value));
        }
        rows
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

/// A sum, with the size of its terms, which sets the scale of its rounding error.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Total {
    pub(super) sum: f64,
    pub(super) size: f64,
}

impl Total {
    #[inline]
    pub(super) fn add(&mut self, term: f64) {
        self.sum += term;
        self.size += term.abs();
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

/// By how much `value` is outside its bounds, and the bound that it breaks.
#[inline]
pub(super) fn excess(value: f64, (lower, upper): (f64, f64)) -> (f64, f64) {
    if value < lower {
        (lower - value, lower)
    } else if value > upper {
        (value - upper, upper)
    } else {
        (if value.is_nan() { f64::INFINITY } else { 0.0 }, 0.0)
    }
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
