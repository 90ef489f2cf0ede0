//! The linear system of an interior-point step: Aᵀy − Θx = f and Ax = g, for a diagonal Θ.
//!
//! Sparse columns are eliminated, which leaves the normal equations AΘ⁻¹Aᵀ. A dense column would
//! fill those, so it stays as an unknown of its own, after the rows.

use graph_core::Progress;

use super::cholesky::Cholesky;
use crate::Error;

/// A column is dense if the square of its length is this many times the entries of all.
const DENSE: usize = 10;
/// The share that is added to each diagonal entry, and the least that is.
const SHIFT: f64 = 1e-14;
const LEAST_SHIFT: f64 = 1e-30;
/// The most times that a solution is corrected by its residual.
const REFINEMENTS: usize = 4;

pub(super) type Entries = Vec<(usize, f64)>;

pub(super) struct System {
    /// Each row's place in the order of elimination.
    places: Vec<usize>,
    /// With places for rows, ascending.
    columns: Vec<Entries>,
    /// For each place, the columns there, and which of their entries it is.
    rows: Vec<Vec<(u32, u32)>>,
    /// The place of each column that is dense.
    dense: Vec<Option<usize>>,
    weights: Vec<f64>,
    /// The share of g by which a solution may miss it.
    accuracy: f64,
    factors: Cholesky,
}

/// The largest absolute value.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let larger = |a: f64, b: f64| if a.is_nan() || b.abs() <= a { a } else { b.abs() };
    values.into_iter().fold(0.0, larger)
}

/// For each of so many `rows`, those that share one of the `columns` with it, ascending.
fn pattern<'a>(rows: usize, columns: impl Iterator<Item = &'a Entries>) -> Vec<Vec<usize>> {
    let (mut shared, mut seen) = (vec![Vec::new(); rows], vec![usize::MAX; rows]);
    columns.for_each(|column| column.iter().for_each(|&(i, _)| shared[i].push(column)));
    let around = |(i, columns): (usize, Vec<&Entries>)| {
        seen[i] = i;
        let others = columns.into_iter().flatten().map(|entry| entry.0);
        let mut around: Vec<_> = others
            .filter(|&other| std::mem::replace(&mut seen[other], i) != i)
            .chain([i])
            .collect();
        around.sort_unstable();
        around
    };
    shared.into_iter().enumerate().map(around).collect()
}

impl System {
    pub(super) fn new(
        rows: usize,
        columns: &[Entries],
        progress: &Progress,
    ) -> Result<Self, Error> {
        let entries: usize = columns.iter().map(Vec::len).sum();
        let is_dense = |column: &Entries| column.len().pow(2) > DENSE * entries;
        let pairs: f64 = columns
            .iter()
            .filter(|column| !is_dense(column))
            .map(|column| column.len().pow(2) as f64)
            .sum();
        let pairs = pairs.min((rows as f64).powi(2));
        graph_core::memory::check(
            40.0 * pairs,
            format_args!("equations of {pairs} entries"),
            "ask for fewer `colors`",
        )?;
        let around = pattern(rows, columns.iter().filter(|column| !is_dense(column)));
        let starts: Vec<usize> = [0]
            .into_iter()
            .chain(
                around
                    .iter()
                    .scan(0, |end, row| Some(*end + row.len()).inspect(|&next| *end = next)),
            )
            .collect();
        let ordered = amd::order(rows, &starts, &around.concat(), &amd::Control::default());
        let (order, places, _) = ordered.map_err(|status| {
            Error::Solver(format!("no order of the rows was found: {status:?}"))
        })?;
        let mut around: Vec<Vec<_>> =
            order.iter().map(|&i| around[i].iter().map(|&other| places[other]).collect()).collect();

        let (mut columns, mut by_rows, mut dense) =
            (columns.to_vec(), vec![Vec::new(); rows], Vec::new());
        for (j, column) in columns.iter_mut().enumerate() {
            column.iter_mut().for_each(|entry| entry.0 = places[entry.0]);
            column.sort_unstable_by_key(|entry| entry.0);
            column
                .iter()
                .enumerate()
                .for_each(|(k, &(i, _))| by_rows[i].push((j as u32, k as u32)));
            dense.push(is_dense(column).then_some(around.len()));
            if let Some(place) = dense[j] {
                column.iter().for_each(|&(i, _)| around[i].push(place));
                around.push(column.iter().map(|entry| entry.0).collect());
            }
        }
        let factors = Cholesky::new(&around, rows, progress)?;
        Ok(Self {
            places,
            columns,
            rows: by_rows,
            dense,
            weights: Vec::new(),
            accuracy: 0.0,
            factors,
        })
    }

    /// Factors the system for Θ = `weights`, to be solved with this `accuracy`. Returns false if it is cancelled.
    pub(super) fn factor(&mut self, weights: Vec<f64>, accuracy: f64, progress: &Progress) -> bool {
        let (columns, rows, dense) = (&self.columns, &self.rows, &self.dense);
        let of_dense: Vec<_> = dense
            .iter()
            .zip(&weights)
            .filter(|pair| pair.0.is_some())
            .map(|pair| *pair.1)
            .collect();
        let fill = |i: usize, column: &mut super::cholesky::Column<'_>| {
            let Some(row) = rows.get(i) else { return column.add(i, -of_dense[i - rows.len()]) };
            let mut diagonal = 0.0;
            for &(j, k) in row {
                let (j, below) = (j as usize, &columns[j as usize][k as usize..]);
                let factor = below[0].1 / weights[j];
                diagonal += factor * below[0].1;
                match dense[j] {
                    Some(place) => column.add(place, below[0].1),
                    None => below.iter().for_each(|&(other, a)| column.add(other, factor * a)),
                }
            }
            column.add(i, SHIFT * diagonal + LEAST_SHIFT);
        };
        // On a thread of the pool, which hands out a panel's updates without going to sleep.
        let is_done = rayon::scope(|_| self.factors.factor(fill, progress));
        (self.weights, self.accuracy) = (weights, accuracy);
        is_done
    }

    /// The solution x and y.
    pub(super) fn solve(&self, f: &[f64], g: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut target = vec![0.0; g.len()];
        self.places.iter().zip(g).for_each(|(&place, &g)| target[place] = g);
        let (mut x, mut y) = self.solve_once(f, &target);
        let residual = |x: &[f64]| {
            let mut rest = target.clone();
            self.columns
                .iter()
                .zip(x)
                .for_each(|(column, x)| column.iter().for_each(|&(i, a)| rest[i] -= a * x));
            (largest(rest.iter().copied()), rest)
        };
        let (mut size, mut rest) = residual(&x);
        let (enough, none) = (self.accuracy * largest(g.iter().copied()), vec![0.0; f.len()]);
        for _ in 0..REFINEMENTS {
            if size <= enough {
                break;
            }
            let (mut better, change) = self.solve_once(&none, &rest);
            better.iter_mut().zip(&x).for_each(|(change, x)| *change += x);
            let before = size;
            (size, rest) = residual(&better);
            if size < before {
                x = better;
                y.iter_mut().zip(change).for_each(|(y, change)| *y += change);
            }
            if size > 0.5 * before {
                break;
            }
        }
        (x, self.places.iter().map(|&place| y[place]).collect())
    }

    /// With `g` and y by places.
    fn solve_once(&self, f: &[f64], g: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut y = g.to_vec();
        for (j, column) in self.columns.iter().enumerate() {
            match self.dense[j] {
                Some(_) => y.push(f[j]),
                None if f[j] == 0.0 => {}
                None => column.iter().for_each(|&(i, a)| y[i] += a * (f[j] / self.weights[j])),
            }
        }
        self.factors.solve(&mut y);
        let x = |(j, column): (usize, &Entries)| match self.dense[j] {
            Some(place) => y[place],
            None => (column.iter().map(|&(i, a)| a * y[i]).sum::<f64>() - f[j]) / self.weights[j],
        };
        (self.columns.iter().enumerate().map(x).collect(), y[..g.len()].to_vec())
    }
}
