//! Starts, and their combination.
//!
//! A start is built like Louvain's, on a blend with the 2-section that fades from level to level, and
//! is then annealed on every level of a new hierarchy. Starts meet in a knockout tree: the better of
//! two is improved on groups that both agree on. The nearer the root, the longer the annealing.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_core::Partition;
use graph_core::seed::{self, Rng};
use rand::Rng as _;

use super::anneal::anneal;
use super::level::{Level, lift, project};
use super::model::Model;
use super::moves::{climb, knit};
use super::state::State;
use super::volumes::Volumes;
use crate::problem::Problem;
use crate::stop::Stop;
use crate::tax::Tax;

/// The sweeps of annealing at an effort of 1, unless they would visit more incidences than the budget.
const SWEEPS: f64 = 50.0;
const BUDGET: f64 = 1e7;
/// Fewer sweeps than this do no better than greedy moves.
const LEAST_SWEEPS: usize = 8;
/// Combining 2n starts has an effort of n to this power, up to the cap.
const GROWTH: f64 = 1.4;
const MAX_EFFORT: f64 = 400.0;
/// Annealing heats a partition until it has lost a random share of its score, from this range.
const MELT: Range<f64> = 0.03..0.15;
/// Groups are contracted only if that leaves less than this share of the nodes.
const SHRINK: f64 = 0.8;

struct Search<'a> {
    finest: Level,
    tax: Tax,
    model: Model,
    /// Half the objective and half the 2-section's modularity, by which groups are knit.
    guide: Model,
    warm_start: Option<&'a Partition>,
    seed: u64,
    stop: &'a Stop,
    done: AtomicU64,
    steps: u64,
}

struct Candidate {
    partition: Partition,
    value: f64,
}

pub(crate) fn optimise(
    problem: Problem,
    warm_start: Option<&Partition>,
    restarts: usize,
    seed: u64,
    stop: &Stop,
) -> Partition {
    let model = Model::new(&problem.tax);
    let search = Search {
        finest: Level::new(problem.edges, Volumes::new(problem.loads)),
        guide: model.blend(&problem.tax, 0.5, 1.0),
        model,
        tax: problem.tax,
        warm_start,
        seed,
        stop,
        done: AtomicU64::new(0),
        steps: (restarts as u64).saturating_mul(2) - 1,
    };
    search.best_of(0..restarts as u64).partition
}

impl Search<'_> {
    fn best_of(&self, starts: Range<u64>) -> Candidate {
        let count = starts.end - starts.start;
        let mut rng = seed::rng(seed::derive(self.seed, starts.start), count);
        let partition = if count == 1 || self.stop.is_due() {
            self.start(starts.start, &mut rng)
        } else {
            let middle = starts.start + (1 << (count - 1).ilog2());
            let (a, b) = rayon::join(
                || self.best_of(starts.start..middle),
                || self.best_of(middle..starts.end),
            );
            let (a, b) = if b.value > a.value { (b, a) } else { (a, b) };
            let effort = (count as f64 / 2.0).powf(GROWTH).min(MAX_EFFORT);
            self.cycle(&self.finest, a.partition, Some(b.partition), effort, &mut rng)
        };
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        self.stop.report("starts and combinations", done, Some(self.steps));
        Candidate { value: State::new(&self.finest, &self.model, &partition).value(), partition }
    }

    /// Later starts draw their blend and its resolution at random, so that they differ in kind.
    fn start(&self, number: u64, rng: &mut Rng) -> Partition {
        let partition = match (number, self.warm_start) {
            (0, Some(partition)) => partition.clone(),
            (0, None) => self.build(&self.finest, 0.8, 1.0, rng),
            _ => {
                let (pairs, octaves) = (rng.random_range(0.05..1.0), rng.random_range(-1.0..1.5));
                self.build(&self.finest, pairs, f64::exp2(octaves), rng)
            }
        };
        let is_warm = number == 0 && self.warm_start.is_some();
        if is_warm || sweeps(&self.finest, 1.0) > 0 {
            return self.cycle(&self.finest, partition, None, 1.0, rng);
        }
        partition
    }

    /// A partition from singletons, with the share `pairs` of the 2-section in the objective.
    fn build(&self, level: &Level, pairs: f64, resolution: f64, rng: &mut Rng) -> Partition {
        let mut partition = Partition::singletons(level.node_count());
        let blend = self.model.blend(&self.tax, pairs, resolution);
        let mut state = State::new(level, &blend, &partition);
        climb(&mut state, 0.02, rng, self.stop);
        let groups = state.into_partition();
        if groups.part_count() < level.node_count() {
            let coarse = self.build(&level.contract(&groups), pairs / 2.0, resolution, rng);
            partition = lift(&coarse, &groups);
        }
        self.polish(level, partition, 1.0, rng)
    }

    /// Improves `partition` on ever coarser levels, whose nodes straddle no part of it or of `other`,
    /// and then on `level`.
    fn cycle(
        &self,
        level: &Level,
        mut partition: Partition,
        other: Option<Partition>,
        effort: f64,
        rng: &mut Rng,
    ) -> Partition {
        if self.stop.is_due() {
            return partition;
        }
        let (groups, other) = self.groups(level, &partition, other, rng);
        if groups.part_count() < level.node_count() {
            let (start, other) =
                (project(&partition, &groups), other.map(|other| project(&other, &groups)));
            partition =
                lift(&self.cycle(&level.contract(&groups), start, other, effort, rng), &groups);
        }
        self.polish(level, partition, effort, rng)
    }

    /// The smallest groups that shrink the level, and `other` if they still respect it.
    fn groups(
        &self,
        level: &Level,
        partition: &Partition,
        other: Option<Partition>,
        rng: &mut Rng,
    ) -> (Partition, Option<Partition>) {
        let shrinks =
            |groups: &Partition| (groups.part_count() as f64) < SHRINK * level.node_count() as f64;
        if let Some(shared) = other.as_ref().and_then(|other| partition.meet(other).ok())
            && let Some(groups) =
                [knit(level, &self.guide, &shared, rng), shared].into_iter().find(shrinks)
        {
            return (groups, other);
        }
        let groups = knit(level, &self.guide, partition, rng);
        (if shrinks(&groups) { groups } else { partition.clone() }, None)
    }

    /// Greedy moves, then annealing. An annealed partition is often better in some places and worse
    /// in others, so the best one takes over its good places, as moves of the groups that both share.
    fn polish(&self, level: &Level, partition: Partition, effort: f64, rng: &mut Rng) -> Partition {
        let state = self.climbed(level, &partition, rng);
        let sweeps = sweeps(level, effort);
        if sweeps == 0 {
            return state.into_partition();
        }
        let before = Partition::new(state.labels().to_vec());
        let melt = rng.random_range(MELT.start.ln()..MELT.end.ln()).exp();
        let (best, last) = anneal(state, sweeps, melt, rng, self.stop);
        let other = if best == last { before } else { last };
        let Some(groups) = best.meet(&other).ok().filter(|_| other != best) else { return best };
        let coarse =
            self.climbed(&level.contract(&groups), &project(&best, &groups), rng).into_partition();
        self.climbed(level, &lift(&coarse, &groups), rng).into_partition()
    }

    fn climbed<'s>(&'s self, level: &'s Level, partition: &Partition, rng: &mut Rng) -> State<'s> {
        let mut state = State::new(level, &self.model, partition);
        climb(&mut state, 0.0, rng, self.stop);
        state
    }
}

/// The sweeps of annealing that `level` gets, or 0.
fn sweeps(level: &Level, effort: f64) -> usize {
    let sweeps = (effort * SWEEPS.min(BUDGET / level.incidence_count() as f64)) as usize;
    if sweeps < LEAST_SWEEPS || level.incidence_count() == 0 { 0 } else { sweeps }
}
