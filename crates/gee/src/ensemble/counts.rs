//! Each vertex's weight into each class, as the classes change.
//!
//! Each class has a column of whole numbers, small enough to stay in cache while it is worked on.
//! They count the neighbours, or hold weights in fixed point, so updates never drift. A column is
//! updated along the edges of the vertices that joined or left the class, or counted afresh if that
//! reads fewer edges. The costliest column is found by subtraction from the rows' totals. When many
//! vertices change among few classes, it is quicker to count everything afresh, as [`packed`] does.

use std::num::Wrapping;
use std::ops::{AddAssign, Neg, SubAssign};

use graph_core::prefetch::prefetch;

use super::packed;
use crate::level::Level;
use crate::points::{Count, LANES, TileColumn};

/// The fixed-point number that stands for the sum of a row.
const WHOLE: f64 = (1 << 30) as f64;
/// Counting afresh costs about as much as updates for one vertex in this many.
const MANY_CHANGED: usize = 6;

pub(super) trait Step: Count + Default + AddAssign + SubAssign + Neg<Output = Self> {
    const ONE: Self;

    /// Sets all of the `k` columns but the last, if there is a quick way.
    fn count_afresh(_: &Level, _labels: &[u32], _k: usize, _columns: &mut [Self]) -> bool {
        false
    }
}

impl Step for Wrapping<u16> {
    const ONE: Self = Wrapping(1);

    fn count_afresh(level: &Level, labels: &[u32], k: usize, columns: &mut [Self]) -> bool {
        (2..=packed::MOST_CLASSES)
            .contains(&k)
            .then(|| packed::count(level, labels, k, columns))
            .is_some()
    }
}

impl Step for Wrapping<i32> {
    const ONE: Self = Wrapping(1);
}

/// The encoder's matrix in whole numbers.
pub(super) enum Steps {
    Neighbors(Table<Wrapping<u16>>),
    Weights(Table<Wrapping<i32>>),
}

pub(super) struct Table<T> {
    /// What each arc adds to the row of its target, if not 1.
    arcs: Option<Vec<T>>,
    /// The sum of those in each row, padded to whole tiles.
    totals: Vec<T>,
    /// What each row has more in its own class.
    pub(super) own: Vec<TileColumn>,
    /// What brings the numbers near 1.
    pub(super) unit: f32,
}

impl Steps {
    /// The rows and columns are multiplied by any `factors`. If the rows will be normalised, each
    /// gets a scale of its own, and so keeps its digits whatever the weights.
    pub(super) fn new(
        level: &Level,
        own: &[f64],
        factors: Option<&[f64]>,
        normalize: bool,
    ) -> Self {
        let (nodes, height) = (0..level.len(), level.len().next_multiple_of(LANES));
        let degree = |v| u16::try_from(level.row(v).len()).ok().map(Wrapping);
        if level.weights.is_none()
            && factors.is_none()
            && let Some(mut totals) = nodes.clone().map(degree).collect::<Option<Vec<_>>>()
        {
            totals.resize(height, Wrapping(0));
            return Self::Neighbors(Table {
                arcs: None,
                totals,
                own: TileColumn::of(own.iter().copied()),
                unit: 1.0,
            });
        }
        let factor = |v: usize| factors.map_or(1.0, |factors| factors[v]);
        let sum = |v: usize| {
            let mut sum = own[v] * factor(v);
            level.for_edges(v, |u, weight| sum += weight * factor(u));
            sum * factor(v)
        };
        let sums: Vec<f64> = nodes.clone().map(sum).collect();
        let largest = sums.iter().copied().fold(0.0, f64::max);
        let scale = |v: usize| WHOLE * factor(v) / if normalize { sums[v] } else { largest };
        let scales: Vec<f64> = nodes.clone().map(scale).collect();
        let (mut arcs, mut totals) =
            (Vec::with_capacity(level.targets.len()), vec![Wrapping(0); height]);
        for v in nodes.clone() {
            level.for_edges(v, |u, weight| {
                let step = Wrapping((weight * factor(v) * scales[u] + 0.5) as i32);
                arcs.push(step);
                totals[u] += step;
            });
        }
        let own = TileColumn::of(nodes.map(|v| own[v] * factor(v) * scales[v]));
        Self::Weights(Table { arcs: Some(arcs), totals, own, unit: WHOLE.recip() as f32 })
    }
}

pub(super) struct Counts<'a, T> {
    level: &'a Level,
    pub(super) table: &'a Table<T>,
    pub(super) columns: Vec<T>,
    /// Scratch space: for each class the vertices that joined it, and those that left it.
    moves: Vec<[Vec<u32>; 2]>,
    /// The sum of the degrees in each class, unless the last update did not keep it.
    volumes: Option<Vec<usize>>,
}

impl<'a, T: Step> Counts<'a, T> {
    /// The counts with every vertex in class 0.
    pub(super) fn new(level: &'a Level, table: &'a Table<T>, k: usize) -> Self {
        let height = table.totals.len();
        let mut columns = vec![T::default(); k * height];
        columns[..height].copy_from_slice(&table.totals);
        Self { level, table, columns, moves: vec![Default::default(); k], volumes: None }
    }

    /// Moves the `changed` vertices from their `old` classes to their `new` ones.
    pub(super) fn update(&mut self, changed: &[u32], old: &[u32], new: &[u32]) {
        let (level, k) = (self.level, self.moves.len());
        if changed.len() * MANY_CHANGED > new.len()
            && T::count_afresh(level, new, k, &mut self.columns)
        {
            self.volumes = None;
            return self.derive(k - 1);
        }
        let (arcs, height) = (self.table.arcs.as_deref(), self.table.totals.len());
        let volumes = self.volumes.get_or_insert_with(|| {
            let mut volumes = vec![0; k];
            old.iter()
                .enumerate()
                .for_each(|(v, &own)| volumes[own as usize] += level.row(v).len());
            volumes
        });
        let mut traffic = vec![0; k];
        self.moves.iter_mut().flatten().for_each(Vec::clear);
        for &v in changed {
            let (from, to) = (old[v as usize] as usize, new[v as usize] as usize);
            let degree = level.row(v as usize).len();
            self.moves[to][0].push(v);
            self.moves[from][1].push(v);
            (traffic[from], traffic[to]) = (traffic[from] + degree, traffic[to] + degree);
            (volumes[from], volumes[to]) = (volumes[from] - degree, volumes[to] + degree);
        }
        let cost = |class: &usize| traffic[*class].min(volumes[*class]);
        // Subtracting a column costs about as much as one edge for each tile.
        let worthwhile = |class: &usize| cost(class) > self.columns.len() / LANES;
        let derived = (0..traffic.len()).max_by_key(cost).filter(worthwhile);
        for (class, column) in self.columns.chunks_exact_mut(height).enumerate() {
            let [joined, left] = &mut self.moves[class];
            if Some(class) == derived {
                continue;
            }
            if traffic[class] > volumes[class] {
                column.fill(T::default());
                left.clear();
                select(new.iter().map(|&own| own as usize == class), joined);
            }
            add_rows(level, arcs, joined, |step| step, column);
            add_rows(level, arcs, left, T::neg, column);
        }
        if let Some(class) = derived {
            self.derive(class);
        }
    }

    /// Sets the column of `class` to what the others leave of the totals.
    fn derive(&mut self, class: usize) {
        let height = self.table.totals.len();
        let (before, rest) = self.columns.split_at_mut(class * height);
        let (column, after) = rest.split_at_mut(height);
        column.copy_from_slice(&self.table.totals);
        for other in before.chunks_exact(height).chain(after.chunks_exact(height)) {
            column.iter_mut().zip(other).for_each(|(count, &other)| *count -= other);
        }
    }
}

/// Lists the positions that are `chosen`, without a branch that could be mispredicted.
pub(super) fn select(mut chosen: impl ExactSizeIterator<Item = bool>, positions: &mut Vec<u32>) {
    let (mut block, mut start) = ([0; 256], 0);
    positions.clear();
    while chosen.len() > 0 {
        let mut count = 0u8;
        for (position, is_chosen) in (start..).zip(chosen.by_ref().take(255)) {
            block[usize::from(count)] = position;
            count += u8::from(is_chosen);
        }
        positions.extend_from_slice(&block[..count.into()]);
        start += 255;
    }
}

fn add_rows<T: Step>(
    level: &Level,
    arcs: Option<&[T]>,
    vertices: &[u32],
    sign: impl Fn(T) -> T,
    column: &mut [T],
) {
    for (i, &v) in vertices.iter().enumerate() {
        if let Some(&[soon, .., later]) = vertices.get(i + 6..i + 16) {
            prefetch(&level.offsets, later as usize);
            let row = level.neighbors(soon as usize);
            (0..4).for_each(|line| prefetch(row, (16 * line).min(row.len())));
        }
        let row = level.neighbors(v as usize);
        if let Some(arcs) = arcs {
            let steps = row.iter().zip(&arcs[level.row(v as usize)]);
            steps.for_each(|(&u, &step)| column[u as usize] += sign(step));
        } else {
            let mut add = |&u: &u32| column[u as usize] += sign(T::ONE);
            let (fours, rest) = row.as_chunks::<4>();
            fours.iter().for_each(|four| four.iter().for_each(&mut add));
            rest.iter().for_each(add);
        }
    }
}
