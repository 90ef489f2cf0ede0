//! Sparse LU factors of a basis, by Markowitz's rule with threshold pivoting, and product-form
//! updates.
//!
//! The variable whose pivot is in row `i` has position `i` in the basis, so solves work in place.

use graph_core::Progress;

/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// Columns looked at for each pivot.
const CANDIDATES: usize = 4;
/// Smaller entries are what cancellation leaves behind.
const NEGLIGIBLE: f64 = 1e-16;

pub(super) type Entry = (u32, f64);

/// Sparse vectors, each tied to a pivot.
#[derive(Default)]
struct Etas {
    /// The pivot's position, its value, and where the vector ends.
    pivots: Vec<(u32, f64, usize)>,
    entries: Vec<Entry>,
}

impl Etas {
    fn close(&mut self, position: usize, pivot: f64) {
        self.pivots.push((position as u32, pivot, self.entries.len()));
    }

    fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, f64, &[Entry])> {
        self.pivots.iter().enumerate().map(|(k, &(position, pivot, end))| {
            let start = k.checked_sub(1).map_or(0, |before| self.pivots[before].2);
            (position as usize, pivot, &self.entries[start..end])
        })
    }
}

#[inline]
fn scatter(x: &mut [f64], (position, pivot, entries): (usize, f64, &[Entry])) {
    if x[position] != 0.0 {
        let value = x[position] / pivot;
        x[position] = value;
        entries.iter().for_each(|&(i, a)| x[i as usize] -= a * value);
    }
}

#[inline]
fn gather(x: &mut [f64], (position, pivot, entries): (usize, f64, &[Entry])) {
    let rest = entries.iter().fold(x[position], |rest, &(i, a)| rest - a * x[i as usize]);
    x[position] = rest / pivot;
}

#[derive(Default)]
pub(super) struct Factors {
    /// Columns of L, rows of U, and the columns that entered since.
    lower: Etas,
    upper: Etas,
    updates: Etas,
    /// Entries touched while factoring.
    pub(super) work: u64,
}

impl Factors {
    /// Factors as many of `columns` as are independent, and says which one each row got. A row
    /// that got none has the column −e. A column is dependent once its entries are below `floor`,
    /// and so are all that are left when `progress` is cancelled.
    pub(super) fn new(
        rows: usize,
        columns: Vec<Vec<Entry>>,
        floor: f64,
        progress: &Progress,
    ) -> (Self, Vec<Option<usize>>) {
        let mut position = vec![None; columns.len()];
        let mut active = Active::new(rows, columns, floor);
        let (mut factors, mut chosen) = (Self::default(), vec![None; rows]);
        let mut upper = Etas::default();
        while let Some((row, column)) = active.choose().filter(|_| !progress.is_cancelled()) {
            active.eliminate(row, column, &mut factors.lower, &mut upper);
            (chosen[row], position[column]) = (Some(column), Some(row as u32));
        }
        for (row, pivot, entries) in upper.iter() {
            let kept = entries.iter().filter_map(|&(j, a)| Some((position[j as usize]?, a)));
            factors.upper.entries.extend(kept);
            factors.upper.close(row, pivot);
        }
        (0..rows)
            .filter(|&row| chosen[row].is_none())
            .for_each(|row| factors.upper.close(row, -1.0));
        factors.work = active.work + 20 * rows as u64;
        (factors, chosen)
    }

    /// Replaces `x` by `B⁻¹x`.
    pub(super) fn solve(&self, x: &mut [f64]) {
        self.lower.iter().for_each(|eta| scatter(x, eta));
        self.upper.iter().rev().for_each(|eta| gather(x, eta));
        self.updates.iter().for_each(|eta| scatter(x, eta));
    }

    /// Replaces `y` by `B⁻ᵀy`.
    pub(super) fn solve_transposed(&self, y: &mut [f64]) {
        self.updates.iter().rev().for_each(|eta| gather(y, eta));
        self.upper.iter().for_each(|eta| scatter(y, eta));
        self.lower.iter().rev().for_each(|eta| gather(y, eta));
    }

    /// Puts at `position` the column whose [`solve`](Self::solve) gave `solved`.
    pub(super) fn replace(&mut self, position: usize, solved: &[f64]) {
        let others =
            solved.iter().enumerate().filter(|&(i, a)| a.abs() > NEGLIGIBLE && i != position);
        self.updates.entries.extend(others.map(|(i, &a)| (i as u32, a)));
        self.updates.close(position, solved[position]);
    }

    pub(super) fn update_count(&self) -> usize {
        self.updates.pivots.len()
    }

    /// Entries touched by one solve.
    pub(super) fn size(&self) -> u64 {
        let parts = [&self.lower, &self.upper, &self.updates];
        parts.iter().map(|etas| (etas.entries.len() + 2 * etas.pivots.len()) as u64).sum()
    }

    /// Whether factoring afresh would pay, in time or accuracy.
    pub(super) fn is_stale(&self) -> bool {
        let spent = (self.update_count() * self.updates.entries.len()) as u64;
        self.update_count() >= 100 || (self.update_count() >= 20 && spent > 4 * self.work)
    }
}

/// The part of the matrix that is not yet eliminated.
struct Active {
    columns: Vec<Vec<Entry>>,
    /// The columns with an entry in each row.
    rows: Vec<Vec<u32>>,
    /// Columns by length, and rows of length 1. Entries go stale, and are checked when read.
    by_length: Vec<Vec<u32>>,
    shortest: usize,
    lone_rows: Vec<u32>,
    /// For each row, its index in the column being updated.
    slots: Vec<u32>,
    floor: f64,
    work: u64,
}

const NO_SLOT: u32 = u32::MAX;

fn largest(column: &[Entry]) -> f64 {
    column.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest))
}

impl Active {
    fn new(row_count: usize, columns: Vec<Vec<Entry>>, floor: f64) -> Self {
        let (mut rows, mut by_length) =
            (vec![Vec::new(); row_count], vec![Vec::new(); row_count + 1]);
        let mut work = 0;
        for (j, column) in columns.iter().enumerate() {
            column.iter().for_each(|&(i, _)| rows[i as usize].push(j as u32));
            by_length[column.len()].push(j as u32);
            work += 10 * column.len() as u64;
        }
        let lone_rows = (0..row_count as u32).filter(|&i| rows[i as usize].len() == 1).collect();
        let slots = vec![NO_SLOT; row_count];
        Self { columns, rows, by_length, shortest: 1, lone_rows, slots, floor, work }
    }

    /// The next pivot's row and column.
    fn choose(&mut self) -> Option<(usize, usize)> {
        while let Some(row) = self.lone_rows.pop() {
            if let [j] = self.rows[row as usize][..] {
                let column = &self.columns[j as usize];
                let least = (THRESHOLD * largest(column)).max(self.floor);
                if column.iter().any(|&(i, a)| i == row && a.abs() >= least) {
                    return Some((row as usize, j as usize));
                }
            }
        }
        let (mut best, mut seen) = (None, 0);
        for length in self.shortest..self.by_length.len() {
            for k in (0..self.by_length[length].len()).rev() {
                let j = self.by_length[length][k] as usize;
                if self.columns[j].len() != length {
                    self.by_length[length].swap_remove(k);
                    continue;
                }
                let largest = largest(&self.columns[j]);
                if largest < self.floor {
                    self.remove_column(j);
                    continue;
                }
                for &(i, a) in self.columns[j].iter().filter(|e| e.1.abs() >= THRESHOLD * largest) {
                    let rank = ((length - 1) * (self.rows[i as usize].len() - 1), -a.abs());
                    if best.is_none_or(|(best, _)| rank < best) {
                        best = Some((rank, (i as usize, j)));
                    }
                }
                seen += 1;
                if seen == CANDIDATES || length == 1 {
                    return best.map(|(_, pivot)| pivot);
                }
            }
            if seen == 0 {
                self.shortest = length + 1;
            }
        }
        best.map(|(_, pivot)| pivot)
    }

    fn remove_column(&mut self, j: usize) -> Vec<Entry> {
        let column = std::mem::take(&mut self.columns[j]);
        for &(i, _) in &column {
            let row = &mut self.rows[i as usize];
            self.work += row.len() as u64 / 4;
            if let Some(k) = row.iter().position(|&other| other as usize == j) {
                row.swap_remove(k);
            }
            if row.len() == 1 {
                self.lone_rows.push(i);
            }
        }
        column
    }

    fn eliminate(&mut self, row: usize, column: usize, lower: &mut Etas, upper: &mut Etas) {
        let take = |column: &mut Vec<Entry>| {
            let place = column.iter().position(|entry| entry.0 as usize == row);
            place.map_or(0.0, |k| column.swap_remove(k).1)
        };
        let mut multipliers = self.remove_column(column);
        let pivot = take(&mut multipliers);
        multipliers.iter_mut().for_each(|entry| entry.1 /= pivot);
        for j in std::mem::take(&mut self.rows[row]) {
            let other = &mut self.columns[j as usize];
            let value = take(other);
            self.work += (2 * other.len() + multipliers.len()) as u64;
            if value.abs() > NEGLIGIBLE {
                upper.entries.push((j, value));
                (0..).zip(&*other).for_each(|(k, &(i, _))| self.slots[i as usize] = k);
                for &(i, multiplier) in &multipliers {
                    match self.slots[i as usize] {
                        NO_SLOT => {
                            other.push((i, -multiplier * value));
                            self.rows[i as usize].push(j);
                        }
                        k => other[k as usize].1 -= multiplier * value,
                    }
                }
                other.iter().for_each(|&(i, _)| self.slots[i as usize] = NO_SLOT);
            }
            self.by_length[other.len()].push(j);
            self.shortest = self.shortest.min(other.len().max(1));
        }
        upper.close(row, pivot);
        multipliers.retain(|entry| entry.1.abs() > NEGLIGIBLE);
        if !multipliers.is_empty() {
            lower.entries.extend(multipliers);
            lower.close(row, 1.0);
        }
    }
}
