//! The graphs that the levels work on: the input as it is, and its contractions.

use std::ops::AddAssign;

use graph_core::Graph;
use graph_core::prefetch::{prefetch, prefetch_lines};

use crate::mass::Rules;

/// An edge weight. Contractions of an unweighted graph count edges in 32 bits.
pub(super) trait Weight:
    Copy + Default + PartialEq + AddAssign + Into<f64> + Send + Sync
{
}

impl Weight for u32 {}
impl Weight for f64 {}

/// The adjacency rows of an undirected graph.
pub(super) trait Rows: Sync {
    type Weight: Weight;

    fn len(&self) -> usize;

    fn arc_count(&self) -> usize;

    /// The neighbours of `v` with their weights. The row may hold `v` itself.
    fn row(&self, v: u32) -> impl ExactSizeIterator<Item = (u32, Self::Weight)>;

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
        if let Some(&v) = vertices.get(i + 3) {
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
    fn row(&self, v: u32) -> impl ExactSizeIterator<Item = (u32, u32)> {
        self.0.neighbors(v).iter().map(|&u| (u, 1))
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

impl Rows for Graph {
    type Weight = f64;

    fn len(&self) -> usize {
        self.vertex_count()
    }

    fn arc_count(&self) -> usize {
        self.targets().len()
    }

    #[inline(always)]
    fn row(&self, v: u32) -> impl ExactSizeIterator<Item = (u32, f64)> {
        self.weighted_neighbors(v)
    }

    #[inline(always)]
    fn prefetch_bounds(&self, v: u32) {
        prefetch(self.offsets(), v as usize);
    }

    #[inline(always)]
    fn prefetch_row(&self, v: u32) {
        let start = self.offsets()[v as usize];
        prefetch_lines(self.targets(), start);
        prefetch_lines(self.weights().unwrap_or_default(), start);
    }
}

#[derive(Clone, Copy)]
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
    fn row(&self, v: u32) -> impl ExactSizeIterator<Item = (u32, W)> {
        let (block, i) = self.locate(v);
        let links = &block.links[block.offsets[i]..block.offsets[i + 1]];
        links.iter().map(|link| (link.target, link.weight))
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
}

impl<'a, R: Rows, M> Level<'a, R, M> {
    pub(super) fn new(rows: &'a R, masses: &'a [M], rules: Rules, seed: u64) -> Self {
        let large = rows.len() >= 1 << 12 && rows.arc_count() >= 1 << 18;
        Self { rows, masses, rules, scattered: rows.is_scattered(), large, seed }
    }
}
