//! A cell's records in order of degree.
//!
//! On a path or a grid, each split peels a few vertices off one huge color. Scanning that color's
//! cell every time would take quadratic time, so a large cell that keeps being scanned gets an
//! index, which yields its extremes and either side of a threshold in the time of the answer.

use std::collections::BTreeSet;

use crate::coloring::classes::Classes;
use crate::coloring::degrees::Sum;

pub(super) struct Index {
    records: BTreeSet<(i64, u32)>,
    total: Sum,
    /// The members without a record, among vertices that have left the color since. Listed when
    /// first needed.
    absent: Option<Vec<u32>>,
}

/// Turns the bits of a float into an integer of the same order, and back.
fn flip(bits: i64) -> i64 {
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

fn rank(degree: f64) -> i64 {
    // Adding 0 makes −0 into 0.
    flip((degree + 0.0).to_bits() as i64)
}

impl Index {
    pub(super) fn new(records: &[(f64, u32)]) -> Self {
        let mut total = Sum::default();
        records.iter().for_each(|record| total.add(record.0));
        let records = records.iter().map(|&(degree, v)| (rank(degree), v)).collect();
        Self { records, total, absent: None }
    }

    pub(super) fn update(&mut self, vertex: u32, before: f64, after: Option<f64>) {
        self.records.remove(&(rank(before), vertex));
        self.total.add(-before);
        if let Some(degree) = after {
            self.records.insert((rank(degree), vertex));
            self.total.add(degree);
        } else if let Some(absent) = &mut self.absent {
            absent.push(vertex);
        }
    }

    pub(super) fn total(&self) -> f64 {
        self.total.value(0.0)
    }

    /// The smallest and the largest degree, if there is a record.
    pub(super) fn extremes(&self) -> impl Iterator<Item = f64> {
        let ends = self.records.first().into_iter().chain(self.records.last());
        ends.map(|&(rank, _)| f64::from_bits(flip(rank) as u64))
    }

    fn side(&self, threshold: f64, above: bool) -> impl Iterator<Item = u32> {
        let cut = (rank(threshold), u32::MAX);
        let range = if above { self.records.range(cut..) } else { self.records.range(..cut) };
        range.map(|record| record.1)
    }

    /// The number of records above `threshold`, found by walking both sides until one ends.
    pub(super) fn count_above(&self, threshold: f64) -> usize {
        let shorter = self.side(threshold, true).zip(self.side(threshold, false)).count();
        let is_above = self.side(threshold, true).nth(shorter).is_none();
        if is_above { shorter } else { self.records.len() - shorter }
    }

    /// Appends the members of `color` on one side of `threshold`.
    pub(super) fn list_side(
        &mut self,
        (classes, color): (&Classes, u32),
        (threshold, above): (f64, bool),
        marks: &mut [bool],
        side: &mut Vec<u32>,
    ) {
        side.extend(self.side(threshold, above));
        if (0.0 > threshold) == above {
            let present = self.records.iter().map(|record| record.1);
            let list = || absent_members(classes.members(color), present, marks);
            let absent = self.absent.get_or_insert_with(list);
            side.extend(absent.drain(..).filter(|&v| classes.color(v) == color));
        }
    }
}

/// The `members` that are not `present`. `marks` is all false before and after.
pub(super) fn absent_members(
    members: &[u32],
    present: impl Iterator<Item = u32>,
    marks: &mut [bool],
) -> Vec<u32> {
    present.for_each(|v| marks[v as usize] = true);
    members.iter().copied().filter(|&v| !std::mem::take(&mut marks[v as usize])).collect()
}
