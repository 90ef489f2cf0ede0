//! Splits each community into connected pieces, on its own and so in parallel with the others.
//!
//! A vertex's position among the members sorted by community tells in one look-up whether it is in
//! the community at hand, and where. All else is kept in small arrays for that community.

use graph_core::seed;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::groups::Groups;
use super::rows::{Level, Rows, Weight};
use crate::mass::Mass;

/// How to split a community.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Split {
    /// Leiden's refinement: from singletons, each vertex that is still alone joins the neighbouring
    /// piece that gains most. Vertices take their turns by id, or shuffled.
    Refine { shuffle: bool },
    /// Into connected components. A negative edge connects nothing.
    Components,
}

/// One community.
struct Community<'a> {
    /// Its members, and then those of later communities.
    members: &'a [u32],
    len: usize,
    /// Where it starts among all members.
    start: u32,
    /// Where each vertex of the level stands among all members.
    positions: &'a [u32],
}

impl Community<'_> {
    /// The number of `vertex` within the community, or `len` if it is outside.
    #[inline(always)]
    fn index(&self, vertex: u32) -> usize {
        (self.positions[vertex as usize].wrapping_sub(self.start) as usize).min(self.len)
    }
}

/// Arrays by number within the community, with a last entry that stands for all outside it.
#[derive(Default)]
struct Scratch<W, M> {
    /// The member that founded each member's piece.
    founders: Vec<u32>,
    /// The size of each founder's piece.
    sizes: Vec<u32>,
    volumes: Vec<M>,
    sums: Vec<W>,
    touched: Vec<u32>,
    order: Vec<u32>,
    vertices: Vec<u32>,
}

/// The pieces of `communities`, in the communities' order. `how` is asked with the number of each.
pub(super) fn split<R: Rows, M: Mass>(
    level: &Level<R, M>,
    communities: &Groups,
    positions: &[u32],
    how: impl Fn(usize) -> Split + Sync,
) -> Groups {
    const ARCS_PER_TASK: usize = 1 << 15;
    let n = level.rows.len();
    let share = n / (level.rows.arc_count() / ARCS_PER_TASK + 1);
    let mut members = vec![0; n];
    let (mut tasks, mut rest, mut first) = (Vec::new(), &mut members[..], 0);
    while first < communities.len() {
        let starts = &communities.offsets[first..communities.len()];
        let end = first + starts.partition_point(|&start| (start - starts[0]) as usize <= share);
        let size = (communities.offsets[end] - starts[0]) as usize;
        tasks.push((first..end, rest.split_off_mut(..size).unwrap_or_default()));
        first = end;
    }
    let run = |scratch: &mut Scratch<_, _>,
               (ids, mut out): (std::ops::Range<usize>, &mut [u32])| {
        let mut ends = Vec::with_capacity(ids.len());
        for id in ids {
            let range = communities.range(id);
            let (members, len) = (&communities.members[range.start..], range.len());
            let community = Community { members, len, start: range.start as u32, positions };
            let out = out.split_off_mut(..len).unwrap_or_default();
            if len == 1 {
                out[0] = members[0];
                ends.push(range.end as u32);
                continue;
            }
            scratch.reset(len);
            match how(id) {
                Split::Refine { shuffle } => scratch.refine(level, &community, shuffle),
                Split::Components => scratch.components(level, &community),
            }
            scratch.sort_by_piece(&community, out, &mut ends);
        }
        ends
    };
    let ends: Vec<Vec<u32>> = tasks.into_par_iter().map_init(Scratch::default, run).collect();
    let mut offsets = Vec::with_capacity(1 + ends.iter().map(Vec::len).sum::<usize>());
    offsets.push(0);
    ends.iter().for_each(|ends| offsets.extend_from_slice(ends));
    Groups { offsets, members }
}

impl<W: Weight, M: Mass> Scratch<W, M> {
    fn reset(&mut self, len: usize) {
        if self.founders.len() <= len {
            for array in [&mut self.founders, &mut self.sizes, &mut self.order, &mut self.vertices]
            {
                array.resize(len + 1, 0);
            }
            self.volumes.resize(len + 1, M::default());
            self.sums.resize(len + 1, W::default());
        }
    }

    fn refine<R: Rows<Weight = W>>(
        &mut self,
        level: &Level<R, M>,
        community: &Community,
        shuffle: bool,
    ) {
        let len = community.len;
        let (founders, sizes) = (&mut self.founders[..=len], &mut self.sizes[..=len]);
        let (volumes, sums) = (&mut self.volumes[..=len], &mut self.sums[..=len]);
        let order = &mut self.order[..len];
        for (i, &v) in community.members[..len].iter().enumerate() {
            (founders[i], order[i], sizes[i]) = (i as u32, i as u32, 1);
            volumes[i] = level.masses[v as usize];
        }
        (founders[len], volumes[len]) = (len as u32, M::default());
        let mut vertices = community.members;
        if shuffle {
            order.shuffle(&mut seed::rng(!level.seed, community.start.into()));
            for (vertex, &i) in self.vertices.iter_mut().zip(&*order) {
                *vertex = community.members[i as usize];
            }
            vertices = &self.vertices[..len];
        }
        for (turn, &i) in order.iter().enumerate() {
            let i = i as usize;
            if level.scattered {
                level.rows.look_ahead(vertices, turn, community.positions);
            }
            if sizes[i] != 1 {
                continue;
            }
            let row = level.rows.row(vertices[turn]);
            if self.touched.len() < row.len() {
                self.touched.resize(row.len(), 0);
            }
            let (touched, mut count) = (&mut self.touched[..], 0);
            for (u, weight) in row {
                let piece = founders[community.index(u)];
                touched[count] = piece;
                count += usize::from(sums[piece as usize] == W::default());
                sums[piece as usize] += weight;
            }
            (sums[i], sums[len]) = (W::default(), W::default());
            let mass = volumes[i];
            let price = mass.price(&level.rules);
            let mut best = (0.0, i);
            for &piece in &touched[..count] {
                let piece = piece as usize;
                let weight: f64 = std::mem::take(&mut sums[piece]).into();
                let gain = weight - price.cost(volumes[piece]);
                let pays = (gain > best.0) & (M::NEVER_REWARDS | (weight > 0.0));
                best = std::hint::select_unpredictable(pays, (gain, piece), best);
            }
            (sizes[i], volumes[i], founders[i]) = (0, M::default(), best.1 as u32);
            sizes[best.1] += 1;
            volumes[best.1] = volumes[best.1] + mass;
        }
    }

    fn components<R: Rows>(&mut self, level: &Level<R, M>, community: &Community) {
        const UNSEEN: u32 = u32::MAX;
        let len = community.len;
        let (founders, sizes) = (&mut self.founders[..=len], &mut self.sizes[..len]);
        let queue = &mut self.vertices[..=len];
        founders.fill(UNSEEN);
        founders[len] = 0;
        sizes.fill(0);
        let mut tail = 0;
        for founder in 0..len {
            if founders[founder] != UNSEEN {
                continue;
            }
            let first = tail;
            (queue[tail], founders[founder]) = (community.members[founder], founder as u32);
            tail += 1;
            let mut head = first;
            // A dense community is fully reached long before all its rows are read.
            while head < tail && tail < len {
                if level.scattered {
                    level.rows.look_ahead(&queue[..tail], head, community.positions);
                }
                for (u, weight) in level.rows.row(queue[head]) {
                    if level.rules.signed && weight.into() < 0.0 {
                        continue;
                    }
                    let mark = &mut founders[community.index(u)];
                    queue[tail] = u;
                    tail += usize::from(*mark == UNSEEN);
                    *mark = (founder as u32).min(*mark);
                }
                head += 1;
            }
            sizes[founder] = (tail - first) as u32;
        }
    }

    /// Writes the members to `out` piece by piece, and where each piece ends to `ends`.
    fn sort_by_piece(&mut self, community: &Community, out: &mut [u32], ends: &mut Vec<u32>) {
        let len = community.len;
        if self.sizes[self.founders[0] as usize] as usize == len {
            out.copy_from_slice(&community.members[..len]);
            return ends.push(community.start + len as u32);
        }
        let mut start = 0;
        for cursor in self.sizes[..len].iter_mut().filter(|size| **size > 0) {
            start += std::mem::replace(cursor, start);
            ends.push(community.start + start);
        }
        for (&founder, &v) in self.founders[..len].iter().zip(community.members) {
            let cursor = &mut self.sizes[founder as usize];
            out[*cursor as usize] = v;
            *cursor += 1;
        }
    }
}
