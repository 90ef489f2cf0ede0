//! A better partition made from a good one, on the graph of the pieces that several agree on.
//!
//! That graph is small, so much can be tried on it. A trial dissolves a region of a few neighbouring
//! communities and solves it again, in which the communities around it may take or give pieces.
//! Several trials run at once. The objective adds up over communities, so all that gain and change
//! different communities are stitched together, as the parts are in Partition-Merge.

use graph_core::{Partition, seed};
use rand::Rng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::connected::connected;
use super::cycle::{Cycle, Start};
use super::dispatch::{KernelWork, dispatch};
use super::groups::{Groups, contract};
use super::iterations::solution;
use super::moving::State;
use super::rows::{Level, Rows};
use crate::mass::{Mass, Rules};
use crate::{Problem, Solution};

/// The most communities in a region. With 2 the search stalls on graphs with hubs; more gain nothing.
const REGION: usize = 4;
/// The trials that run at once.
const BATCH: usize = 4;
/// The trials of a child cost about as much as this many cycles on the whole graph.
const EFFORT: usize = 3;
const MAX_BATCHES: usize = 8;
/// Records differ in the sixth decimal place, so sweeps go on for smaller gains than is usual.
const LEAST_GAIN: f64 = 1e-7;

/// How to make a child.
pub(crate) struct Child<'a> {
    /// Where it starts. It must obey the limits.
    pub(crate) parent: &'a Partition,
    /// Finer than the parent. What is connected within a piece moves as one.
    pub(crate) pieces: &'a Partition,
    /// Whether regions are solved again.
    pub(crate) regions: bool,
}

impl Child<'_> {
    pub(crate) fn make(self, problem: &Problem) -> Solution {
        dispatch(problem, self)
    }
}

impl KernelWork for Child<'_> {
    type Output = Solution;

    fn run<R: Rows, M: Mass>(self, problem: &Problem, rows: &R, masses: &[M]) -> Solution {
        let level = Level::new(rows, masses, Rules::of(problem), problem.seed());
        let mut map = connected(rows, self.pieces.labels(), self.pieces.part_count()).into_labels();
        let groups = Groups::new(&mut map, rows.len());
        let (small, small_masses) = contract(&level, &groups, &map);
        let home = |&first: &u32| self.parent.labels()[groups.members[first as usize] as usize];
        let homes = groups.offsets[..groups.len()].iter().map(home).collect();
        let mut state = State::new(homes, self.parent.part_count(), &small_masses);
        drop(groups);

        state = cycle(problem).run(&small, &small_masses, state, Start::Warm, 0);
        let batches = (EFFORT * rows.size() / (BATCH * small.size()).max(1)).clamp(1, MAX_BATCHES);
        for batch in 0..if self.regions && small.len() > 1 { batches } else { 0 } {
            let seed = seed::derive(!problem.seed(), batch as u64);
            state =
                try_regions(problem, &Level::new(&small, &small_masses, level.rules, seed), state);
        }
        drop((small, small_masses));

        map.iter_mut().for_each(|piece| *piece = state.labels[*piece as usize]);
        let mut last = cycle(problem);
        let state = last.run(rows, masses, State { labels: map, ..state }, Start::Warm, 1);
        let partition = connected(rows, &state.labels, state.volumes.len());
        solution(problem.limits().reunite(partition), last.maps)
    }
}

fn cycle<'a>(problem: &'a Problem) -> Cycle<'a> {
    Cycle::new(problem, true).down_to(LEAST_GAIN)
}

/// Runs a batch of trials, and takes over those that lose nothing, the best first.
fn try_regions<R: Rows, M: Mass>(
    problem: &Problem,
    level: &Level<R, M>,
    state: State<M>,
) -> State<M> {
    let before = value(level, &state);
    let mut labels = state.labels;
    let communities = Groups::new(&mut labels, state.volumes.len());
    let trial = |number: usize| {
        let seed = seed::derive(level.seed, number as u64);
        let start = dissolve(level, &communities, &labels, &mut seed::rng(seed, 0));
        let state = cycle(problem).run(level.rows, level.masses, start, Start::Warm, seed);
        let after = value(level, &state);
        (after >= before).then(|| (after, Partition::new(state.labels)))
    };
    let trials = (0..BATCH).into_par_iter().filter(|_| !problem.progress().is_cancelled());
    let mut trials: Vec<_> = trials.filter_map(trial).collect();
    trials.sort_by(|a, b| b.0.total_cmp(&a.0));

    let (mut taken, mut count) = (vec![false; communities.len()], communities.len());
    for (_, found) in trials {
        let (new, sizes) = (found.labels(), found.sizes());
        let members = |community: usize| &communities.members[communities.range(community)];
        let is_changed = |&community: &usize| {
            let (members, label) = (members(community), new[members(community)[0] as usize]);
            sizes[label as usize] != members.len()
                || members.iter().any(|&v| new[v as usize] != label)
        };
        let changed: Vec<usize> = (0..communities.len()).filter(is_changed).collect();
        if changed.iter().any(|&community| taken[community]) {
            continue;
        }
        for community in changed {
            taken[community] = true;
            for &v in members(community) {
                labels[v as usize] = count as u32 + new[v as usize];
            }
        }
        count += found.part_count();
    }
    State::new(labels, count, level.masses)
}

/// The `communities`, but for a random one and some of its neighbours. Those fall into singletons, or
/// as often become one community, which refining cuts up in another way.
fn dissolve<R: Rows, M: Mass>(
    level: &Level<R, M>,
    communities: &Groups,
    labels: &[u32],
    rng: &mut impl Rng,
) -> State<M> {
    let members = |community: u32| &communities.members[communities.range(community as usize)];
    // Large communities have most to gain, and small ones must have their turn.
    let center = match rng.random() {
        true => labels[rng.random_range(0..labels.len())],
        false => rng.random_range(0..communities.len() as u32),
    };
    let arcs = members(center).iter().flat_map(|&v| level.rows.row(v));
    let around: Vec<u32> = arcs.map(|(u, _)| labels[u as usize]).filter(|&c| c != center).collect();
    let others = (0..rng.random_range(0..REGION)).filter_map(|_| around.choose(rng).copied());
    let mut region: Vec<u32> = others.chain([center]).collect();
    region.sort_unstable();
    region.dedup();

    let vertices = || region.iter().flat_map(|&community| members(community)).map(|&v| v as usize);
    let whole = vertices().fold(M::default(), |sum, v| sum + level.masses[v]);
    let unites = rng.random::<bool>() && whole.fits(M::default(), &level.rules);
    let (mut labels, mut next) = (labels.to_vec(), communities.len() as u32);
    for v in vertices().filter(|&v| !level.masses[v].is_fixed()) {
        labels[v] = next;
        next += u32::from(!unites);
    }
    State::new(labels, next as usize + 1, level.masses)
}

/// Twice the objective in the unit of weight, up to a constant.
fn value<R: Rows, M: Mass>(level: &Level<R, M>, state: &State<M>) -> f64 {
    let inside = |(v, label): (u32, &u32)| {
        let fellows = level.rows.row(v).filter(|&(u, _)| state.labels[u as usize] == *label);
        fellows.map(|(_, weight)| weight.into()).sum::<f64>()
    };
    let expected = |&volume: &M| volume.price(&level.rules).cost(volume);
    (0..).zip(&state.labels).map(inside).sum::<f64>()
        - state.volumes.iter().map(expected).sum::<f64>()
}
