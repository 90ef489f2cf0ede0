//! Sums and extremes over a whole model.

use rayon::prelude::*;

use super::score::Score;
use super::term::{self, FORBIDDEN, Term, maximum};
use super::{Link, Model};

/// Values are summed in blocks of this many variables, whatever the number of threads.
const BLOCK: usize = 1 << 14;

fn largest_size(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).filter(|size| size.is_finite()).fold(0.0, f64::max)
}

impl Model {
    pub(crate) fn score(&self, labels: &[u32]) -> Score {
        let block = |(i, own): (usize, &[u32])| {
            let mut score = Score::default();
            for (v, &x) in ((i * BLOCK) as u32..).zip(own) {
                score.add(self.unary(v)[x as usize]);
                for &link in self.later_links(v) {
                    score
                        .add(self.term(v, link).get(x as usize, labels[link.to as usize] as usize));
                }
            }
            score
        };
        let mut score = if labels.len() <= BLOCK {
            block((0, labels))
        } else {
            let blocks: Vec<_> = labels.par_chunks(BLOCK).enumerate().map(block).collect();
            blocks.into_iter().fold(Score::default(), Score::plus)
        };
        score.add(self.constant);
        score
    }

    /// Each variable's best label by its unary term alone.
    pub(crate) fn greedy_labels(&self) -> Vec<u32> {
        self.variables().map(|v| term::argmax(self.unary(v)) as u32).collect()
    }

    /// The bound that takes every term at its maximum.
    pub(crate) fn termwise_bound(&self) -> f64 {
        let unary: f64 = self.variables().map(|v| maximum(self.unary(v))).sum();
        let pairwise: f64 = self.edges().map(|(u, link)| self.term(u, link).range().1).sum();
        self.constant + unary + pairwise
    }

    /// About how many numbers one pass of messages reads: the unit of the solvers' work budgets.
    pub(crate) fn pass_cost(&self) -> usize {
        let cost = |(u, link): (u32, Link)| match self.term(u, link) {
            Term::Potts { .. } => self.label_count(u) + self.label_count(link.to),
            Term::Table { values, .. } => values.len(),
        };
        self.unary.len() + self.edges().map(cost).sum::<usize>()
    }

    /// Whether any unary or pairwise term forbids something.
    pub(crate) fn has_constraints(&self) -> bool {
        self.unary.contains(&FORBIDDEN)
            || self.edges().any(|(u, link)| self.term(u, link).range().0 == FORBIDDEN)
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.unary.len() == 2 * self.variable_count() && self.max_label_count() <= 2
    }

    /// The largest difference between two finite values of one term, or 1 if there is none.
    pub(crate) fn largest_range(&self) -> f64 {
        let range = |values: &[f64]| {
            let low = values.iter().copied().filter(|&value| value > FORBIDDEN).reduce(f64::min);
            low.map_or(0.0, |low| maximum(values) - low)
        };
        let largest = self.all_terms().map(range).fold(0.0, f64::max);
        if largest > 0.0 { largest } else { 1.0 }
    }

    /// The sum of each term's largest finite magnitude: the scale of rounding errors.
    pub(crate) fn magnitude(&self) -> f64 {
        self.all_terms().map(largest_size).sum()
    }

    /// The largest finite magnitude of any log-potential.
    pub(crate) fn largest_term(&self) -> f64 {
        let all = [&self.unary[..], &self.tables, &[self.constant]];
        all.into_iter().map(largest_size).fold(0.0, f64::max)
    }

    fn all_terms(&self) -> impl Iterator<Item = &[f64]> {
        let unary = self.variables().map(|v| self.unary(v));
        unary.chain(self.edges().map(|(u, link)| self.stored(u, link)))
    }

    /// The numbers that are stored for a pairwise term.
    pub(super) fn stored(&self, u: u32, link: Link) -> &[f64] {
        match self.term(u, link) {
            Term::Potts { .. } => &self.tables[link.at as usize..][..2],
            Term::Table { values, .. } => values,
        }
    }
}
