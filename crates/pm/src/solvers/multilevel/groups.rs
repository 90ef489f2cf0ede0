//! Vertices sorted by group, and the contraction of groups into the next level.

use graph_core::prefetch::prefetch;
use rayon::prelude::*;

use super::rows::{Block, Contracted, Level, Link, Rows};
use super::tally::Table;
use crate::mass::Mass;

/// Non-empty groups of a level's vertices.
pub(super) struct Groups {
    /// Where each group starts in `members`, and where the last one ends.
    pub(super) offsets: Vec<u32>,
    pub(super) members: Vec<u32>,
}

impl Groups {
    /// Groups equal `labels`, which are below `bound`, in the order of their first vertices. Also
    /// returns where each vertex stands in `members`.
    pub(super) fn new(labels: &[u32], bound: usize) -> (Self, Vec<u32>) {
        let mut cursors = vec![0u32; bound];
        let mut offsets = vec![0; bound.min(labels.len()) + 2];
        let mut count = 0;
        for &label in labels {
            offsets[count] = label;
            count += usize::from(cursors[label as usize] == 0);
            cursors[label as usize] += 1;
        }
        offsets.truncate(count);
        let mut start = 0;
        for offset in &mut offsets {
            let label = std::mem::replace(offset, start);
            start += std::mem::replace(&mut cursors[label as usize], start);
        }
        offsets.push(start);
        let mut members = vec![0; labels.len()];
        let place = |(v, &label): (usize, &u32)| {
            let position = cursors[label as usize];
            cursors[label as usize] += 1;
            members[position as usize] = v as u32;
            position
        };
        let positions = labels.iter().enumerate().map(place).collect();
        (Self { offsets, members }, positions)
    }

    pub(super) fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Where `group` stands in `members`.
    #[inline]
    pub(super) fn range(&self, group: usize) -> std::ops::Range<usize> {
        self.offsets[group] as usize..self.offsets[group + 1] as usize
    }

    /// The group of each vertex, written over `buffer`, which has an entry per vertex.
    pub(super) fn labels(&self, mut buffer: Vec<u32>) -> Vec<u32> {
        // The groups' sizes are too irregular for a loop over each to be predicted.
        let mut group = 0;
        for (position, &v) in self.members.iter().enumerate() {
            group += usize::from(position == self.offsets[group + 1] as usize);
            buffer[v as usize] = group as u32;
        }
        buffer
    }
}

/// The graph with a vertex per group, and its masses. `map` gives the group of each vertex.
pub(super) fn contract<R: Rows, M: Mass>(
    level: &Level<R, M>,
    groups: &Groups,
    map: &[u32],
) -> (Contracted<R::Weight>, Vec<M>) {
    const ARCS_PER_BLOCK: usize = 1 << 15;
    let (rows, len) = (level.rows, groups.len());
    let block_count = rows.arc_count() / ARCS_PER_BLOCK + 1;
    let shift = (len / block_count).next_power_of_two().ilog2();
    let mut masses = vec![M::default(); len];
    let build = |(table, links): &mut (Table<_>, Vec<_>), (b, masses): (usize, &mut [M])| {
        let mut offsets = Vec::with_capacity(masses.len() + 1);
        offsets.push(0);
        links.clear();
        for (group, mass) in (b << shift..).zip(masses) {
            let range = groups.range(group);
            let mut arcs = 1;
            for &v in &groups.members[range.clone()] {
                arcs += rows.row(v).len();
                *mass = *mass + level.masses[v as usize];
            }
            let mut tally = table.tally(arcs, len);
            tally.add(group as u32, R::Weight::default());
            for i in range {
                if level.scattered {
                    rows.look_ahead(&groups.members, i, map);
                    if let Some(&soon) = groups.members.get(i + 12) {
                        prefetch(level.masses, soon as usize);
                    }
                }
                for (u, weight) in rows.row(groups.members[i]) {
                    tally.add(map[u as usize], weight);
                }
            }
            let mut sums = tally.drain();
            let _self_loop = sums.next();
            links.extend(sums.map(|(target, weight)| Link { target, weight }));
            offsets.push(links.len());
        }
        Block { offsets, links: links.clone() }
    };
    let blocks = masses.par_chunks_mut(1 << shift).enumerate().map_init(Default::default, build);
    (Contracted { blocks: blocks.collect(), shift, len }, masses)
}
