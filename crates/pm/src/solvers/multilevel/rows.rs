//! The graphs that the levels work on: the input as it is, and its contractions.

use std::ops::Add;

use graph_core::Graph;
use graph_core::prefetch::{prefetch, prefetch_lines};

use crate::mass::{Mass, Rules};

/// A visit to a vertex costs as much as this many arcs.
pub(super) const ARCS_PER_VISIT: usize = 4;
/// An array with fewer entries stays in the cache, and is not worth prefetching from.
pub(super) const CACHED: usize = 1 << 18;
/// A level needs this many vertices and arcs to be [large](Level::large).
const LARGE_VERTICES: usize = 1 << 11;
const LARGE_ARCS: usize = 1 << 15;

/// An edge weight. Contractions of an unweighted graph count edges in 32 bits.
pub(super) trait Weight:
    Copy + Default + Add<Output = Self> + Into<f64> + Send + Sync
{
    /// Itself if `keep`, and else 0, without a branch.
    fn kept_if(self, keep: bool) -> Self;
}

impl Weight for u32 {
    #[inline(always)]
    fn kept_if(self, keep: bool) -> Self {
        self & u32::from(keep).wrapping_neg()
    }
}

impl Weight for f64 {
    #[inline(always)]
    fn kept_if(self, keep: bool) -> Self {
        Mass::kept_if(self, keep)
    }
}

/// The neighbours of a vertex, with their weights.
pub(super) trait Row<W>:
    ExactSizeIterator<Item = (u32, W)> + DoubleEndedIterator + Clone
{
}

impl<W, I: ExactSizeIterator<Item = (u32, W)> + DoubleEndedIterator + Clone> Row<W> for I {}

/// The adjacency rows of an undirected graph.
pub(super) trait Rows: Sync {
    type Weight: Weight;

    fn len(&self) -> usize;

    fn arc_count(&self) -> usize;

    /// The work of a sweep, in arcs.
    fn size(&self) -> usize {
        self.arc_count() + ARCS_PER_VISIT * self.len()
    }

    /// The neighbours of `v` with their weights. The row may hold `v` itself.
    fn row(&self, v: u32) -> impl Row<Self::Weight>;

    /// The weight with which `v` stands in its own row. It is 0 unless sums of weights are exact.
    #[inline(always)]
    fn loop_weight(&self, _v: u32) -> f64 {
        0.0
    }

    /// The number of arcs before the vertices 0, 64, 128 and so on.
    fn arcs_before_words(&self) -> impl Iterator<Item = usize>;

    /// Starts loading where the row of `v` lies.
    fn prefetch_bounds(&self, v: u32);

    /// Starts loading the row of `v`.
    fn prefetch_row(&self, v: u32);

    /// Whether neighbours' ids lie so far apart that looking them up misses the cache. This decides
    /// on prefetching only, never on a result.
    fn is_scattered(&self) -> bool {
        const NEAR: u32 = 1 << 14;
        const SAMPLES: usize = 64;
        if self.len() < 2 * NEAR as usize {
            return false;
        }
        let sample = (0..self.len() as u32).step_by(self.len() / SAMPLES);
        let far = |&v: &u32| self.row(v).take(32).any(|(u, _)| u.abs_diff(v) > NEAR);
        sample.filter(far).count() > SAMPLES / 4
    }

    /// For a loop over `vertices` that stands at `i`, starts loading the rows that come soon, and
    /// the entries of `lookup` for their neighbours.
    #[inline(always)]
    fn look_ahead(&self, vertices: &[u32], i: usize, lookup: &[u32]) {
        if let Some(&v) = vertices.get(i + 12) {
            self.prefetch_bounds(v);
        }
        if let Some(&v) = vertices.get(i + 7) {
            self.prefetch_row(v);
        }
        if let Some(&v) = vertices.get(i + 3).filter(|_| lookup.len() >= CACHED) {
            self.row(v).take(64).for_each(|(u, _)| prefetch(lookup, u as usize));
        }
    }
}

/// An unweighted input with fewer than 2³² arcs.
pub(super) struct Counted<'a>(pub(super) &'a Graph);

impl Rows for Counted<'_> {
    type Weight = u32;

    fn len(&self) -> usize {
        self.0.vertex_count()
    }

    fn arc_count(&self) -> usize {
        self.0.targets().len()
    }

    #[inline(always)]
    fn row(&self, v: u32) -> impl Row<u32> {
        self.0.neighbors(v).iter().map(|&u| (u, 1))
    }

    #[inline(always)]
    fn loop_weight(&self, v: u32) -> f64 {
        if self.0.self_loop_count() == 0 { 0.0 } else { self.0.weight(v, v).unwrap_or(0.0) }
    }

    fn arcs_before_words(&self) -> impl Iterator<Item = usize> {
        self.0.offsets()[..self.len()].iter().step_by(64).copied()
    }

    #[inline(always)]
    fn prefetch_bounds(&self, v: u32) {
        prefetch(self.0.offsets(), v as usize);
    }

    #[inline(always)]
    fn prefetch_row(&self, v: u32) {
        prefetch_lines(self.0.targets(), self.0.offsets()[v as usize]);
    }
}

/// Any input, with a weight for each arc.
pub(super) struct Weighted<'a>(pub(super) &'a Graph, pub(super) &'a [f64]);

impl Rows for Weighted<'_> {
    type Weight = f64;

    fn len(&self) -> usize {
        self.0.vertex_count()
    }

    fn arc_count(&self) -> usize {
        self.1.len()
    }

    #[inline(always)]
    fn row(&self, v: u32) -> impl Row<f64> {
        let arcs = self.0.offsets()[v as usize]..self.0.offsets()[v as usize + 1];
        let row = self.0.targets()[arcs.clone()].iter().zip(&self.1[arcs]);
        row.map(move |(&u, &weight)| (u, Weight::kept_if(weight, u != v)))
    }

    fn arcs_before_words(&self) -> impl Iterator<Item = usize> {
        self.0.offsets()[..self.len()].iter().step_by(64).copied()
    }

    #[inline(always)]
    fn prefetch_bounds(&self, v: u32) {
        prefetch(self.0.offsets(), v as usize);
    }

    #[inline(always)]
    fn prefetch_row(&self, v: u32) {
        let start = self.0.offsets()[v as usize];
        prefetch_lines(self.0.targets(), start);
        prefetch_lines(self.1, start);
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Link<W: Copy> {
    pub(super) target: u32,
    pub(super) weight: W,
}

/// Consecutive rows of a [`Contracted`] graph.
pub(super) struct Block<W: Copy> {
    pub(super) offsets: Vec<usize>,
    pub(super) links: Vec<Link<W>>,
}

/// A contracted graph without its self-loops. It stays in the blocks of `1 << shift` rows in which
/// the threads built it, which saves copying it together.
pub(super) struct Contracted<W: Copy> {
    pub(super) blocks: Vec<Block<W>>,
    pub(super) shift: u32,
    pub(super) len: usize,
}

impl<W: Copy> Contracted<W> {
    #[inline(always)]
    fn locate(&self, v: u32) -> (&Block<W>, usize) {
        (&self.blocks[v as usize >> self.shift], v as usize & ((1 << self.shift) - 1))
    }
}

impl<W: Weight> Rows for Contracted<W> {
    type Weight = W;

    fn len(&self) -> usize {
        self.len
    }

    fn arc_count(&self) -> usize {
        self.blocks.iter().map(|block| block.links.len()).sum()
    }

    #[inline(always)]
    fn row(&self, v: u32) -> impl Row<W> {
        let (block, i) = self.locate(v);
        let links = &block.links[block.offsets[i]..block.offsets[i + 1]];
        links.iter().map(|link| (link.target, link.weight))
    }

    fn arcs_before_words(&self) -> impl Iterator<Item = usize> {
        let (mut passed, mut arcs) = (0, 0);
        (0..self.len).step_by(64).map(move |v| {
            let skipped = &self.blocks[std::mem::replace(&mut passed, v >> self.shift)..passed];
            arcs += skipped.iter().map(|block| block.links.len()).sum::<usize>();
            let (block, i) = self.locate(v as u32);
            arcs + block.offsets[i]
        })
    }

    #[inline(always)]
    fn prefetch_bounds(&self, v: u32) {
        let (block, i) = self.locate(v);
        prefetch(&block.offsets, i);
    }

    #[inline(always)]
    fn prefetch_row(&self, v: u32) {
        let (block, i) = self.locate(v);
        prefetch_lines(&block.links, block.offsets[i]);
    }
}

/// One level of the hierarchy.
pub(super) struct Level<'a, R, M> {
    pub(super) rows: &'a R,
    pub(super) masses: &'a [M],
    pub(super) rules: Rules,
    /// See [`Rows::is_scattered`].
    pub(super) scattered: bool,
    /// Whether the level is large enough to be worked in parallel, and in order of id.
    pub(super) large: bool,
    pub(super) seed: u64,
    /// Whether a vertex may pass over communities that tie with its best, as it can while they form.
    pub(super) hasty: bool,
}

impl<'a, R: Rows, M> Level<'a, R, M> {
    pub(super) fn new(rows: &'a R, masses: &'a [M], rules: Rules, seed: u64) -> Self {
        let large = rows.len() >= LARGE_VERTICES && rows.arc_count() >= LARGE_ARCS;
        Self { rows, masses, rules, scattered: rows.is_scattered(), large, seed, hasty: false }
    }
}
