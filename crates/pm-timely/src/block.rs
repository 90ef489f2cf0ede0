//! Rows of a graph in the form in which they travel.

use serde::{Deserialize, Serialize};

/// Rows of one window on their way to one process.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Block {
    pub(crate) window: usize,
    /// Each vertex as its place in the window, ascending, and where its row ends.
    pub(crate) places: Vec<u16>,
    pub(crate) ends: Vec<u32>,
    pub(crate) neighbours: Vec<u32>,
    /// Empty if the graph has none.
    pub(crate) weights: Vec<f64>,
}

/// A neighbour and a weight.
pub(crate) type Row = Vec<(u32, f64)>;

impl Block {
    /// Moves `row` in.
    pub(crate) fn add(&mut self, place: usize, row: &mut Row, is_weighted: bool) {
        if !row.is_empty() {
            row.sort_unstable_by_key(|entry| entry.0);
            self.neighbours.extend(row.iter().map(|entry| entry.0));
            self.weights.extend(row.iter().filter(|_| is_weighted).map(|entry| entry.1));
            self.places.push(place as u16);
            self.ends.push(self.neighbours.len() as u32);
            row.clear();
        }
    }

    /// Appends its `k`-th row to `row`.
    fn copy(&self, k: usize, row: &mut Row) {
        let range =
            k.checked_sub(1).map_or(0, |last| self.ends[last] as usize)..self.ends[k] as usize;
        row.extend(
            range.map(|i| (self.neighbours[i], self.weights.get(i).copied().unwrap_or(1.0))),
        );
    }

    /// The rows of all `blocks`. The weights of one neighbour are added, and without any it counts once.
    pub(crate) fn join(mut blocks: Vec<Self>, is_weighted: bool) -> Self {
        if blocks.len() == 1 {
            return blocks.remove(0);
        }
        let (mut joined, mut next, mut row) = (Self::default(), vec![0; blocks.len()], Row::new());
        joined.neighbours.reserve(blocks.iter().map(|block| block.neighbours.len()).sum());
        let first = |next: &[usize]| {
            blocks.iter().zip(next).filter_map(|(block, &k)| block.places.get(k)).min()
        };
        while let Some(&place) = first(&next) {
            for (block, k) in blocks.iter().zip(&mut next) {
                if block.places.get(*k) == Some(&place) {
                    block.copy(std::mem::replace(k, *k + 1), &mut row);
                }
            }
            row.sort_unstable_by_key(|entry| entry.0);
            row.dedup_by(|later, kept| {
                kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
                later.0 == kept.0
            });
            joined.add(place.into(), &mut row, is_weighted);
        }
        joined
    }
}
