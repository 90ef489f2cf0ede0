//! One iteration: up through ever smaller graphs, and down again.
//!
//! On the way up, each level moves its vertices and is contracted: by its communities in Louvain,
//! by their refined pieces in Leiden. On the way down, each level takes over the communities of the
//! one above and moves the vertices on their borders, which undoes early contractions that turned
//! out badly.

use graph_core::{Partition, seed};
use rayon::prelude::*;

use super::groups::{Groups, contract};
use super::moving::{Bits, NEGLIGIBLE, State, all_vertices, move_vertices};
use super::refine::{Split, split};
use super::rows::{Level, Rows};
use crate::Problem;
use crate::mass::{Mass, Rules};

/// Levels shrink geometrically; this bounds the recursion should one input not.
const MAX_DEPTH: usize = 200;
/// The largest communities are the likeliest to have come apart, and refining a few costs little. So
/// at most this share of the expected weight is spared.
const MOST_SPARED: f64 = 0.97;

/// One iteration's settings, and what it has found so far.
pub(super) struct Cycle<'a> {
    problem: &'a Problem<'a>,
    refine: bool,
    iteration: usize,
    /// The share of the total weight that is not worth refining a settled start for.
    spare: f64,
    /// For each contraction from the first, the group of each vertex.
    pub(super) maps: Vec<Vec<u32>>,
    /// The share of the total weight gained on the way down.
    pub(super) gain_down: f64,
    gain_up: f64,
}

impl<'a> Cycle<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        refine: bool,
        iteration: usize,
        spare: f64,
    ) -> Self {
        Self { problem, refine, iteration, spare, maps: Vec::new(), gain_down: 0.0, gain_up: 0.0 }
    }

    /// Improves `state` on the input graph.
    pub(super) fn run<R: Rows, M: Mass>(
        &mut self,
        rows: &R,
        masses: &[M],
        state: State<M>,
    ) -> State<M> {
        let seed = seed::derive(self.problem.seed(), self.iteration as u64);
        let state =
            self.level(&Level::new(rows, masses, Rules::of(self.problem), seed), state, 0).0;
        self.maps.reverse();
        state
    }

    /// Improves `state` on `level` and those above it. Returns it with the level's border vertices,
    /// which the input graph has no use for.
    fn level<R: Rows, M: Mass>(
        &mut self,
        level: &Level<R, M>,
        mut state: State<M>,
        depth: usize,
    ) -> (State<M>, Bits) {
        let (problem, n) = (self.problem, level.rows.len());
        let gain = move_vertices(problem, level, &mut state, all_vertices(n), false);
        self.gain_up += gain;
        let settled = depth == 0 && self.spare > 0.0 && gain < self.spare;
        let may_contract = depth < MAX_DEPTH && !problem.progress().is_cancelled();
        let Some((groups, map)) =
            may_contract.then(|| self.group(level, &state, settled)).flatten()
        else {
            return (state, all_vertices(n));
        };
        let (rows, masses) = contract(level, &groups, &map);
        let start = if self.refine {
            let firsts = groups.offsets[..groups.len()].iter();
            let communities = firsts.map(|&i| state.labels[groups.members[i as usize] as usize]);
            // The pieces of a community are consecutive.
            let (mut previous, mut count) = (u32::MAX, 0);
            let number = |community| {
                count += u32::from(std::mem::replace(&mut previous, community) != community);
                count - 1
            };
            let labels = communities.map(number).collect();
            State::new(labels, count as usize, &masses)
        } else {
            State::singletons(&masses)
        };
        let mut labels = state.labels;
        drop((groups, state.volumes));

        let above = Level::new(&rows, &masses, level.rules, seed::derive(level.seed, 2));
        let (coarse, borders) = self.level(&above, start, depth + 1);
        drop((rows, masses));

        let project = |(labels, groups): (&mut [u32], &[u32])| {
            let mut word = 0;
            for (bit, (label, &group)) in labels.iter_mut().zip(groups).enumerate() {
                *label = coarse.labels[group as usize];
                word |= (borders[group as usize / 64] >> (group % 64) & 1) << bit;
            }
            word
        };
        let words = labels.par_chunks_mut(64).zip(map.par_chunks(64)).with_min_len(256);
        let active = words.map(project).collect();
        self.maps.push(map);
        let mut state = State { labels, volumes: coarse.volumes };
        if !settled || self.gain_up + self.gain_down >= NEGLIGIBLE {
            self.gain_down += move_vertices(problem, level, &mut state, active, true);
        }
        let borders =
            if depth > 0 { border_vertices(level.rows, &state.labels) } else { Vec::new() };
        (state, borders)
    }

    /// The groups to contract and the group of each vertex, unless that would shrink nothing.
    fn group<R: Rows, M: Mass>(
        &self,
        level: &Level<R, M>,
        state: &State<M>,
        settled: bool,
    ) -> Option<(Groups, Vec<u32>)> {
        let n = level.rows.len();
        let (mut groups, positions) = Groups::new(&state.labels, state.volumes.len());
        if self.refine && groups.len() < n {
            let refine = Split::Refine { shuffle: !level.large || self.iteration > 0 };
            let spared = if settled { self.spared(level, state, &groups) } else { Vec::new() };
            let how =
                |group| if spared.get(group) == Some(&true) { Split::Components } else { refine };
            let mut pieces = split(level, &groups, &positions, how);
            if pieces.len() == n {
                pieces = split(level, &groups, &positions, |_| Split::Components);
            }
            groups = pieces;
        }
        let map = (groups.len() < n).then(|| groups.labels(positions))?;
        Some((groups, map))
    }

    /// Which `communities` need no refining. Splitting one gains at most the weight that is expected
    /// in it, so the smallest are spared until that adds up to [`spare`](Self::spare).
    fn spared<R: Rows, M: Mass>(
        &self,
        level: &Level<R, M>,
        state: &State<M>,
        communities: &Groups,
    ) -> Vec<bool> {
        let at_stake = |community: usize| {
            let first = communities.members[communities.offsets[community] as usize];
            let volume = state.volumes[state.labels[first as usize] as usize];
            (self.problem.share(volume.price(&level.rules).cost(volume)), community)
        };
        let mut stakes: Vec<_> = (0..communities.len()).map(at_stake).collect();
        stakes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let limit = self.spare.min(MOST_SPARED * stakes.iter().map(|stake| stake.0).sum::<f64>());
        let (mut spared, mut total) = (vec![false; stakes.len()], 0.0);
        for (stake, community) in stakes {
            total += stake;
            spared[community] = total < limit;
        }
        spared
    }
}

/// The vertices with a neighbour in another community.
fn border_vertices<R: Rows>(rows: &R, labels: &[u32]) -> Bits {
    let word = |(index, chunk): (usize, &[u32])| {
        let on_border = |(bit, &label): (usize, &u32)| {
            let mut row = rows.row((64 * index + bit) as u32);
            u64::from(row.any(|(u, _)| labels[u as usize] != label)) << bit
        };
        chunk.iter().enumerate().map(on_border).sum()
    };
    labels.par_chunks(64).enumerate().with_min_len(64).map(word).collect()
}

/// The connected components of each community of `state`. Unless negative
/// edges are expected, this never lowers the objective.
pub(super) fn connected<R: Rows, M: Mass>(
    problem: &Problem,
    rows: &R,
    masses: &[M],
    state: &State<M>,
) -> Partition {
    let level = Level::new(rows, masses, Rules::of(problem), 0);
    let (groups, positions) = Groups::new(&state.labels, state.volumes.len());
    let components = split(&level, &groups, &positions, |_| Split::Components);
    Partition::new(components.labels(positions))
}
