//! A search that keeps improving: a population of partitions, each replaced by better children.
//!
//! In a generation every member has a [`Child`], made on the pieces on which it agrees with a few
//! others. Now and then a partition at a higher resolution cuts the pieces finer, so that what all
//! members share can change too. The child starts from the member, or as often from the best of them,
//! and takes the member's place if it is better. A member that has become the same as another gives way
//! to a fresh start.
//!
//! All draws follow from the seed and the numbers of generation and member, and the members change
//! only between generations, so threads change nothing.

use std::time::Instant;

use graph_core::seed;
use rand::Rng;
use rand::seq::IteratorRandom;
use rayon::prelude::*;

use super::result::Communities;
use super::starts::{Starts, side_by_side};
use crate::patience::Patience;
use crate::solvers::Child;
use crate::{Error, Louvain, Problem, Solution, Solver};

/// The members in the first generation. Each later one has one more, so that a short search does not
/// spend its time on starts.
const FOUNDERS: usize = 4;
const MEMBERS: usize = 8;
/// The most other members that shape a child's pieces.
const MATES: usize = 4;
/// How often a partition at a higher resolution does so too.
const FINER_CHANCE: f64 = 0.3;
/// That resolution is twice the true one, times up to this.
const FINER_RANGE: f64 = 8.0;

/// The best partition that descends from `first` and from other starts.
pub(super) fn evolve(
    starts: Starts,
    problem: &Problem,
    first: Communities,
    deadline: Option<Instant>,
) -> Result<Communities, Error> {
    let problem = problem.clone().with_progress(problem.progress().until(deadline));
    let (merge, undersized) = (first.merge.clone(), starts.undersized(&first));
    let mut population = Population { starts, problem: &problem, undersized, members: vec![first] };
    let (mut done, mut patience) = (0, Patience::default());
    let total = starts.options.generations;
    while total != Some(done)
        && problem.report("generations", done as u64, total.map(|total| total as u64)).is_continue()
    {
        let before = population.members[0].quality;
        population.advance(done)?;
        done += usize::from(!problem.progress().is_cancelled());
        if deadline.is_none() && patience.runs_out(population.members[0].quality > before) {
            break;
        }
    }
    Ok(Communities { generations: Some(done), merge, ..population.members.swap_remove(0) })
}

struct Population<'a> {
    starts: Starts<'a>,
    problem: &'a Problem<'a>,
    /// No member has more communities that are too small, which would pass for a gain.
    undersized: usize,
    /// The best first, and no two of the same quality.
    members: Vec<Communities>,
}

impl Population<'_> {
    fn advance(&mut self, generation: usize) -> Result<(), Error> {
        let size = generation.saturating_add(FOUNDERS).min(MEMBERS);
        let seed = seed::derive(self.problem.seed(), !(generation as u64));
        let task =
            |place: usize| self.problem.for_start(1).with_seed(seed::derive(seed, place as u64));
        let found = |place| self.starts.solve(&task(place).cold());
        let founders = self.each(self.members.len()..size, found)?;
        self.members.extend(founders.into_iter().flatten());
        let children =
            self.each(0..self.members.len(), |place| self.child(&task(size + place), place))?;
        for (member, child) in self.members.iter_mut().zip(children) {
            if let Some(child) = child.filter(|child| child.quality > member.quality) {
                *member = child;
            }
        }
        self.members.sort_by(|a, b| b.quality.total_cmp(&a.quality));
        self.members.dedup_by(|a, b| a.quality == b.quality);
        Ok(())
    }

    /// What `make` gives for each place, unless it is unfit or the search has stopped.
    fn each(
        &self,
        places: std::ops::Range<usize>,
        make: impl Fn(usize) -> Result<Communities, Error> + Sync,
    ) -> Result<Vec<Option<Communities>>, Error> {
        let problem = self.problem;
        let make = |place| {
            let made = (!problem.progress().is_cancelled()).then(|| make(place)).transpose()?;
            Ok(made.filter(|made| self.starts.undersized(made) <= self.undersized))
        };
        // On a large graph each keeps the threads busy, and one at a time saves memory.
        if problem.is_large() {
            return places.map(make).collect();
        }
        side_by_side(problem.graph(), places.len(), || {
            places.into_par_iter().with_max_len(1).map(make).collect()
        })
    }

    fn child(&self, problem: &Problem, place: usize) -> Result<Communities, Error> {
        let (stages, mut rng) = (self.starts.options.stages, seed::rng(problem.seed(), 0));
        let mut parent = &self.members[place].partition;
        let mut pieces = parent.clone();
        let others = (0..self.members.len()).filter(|&other| other != place && stages.mates);
        let count = rng.random_range(1..=MATES);
        let mates = others.choose_multiple(&mut rng, count);
        for &mate in &mates {
            pieces = pieces.meet(&self.members[mate].partition)?;
        }
        if rng.random() {
            parent = &self.members[mates.into_iter().fold(place, usize::min)].partition;
        }
        if stages.finer && rng.random_bool(FINER_CHANCE) {
            let finer = problem.stricter(2.0 * FINER_RANGE.powf(rng.random()), 1.0).cold();
            pieces = pieces.meet(&Louvain::new().solve(&finer)?.partition)?;
        }
        let Solution { partition, hierarchy, .. } =
            Child { parent, pieces: &pieces, regions: stages.regions }.make(problem);
        let found =
            Communities { hierarchy, ..self.starts.scorer.score(partition, problem.resolution()) };
        Ok(self.starts.up_to_size(problem, found))
    }
}
