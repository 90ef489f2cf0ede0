//! Algorithm 1 of the paper: merging the parts that a hyperedge touches, after Clauset, Newman and
//! Moore.
//!
//! A step looks at one cut hyperedge and merges its parts unless the modularity would fall. The full
//! version takes the hyperedge with the largest gain, the stochastic one a random hyperedge. Both end
//! when no cut hyperedge has a gain of 0 or more, or when the steps are used up. A run takes one
//! thread.

mod parts;

use std::cmp::Ordering;
use std::collections::BTreeSet;

use foldhash::HashMap;
use graph_core::seed::Rng;
use graph_core::{Partition, seed};
use rand::Rng as _;
use rayon::prelude::*;

use self::parts::Parts;
use crate::problem::Problem;
use crate::stop::Stop;

/// What the two versions share.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cnm<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) start: &'a Partition,
    pub(crate) steps: u64,
    pub(crate) stop: &'a Stop,
}

/// The end of a run, and for each merge its step and its gain.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) partition: Partition,
    pub(crate) merges: Vec<(u64, f64)>,
}

impl Run {
    fn gain(&self) -> f64 {
        self.merges.iter().map(|merge| merge.1).sum()
    }
}

impl Cnm<'_> {
    /// The full version. A merge changes the gains of the hyperedges at the new part and no others.
    pub(crate) fn full(self) -> Run {
        let mut parts = Parts::new(self.problem, self.start);
        // The bits of a gain of 0 or more are in the order of the gains.
        let mut ranking = BTreeSet::<(u64, u32)>::new();
        let mut ranked = vec![0; parts.hyperedge_count() as usize];
        let mut stale: Vec<_> = (0..parts.hyperedge_count()).collect();
        let mut merges = Vec::new();
        for step in 1..=self.steps {
            let mut known = HashMap::default();
            for &e in stale.chunks(64).take_while(|_| !self.stop.is_due()).flatten() {
                ranking.remove(&(ranked[e as usize], e));
                let set = parts.touched_by(e);
                let cut = set.len() > 1;
                let gain = *known.entry(set).or_insert_with_key(|set| parts.gain(set));
                if cut && gain >= 0.0 {
                    ranked[e as usize] = gain.abs().to_bits();
                    ranking.insert((ranked[e as usize], e));
                }
            }
            let mut best = std::iter::from_fn(|| ranking.pop_last())
                .map(|(gain, e)| (f64::from_bits(gain), parts.touched_by(e)));
            let Some((gain, set)) = best.find(|(_, set)| set.len() > 1) else { break };
            if self.stop.is_due() {
                break;
            }
            parts.merge(&set);
            merges.push((step, gain));
            stale = parts.cut_at(set[0]);
            self.stop.report("merges", step, None);
        }
        Run { partition: parts.into_partition(), merges }
    }

    /// The best of several runs of the stochastic version, in parallel. The earliest wins a tie.
    pub(crate) fn stochastic(self, restarts: usize, seed: u64) -> Run {
        let later = (1..restarts).into_par_iter().take_any_while(|_| !self.stop.is_due());
        let run = |restart: usize| self.draw_and_merge(&mut seed::rng(seed, restart as u64));
        let better = |a: Run, b: Run| match b.gain().total_cmp(&a.gain()) {
            Ordering::Greater => b,
            _ => a,
        };
        let (first, later) = rayon::join(|| run(0), || later.map(run).reduce_with(better));
        later.into_iter().fold(first, better)
    }

    /// Draws among the cut hyperedges that have not been rejected since the last merge.
    fn draw_and_merge(self, rng: &mut Rng) -> Run {
        let mut parts = Parts::new(self.problem, self.start);
        let mut pool: Vec<_> = (0..parts.hyperedge_count()).collect();
        let (mut rejected, mut step, mut merges) = (0, 0, Vec::new());
        while rejected < pool.len() && step < self.steps && !self.stop.is_due() {
            let drawn = rng.random_range(rejected..pool.len());
            let set = parts.touched_by(pool[drawn]);
            if set.len() == 1 {
                pool.swap_remove(drawn);
                continue;
            }
            step += 1;
            let gain = parts.gain(&set);
            if gain >= 0.0 {
                parts.merge(&set);
                merges.push((step, gain));
                rejected = 0;
            } else {
                pool.swap(drawn, rejected);
                rejected += 1;
            }
            if step % 256 == 1 {
                self.stop.report("steps", step, (self.steps < u64::MAX).then_some(self.steps));
            }
        }
        Run { partition: parts.into_partition(), merges }
    }
}
