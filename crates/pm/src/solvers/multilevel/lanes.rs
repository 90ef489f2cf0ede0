//! A parallel sweep of local moving whose result does not depend on the threads.
//!
//! The vertices are cut into lanes of consecutive ids, and each lane into one chunk per round. In a
//! round, every lane chooses the moves of its chunk. It sees its own choices at once, as a
//! sequential sweep would, and the rest of the graph as it was when the round began. The moves are
//! then applied in lane order, each only if it still pays with the true volumes. ParallelSweep and chunks
//! follow from the size of the level alone.

use std::ops::Range;

use graph_core::prefetch::prefetch;
use graph_core::seed;
use rayon::prelude::*;

use super::moving::{Move, State, Sweep, all_vertices, best_move};
use super::rows::{ARCS_PER_VISIT, CACHED, Level, Rows, Weight};
use super::scratch::PerThread;
use super::tally::{Table, room};
use crate::Problem;
use crate::mass::Mass;

/// More lanes and fewer rounds are more parallel, and choose from older labels.
const MIN_LANES: usize = 4;
const MAX_LANES: usize = 64;
const ARCS_PER_LANE: usize = 1 << 17;
const MIN_ROUNDS: usize = 8;
const MAX_ROUNDS: usize = 32;
const ARCS_PER_CHUNK: usize = 1 << 12;
/// When one vertex in so many moves, the next sweep visits all.
const CROWDED: usize = 3;
/// A round with fewer arcs to visit is not worth waking other threads for.
const PARALLEL_ARCS: usize = 1 << 12;
/// Slots for the changes that a lane has made to volumes.
const CHANGES: usize = 1 << 9;

pub(super) struct ParallelSweep<W, M> {
    lanes: Vec<Lane>,
    rounds: usize,
    /// Where each chunk starts and the last one ends, in words of 64 vertices, lane after lane.
    cuts: Vec<usize>,
    mean_degree: usize,
    views: PerThread<View<W, M>>,
}

// Aligned so that no two lanes share a cache line.
#[derive(Default)]
#[repr(align(128))]
struct Lane {
    /// The words of this round's chunk.
    words: Range<usize>,
    moves: Vec<Move>,
    /// The neighbours that moved vertices left behind.
    woken: Vec<u32>,
}

/// What a lane sees while it chooses.
#[derive(Default)]
struct View<W, M> {
    /// The chunk's vertices to visit.
    visits: Vec<u32>,
    /// The bits that the lane's moves flip in the chunk's labels. Between chunks all are 0.
    flips: Vec<u32>,
    /// Recent changes of volume by community. A collision forgets the older one.
    changes: Vec<(u32, M)>,
    table: Table<W>,
}

impl<W: Weight, M: Mass> ParallelSweep<W, M> {
    pub(super) fn new<R: Rows<Weight = W>>(level: &Level<R, M>) -> Self {
        let (n, work) = (level.rows.len(), level.rows.size());
        let lanes = (work / ARCS_PER_LANE).clamp(MIN_LANES, MAX_LANES).next_power_of_two();
        let rounds = (work / lanes / ARCS_PER_CHUNK).clamp(MIN_ROUNDS, MAX_ROUNDS);
        let (chunks, words) = (lanes * rounds, n.div_ceil(64));
        let mut cuts = Vec::with_capacity(chunks + 1);
        for (word, before) in level.rows.arcs_before_words().enumerate() {
            let before = before + ARCS_PER_VISIT * 64 * word;
            cuts.resize(cuts.len().max(before / work.div_ceil(chunks) + 1), word);
        }
        cuts.resize(chunks + 1, words);
        let lanes = (0..lanes).map(|_| Lane::default()).collect();
        Self { lanes, rounds, cuts, mean_degree: work.div_ceil(n), views: PerThread::new() }
    }

    /// Visits and clears the `active` vertices. The neighbours of moved ones are set, or all vertices
    /// if so many move that finding their neighbours would cost more than it saves.
    pub(super) fn sweep<R: Rows<Weight = W>>(
        &mut self,
        problem: &Problem,
        level: &Level<R, M>,
        state: &mut State<M>,
        active: &mut [u64],
    ) -> Sweep {
        let (n, rounds) = (level.rows.len(), self.rounds);
        let (mut wake, mut passed) = (true, 0);
        let first = seed::derive(level.seed, 1) as usize % rounds;
        let mut sweep = Sweep::default();
        for round in (first..rounds).chain(0..first) {
            if problem.progress().is_cancelled() {
                break;
            }
            let mut visits = 0;
            for (i, lane) in self.lanes.iter_mut().enumerate() {
                lane.words = self.cuts[i * rounds + round]..self.cuts[i * rounds + round + 1];
                let words = active[lane.words.clone()].iter();
                visits += words.map(|word| word.count_ones() as usize).sum::<usize>();
            }
            let (seen, flags, views) = (&*state, &*active, &self.views);
            let choose =
                |lane: &mut Lane| views.with(|view| lane.choose(view, level, seen, flags, wake));
            if visits * self.mean_degree < PARALLEL_ARCS {
                self.lanes.iter_mut().for_each(choose);
            } else {
                self.lanes.par_iter_mut().with_max_len(1).for_each(choose);
            }
            for lane in &self.lanes {
                active[lane.words.clone()].fill(0);
            }
            for lane in &self.lanes {
                lane.commit(level, state, active, &mut sweep);
                passed += 64 * lane.words.len();
            }
            wake &= sweep.moved * CROWDED <= passed;
        }
        if !wake {
            active.copy_from_slice(&all_vertices(n));
        }
        sweep
    }
}

impl Lane {
    fn choose<R: Rows, M: Mass>(
        &mut self,
        view: &mut View<R::Weight, M>,
        level: &Level<R, M>,
        state: &State<M>,
        active: &[u64],
        wake: bool,
    ) {
        let (Self { words, moves, woken }, View { visits, flips, changes, table }) = (self, view);
        let start = 64 * words.start;
        visits.clear();
        moves.clear();
        woken.clear();
        for (i, mut word) in active[words.clone()].iter().copied().enumerate() {
            while word != 0 {
                visits.push((start + 64 * i) as u32 + word.trailing_zeros());
                word &= word - 1;
            }
        }
        if visits.is_empty() {
            return;
        }
        let (shared, volumes) = (&state.labels[..], &state.volumes[..]);
        changes.clear();
        changes.resize(CHANGES, (0, M::default()));
        // The last flip stands for all vertices outside the chunk.
        let (flips, changes) = (room(flips, 64 * words.len() + 1), &mut changes[..CHANGES]);
        let change_in = |changes: &[(u32, M)], community: u32| {
            let (key, change) = changes[community as usize % CHANGES];
            Mass::kept_if(change, key == community)
        };

        for (i, &v) in visits.iter().enumerate() {
            if level.scattered {
                level.rows.look_ahead(visits, i, shared);
                // Until communities have formed, nearly every neighbour's volume is looked up.
                if !wake
                    && volumes.len() >= CACHED
                    && let Some(&next) = visits.get(i + 1)
                {
                    let row = level.rows.row(next).take(64);
                    row.for_each(|(u, _)| prefetch(volumes, shared[u as usize] as usize));
                }
            }
            let (seen, outside) = (&*flips, flips.len() - 1);
            let label = move |u: u32| {
                shared[u as usize] ^ seen[(u as usize).wrapping_sub(start).min(outside)]
            };
            let volume = |c: u32| volumes[c as usize] + change_in(changes, c);
            let Some(step) = best_move(level, table, v, volumes.len(), label, volume) else {
                continue;
            };
            moves.push(step);
            if let Some(to) = step.target() {
                let from = shared[v as usize];
                flips[v as usize - start] = from ^ to;
                let mass = level.masses[v as usize];
                changes[from as usize % CHANGES] = (from, change_in(changes, from) - mass);
                changes[to as usize % CHANGES] = (to, change_in(changes, to) + mass);
            }
            if wake {
                let (row, mut len) = (level.rows.row(v), woken.len());
                woken.resize(len + row.len(), 0);
                for ((u, _), &label) in row.zip(&table.keys) {
                    woken[len] = u;
                    len += usize::from(label != step.to);
                }
                woken.truncate(len);
            }
        }
        moves.iter().for_each(|step| flips[step.vertex as usize - start] = 0);
    }

    fn commit<R: Rows, M: Mass>(
        &self,
        level: &Level<R, M>,
        state: &mut State<M>,
        active: &mut [u64],
        sweep: &mut Sweep,
    ) {
        let mut wake = |v: u32| active[v as usize / 64] |= 1 << (v % 64);
        for (i, &step) in self.moves.iter().enumerate() {
            if let Some(soon) = self.moves.get(i + 16).filter(|_| level.scattered) {
                prefetch(&state.volumes, soon.to as usize);
                prefetch(&state.volumes, state.labels[soon.vertex as usize] as usize);
            }
            match state.apply(&level.rules, step, level.masses[step.vertex as usize]) {
                Some(gain) => (sweep.moved, sweep.gain) = (sweep.moved + 1, sweep.gain + gain),
                None => wake(step.vertex),
            }
        }
        self.woken.iter().copied().for_each(wake);
    }
}
