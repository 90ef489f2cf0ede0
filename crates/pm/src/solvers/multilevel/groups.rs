//! Vertices sorted by group, and the contraction of groups into the next level.

use graph_core::prefetch::prefetch;
use rayon::prelude::*;

use super::rows::{Block, Contracted, Level, Link, Rows};
use super::scratch::PerThread;
use super::tally::{EMPTY, Table, room};
use crate::mass::Mass;

/// Non-empty groups of a level's vertices.
pub(super) struct Groups {
    /// Where each group starts in `members`, and where the last one ends.
    pub(super) offsets: Vec<u32>,
    pub(super) members: Vec<u32>,
}

impl Groups {
    /// Groups equal `labels`, which are below `bound`, and renumbers them in the order of their first
    /// vertices.
    pub(super) fn new(labels: &mut [u32], bound: usize) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let (mut numbers, mut count) = (vec![UNSEEN; bound], 0);
        for label in &mut *labels {
            let number = &mut numbers[*label as usize];
            *label = (*number).min(count);
            count += u32::from(std::mem::replace(number, *label) == UNSEEN);
        }
        let mut offsets = vec![0; count as usize + 1];
        labels.iter().for_each(|&label| offsets[label as usize + 1] += 1);
        let mut start = 0;
        offsets[1..].iter_mut().for_each(|offset| start += std::mem::replace(offset, start));
        let mut members = numbers;
        members.resize(labels.len(), 0);
        for (v, &label) in (0..).zip(&*labels) {
            let cursor = &mut offsets[label as usize + 1];
            members[*cursor as usize] = v;
            *cursor += 1;
        }
        Self { offsets, members }
    }

    /// Where each vertex stands in `members`.
    pub(super) fn positions(&self) -> Vec<u32> {
        let mut positions = vec![0; self.members.len()];
        (0..).zip(&self.members).for_each(|(position, &v)| positions[v as usize] = position);
        positions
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
    const ARCS_PER_BLOCK: usize = 1 << 13;
    let (rows, len) = (level.rows, groups.len());
    let block_count = rows.arc_count() / ARCS_PER_BLOCK + 1;
    let shift = (len / block_count).next_power_of_two().ilog2();
    let mut masses = vec![M::default(); len];
    let scratch = PerThread::<Scratch<R::Weight>>::new();
    let build = |Scratch { table, weights, links }: &mut Scratch<R::Weight>,
                 first: usize,
                 masses: &mut [M]| {
        let (mut offsets, mut count) = (Vec::with_capacity(masses.len() + 1), 0);
        offsets.push(0);
        for (group, mass) in (first..).zip(masses) {
            // The arcs that leave the group.
            let mut arcs = 0;
            for i in groups.range(group) {
                if level.scattered {
                    rows.look_ahead(&groups.members, i, map);
                    if let Some(&soon) = groups.members.get(i + 12) {
                        prefetch(level.masses, soon as usize);
                    }
                }
                let (v, row) = (groups.members[i] as usize, rows.row(groups.members[i]));
                *mass = *mass + level.masses[v];
                let end = arcs + row.len();
                let (keys, weights) = (room(&mut table.keys, end), room(weights, end));
                for (u, weight) in row {
                    let target = map[u as usize];
                    (keys[arcs], weights[arcs]) = (target, weight);
                    arcs += usize::from(target != group as u32);
                }
            }
            let links = room(links, count + arcs.min(len) + 1);
            for (target, weight) in table.sums(weights[..arcs].iter().copied(), len) {
                links[count] = Link { target, weight };
                count += usize::from(target != EMPTY);
            }
            offsets.push(count);
        }
        Block { offsets, links: links[..count].to_vec() }
    };
    let chunks = masses.par_chunks_mut(1 << shift).enumerate().with_max_len(1);
    let blocks = chunks.map(|(b, masses)| scratch.with(|own| build(own, b << shift, masses)));
    (Contracted { blocks: blocks.collect(), shift, len }, masses)
}

#[derive(Default)]
struct Scratch<W: Copy> {
    table: Table<W>,
    /// Those that go with the table's keys.
    weights: Vec<W>,
    links: Vec<Link<W>>,
}
