//! Starts, and their combination.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_core::Partition;
use graph_core::seed::{self, Rng};
use rand::Rng as _;

use super::anneal::anneal;
use super::knob;
use super::level::{Level, lift, project};
use super::model::Model;
use super::moves::{climb, knit};
use super::state::State;
use super::volumes::Volumes;
use crate::problem::Problem;
use crate::stop::Stop;
use crate::tax::Tax;

struct Search<'a> {
    finest: Level,
    tax: Tax,
    model: Model,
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
        guide: model.blend(&problem.tax, knob("GP", 0.5), knob("GR", 1.0)),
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
        let partition = if count == 1 {
            self.start(starts.start, &mut rng)
        } else {
            let middle = starts.start + (1 << (count - 1).ilog2());
            let (a, b) = rayon::join(
                || self.best_of(starts.start..middle),
                || self.best_of(middle..starts.end),
            );
            let (a, b) = if b.value > a.value { (b, a) } else { (a, b) };
            let effort = knob("CE", 1.0) * (count as f64 / 2.0).powf(knob("GROW", 0.7));
            let mut p = self.cycle(&self.finest, a.partition, Some(b.partition), effort, &mut rng);
            for _ in 0..knob("CC", 0.0) as usize {
                p = self.cycle(&self.finest, p, None, effort, &mut rng);
            }
            p
        };
        self.stop.report(
            "starts and combinations",
            self.done.fetch_add(1, Ordering::Relaxed) + 1,
            Some(self.steps),
        );
        let value = State::new(&self.finest, &self.model, &partition).value();
        if knob("V", 0.0) > 0.0 {
            eprintln!(
                "{starts:?} {:.6} {}",
                value / self.tax.total_weight(),
                partition.part_count()
            );
        }
        Candidate { value, partition }
    }

    fn start(&self, number: u64, rng: &mut Rng) -> Partition {
        let mut partition = match self.warm_start {
            Some(partition) if number == 0 => partition.clone(),
            _ => {
                let (pairs, resolution) = if number == 0 {
                    (knob("P0", 0.8), 1.0)
                } else {
                    (
                        rng.random_range(knob("PL", 0.05)..1.0),
                        rng.random_range(knob("RL", -1.0)..knob("RH", 1.5)).exp2(),
                    )
                };
                self.build(&self.finest, pairs, resolution, rng)
            }
        };
        for _ in 0..knob("SC", 1.0) as usize {
            if self.sweeps(&self.finest, 1.0) > 0 {
                partition = self.cycle(&self.finest, partition, None, 1.0, rng);
            }
        }
        partition
    }

    fn build(&self, level: &Level, pairs: f64, resolution: f64, rng: &mut Rng) -> Partition {
        let alone = Partition::singletons(level.node_count());
        let blend = self.model.blend(&self.tax, pairs, resolution);
        let mut state = State::new(level, &blend, &alone);
        climb(&mut state, 0.02, rng, self.stop);
        let groups = state.into_partition();
        let mut partition = alone;
        if groups.part_count() < level.node_count() {
            let coarse =
                self.build(&level.contract(&groups), pairs * knob("PD", 0.5), resolution, rng);
            partition = lift(&coarse, &groups);
        }
        self.polish(level, partition, knob("BE", 1.0), rng)
    }

    fn cycle(
        &self,
        level: &Level,
        partition: Partition,
        other: Option<Partition>,
        effort: f64,
        rng: &mut Rng,
    ) -> Partition {
        let partition = self.coarser(level, partition, other, effort, rng);
        self.polish(level, partition, effort, rng)
    }

    fn coarser(
        &self,
        level: &Level,
        partition: Partition,
        other: Option<Partition>,
        effort: f64,
        rng: &mut Rng,
    ) -> Partition {
        if self.stop.is_due() {
            return partition;
        }
        let fences = other.as_ref().map(|o| partition.meet(o).unwrap());
        let mut groups = knit(level, &self.guide, fences.as_ref().unwrap_or(&partition), rng);
        let mut other = other;
        let shrinks =
            |g: &Partition| (g.part_count() as f64) < knob("SH", 0.8) * level.node_count() as f64;
        if !shrinks(&groups)
            && let Some(fences) = fences
        {
            groups = fences;
            if !shrinks(&groups) {
                other = None;
                groups = knit(level, &self.guide, &partition, rng);
            }
        }
        if !shrinks(&groups) {
            groups = partition.clone();
            other = None;
        }
        if groups.part_count() == level.node_count() {
            return partition;
        }
        let coarse = level.contract(&groups);
        let other = other.map(|o| project(&o, &groups));
        lift(&self.cycle(&coarse, project(&partition, &groups), other, effort, rng), &groups)
    }

    fn sweeps(&self, level: &Level, effort: f64) -> usize {
        let s = (effort * (knob("B", 1e7) / level.incidence_count() as f64).min(knob("S", 50.0)))
            as usize;
        if s < 8 || level.incidence_count() == 0 { 0 } else { s }
    }

    fn polish(&self, level: &Level, partition: Partition, effort: f64, rng: &mut Rng) -> Partition {
        let mut state = State::new(level, &self.model, &partition);
        climb(&mut state, 0.0, rng, self.stop);
        let sweeps = self.sweeps(level, effort);
        if sweeps == 0 {
            return state.into_partition();
        }
        let before = Partition::new(state.labels().to_vec());
        let melt = rng.random_range(knob("ML", 0.05).ln()..knob("MH", 0.4).ln()).exp();
        let (best, last) = anneal(state, sweeps, melt, rng, self.stop);
        if knob("X", 1.0) == 0.0 {
            return best;
        }
        let other = if best == last { before } else { last };
        if other == best {
            return best;
        }
        let groups = best.meet(&other).unwrap();
        let coarse = level.contract(&groups);
        let mut state = State::new(&coarse, &self.model, &project(&best, &groups));
        climb(&mut state, 0.0, rng, self.stop);
        let p = if knob("X", 1.0) == 2.0 && coarse.incidence_count() > 0 {
            anneal(state, sweeps, melt, rng, self.stop).0
        } else {
            state.into_partition()
        };
        let mut state = State::new(level, &self.model, &lift(&p, &groups));
        climb(&mut state, 0.0, rng, self.stop);
        state.into_partition()
    }
}
