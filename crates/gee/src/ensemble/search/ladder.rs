//! The best classes that were found for each K.

use std::collections::BTreeMap;

use crate::blocks::{Blocks, Model, Score};

#[derive(Clone)]
pub(super) struct Fit {
    /// The number of classes, none of them empty.
    pub(super) k: usize,
    pub(super) labels: Vec<u32>,
    pub(super) score: Score,
}

impl Fit {
    /// Scored under `model`, or if there is none under the better.
    pub(super) fn new(blocks: Blocks, model: Option<Model>) -> Self {
        Self { k: blocks.k(), score: blocks.tally.score(model), labels: blocks.labels }
    }

    pub(super) fn likelihood(&self) -> f64 {
        self.score.likelihood
    }
}

/// Of equally good fits the first is kept, so the order in which ladders are merged must be fixed.
#[derive(Default)]
pub(super) struct Ladder(BTreeMap<usize, Fit>);

impl Ladder {
    pub(super) fn get(&self, k: usize) -> Option<&Fit> {
        self.0.get(&k)
    }

    /// By ascending K.
    pub(super) fn fits(&self) -> impl DoubleEndedIterator<Item = &Fit> {
        self.0.values()
    }

    /// From the best down.
    pub(super) fn ranked(&self) -> Vec<&Fit> {
        let mut fits: Vec<&Fit> = self.fits().collect();
        fits.sort_by(|a, b| b.likelihood().total_cmp(&a.likelihood()));
        fits
    }

    pub(super) fn best(&self) -> Option<&Fit> {
        self.ranked().first().copied()
    }

    /// The fits that are within the share `margin` of the best, from the best down.
    pub(super) fn contenders(&self, margin: f64) -> Vec<&Fit> {
        let mut fits = self.ranked();
        let best = fits.first().map_or(0.0, |fit| fit.likelihood());
        fits.retain(|fit| fit.likelihood() >= best - margin * best.abs());
        fits
    }

    pub(super) fn merge(mut self, later: Self) -> Self {
        self.extend(later);
        self
    }
}

impl Extend<Fit> for Ladder {
    fn extend<I: IntoIterator<Item = Fit>>(&mut self, fits: I) {
        for fit in fits {
            if self.get(fit.k).is_none_or(|held| fit.likelihood() > held.likelihood()) {
                self.0.insert(fit.k, fit);
            }
        }
    }
}

impl FromIterator<Fit> for Ladder {
    fn from_iter<I: IntoIterator<Item = Fit>>(fits: I) -> Self {
        let mut ladder = Self::default();
        ladder.extend(fits);
        ladder
    }
}

impl IntoIterator for Ladder {
    type Item = Fit;
    type IntoIter = std::collections::btree_map::IntoValues<usize, Fit>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_values()
    }
}
