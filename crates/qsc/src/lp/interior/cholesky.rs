//! Sparse LDLᵀ factors of a quasi-definite matrix, in dense panels of columns that share their rows.
//!
//! The `faer` crate does the same, but built for any processor its small vector kernels are not
//! inlined, and it is slow to build.

use graph_core::{Progress, memory};
use multiversion::multiversion;
use rayon::prelude::*;

use crate::Error;

/// The most columns in a panel.
const WIDTH: usize = 48;
/// The rows and columns of the product that one pass of the kernel gives.
const TILE: [usize; 2] = [4, 8];
/// A panel takes another column if its own get at most this many more zeros each, or this share.
const PADDING: usize = 3;
const PADDING_SHARE: usize = 16;
/// A pivot that falls below this share of its diagonal entry belongs to a dependent row.
const DEPENDENT: f64 = 1e-15;
/// The rows from which a panel's updates are shared among threads. Each target panel has one
/// thread, so the sums do not depend on their number.
const PARALLEL_ROWS: usize = 128;
const NONE: usize = usize::MAX;

/// Consecutive columns, stored row by row.
struct Panel {
    first: usize,
    width: usize,
    /// Ascending, from its own columns on.
    rows: Vec<usize>,
    start: usize,
}

pub(super) struct Cholesky {
    panels: Vec<Panel>,
    panel_of: Vec<usize>,
    values: Vec<f64>,
    /// The inverse pivots. That of a dependent row is 0.
    inverses: Vec<f64>,
    /// The pivots from this one on are negative.
    positive: usize,
}

/// The parent of each column in the elimination tree, and the number of its entries in the factor.
/// `pattern` has for each row the other rows with an entry in common.
fn tree(pattern: &[Vec<usize>], progress: &Progress) -> (Vec<usize>, Vec<usize>) {
    let (mut parents, mut counts, mut seen) =
        (vec![NONE; pattern.len()], vec![1; pattern.len()], vec![NONE; pattern.len()]);
    for (i, row) in
        pattern.iter().enumerate().take_while(|(i, _)| i % 256 != 0 || !progress.is_cancelled())
    {
        seen[i] = i;
        for mut j in row.iter().copied().filter(|&j| j < i) {
            while std::mem::replace(&mut seen[j], i) != i {
                counts[j] += 1;
                parents[j] = parents[j].min(i);
                j = parents[j];
            }
        }
    }
    (parents, counts)
}

impl Cholesky {
    /// Makes room for the factors of a symmetric `pattern` whose first rows are `positive`.
    pub(super) fn new(
        pattern: &[Vec<usize>],
        positive: usize,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (parents, counts) = tree(pattern, progress);
        let entries = counts.iter().sum::<usize>() as f64;
        memory::check(
            12.0 * entries,
            format_args!("a factorization of {entries} entries"),
            "ask for fewer `colors`",
        )?;
        let (mut panels, mut panel_of, mut size) = (Vec::<Panel>::new(), vec![0; pattern.len()], 0);
        let (mut inherited, mut first) = (vec![Vec::new(); pattern.len()], 0);
        while first < pattern.len() {
            let joins = |&j: &usize| {
                parents[j - 1] == j
                    && counts[j] + (j - first)
                        <= counts[first] + PADDING + counts[first] / PADDING_SHARE
            };
            let end = (first + 1..pattern.len().min(first + WIDTH))
                .take_while(joins)
                .last()
                .unwrap_or(first)
                + 1;
            let mut rows: Vec<_> = (first..end).collect();
            for j in first..end {
                panel_of[j] = panels.len();
                rows.extend(pattern[j].iter().filter(|&&i| i >= end));
                let children = std::mem::take(&mut inherited[j]).into_iter();
                children.for_each(|child: usize| {
                    rows.extend(panels[child].rows.iter().filter(|&&i| i >= end))
                });
            }
            rows.sort_unstable();
            rows.dedup();
            rows.get(end - first)
                .into_iter()
                .for_each(|&parent| inherited[parent].push(panels.len()));
            let start = size;
            size += rows.len() * (end - first);
            panels.push(Panel { first, width: end - first, rows, start });
            first = end;
            if panels.len().is_multiple_of(256) && progress.is_cancelled() {
                return Err(Error::Cancelled);
            }
        }
        Ok(Self {
            panels,
            panel_of,
            values: vec![0.0; size],
            inverses: vec![0.0; pattern.len()],
            positive,
        })
    }

    /// Factors the matrix whose columns `fill` gives: it calls its second argument with each row,
    /// from the diagonal down, and a part of the entry there. Returns false if it is cancelled.
    pub(super) fn factor(
        &mut self,
        fill: impl Fn(usize, &mut Column<'_>),
        progress: &Progress,
    ) -> bool {
        let mut places = vec![0; self.inverses.len()];
        self.values.fill(0.0);
        for panel in &self.panels {
            panel
                .rows
                .iter()
                .enumerate()
                .for_each(|(place, &row)| places[row] = place * panel.width);
            for k in 0..panel.width {
                fill(
                    panel.first + k,
                    &mut Column { values: &mut self.values[panel.start + k..], places: &places },
                );
                self.inverses[panel.first + k] = self.values[panel.start + k * panel.width + k];
            }
        }
        let (mut scratch, mut work) = (Scratch::default(), 0);
        for panel in &self.panels {
            let Panel { first, width, ref rows, start } = *panel;
            let (own, mut later) = self.values[start..].split_at_mut(rows.len() * width);
            let inverses = &mut self.inverses[first..][..width];
            factor_panel(own, inverses, self.positive.saturating_sub(first));
            // Each later panel among its rows, with that panel's values and the first such row.
            let (mut next, mut passed) = (width, start + own.len());
            let targets = std::iter::from_fn(|| {
                let (at, target) = (next, &self.panels[self.panel_of[*rows.get(next)?]]);
                next += rows[at..].partition_point(|&row| row < target.first + target.width);
                let size = target.rows.len() * target.width;
                let values = later.split_off_mut(..target.start + size - passed)?;
                let values = &mut values[target.start - passed..];
                passed = target.start + size;
                Some((target, values, at..next))
            });
            let subtract = |scratch: &mut Scratch, (target, values, own_rows): Target<'_>| {
                let (at, count) = (own_rows.start, own_rows.len());
                scratch.find(&rows[at..], &target.rows);
                let Scratch { places, packed } = scratch;
                update(&own[at * width..], inverses, count, (values, target.width), places, packed);
            };
            if rows.len() >= PARALLEL_ROWS {
                targets.par_bridge().for_each_init(Scratch::default, subtract);
            } else {
                targets.for_each(|target| subtract(&mut scratch, target));
            }
            work += rows.len() * rows.len() * width;
            if work > 1 << 24 && (progress.is_cancelled() || std::mem::take(&mut work) == 0) {
                return false;
            }
        }
        true
    }

    /// Replaces `x` by the solution for the right-hand side `x`.
    pub(super) fn solve(&self, x: &mut [f64]) {
        // The panels hold L times D.
        let mut own = [0.0; WIDTH];
        for Panel { first, width, rows, start } in &self.panels {
            for (k, (&row, entries)) in
                rows.iter().zip(self.values[*start..].chunks(*width)).enumerate()
            {
                x[row] -= dot(entries, &own[..k.min(*width)]);
                if k < *width {
                    own[k] = x[row] * self.inverses[first + k];
                }
            }
        }
        for Panel { first, width, rows, start } in self.panels.iter().rev() {
            own[..*width].copy_from_slice(&x[*first..][..*width]);
            for (k, &row) in rows.iter().enumerate().rev() {
                if k < *width {
                    x[row] = own[k] * self.inverses[row];
                }
                let entries = &self.values[start + k * width..][..k.min(*width)];
                own.iter_mut().zip(entries).for_each(|(rest, a)| *rest -= a * x[row]);
            }
        }
    }
}

/// Over the length of `b`, in four sums, which do not wait for each other.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a[..b.len()].as_chunks::<4>(), b.as_chunks::<4>());
    let add = |sums: [f64; 4], (a, b): (&[f64; 4], &[f64; 4])| {
        std::array::from_fn(|k| sums[k] + a[k] * b[k])
    };
    let [p, q, r, s] = a.iter().zip(b).fold([0.0; 4], add);
    a_rest.iter().zip(b_rest).fold((p + r) + (q + s), |sum, (a, b)| sum + a * b)
}

/// A panel, its values, and the rows of an earlier panel that are its columns.
type Target<'a> = (&'a Panel, &'a mut [f64], std::ops::Range<usize>);

/// The buffers of [`update`].
#[derive(Default)]
struct Scratch {
    places: Vec<usize>,
    packed: Vec<[f64; TILE[1]]>,
}

impl Scratch {
    /// Notes the place of each of `rows` among `all`. Both ascend.
    fn find(&mut self, rows: &[usize], all: &[usize]) {
        let mut place = 0;
        self.places.clear();
        self.places.extend(rows.iter().map(|row| {
            place += all[place..].iter().take_while(|&other| other < row).count();
            place
        }));
    }
}

/// One column of the matrix to factor.
pub(super) struct Column<'a> {
    values: &'a mut [f64],
    places: &'a [usize],
}

impl Column<'_> {
    #[inline]
    pub(super) fn add(&mut self, row: usize, value: f64) {
        self.values[self.places[row]] += value;
    }
}

/// Turns a panel into L times D, and its matrix's `diagonal` into the inverse pivots, of which the
/// first are `positive`.
#[multiversion(targets("x86_64+avx2"))]
fn factor_panel(panel: &mut [f64], diagonal: &mut [f64], positive: usize) {
    let width = diagonal.len();
    // The panel's own rows of L, column by column.
    let mut columns = vec![0.0; width * width];
    for (i, row) in panel.chunks_mut(width).enumerate() {
        let end = width.min(i + 1);
        for k in 0..width.min(i) {
            if i < width {
                columns[k * width + i] = row[k] * diagonal[k];
            }
            let (value, column) = (row[k], &columns[k * width..][k + 1..end]);
            row[k + 1..end].iter_mut().zip(column).for_each(|(entry, l)| *entry -= value * l);
        }
        if i < width {
            let sign = if i < positive { 1.0 } else { -1.0 };
            diagonal[i] =
                if sign * row[i] > DEPENDENT * sign * diagonal[i] { 1.0 / row[i] } else { 0.0 };
        }
    }
}

/// Subtracts from a `target` panel of some width the products of the `rows` of another with the first
/// `count` of them. `places` has each row's place in the target.
#[multiversion(targets("x86_64+avx2"))]
fn update(
    rows: &[f64],
    inverses: &[f64],
    count: usize,
    target: (&mut [f64], usize),
    places: &[usize],
    packed: &mut Vec<[f64; TILE[1]]>,
) {
    let (width, (target, stride)) = (inverses.len(), target);
    packed.clear();
    packed.resize(count.div_ceil(TILE[1]) * width, [0.0; TILE[1]]);
    for (j, row) in rows.chunks(width).take(count).enumerate() {
        let tile = &mut packed[j / TILE[1] * width..];
        tile.iter_mut()
            .zip(row.iter().zip(inverses))
            .for_each(|(lanes, (a, d))| lanes[j % TILE[1]] = a * d);
    }
    for top in (0..places.len()).step_by(TILE[0]) {
        let block: [&[f64]; TILE[0]] =
            std::array::from_fn(|r| &rows[(top + r).min(places.len() - 1) * width..][..width]);
        // Tiles wholly above the diagonal are never read.
        let tiles = packed
            .chunks_exact(width)
            .zip(places[..count].chunks(TILE[1]))
            .take((top + TILE[0]).div_ceil(TILE[1]));
        for (tile, columns) in tiles {
            let sums = product(block, tile);
            let is_run = columns[columns.len() - 1] == columns[0] + TILE[1] - 1;
            for (sums, &place) in sums.iter().zip(&places[top..]) {
                let row = &mut target[place * stride..][..stride];
                match row[columns[0]..].first_chunk_mut::<{ TILE[1] }>() {
                    Some(run) if is_run && columns.len() == TILE[1] => {
                        run.iter_mut().zip(sums).for_each(|(entry, sum)| *entry -= sum);
                    }
                    _ => columns.iter().zip(sums).for_each(|(&column, sum)| row[column] -= sum),
                }
            }
        }
    }
}

/// The sums stay in registers, and no index is checked.
#[inline(always)]
fn product([a, b, c, d]: [&[f64]; TILE[0]], tile: &[[f64; TILE[1]]]) -> [[f64; TILE[1]]; TILE[0]] {
    let mut sums = [[0.0; TILE[1]]; TILE[0]];
    for ((((lanes, a), b), c), d) in tile.iter().zip(a).zip(b).zip(c).zip(d) {
        for (sums, factor) in sums.iter_mut().zip([a, b, c, d]) {
            sums.iter_mut().zip(lanes).for_each(|(sum, lane)| *sum += factor * lane);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Bands of some widths, which give narrow panels, wide ones and updates on several threads.
    #[test]
    fn the_factors_solve_the_system_alike_on_any_threads() {
        for (n, band, positive) in [(1, 0, 1), (30, 2, 27), (90, 60, 90), (400, 260, 397)] {
            let entry = |i: usize, j: usize| match i.abs_diff(j) {
                0 if i < positive => 2.0 * band as f64 + 1.0,
                0 => -2.0 * band as f64 - 1.0,
                distance if distance <= band && (i * j) % 5 != 1 => ((i * j) as f64).cos(),
                _ => 0.0,
            };
            let row = |i| (0..n).filter(|&j| entry(i, j) != 0.0).collect();
            let (pattern, progress): (Vec<_>, _) = ((0..n).map(row).collect(), Progress::default());
            let solve = || {
                let mut factors = Cholesky::new(&pattern, positive, &progress).unwrap();
                let fill = |i: usize, column: &mut Column<'_>| {
                    let below = pattern[i].iter().filter(|&&j| j >= i);
                    below.for_each(|&j| column.add(j, entry(i, j)));
                };
                assert!(factors.factor(fill, &progress));
                let side = |i| (0..n).map(|j| entry(i, j) * j as f64).sum();
                let mut x: Vec<f64> = (0..n).map(side).collect();
                factors.solve(&mut x);
                x
            };
            let on = |n| rayon::ThreadPoolBuilder::new().num_threads(n).build().unwrap();
            let x = on(1).install(solve);
            assert!(x.iter().enumerate().all(|(j, x)| (x - j as f64).abs() < 1e-9), "{x:?}");
            assert_eq!(x, on(3).install(solve));
        }
    }
}
