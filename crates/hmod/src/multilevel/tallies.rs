//! For each hyperedge, how many of its members lie in each part.
//!
//! A tally is sorted by falling count and ends in a count of 0. Only a part near a majority can gain
//! from a move, so the gain of a move reads the first few entries, whatever the hyperedge's size.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::level::{Incidence, Level, NARROW};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Entry {
    pub(super) part: u32,
    pub(super) count: u32,
}

#[derive(Debug)]
pub(super) struct Tallies {
    /// Laid out like the level's pins.
    entries: Vec<Entry>,
    /// By the start of the tally.
    indexes: HashMap<u32, Index>,
}

impl Tallies {
    pub(super) fn new(level: &Level, labels: &[u32]) -> Self {
        let mut entries = vec![Entry::default(); level.edges.pin_count()];
        let mut indexes = HashMap::default();
        let mut counts = vec![0; labels.len()];
        for (edge, pins) in level.edges.iter() {
            let tally = &mut entries[edge.start as usize..][..pins.len()];
            let mut used = 0;
            for pin in pins {
                let part = labels[pin.node as usize];
                tally[used].part = part;
                used += usize::from(counts[part as usize] == 0);
                counts[part as usize] += pin.count;
            }
            let tally = &mut tally[..used];
            tally.iter_mut().for_each(|e| e.count = std::mem::take(&mut counts[e.part as usize]));
            tally.sort_by_key(|entry| Reverse(entry.count));
            if edge.len > NARROW {
                let positions = tally.iter().enumerate().map(|(i, e)| (e.part, i)).collect();
                indexes.insert(edge.start, Index { room: pins.len(), positions });
            }
        }
        Self { entries, indexes }
    }

    /// The tally that begins at `start`, followed by others.
    #[inline]
    pub(super) fn at(&self, start: u32) -> &[Entry] {
        &self.entries[start as usize..]
    }

    /// Where `part`, which has members in the hyperedge, stands in its tally.
    pub(super) fn position(&self, incidence: &Incidence, part: u32) -> usize {
        match self.indexes.get(&incidence.start) {
            Some(index) => index.positions[&part],
            None => self.at(incidence.start).iter().take_while(|entry| entry.part != part).count(),
        }
    }

    /// Records that a node went from one part to another.
    #[inline]
    pub(super) fn transfer(&mut self, incidence: &Incidence, from: u32, to: u32) {
        let tally = &mut self.entries[incidence.start as usize..];
        if incidence.size > NARROW
            && let Some(index) = self.indexes.get_mut(&incidence.start)
        {
            return index.transfer(tally, incidence.count, from, to);
        }
        let mut i = 0;
        while tally[i].part != from {
            i += 1;
        }
        let left = tally[i].count - incidence.count;
        while tally[i + 1].count > left {
            tally[i] = tally[i + 1];
            i += 1;
        }
        tally[i] = Entry { part: from, count: left };

        i = 0;
        while tally[i].part != to && tally[i].count != 0 {
            i += 1;
        }
        let count = tally[i].count + incidence.count;
        while i > 0 && tally[i - 1].count < count {
            tally[i] = tally[i - 1];
            i -= 1;
        }
        tally[i] = Entry { part: to, count };
    }
}

/// Where each part stands in a long tally. An entry passes a run of equal counts in one swap.
#[derive(Debug)]
struct Index {
    room: usize,
    positions: HashMap<u32, usize>,
}

impl Index {
    #[cold]
    fn transfer(&mut self, tally: &mut [Entry], count: u32, from: u32, to: u32) {
        let tally = &mut tally[..=self.room];
        let mut i = self.positions[&from];
        tally[i].count -= count;
        while tally[i + 1].count > tally[i].count {
            let run = tally[i + 1..].partition_point(|entry| entry.count == tally[i + 1].count);
            i = self.swap(tally, i, i + run);
        }
        if tally[i].count == 0 {
            self.positions.remove(&from);
        }

        let unused = self.positions.len();
        i = *self.positions.entry(to).or_insert(unused);
        tally[i] = Entry { part: to, count: tally[i].count + count };
        while i > 0 && tally[i - 1].count < tally[i].count {
            let run = tally[..i].partition_point(|entry| entry.count > tally[i - 1].count);
            i = self.swap(tally, i, run);
        }
    }

    fn swap(&mut self, tally: &mut [Entry], i: usize, j: usize) -> usize {
        tally.swap(i, j);
        self.positions.extend([(tally[i].part, i), (tally[j].part, j)]);
        j
    }
}
