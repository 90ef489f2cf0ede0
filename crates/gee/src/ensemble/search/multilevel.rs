//! The search on one graph, fine or coarse, by way of coarser ones.
//!
//! A replicate coarsens the graph to somewhat more nodes than the largest K. From there it merges
//! two classes at a time, and each K on the way is taken down to the graph and refined. Polishing
//! does the same within the classes of a fit: that splits them, and the merges put the pieces
//! together in other ways.

use std::ops::Range;

use graph_core::seed;
use rand::Rng as _;
use rayon::prelude::*;

use super::ladder::{Fit, Ladder};
use crate::blocks::{Blocks, Goal, Hierarchy, Model};
use crate::ensemble::watch::Watch;
use crate::level::Level;

/// The replicates that try every K. The others stay within this many of the best K, and one more
/// for each so many classes.
const SCOUTS: usize = 2;
const NEAR: usize = 2;
const NEAR_SHARE: usize = 10;
/// The top of a hierarchy has this many nodes beyond K, or up to three times as many.
const SPARE: usize = 6;
/// Polishing ends after this many rounds,
const ROUNDS: u64 = 8;
/// and for one K after this many without a gain of this share.
const PATIENCE: usize = 2;
const MIN_GAIN: f64 = 1e-4;
/// A round polishes at most this many fits, which are within this share of the best.
const CONTENDERS: usize = 4;
const CONTENDING: f64 = 0.1;

/// What is sought on which graph.
#[derive(Clone, Copy)]
pub(super) struct Multilevel<'a> {
    pub(super) level: &'a Level,
    /// The least and the largest K.
    pub(super) low: usize,
    pub(super) high: usize,
    /// The model that scores, if not the better.
    pub(super) model: Option<Model>,
    pub(super) watch: &'a Watch<'a>,
}

impl Multilevel<'_> {
    /// Adds to `ladder` what `replicate` finds for each of `numbers`, in parallel. After the first
    /// few, it is asked only for values of K near the best.
    pub(super) fn replicates(
        &self,
        ladder: &mut Ladder,
        numbers: Range<usize>,
        replicate: impl Fn(&Self, usize) -> Ladder + Sync,
    ) {
        let best_of = |sought: &Self, numbers: Range<usize>| {
            let counted = |number| {
                let ladder = (!self.watch.is_cancelled()).then(|| replicate(sought, number))?;
                self.watch.count_replicate();
                Some(ladder)
            };
            let ladders = numbers.into_par_iter().with_max_len(1).map(counted);
            ladders.while_some().reduce(Ladder::default, Ladder::merge)
        };
        let later = numbers.end.min(numbers.start + SCOUTS);
        ladder.extend(best_of(self, numbers.start..later));
        if let Some(best) = ladder.best() {
            ladder.extend(best_of(
                &self.near(best.k, NEAR + best.k / NEAR_SHARE),
                later..numbers.end,
            ));
        }
    }

    pub(super) fn values(&self) -> Vec<usize> {
        (self.low..=self.high).collect()
    }

    /// The same search for the values within `reach` of `k`.
    fn near(&self, k: usize, reach: usize) -> Self {
        Self { low: self.low.max(k.saturating_sub(reach)), high: self.high.min(k + reach), ..*self }
    }

    /// Communities for each K from a new hierarchy, which keeps within the classes of any `guide`.
    pub(super) fn replicate(&self, guide: Option<&Fit>, seed: u64) -> Ladder {
        let (rng, stop) = (&mut seed::rng(seed, 0), &|| self.watch.stop());
        let most = guide.map_or(0, |fit| fit.k).max(self.high);
        let goal = Goal { nodes: most + rng.random_range(SPARE..=3 * SPARE), arcs: 0 };
        let classes = guide.map(|fit| &fit.labels[..]);
        let Some(hierarchy) = Hierarchy::new(self.level, classes, goal, rng, stop) else {
            return Ladder::default();
        };
        let (top, mut ladder) = (hierarchy.top(), Ladder::default());
        let mut lower = |blocks: &Blocks| {
            ladder.extend([Fit::new(hierarchy.lower(blocks.clone(), stop), self.model)]);
        };
        if let Some(fit) = guide {
            let mut blocks = Blocks::new(top, hierarchy.classes.clone(), fit.k);
            blocks.refine(top, Model::Assortative, stop);
            lower(&blocks);
        }
        let mut blocks = Blocks::new(top, (0..top.len() as u32).collect(), top.len());
        loop {
            if blocks.k() <= self.high {
                blocks.refine(top, Model::Assortative, stop);
                lower(&blocks);
            }
            if blocks.k() <= self.low || stop() || blocks.merge(Model::Assortative, stop).is_none()
            {
                return ladder;
            }
        }
    }

    /// Improves the best fits, and from them their neighbours.
    pub(super) fn polish(&self, ladder: &mut Ladder, seed: u64) {
        let mut failures = vec![0; self.high + 1];
        for round in (0..ROUNDS).take_while(|_| !self.watch.is_cancelled()) {
            let mut fits = ladder.contenders(CONTENDING);
            fits.truncate(CONTENDERS);
            fits.retain(|fit| failures[fit.k] < PATIENCE);
            let before: Vec<_> = fits.iter().map(|fit| (fit.k, fit.likelihood())).collect();
            let seed = seed::derive(seed, round);
            let found = (fits.into_par_iter().with_max_len(1))
                .map(|fit| self.around(fit, seed::derive(seed, fit.k as u64)))
                .reduce(Ladder::default, Ladder::merge);
            ladder.extend(found);
            for (k, before) in before {
                let has_gained = |fit: &Fit| fit.likelihood() > before + MIN_GAIN * before.abs();
                failures[k] =
                    if ladder.get(k).is_some_and(has_gained) { 0 } else { failures[k] + 1 };
            }
        }
    }

    /// Fits for the K of `fit` and for those next to it.
    fn around(&self, fit: &Fit, seed: u64) -> Ladder {
        let near = self.near(fit.k, 1);
        match fit.score.model {
            _ if self.watch.is_cancelled() => Ladder::default(),
            Model::General => near.descend(
                Blocks::new(self.level, fit.labels.clone(), fit.k),
                Model::General,
                1.0,
            ),
            _ => near.replicate(Some(fit), seed),
        }
    }

    /// Merges `blocks` down to the least K. They are refined at first, at the largest K, and
    /// whenever K has fallen to the share `stride` of what it was the last time.
    pub(super) fn descend(&self, mut blocks: Blocks, model: Model, stride: f64) -> Ladder {
        let (stop, mut ladder, mut due) = (&|| self.watch.stop(), Ladder::default(), usize::MAX);
        loop {
            if blocks.k() <= due || blocks.k() == self.high {
                blocks.refine(self.level, model, stop);
                due = (blocks.k() as f64 * stride) as usize;
            }
            if blocks.k() <= self.high {
                ladder.extend([Fit::new(blocks.clone(), self.model)]);
            }
            if blocks.k() <= self.low || stop() || blocks.merge(model, stop).is_none() {
                return ladder;
            }
        }
    }
}
