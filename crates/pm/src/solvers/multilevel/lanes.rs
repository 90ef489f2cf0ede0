//! A parallel sweep of local moving whose result does not depend on the threads.
//!
//! The vertices are cut into lanes of consecutive ids, and each lane into one chunk per round. In a
//! round, every lane chooses the moves of its chunk. It sees its own choices at once, as a
//! sequential sweep would, and the rest of the graph as it was when the round began. The moves are
//! then applied in lane order, each only if it still pays with the true volumes. Lanes and chunks
//! follow from the size of the level alone.

use graph_core::prefetch::prefetch;
use graph_core::seed;
use rayon::prelude::*;

use super::moving::{Move, State, Sweep, best_move};
use super::rows::{Level, Rows, Weight};
use super::tally::Table;
use crate::Problem;
use crate::mass::Mass;

const ROUNDS: usize = 32;
const MAX_LANES: usize = 64;
const ARCS_PER_LANE: usize = 1 << 18;
/// A round with fewer arcs to visit is not worth waking other threads for.
const PARALLEL_ARCS: usize = 1 << 12;
/// Slots for the changes that a lane has made to volumes.
const CHANGES: usize = 1 << 9;

pub(super) struct Lanes<W, M> {
    lanes: Vec<Lane<W, M>>,
    /// Vertices per chunk, a multiple of 64.
    chunk: usize,
    mean_degree: usize,
}

// Aligned so that no two lanes share a cache line.
#[derive(Default)]
#[repr(align(128))]
struct Lane<W, M> {
    /// The chunk's first vertex.
    start: usize,
    /// The chunk's vertices to visit.
    visits: Vec<u32>,
    /// The chunk's labels, with the lane's moves made.
    labels: Vec<u32>,
    /// Recent changes of volume by community. A collision forgets the older one.
    changes: Vec<(u32, M)>,
    moves: Vec<Move>,
    /// The neighbours that moved vertices left behind.
    woken: Vec<u32>,
    table: Table<W>,
}

impl<W: Weight, M: Mass> Lanes<W, M> {
    pub(super) fn new<R: Rows<Weight = W>>(level: &Level<R, M>) -> Self {
        let (n, arcs) = (level.rows.len(), level.rows.arc_count());
        let wanted = (arcs / ARCS_PER_LANE).clamp(4, MAX_LANES).next_power_of_two();
        let chunk = n.div_ceil(wanted * ROUNDS).next_multiple_of(64);
        let lanes = (0..n.div_ceil(chunk * ROUNDS)).map(|_| Lane::default()).collect();
        Self { lanes, chunk, mean_degree: arcs.div_ceil(n) }
    }

    /// Visits and clears the `active` vertices. With `wake`, the neighbours of moved ones are set.
    pub(super) fn sweep<R: Rows<Weight = W>>(
        &mut self,
        problem: &Problem,
        level: &Level<R, M>,
        state: &mut State<M>,
        active: &mut [u64],
        wake: bool,
    ) -> Sweep {
        let (n, chunk) = (level.rows.len(), self.chunk);
        let first = seed::derive(level.seed, 1) as usize % ROUNDS;
        let mut sweep = Sweep::default();
        for round in (first..ROUNDS).chain(0..first) {
            if problem.progress().is_cancelled() {
                break;
            }
            let mut visits = 0;
            for (i, lane) in self.lanes.iter_mut().enumerate() {
                lane.start = ((i * ROUNDS + round) * chunk).min(n.next_multiple_of(64));
                let words = active[lane.start / 64..].iter().take(chunk / 64);
                visits += words.map(|word| word.count_ones() as usize).sum::<usize>();
            }
            let (seen, flags) = (&*state, &*active);
            let choose = |lane: &mut Lane<W, M>| lane.choose(level, seen, flags, chunk, wake);
            if visits * self.mean_degree < PARALLEL_ARCS {
                self.lanes.iter_mut().for_each(choose);
            } else {
                self.lanes.par_iter_mut().with_max_len(1).for_each(choose);
            }
            for lane in &self.lanes {
                active[lane.start / 64..].iter_mut().take(chunk / 64).for_each(|word| *word = 0);
            }
            for lane in &self.lanes {
                lane.commit(level, state, active, &mut sweep);
            }
        }
        sweep
    }
}

impl<W: Weight, M: Mass> Lane<W, M> {
    fn choose<R: Rows<Weight = W>>(
        &mut self,
        level: &Level<R, M>,
        state: &State<M>,
        active: &[u64],
        chunk: usize,
        wake: bool,
    ) {
        let Self { start, visits, labels, changes, moves, woken, table } = self;
        let start = *start;
        visits.clear();
        moves.clear();
        woken.clear();
        for (i, mut word) in active[start / 64..].iter().copied().take(chunk / 64).enumerate() {
            while word != 0 {
                visits.push((start + 64 * i) as u32 + word.trailing_zeros());
                word &= word - 1;
            }
        }
        if visits.is_empty() {
            return;
        }
        let (shared, volumes) = (&state.labels[..], &state.volumes[..]);
        labels.clear();
        labels.extend_from_slice(&shared[start..shared.len().min(start + chunk)]);
        changes.clear();
        changes.resize(CHANGES, (0, M::default()));
        let (labels, changes) = (&mut labels[..], &mut changes[..CHANGES]);
        let label_in = |own: &[u32], u: u32| {
            *own.get((u as usize).wrapping_sub(start)).unwrap_or(&shared[u as usize])
        };
        let change_in = |changes: &[(u32, M)], community: u32| {
            let (key, change) = changes[community as usize % CHANGES];
            change.kept_if(key == community)
        };

        for (i, &v) in visits.iter().enumerate() {
            if level.scattered {
                level.rows.look_ahead(visits, i, shared);
                // Until communities have formed, nearly every neighbour's volume is looked up.
                if !wake && let Some(&next) = visits.get(i + 1) {
                    let row = level.rows.row(next).take(64);
                    row.for_each(|(u, _)| prefetch(volumes, shared[u as usize] as usize));
                }
            }
            let label = |u| label_in(labels, u);
            let volume = |c: u32| volumes[c as usize] + change_in(changes, c);
            let Some(step) = best_move(level, table, v, volumes.len(), label, volume) else {
                continue;
            };
            moves.push(step);
            if let Some(to) = step.target() {
                let from = std::mem::replace(&mut labels[v as usize - start], to);
                let mass = level.masses[v as usize];
                changes[from as usize % CHANGES] = (from, change_in(changes, from) - mass);
                changes[to as usize % CHANGES] = (to, change_in(changes, to) + mass);
            }
            if wake {
                let (row, mut len) = (level.rows.row(v), woken.len());
                woken.resize(len + row.len(), 0);
                for (u, _) in row {
                    woken[len] = u;
                    len += usize::from(label_in(labels, u) != step.to);
                }
                woken.truncate(len);
            }
        }
    }

    fn commit<R: Rows>(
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
