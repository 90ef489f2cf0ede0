//! One iteration: up through ever smaller graphs, and down again.
//!
//! On the way up, each level moves its vertices and is contracted: by its communities in Louvain,
//! by their refined pieces in Leiden. On the way down, each level takes over the communities of the
//! one above and moves the vertices on their borders, which undoes early contractions that turned
//! out badly.

use graph_core::{Partition, seed};
use rayon::prelude::*;

use super::groups::{Groups, contract};
use super::moving::{Bits, State, all_vertices, move_vertices};
use super::refine::{Split, split};
use super::rows::{Level, Rows};
use crate::Problem;

/// Levels shrink geometrically; this bounds the recursion should one input not.
const MAX_DEPTH: usize = 200;

/// One iteration's settings, and what it has found so far.
pub(super) struct Cycle<'a> {
    problem: &'a Problem<'a>,
    refine: bool,
    iteration: usize,
    /// For each contraction from the first, the group of each vertex.
    pub(super) maps: Vec<Vec<u32>>,
    /// The modularity gained on the way down.
    pub(super) gain_down: f64,
}

impl<'a> Cycle<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, refine: bool, iteration: usize) -> Self {
        Self { problem, refine, iteration, maps: Vec::new(), gain_down: 0.0 }
    }

    /// Improves `state` on the input graph.
    pub(super) fn run<R: Rows>(&mut self, rows: &R, state: State) -> State {
        let seed = seed::derive(self.problem.seed(), self.iteration as u64);
        let state = self.level(&Level::new(rows, self.problem.strengths(), seed), state, 0).0;
        self.maps.reverse();
        state
    }

    /// Improves `state` on `level` and those above it. Returns it with the level's border vertices,
    /// which the input graph has no use for.
    fn level<R: Rows>(
        &mut self,
        level: &Level<R>,
        mut state: State,
        depth: usize,
    ) -> (State, Bits) {
        let (problem, n) = (self.problem, level.rows.len());
        move_vertices(problem, level, &mut state, all_vertices(n), false);
        let may_contract = depth < MAX_DEPTH && !problem.progress().is_cancelled();
        let Some((groups, map)) = may_contract.then(|| self.group(level, &state)).flatten() else {
            return (state, all_vertices(n));
        };
        let (rows, strengths) = contract(level, &groups, &map);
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
            State::new(labels, count as usize, &strengths)
        } else {
            State::singletons(&strengths)
        };
        let mut labels = state.labels;
        drop((groups, state.volumes));

        let above = Level::new(&rows, &strengths, seed::derive(level.seed, 2));
        let (coarse, borders) = self.level(&above, start, depth + 1);
        drop((rows, strengths));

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
        self.gain_down += move_vertices(problem, level, &mut state, active, true);
        let borders =
            if depth > 0 { border_vertices(level.rows, &state.labels) } else { Vec::new() };
        (state, borders)
    }

    /// The groups to contract and the group of each vertex, unless that would shrink nothing.
    fn group<R: Rows>(&self, level: &Level<R>, state: &State) -> Option<(Groups, Vec<u32>)> {
        let n = level.rows.len();
        let (mut groups, positions) = Groups::new(&state.labels, state.volumes.len());
        if self.refine && groups.len() < n {
            let refine = Split::Refine { shuffle: !level.large || self.iteration > 0 };
            groups = ([refine, Split::Components].into_iter())
                .map(|how| split(self.problem, level, &groups, &positions, how))
                .find(|pieces| pieces.len() < n)?;
        }
        let map = (groups.len() < n).then(|| groups.labels(positions))?;
        Some((groups, map))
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

/// The connected components of each community of `state`. This never lowers modularity.
pub(super) fn connected<R: Rows>(problem: &Problem, rows: &R, state: &State) -> Partition {
    let level = Level::new(rows, problem.strengths(), 0);
    let (groups, positions) = Groups::new(&state.labels, state.volumes.len());
    let components = split(problem, &level, &groups, &positions, Split::Components);
    Partition::new(components.labels(positions))
}
