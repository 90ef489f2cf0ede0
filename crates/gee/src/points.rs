//! Points in single precision, and the vector code that k-means spends its time in.
//!
//! Sixteen consecutive points form a tile, stored one coordinate after the other, so that every
//! loop works on whole vectors whatever the dimension. The instruction set is chosen at run time.
//! Each lane does the same operations in the same order on all of them, so the results are equal.

use std::array;
use std::num::Wrapping;

use multiversion::multiversion;

use crate::cost::{STRETCH, Stop};

pub(crate) const LANES: usize = 16;
/// Sums leave single precision after this many tiles.
pub(crate) const BLOCK: usize = 64;
/// Up to this many classes, adding each tile to every class under a mask beats scattering it.
const FEW_CLASSES: usize = 12;

/// One coordinate of a tile's points, filling a cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct TileColumn(pub(crate) [f32; LANES]);

/// A whole number that becomes a coordinate.
pub(crate) trait Count: Copy {
    fn value(self) -> f32;
}

impl Count for Wrapping<u16> {
    #[inline(always)]
    fn value(self) -> f32 {
        self.0.into()
    }
}

impl Count for Wrapping<i32> {
    #[inline(always)]
    fn value(self) -> f32 {
        self.0 as f32
    }
}

impl TileColumn {
    /// A value for each point, padded with zeros.
    pub(crate) fn of(values: impl ExactSizeIterator<Item = f64>) -> Vec<Self> {
        let mut tiles = vec![Self::default(); values.len().div_ceil(LANES)];
        values.enumerate().for_each(|(i, value)| tiles[i / LANES].0[i % LANES] = value as f32);
        tiles
    }

    #[inline(always)]
    fn update(&mut self, with: impl Fn(usize, f32) -> f32) {
        self.0 = array::from_fn(|lane| with(lane, self.0[lane]));
    }

    /// `value` in the lanes whose class is `class`, and 0 in the others.
    #[inline(always)]
    fn marking(classes: &[u32; LANES], class: u32, value: f32) -> Self {
        Self(array::from_fn(|lane| if classes[lane] == class { value } else { 0.0 }))
    }

    fn sum(&self) -> f64 {
        self.0.iter().map(|&x| f64::from(x)).sum()
    }
}

/// At least one point in at least one dimension. The last tile is padded with zeros.
#[derive(Debug, Clone)]
pub(crate) struct Points {
    tiles: Vec<TileColumn>,
    len: usize,
    dimension: usize,
}

/// A class for each point of some [`Points`], padded like them.
pub(crate) type Classes = Vec<[u32; LANES]>;

/// The class of the padding.
const NOWHERE: u32 = u32::MAX;

impl Points {
    pub(crate) fn zeros(len: usize, dimension: usize) -> Self {
        Self { tiles: vec![TileColumn::default(); len.div_ceil(LANES) * dimension], len, dimension }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn tile_count(&self) -> usize {
        self.len.div_ceil(LANES)
    }

    /// Coordinate `column` of point `row`.
    #[inline(always)]
    pub(crate) fn at(&mut self, row: usize, column: usize) -> &mut f32 {
        &mut self.tiles[row / LANES * self.dimension + column].0[row % LANES]
    }

    pub(crate) fn point(&self, row: usize) -> Vec<f32> {
        let tile = &self.tiles[row / LANES * self.dimension..][..self.dimension];
        tile.iter().map(|lanes| lanes.0[row % LANES]).collect()
    }

    /// `labels` with the padding added.
    pub(crate) fn classes(&self, labels: impl IntoIterator<Item = u32>) -> Classes {
        let mut classes = vec![[NOWHERE; LANES]; self.tile_count()];
        let real = &mut classes.as_flattened_mut()[..self.len];
        real.iter_mut().zip(labels).for_each(|(class, label)| *class = label);
        classes
    }

    pub(crate) fn set_column(&mut self, column: usize, values: &[f32]) {
        let lanes = self.tiles[column..].iter_mut().step_by(self.dimension);
        lanes
            .zip(values.chunks(LANES))
            .for_each(|(lanes, x)| lanes.0[..x.len()].copy_from_slice(x));
    }

    /// Scales each point to unit length, unless it is zero.
    pub(crate) fn normalize(&mut self) {
        let (mut copy, ones) = (Vec::new(), vec![1.0; self.dimension]);
        for tile in self.tiles.chunks_exact_mut(self.dimension) {
            tile.clone_into(&mut copy);
            scale_tile(|column| copy[column], &ones, true, tile);
        }
    }

    /// Becomes `counts`, which are stored a column after the other and padded like the points. Each
    /// point has its entry of `own` more in the column of its class. Each column is multiplied by
    /// its factor, and the points get unit length if `normalize`.
    pub(crate) fn scale_counts<T: Count>(
        &mut self,
        counts: &[T],
        (classes, own): (&Classes, &[TileColumn]),
        factors: &[f32],
        normalize: bool,
    ) {
        scale_counts(counts.as_chunks().0, classes, own, factors, normalize, &mut self.tiles);
    }

    /// Gives `class` to the points that are nearer to `center` than their entry of `distances`, and
    /// returns the sum of the squared distances in each [`BLOCK`].
    pub(crate) fn claim(
        &self,
        center: &[f32],
        class: u32,
        distances: &mut [TileColumn],
        classes: &mut Classes,
    ) -> Vec<f64> {
        claim(&self.tiles, center, class, distances, classes)
    }

    /// Sets `distances` to what every center beats, except in the padding.
    pub(crate) fn unclaim(&self, distances: &mut Vec<TileColumn>) {
        distances.clear();
        distances.resize(self.tile_count(), TileColumn([f32::INFINITY; LANES]));
        distances[self.tile_count() - 1].0[(self.len - 1) % LANES + 1..].fill(0.0);
    }

    /// The mean of each of `k` classes, or `None` for an empty one, unless stopped.
    pub(crate) fn means(
        &self,
        classes: &Classes,
        k: usize,
        stop: Stop,
    ) -> Option<Vec<Option<Vec<f32>>>> {
        let width = self.dimension + 1;
        let mut sums = vec![0.0; k * width];
        if k <= FEW_CLASSES {
            sum_masked(&self.tiles, self.dimension, classes, &mut sums);
        } else {
            let stretch = self.stretch(1);
            for (i, (tile, classes)) in
                self.tiles.chunks_exact(self.dimension).zip(classes).enumerate()
            {
                if i % stretch == 0 && stop() {
                    return None;
                }
                for (lane, &class) in classes.iter().enumerate().filter(|c| *c.1 != NOWHERE) {
                    let sum = &mut sums[class as usize * width..][..width];
                    sum.iter_mut().zip(tile).for_each(|(sum, x)| *sum += f64::from(x.0[lane]));
                    sum[self.dimension] += 1.0;
                }
            }
        }
        let mean = |sum: &[f64]| {
            let (&count, sum) = sum.split_last()?;
            (count > 0.0).then(|| sum.iter().map(|x| (x / count) as f32).collect())
        };
        Some(sums.chunks_exact(width).map(mean).collect())
    }

    /// Moves each point to the first of its nearest `centers`, and returns how many moved. When
    /// stopped, it leaves the later points where they are.
    pub(crate) fn assign(
        &self,
        centers: &[Option<Vec<f32>>],
        classes: &mut Classes,
        stop: Stop,
    ) -> Option<usize> {
        let present = (0..).zip(centers).filter_map(|(class, c)| Some((class, c.as_deref()?)));
        let present: Vec<_> = present.collect();
        let stretch = self.stretch(centers.len());
        (self.tiles.chunks(stretch * self.dimension).zip(classes.chunks_mut(stretch)))
            .map(|(tiles, classes)| {
                (!stop()).then(|| assign(tiles, self.dimension, &present, classes))
            })
            .sum()
    }

    /// The tiles in a [`STRETCH`], at `products` for each coordinate.
    fn stretch(&self, products: usize) -> usize {
        STRETCH.div_ceil(LANES * self.dimension * products)
    }
}

#[inline(always)]
fn squared_distances(tile: &[TileColumn], center: &[f32]) -> TileColumn {
    let mut sum = TileColumn::default();
    for (x, &c) in tile.iter().zip(center) {
        sum.update(|lane, sum| sum + (x.0[lane] - c) * (x.0[lane] - c));
    }
    sum
}

/// `class` where `distance` is below `best`, which is lowered to it, and `classes` elsewhere.
#[inline(always)]
fn keep_nearer(
    distance: &TileColumn,
    class: u32,
    best: &mut TileColumn,
    classes: &mut [u32; LANES],
) {
    let (distance, old) = (distance.0, best.0);
    *classes = array::from_fn(|lane| {
        let mask = u32::from(distance[lane] < old[lane]).wrapping_neg();
        class & mask | classes[lane] & !mask
    });
    best.update(|lane, old| if distance[lane] < old { distance[lane] } else { old });
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn scale_counts<T: Count>(
    counts: &[[T; LANES]],
    classes: &[[u32; LANES]],
    own: &[TileColumn],
    factors: &[f32],
    normalize: bool,
    out: &mut [TileColumn],
) {
    for (tile, (members, out)) in
        classes.iter().zip(out.chunks_exact_mut(factors.len())).enumerate()
    {
        let column = |column: usize| {
            let (mut sums, counts) = (
                TileColumn::marking(members, column as u32, 1.0),
                counts[column * classes.len() + tile],
            );
            sums.update(|lane, sum| sum * own[tile].0[lane] + counts[lane].value());
            sums
        };
        scale_tile(column, factors, normalize, out);
    }
}

#[inline(always)]
fn scale_tile(
    column: impl Fn(usize) -> TileColumn,
    factors: &[f32],
    normalize: bool,
    out: &mut [TileColumn],
) {
    let mut norms = TileColumn::default();
    for (i, (out, &factor)) in out.iter_mut().zip(factors).enumerate() {
        let mut scaled = column(i);
        scaled.update(|_, x| x * factor);
        norms.update(|lane, sum| sum + scaled.0[lane] * scaled.0[lane]);
        *out = scaled;
    }
    if normalize {
        norms.update(|_, sum| 1.0 / (sum + f32::MIN_POSITIVE).sqrt());
        for out in out {
            out.update(|lane, x| x * norms.0[lane]);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn claim(
    tiles: &[TileColumn],
    center: &[f32],
    class: u32,
    distances: &mut [TileColumn],
    classes: &mut [[u32; LANES]],
) -> Vec<f64> {
    let mut tiles = tiles.chunks_exact(center.len());
    let mut totals = Vec::with_capacity(distances.len().div_ceil(BLOCK));
    for (distances, classes) in distances.chunks_mut(BLOCK).zip(classes.chunks_mut(BLOCK)) {
        let mut total = TileColumn::default();
        for ((best, classes), tile) in distances.iter_mut().zip(classes).zip(&mut tiles) {
            let mut nearest = *best;
            keep_nearer(&squared_distances(tile, center), class, &mut nearest, classes);
            total.update(|lane, total| total + nearest.0[lane]);
            *best = nearest;
        }
        totals.push(total.sum());
    }
    totals
}

/// Adds to `sums`, for each class, the coordinates of its points and then their number.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn sum_masked(tiles: &[TileColumn], dimension: usize, classes: &[[u32; LANES]], sums: &mut [f64]) {
    // Few enough tiles to stay in the first-level cache while each sum runs over them in a register.
    const GROUP: usize = 16;
    let mut partial = vec![TileColumn::default(); sums.len()];
    let mut members = [TileColumn::default(); GROUP];
    for (tiles, classes) in tiles.chunks(4 * BLOCK * dimension).zip(classes.chunks(4 * BLOCK)) {
        for (tiles, classes) in tiles.chunks(GROUP * dimension).zip(classes.chunks(GROUP)) {
            for (class, partial) in (0..).zip(partial.chunks_exact_mut(dimension + 1)) {
                let mut count = partial[dimension];
                for (member, classes) in members.iter_mut().zip(classes) {
                    *member = TileColumn::marking(classes, class, 1.0);
                    count.update(|lane, count| count + member.0[lane]);
                }
                partial[dimension] = count;
                for (column, sum) in partial[..dimension].iter_mut().enumerate() {
                    let mut own = TileColumn::default();
                    for (tile, member) in tiles.chunks_exact(dimension).zip(&members) {
                        own.update(|lane, own| own + member.0[lane] * tile[column].0[lane]);
                    }
                    sum.update(|lane, sum| sum + own.0[lane]);
                }
            }
        }
        for (sum, partial) in sums.iter_mut().zip(&mut partial) {
            *sum += std::mem::take(partial).sum();
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn assign(
    tiles: &[TileColumn],
    dimension: usize,
    centers: &[(u32, &[f32])],
    classes: &mut [[u32; LANES]],
) -> usize {
    let mut moved = [0; LANES];
    for (tile, classes) in tiles.chunks_exact(dimension).zip(classes) {
        let (old, mut best, mut new) = (*classes, TileColumn([f32::INFINITY; LANES]), [0; LANES]);
        for &(class, center) in centers {
            keep_nearer(&squared_distances(tile, center), class, &mut best, &mut new);
        }
        new = array::from_fn(|lane| new[lane] | u32::from(old[lane] == NOWHERE).wrapping_neg());
        moved = array::from_fn(|lane| moved[lane] + u32::from(new[lane] != old[lane]));
        *classes = new;
    }
    moved.iter().map(|&count: &u32| count as usize).sum()
}
