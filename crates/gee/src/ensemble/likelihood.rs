//! The degree-corrected planted-partition model, which scores and improves labels.
//!
//! Vertices u and v of strengths d(u) and d(v) share a weight of ω · d(u)·d(v)/2m in expectation,
//! with one ω inside classes and another between them. With both fitted, the log-likelihood over
//! that of a single class is Σ m(side) · ln ω(side). Naming the classes costs n times their entropy,
//! and each class ½ ln n for its share. With only two densities, a further class must be a further
//! community to pay: a dense core or a fringe is not one.

use graph_core::Progress;

use super::core::Core;

const MAX_SWEEPS: usize = 10;

pub(super) struct Blocks<'a> {
    core: &'a Core<'a>,
    labels: Vec<u32>,
    sizes: Vec<usize>,
    volumes: Vec<f64>,
    /// Twice the weight within classes.
    inside: f64,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(core: &'a Core, labels: Vec<u32>, k: usize) -> Self {
        let (mut sizes, mut volumes, mut inside) = (vec![0; k], vec![0.0; k], 0.0);
        for ((v, &class), &strength) in (0..).zip(&labels).zip(&core.strengths) {
            sizes[class as usize] += 1;
            volumes[class as usize] += strength;
            let differs = |u: u32| labels[u as usize] != class;
            let outside = match core.graph.is_weighted() {
                true => {
                    core.graph.weighted_neighbors(v).map(|e| e.1 * f64::from(differs(e.0))).sum()
                }
                false => core.graph.neighbors(v).iter().filter(|&&u| differs(u)).count() as f64,
            };
            inside += strength - outside;
        }
        Self { core, labels, sizes, volumes, inside }
    }

    pub(super) fn into_labels(self) -> Vec<u32> {
        self.labels
    }

    /// The share of the weight within classes, and what the degrees alone would put there.
    fn shares(&self) -> (f64, f64) {
        let expected = self.volumes.iter().map(|volume| (volume / self.core.volume).powi(2)).sum();
        ((self.inside / self.core.volume).clamp(0.0, 1.0), expected)
    }

    /// The penalised log-likelihood, in nats over that of a single class.
    pub(super) fn likelihood(&self) -> f64 {
        let term = |p: f64, q: f64| if p > 0.0 && q > 0.0 { p * (p / q).ln() } else { 0.0 };
        let ((found, expected), n) = (self.shares(), self.labels.len() as f64);
        let fit = term(found, expected) + term(1.0 - found, 1.0 - expected);
        let used = self.sizes.iter().filter(|&&size| size > 0);
        let naming: f64 = used.map(|&size| term(size as f64, n) - n.ln() / 2.0).sum();
        fit * self.core.volume / 2.0 + naming + n.ln() / 2.0
    }

    /// Moves single vertices to their likeliest class, refitting the model after each sweep. No
    /// class is emptied.
    pub(super) fn improve(&mut self, progress: &Progress) {
        let mut active = vec![true; self.labels.len()];
        let mut links = vec![0.0; self.sizes.len()];
        for _ in 0..MAX_SWEEPS {
            let (found, expected) = self.shares();
            // Half an edge between classes keeps the contrast finite.
            let between = (1.0 - found).max(1.0 / self.core.volume) / (1.0 - expected);
            let within = found / expected;
            if within <= between || !between.is_finite() || progress.is_cancelled() {
                break;
            }
            let before = self.likelihood();
            self.sweep((within / between).ln(), within - between, &mut active, &mut links);
            if self.likelihood() - before <= 1e-3 * before.abs() {
                break;
            }
        }
    }

    /// A class is worth `reward` per edge to it, less `price` per edge that degrees would give.
    fn sweep(&mut self, reward: f64, price: f64, active: &mut [bool], links: &mut [f64]) {
        let Core { graph, strengths, volume, .. } = self.core;
        let prior = super::replicate::knob("PRIOR", 1.0);
        let mut priors: Vec<f64> =
            self.sizes.iter().map(|&size| prior * (size as f64).ln()).collect();
        for v in graph.vertices() {
            let (own, strength) = (self.labels[v as usize] as usize, strengths[v as usize]);
            if !std::mem::take(&mut active[v as usize]) || self.sizes[own] == 1 {
                continue;
            }
            for (u, weight) in graph.weighted_neighbors(v).filter(|edge| edge.0 != v) {
                links[self.labels[u as usize] as usize] += weight;
            }
            self.volumes[own] -= strength;
            let price = price * strength / volume;
            let worth = |c: usize| reward * links[c] - price * self.volumes[c] + priors[c];
            let mut best = (worth(own), own);
            for class in (0..links.len()).filter(|&class| links[class] > 0.0) {
                if worth(class) > best.0 {
                    best = (worth(class), class);
                }
            }
            let to = best.1;
            self.volumes[to] += strength;
            if to != own {
                self.inside += 2.0 * (links[to] - links[own]);
                self.labels[v as usize] = to as u32;
                (self.sizes[own], self.sizes[to]) = (self.sizes[own] - 1, self.sizes[to] + 1);
                [own, to].into_iter().for_each(|c| priors[c] = prior * (self.sizes[c] as f64).ln());
                graph.neighbors(v).iter().for_each(|&u| active[u as usize] = true);
            }
            links.fill(0.0);
        }
    }
}
