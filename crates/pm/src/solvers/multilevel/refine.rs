//! Splits each community into connected pieces, on its own and so in parallel with the others.
//!
//! A vertex's position among the members sorted by community tells in one look-up whether it is in
//! the community at hand, and where. All else is kept in small arrays for that community.

use graph_core::seed;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::groups::Groups;
use super::rows::{Level, Rows, Weight};
use super::scratch::PerThread;
use super::tally::room;
use crate::mass::Mass;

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

/// The pieces of `communities`, in the communities' order. From singletons, each vertex that is still
/// alone joins the neighbouring piece that gains most. The communities that are `spared` stay whole.
pub(super) fn split<R: Rows, M: Mass>(
    level: &Level<R, M>,
    communities: &Groups,
    positions: &[u32],
    spared: &[bool],
) -> Groups {
    const ARCS_PER_TASK: usize = 1 << 13;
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
            if len == 1 || spared.get(id) == Some(&true) {
                out.copy_from_slice(&members[..len]);
                ends.push(range.end as u32);
                continue;
            }
            scratch.reset(len);
            scratch.refine(level, &community);
            scratch.sort_by_piece(&community, out, &mut ends);
        }
        ends
    };
    let scratch = PerThread::new();
    let tasks = tasks.into_par_iter().with_max_len(1);
    let ends: Vec<Vec<u32>> = tasks.map(|task| scratch.with(|own| run(own, task))).collect();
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

    fn refine<R: Rows<Weight = W>>(&mut self, level: &Level<R, M>, community: &Community) {
        let len = community.len;
        let (founders, sizes) = (&mut self.founders[..=len], &mut self.sizes[..=len]);
        let (volumes, sums) = (&mut self.volumes[..=len], &mut self.sums[..=len]);
        let order = &mut self.order[..len];
        for (i, &v) in community.members[..len].iter().enumerate() {
            (founders[i], order[i], sizes[i]) = (i as u32, i as u32, 1);
            volumes[i] = level.masses[v as usize];
        }
        (founders[len], volumes[len]) = (len as u32, M::default());
        order.shuffle(&mut seed::rng(!level.seed, community.start.into()));
        for (vertex, &i) in self.vertices.iter_mut().zip(&*order) {
            *vertex = community.members[i as usize];
        }
        let vertices = &self.vertices[..len];
        for (turn, &i) in order.iter().enumerate() {
            let i = i as usize;
            if level.scattered {
                level.rows.look_ahead(vertices, turn, community.positions);
            }
            if sizes[i] != 1 {
                continue;
            }
            let row = level.rows.row(vertices[turn]);
            let touched = room(&mut self.touched, row.len());
            for ((u, _), piece) in row.clone().zip(&mut *touched) {
                *piece = founders[community.index(u)];
            }
            for ((_, weight), &piece) in row.zip(&*touched) {
                sums[piece as usize] = sums[piece as usize] + weight;
            }
            (sums[i], sums[len]) = (W::default(), W::default());
            let mass = volumes[i];
            let price = mass.price(&level.rules);
            let mut best = (0.0, i);
            for &piece in &*touched {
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
