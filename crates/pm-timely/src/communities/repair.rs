//! A round of repair: Louvain on the sharded edges, until the quotient is small enough to gather.
//!
//! A sweep has [`STEPS`] steps, each for a random share of the vertices. The owners choose those
//! vertices' moves against the labels as the step began. Every process then applies all moves in
//! order of vertex, each only if it still pays with the true masses. A vertex whose community is
//! clearly its best rests until so much of the graph has moved that this may have changed.

use graph_core::accumulator::Accumulator;
use graph_core::{Partition, seed};
use rayon::prelude::*;

use super::level::{Goal, Level, own_loop, totals};
use crate::Error;
use crate::net::Peers;

const STEPS: u64 = 16;
const MAX_SWEEPS: usize = 50;
/// Sweeps go on while they gain this much modularity.
const WORTHWHILE: f64 = 1e-4;
/// The quotient is gathered once it has at most one edge in this many of the input's.
const SHRUNK: usize = 16;
/// A vertex that leads by some share of its strength rests until this much of that share of the
/// volume has moved. If its neighbours move like the rest, a half would be safe.
const REST: f64 = 0.25;
/// A vertex whose community is worth this many times its other edges rests long enough without a
/// look at where they lead.
const CLEAR: f64 = 1.5;

pub(super) struct Repair {
    pub(super) goal: Goal,
    pub(super) seed: u64,
    pub(super) input_edges: usize,
}

/// A vertex, its new community, and its weight to that less its weight to its own.
type Move = (u32, u32, f64);

impl Repair {
    /// Moves vertices from `start`, solves the graph of the communities, and moves vertices again.
    /// Also returns the share of the weight that those last moves gained, since without them no
    /// further communities would be worth joining.
    pub(super) fn run(
        &self,
        peers: &mut Peers,
        level: &Level,
        start: Partition,
    ) -> Result<(Partition, f64), Error> {
        let (moved, _) = self.sweep(peers, level, start)?;
        if moved.part_count() == level.len() {
            return Ok((moved, 0.0));
        }
        let above = level.contract(peers, &moved)?;
        let coarse = if above.edges <= self.input_edges / SHRUNK {
            self.solve_gathered(peers, &above)?
        } else {
            self.run(peers, &above, Partition::singletons(above.len()))?.0
        };
        drop(above);
        if coarse.part_count() == moved.part_count() {
            return Ok((moved, 0.0));
        }
        self.sweep(peers, level, Partition::new(moved.lift(coarse.labels())?))
    }

    fn solve_gathered(&self, peers: &mut Peers, level: &Level) -> Result<Partition, Error> {
        let graph = level.send(peers, &Partition::whole(level.len()), |_| 0)?;
        let mut labels = Vec::new();
        if peers.own == 0 {
            let leiden = pm::Clusterer::new().seed(self.seed).progress(peers.progress.clone());
            let leiden = match self.goal.is_cpm {
                true => (leiden.objective(pm::Objective::Cpm))
                    .vertex_weights(level.masses(self.goal).to_vec())
                    .resolution(level.price(self.goal, 1.0)),
                false => leiden.resolution(self.goal.resolution),
            };
            labels = leiden.run(&graph)?.into_partition().into();
        }
        Ok(Partition::new(peers.concat(labels)?))
    }

    /// Also returns the share of the weight that was gained.
    fn sweep(
        &self,
        peers: &mut Peers,
        level: &Level,
        start: Partition,
    ) -> Result<(Partition, f64), Error> {
        let masses = level.masses(self.goal);
        let (mut totals, mut labels) = (totals(masses, &start), start.into_labels());
        // Each step's vertices, with the share of the volume that must have moved before each wakes.
        let (mut steps, mut moved) = (vec![Vec::new(); STEPS as usize], 0.0);
        for v in peers.owned(level.len()) {
            steps[(seed::derive(self.seed, v.into()) % STEPS) as usize].push((v, 0.0));
        }
        let mut tallies = vec![Accumulator::new(totals.len()); rayon::current_num_threads()];
        let mut gained = 0.0;
        for sweep in 0..MAX_SWEEPS {
            if peers.should_stop("repairing", sweep)? {
                break;
            }
            let mut gain = 0.0;
            for vertices in &mut steps {
                let share = vertices.len().div_ceil(tallies.len()).max(256);
                let choose = |(vertices, tally): (&mut [(u32, f32)], &mut _)| {
                    let is_awake = |&(_, wakes): &(u32, f32)| f64::from(wakes) <= moved;
                    let mut moves = Vec::new();
                    for i in 0..vertices.len() {
                        if let Some(later) = vertices.get(i + 2).filter(|later| is_awake(later)) {
                            level.look_ahead(later.0);
                        }
                        if is_awake(&vertices[i]) {
                            let (v, wakes) = &mut vertices[i];
                            let (best, lead) = self.best_move(level, &labels, &totals, *v, tally);
                            *wakes = (moved + REST * lead) as f32;
                            moves.extend(best);
                        }
                    }
                    moves
                };
                let own = vertices.par_chunks_mut(share).zip(&mut tallies).flat_map_iter(choose);
                let mut moves: Vec<Move> = peers.concat(own.collect())?;
                moves.sort_by_key(|&(v, ..)| v);
                for (v, to, links) in moves {
                    let (from, mass) = (labels[v as usize] as usize, masses[v as usize]);
                    let crowding = totals[to as usize] - totals[from] + mass;
                    let worth = links - level.price(self.goal, mass) * crowding;
                    if worth > 0.0 {
                        (labels[v as usize], gain) = (to, gain + worth);
                        totals[from] -= mass;
                        totals[to as usize] += mass;
                        moved += level.share(level.strengths[v as usize]);
                    }
                }
            }
            gained += level.share(2.0 * gain);
            if level.share(2.0 * gain) < WORTHWHILE {
                break;
            }
        }
        Ok((Partition::new(labels), gained))
    }

    /// The best move of `v` if one gains, and by what share of its strength its community leads.
    fn best_move(
        &self,
        level: &Level,
        labels: &[u32],
        totals: &[f64],
        v: u32,
        tally: &mut Accumulator,
    ) -> (Option<Move>, f64) {
        let (own, mass) = (labels[v as usize], level.masses(self.goal)[v as usize]);
        let (price, strength) = (level.price(self.goal, mass), level.strengths[v as usize]);
        let outward = level.outward(v, labels);
        let inside = strength - outward - 2.0 * own_loop(&level.rows, v);
        let staying = inside - price * (totals[own as usize] - mass);
        // No community gains more than all the edges that leave.
        if staying > CLEAR * outward {
            return (None, (staying - outward) / strength);
        }
        let leaves = |u: u32| labels[u as usize] != own;
        level.edges_where(v, leaves, |u, weight| tally.add(labels[u as usize], weight));
        let mut best = (f64::NEG_INFINITY, own, 0.0);
        for (label, links) in tally.iter() {
            let worth = links - price * totals[label];
            if worth > best.0 {
                best = (worth, label as u32, links - inside);
            }
        }
        tally.clear();
        match best.0 > staying + 1e-12 * strength {
            true => (Some((v, best.1, best.2)), -1.0),
            false => (None, (staying - best.0.max(0.0)) / strength.max(f64::MIN_POSITIVE)),
        }
    }
}
