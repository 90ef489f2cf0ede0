//! The weight between classes, and the likelihood of the block models that it determines.
//!
//! Vertices u and v of strengths d(u) and d(v) share a weight of ω · d(u)·d(v)/2m in expectation,
//! where ω depends on their classes. Three models differ in how many values ω has.
//!
//! | model | ω | parameters that are paid for |
//! | --- | --- | --- |
//! | uniform | one inside classes, and one between them | none |
//! | uneven | one inside each class, and a product b(r)·b(s) between r and s | 2(K − 1) |
//! | free | one for each pair of classes | K(K + 1)/2 − 1 |
//!
//! The score is the best log-likelihood, over that of a single class, less ½ ln m for each of these
//! parameters, and less the cost of naming the classes: n times their entropy, and ½ ln n for each
//! share.
//!
//! The free model would also reward splitting a community into its core and its fringe. So unless
//! it is asked for, it competes only where classes avoid themselves.

use graph_core::accumulator::Accumulator;
use graph_core::planted::{fit, surprise};

use crate::level::Level;

/// Steps of proportional fitting for the uneven model's b, which settles in far fewer unless one
/// class takes nearly all the weight between classes.
const FITTING_STEPS: usize = 30;
/// A class avoids itself if it has less than this share of the inner weight that chance would give.
/// The fringe of a community has more.
const AVOIDING: f64 = 0.5;
/// The share of the weight that must end in such classes, so that a few strays do not count.
const AVOIDERS: f64 = 0.2;

/// The kind of block model that describes a graph's classes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Model {
    /// Communities: each class is denser inside than towards the others.
    Assortative,
    /// Any density for each pair of classes. It describes groups that avoid each other, such as
    /// the sides of a bipartite graph.
    General,
}

/// A penalised log-likelihood, and the model that has it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Score {
    pub(crate) likelihood: f64,
    pub(crate) model: Model,
    /// The part of the likelihood that pays for naming the classes.
    pub(crate) naming: f64,
}

/// The values of ω under an assortative model.
pub(super) struct Rates {
    pub(super) inside: Vec<f64>,
    /// The factors b, whose products hold between classes.
    pub(super) outward: Vec<f64>,
}

#[derive(Clone)]
pub(crate) struct Tally {
    /// The vertices in each class.
    pub(super) sizes: Vec<u32>,
    pub(super) volumes: Vec<f64>,
    /// The weight from each class to each class, in which an edge within one counts twice.
    between: Vec<Vec<f64>>,
    pub(super) volume: f64,
}

impl Tally {
    pub(crate) fn new(level: &Level, labels: &[u32], k: usize) -> Self {
        let (mut sizes, mut volumes) = (vec![0; k], vec![0.0; k]);
        let mut between: Vec<_> = (0..k).map(|_| vec![0.0; k]).collect();
        for (v, &own) in labels.iter().enumerate() {
            let (own, row) = (own as usize, &mut between[own as usize]);
            sizes[own] += level.sizes[v];
            volumes[own] += level.strengths[v];
            row[own] += level.loops[v];
            level.for_edges(v, |u, weight| row[labels[u] as usize] += weight);
        }
        Self { sizes, volumes, between, volume: level.volume }
    }

    pub(super) fn k(&self) -> usize {
        self.sizes.len()
    }

    /// The weight from class `r` to each class.
    pub(super) fn row(&self, r: usize) -> &[f64] {
        &self.between[r]
    }

    /// Moves node `v`, whose edges to each class are `links`.
    pub(super) fn shift(
        &mut self,
        level: &Level,
        v: usize,
        links: &Accumulator,
        from: usize,
        to: usize,
    ) {
        self.sizes[from] -= level.sizes[v];
        self.sizes[to] += level.sizes[v];
        for (own, sign) in [(from, -1.0), (to, 1.0)] {
            self.volumes[own] += sign * level.strengths[v];
            self.between[own][own] += sign * level.loops[v];
            for (other, weight) in links.iter() {
                self.between[own][other] += sign * weight;
                self.between[other][own] += sign * weight;
            }
        }
    }

    /// Whether that move would leave one of the two classes newly thinner than chance.
    pub(super) fn would_thin(
        &self,
        level: &Level,
        v: usize,
        links: &Accumulator,
        from: usize,
        to: usize,
    ) -> bool {
        [(from, -1.0), (to, 1.0)].into_iter().any(|(c, sign)| {
            let is_dense = |change: f64| {
                let inside = self.between[c][c] + change * (2.0 * links.get(c) + level.loops[v]);
                inside * self.volume >= (self.volumes[c] + change * level.strengths[v]).powi(2)
            };
            is_dense(0.0) && !is_dense(sign)
        })
    }

    /// Adds class `gone` to the earlier class `kept`, and gives its number to the last class.
    pub(super) fn merge(&mut self, kept: usize, gone: usize) {
        self.sizes[kept] += self.sizes.swap_remove(gone);
        self.volumes[kept] += self.volumes.swap_remove(gone);
        let row = self.between.swap_remove(gone);
        self.between[kept].iter_mut().zip(row).for_each(|(sum, weight)| *sum += weight);
        for row in &mut self.between {
            row[kept] += row.swap_remove(gone);
        }
    }

    /// Adds an empty class.
    pub(super) fn widen(&mut self) {
        self.sizes.push(0);
        self.volumes.push(0.0);
        self.between.iter_mut().for_each(|row| row.push(0.0));
        self.between.push(vec![0.0; self.k()]);
    }

    /// For each class, the shares of the weight that stay inside it and that end in it.
    fn class_shares(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        let share = |weight: f64| weight.max(0.0) / self.volume;
        (0..self.k()).map(move |c| (share(self.between[c][c]), share(self.volumes[c])))
    }

    /// The share of the weight within classes, and what the degrees alone would put there.
    pub(crate) fn shares(&self) -> (f64, f64) {
        let add = |(found, expected), (inside, volume): (f64, f64)| {
            (found + inside, expected + volume * volume)
        };
        let (found, expected) = self.class_shares().fold((0.0, 0.0), add);
        (f64::min(found, 1.0), expected)
    }

    /// The score under `model`, or if there is none under the better.
    pub(crate) fn score(&self, model: Option<Model>) -> Score {
        let (m, (found, expected)) = (self.volume / 2.0, self.shares());
        let n = f64::from(self.sizes.iter().sum::<u32>());
        let naming = self.sizes.iter().map(|&size| surprise(size.into(), n)).sum::<f64>()
            - (self.used() - 1.0) * n.ln() / 2.0;
        let uniform = m * fit(found, expected);
        let assortative = || {
            let uneven = self.uneven().map_or(f64::NEG_INFINITY, |uneven| uneven.0);
            uneven.max(if found >= expected { uniform } else { 0.0 })
        };
        let general = || match model.is_some() || self.has_avoiders() {
            true => uniform.max(self.free()),
            false => uniform,
        };
        let (likelihood, model) = match model {
            Some(Model::Assortative) => (assortative(), Model::Assortative),
            Some(Model::General) => (general(), Model::General),
            None => match (assortative(), general()) {
                (assortative, general) if general > assortative => (general, Model::General),
                (assortative, _) => (assortative, Model::Assortative),
            },
        };
        Score { likelihood: naming + likelihood, model, naming }
    }

    fn used(&self) -> f64 {
        self.sizes.iter().filter(|&&size| size > 0).count() as f64
    }

    /// What a parameter costs.
    fn price(&self) -> f64 {
        (self.volume / 2.0).max(1.0).ln() / 2.0
    }

    fn has_avoiders(&self) -> bool {
        let avoiders = self.class_shares().filter(|(inside, all)| *inside < AVOIDING * all * all);
        avoiders.map(|(_, volume)| volume).sum::<f64>() >= AVOIDERS
    }

    /// The free model's log-likelihood, less its parameters.
    fn free(&self) -> f64 {
        let of_row = |(r, row): (usize, &Vec<f64>)| {
            let term = |s: usize| surprise(row[s], self.volumes[r] * self.volumes[s] / self.volume);
            (0..r).map(term).sum::<f64>() + term(r) / 2.0
        };
        let parameters = self.used() * (self.used() + 1.0) / 2.0 - 1.0;
        self.between.iter().enumerate().map(of_row).sum::<f64>() - parameters * self.price()
    }

    /// The uneven model's log-likelihood less its parameters, unless a class is no denser than
    /// chance. With it comes t, such that classes r and s share the part t(r)·t(s) of the weight.
    fn uneven(&self) -> Option<(f64, Vec<f64>)> {
        if self.class_shares().any(|(inside, volume)| inside < volume * volume) {
            return None;
        }
        let outside: Vec<f64> =
            self.class_shares().map(|(inside, volume)| (volume - inside).max(0.0)).collect();
        let mut reach: Vec<f64> = outside.iter().map(|outside| outside.sqrt()).collect();
        for _ in 0..FITTING_STEPS {
            let total: f64 = reach.iter().sum();
            for (t, outside) in reach.iter_mut().zip(&outside) {
                *t = (*t * outside / (total - *t).max(1e-100)).sqrt();
            }
        }
        let total: f64 = reach.iter().sum();
        let of_class = |(((inside, volume), &outside), &t): (((f64, f64), &f64), &f64)| {
            let between = if t > 0.0 { 2.0 * outside * (t / volume).ln() } else { 0.0 };
            surprise(inside, volume * volume) + between + outside - t * (total - t)
        };
        let per_edge: f64 = self.class_shares().zip(&outside).zip(&reach).map(of_class).sum();
        Some((per_edge * self.volume / 2.0 - 2.0 * (self.used() - 1.0) * self.price(), reach))
    }

    /// The rates of the better assortative model, unless the classes are no denser than chance.
    /// Half an edge between classes keeps them above 0.
    pub(super) fn rates(&self) -> Option<Rates> {
        let ((found, expected), least) = (self.shares(), self.volume.recip());
        let (within, between) = (found / expected, (1.0 - found).max(least) / (1.0 - expected));
        if within <= between || !between.is_finite() {
            return None;
        }
        let uniform = fit(found, expected) * self.volume / 2.0;
        Some(match self.uneven().filter(|uneven| uneven.0 > uniform) {
            Some((_, reach)) => {
                let of_class = |((inside, volume), t): ((f64, f64), f64)| {
                    let volume = volume.max(least);
                    (inside.max(least) / (volume * volume), t.max(least) / volume)
                };
                let (inside, outward) = self.class_shares().zip(reach).map(of_class).unzip();
                Rates { inside, outward }
            }
            None => {
                Rates { inside: vec![within; self.k()], outward: vec![between.sqrt(); self.k()] }
            }
        })
    }
}
