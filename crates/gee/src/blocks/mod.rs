//! Degree-corrected block models: their likelihood, and the steps that raise it.

mod hierarchy;
mod merges;
mod moves;
mod tally;

pub(crate) use self::hierarchy::{Goal, Hierarchy};
use graph_core::accumulator::Accumulator;

use self::moves::{Assortative, General, Rule};
pub use self::tally::Model;
pub(crate) use self::tally::{Score, Tally};
use crate::cost::Stop;
use crate::level::Level;

/// Moves end after this many sweeps,
const MAX_SWEEPS: usize = 20;
/// or once a sweep gains less than this share of the likelihood.
const MIN_GAIN: f64 = 5e-4;
/// The nodes between two questions to a [`Stop`].
const NODES_PER_STRETCH: usize = 1 << 13;

/// A class for each node of a level, with their tally.
#[derive(Clone)]
pub(crate) struct Blocks {
    pub(crate) labels: Vec<u32>,
    pub(crate) tally: Tally,
}

impl Blocks {
    /// Classes that `labels` leaves empty get a node each, of which there must be at least `k`.
    pub(crate) fn new(level: &Level, labels: Vec<u32>, k: usize) -> Self {
        let mut blocks = Self { tally: Tally::new(level, &labels, k), labels };
        blocks.fill(level);
        blocks
    }

    pub(crate) fn k(&self) -> usize {
        self.tally.k()
    }

    /// Adds a class of one node.
    pub(crate) fn widen(&mut self, level: &Level) {
        self.tally.widen();
        self.fill(level);
    }

    /// Gives each empty class the weakest node that is not alone in its own.
    fn fill(&mut self, level: &Level) {
        let mut links = Accumulator::new(self.k());
        for class in 0..self.k() {
            if self.tally.sizes[class] > 0 {
                continue;
            }
            let free = (0..level.len()).filter(|&v| !self.is_alone(level, v));
            if let Some(v) = free.min_by(|&u, &v| level.strengths[u].total_cmp(&level.strengths[v]))
            {
                level.tally_row(v, &self.labels, &mut links);
                self.tally.shift(level, v, &links, self.labels[v] as usize, class);
                self.labels[v] = class as u32;
                links.clear();
            }
        }
    }

    fn is_alone(&self, level: &Level, v: usize) -> bool {
        self.tally.sizes[self.labels[v] as usize] == level.sizes[v]
    }

    /// Joins the two classes whose union `model` likes best. It does nothing if stopped.
    pub(crate) fn merge(&mut self, model: Model, stop: Stop) -> Option<()> {
        let (kept, gone) = merges::best(&self.tally, model, stop)?;
        self.tally.merge(kept, gone);
        let mut names: Vec<u32> = (0..=self.k() as u32).collect();
        (names[self.k()], names[gone]) = (gone as u32, kept as u32);
        self.labels.iter_mut().for_each(|label| *label = names[*label as usize]);
        Some(())
    }

    /// Moves single nodes to their likeliest class under `model`, which is fitted again after each
    /// sweep. No class is emptied, and no community becomes thinner than chance, which would rule
    /// out the uneven model for all.
    pub(crate) fn refine(&mut self, level: &Level, model: Model, stop: Stop) {
        let mut active = vec![true; level.len()];
        let mut likelihood = self.tally.score(Some(model)).likelihood;
        for _ in 0..MAX_SWEEPS {
            let has_moved = match model {
                Model::Assortative => Assortative::new(&self.tally)
                    .is_some_and(|rule| self.sweep(level, rule, &mut active, stop)),
                Model::General => self.sweep(level, General::new(&self.tally), &mut active, stop),
            };
            if !has_moved {
                break;
            }
            let before =
                std::mem::replace(&mut likelihood, self.tally.score(Some(model)).likelihood);
            if likelihood - before <= MIN_GAIN * before.abs() {
                break;
            }
        }
    }

    /// Visits the `active` nodes, and returns whether any moved and the sweep was finished.
    fn sweep<R: Rule>(
        &mut self,
        level: &Level,
        mut rule: R,
        active: &mut [bool],
        stop: Stop,
    ) -> bool {
        let (mut links, mut has_moved) = (Accumulator::new(self.k()), false);
        for v in 0..level.len() {
            if (v + 1) % NODES_PER_STRETCH == 0 && stop() {
                return false;
            }
            let (own, neighbors) = (self.labels[v], level.neighbors(v));
            let is_inner = || neighbors.iter().all(|&u| self.labels[u as usize] == own);
            if !std::mem::take(&mut active[v])
                || self.is_alone(level, v)
                || (R::IS_ASSORTATIVE && is_inner())
            {
                continue;
            }
            level.tally_row(v, &self.labels, &mut links);
            let (from, to) = (own as usize, rule.best(level, v, &links, own as usize));
            if to != from
                && !(R::IS_ASSORTATIVE && self.tally.would_thin(level, v, &links, from, to))
            {
                self.tally.shift(level, v, &links, from, to);
                rule.shift(&self.tally, level.strengths[v], from, to);
                (self.labels[v], has_moved) = (to as u32, true);
                neighbors.iter().for_each(|&u| active[u as usize] = true);
            }
            links.clear();
        }
        has_moved
    }
}
