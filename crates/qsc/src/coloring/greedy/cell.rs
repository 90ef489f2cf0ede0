//! What is known about one pair of colors.

use std::ops::Range;

use super::index::Index;
use crate::coloring::degrees::Extent;

/// The records `D[v, column]` of the vertices of color `row` that have an edge to `column`.
/// A cell only ever loses records.
pub(super) struct Cell {
    pub(super) row: u32,
    pub(super) column: u32,
    pub(super) direction: u8,
    /// Where its keys stand in the arena, among keys of records that have left since.
    pub(super) keys: Range<usize>,
    /// The count is exact. The range holds every degree, and is the least such unless `loose`.
    pub(super) extent: Extent,
    pub(super) loose: bool,
    /// The error under which it is queued, or 0.
    pub(super) queued: f64,
    pub(super) scans: u8,
    pub(super) index: Option<Box<Index>>,
}

impl Cell {
    /// A cell whose keys are about to be written at `start`.
    pub(super) fn new(
        (row, column): (u32, u32),
        direction: u8,
        start: usize,
        extent: Extent,
    ) -> Self {
        let keys = start..start;
        Self {
            row,
            column,
            direction,
            keys,
            extent,
            loose: false,
            queued: 0.0,
            scans: 0,
            index: None,
        }
    }

    /// The degree of `vertex` changes, or with `None` its record leaves.
    #[inline]
    pub(super) fn update(&mut self, vertex: u32, before: f64, after: Option<f64>) {
        self.loose |= before <= self.extent.low || before >= self.extent.high;
        match after {
            Some(degree) => self.extent.widen(degree),
            None => self.extent.len -= 1,
        }
        if let Some(index) = &mut self.index {
            index.update(vertex, before, after);
        }
    }
}
