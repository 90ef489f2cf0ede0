//! The degree-corrected planted-partition model, which scores and improves labels.
//!
//! Vertices u and v of strengths d(u) and d(v) share a weight of ω · d(u)·d(v)/2m in expectation. In
//! the uniform model there is one ω inside classes and another between them. In the uneven one, each
//! class has its own ω inside, and ω between classes r and s is a product b(r)·b(s). The score is the
//! better log-likelihood, over that of a single class, less ½ ln m for each further parameter, and
//! less the cost of naming the classes: n times their entropy, and ½ ln n for each share.
//!
//! A free ω for each pair of classes would reward splitting a community into its core and its fringe,
//! and would cost too much where communities are many.

use graph_core::Progress;
use graph_core::planted::{fit, surprise};

use super::core::Core;

const MAX_SWEEPS: usize = 10;
const FITTING_STEPS: usize = 30;

pub(super) struct Blocks<'a> {
    core: &'a Core<'a>,
    labels: Vec<u32>,
    sizes: Vec<usize>,
    volumes: Vec<f64>,
    /// Twice the weight within each class.
    inside: Vec<f64>,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(core: &'a Core, labels: Vec<u32>, k: usize) -> Self {
        let (mut sizes, mut volumes, mut inside) = (vec![0; k], vec![0.0; k], vec![0.0; k]);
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
            inside[class as usize] += strength - outside;
        }
        Self { core, labels, sizes, volumes, inside }
    }

    pub(super) fn into_labels(self) -> Vec<u32> {
        self.labels
    }

    /// The share of the weight within classes, and what the degrees alone would put there.
    fn shares(&self) -> (f64, f64) {
        let expected = self.volumes.iter().map(|volume| (volume / self.core.volume).powi(2)).sum();
        ((self.inside.iter().sum::<f64>() / self.core.volume).clamp(0.0, 1.0), expected)
    }

    /// The penalised log-likelihood, in nats over that of a single class.
    pub(super) fn likelihood(&self) -> f64 {
        let (n, m) = (self.labels.len() as f64, self.core.volume / 2.0);
        let used = self.sizes.iter().filter(|&&size| size > 0);
        let further = used.clone().count() as f64 - 1.0;
        let naming =
            used.map(|&size| surprise(size as f64, n)).sum::<f64>() - further * n.ln() / 2.0;
        naming + (m * self.uniform_fit()).max(m * self.uneven_fit() - further * m.max(1.0).ln())
    }

    /// The uniform model's log-likelihood per edge.
    fn uniform_fit(&self) -> f64 {
        let (found, expected) = self.shares();
        fit(found, expected)
    }

    /// The uneven model's log-likelihood per edge, or −∞ if a class is no denser than chance.
    fn uneven_fit(&self) -> f64 {
        let shares = self.inside.iter().zip(&self.volumes).map(|(inside, volume)| {
            let [inside, volume] = [inside, volume].map(|weight| weight / self.core.volume);
            (inside, (volume - inside).max(0.0), volume)
        });
        if shares.clone().any(|(inside, _, volume)| inside < volume * volume) {
            return f64::NEG_INFINITY;
        }
        // Classes r and s share the part t(r)·t(s) of the weight, which must add up to what leaves each.
        let mut reach: Vec<f64> = shares.clone().map(|(_, outside, _)| outside.sqrt()).collect();
        for _ in 0..FITTING_STEPS {
            let total: f64 = reach.iter().sum();
            for (t, (_, outside, _)) in reach.iter_mut().zip(shares.clone()) {
                *t = (*t * outside / (total - *t).max(1e-100)).sqrt();
            }
        }
        let total: f64 = reach.iter().sum();
        let of_class = |((inside, outside, volume), t): ((f64, f64, f64), f64)| {
            let between = if t > 0.0 { 2.0 * outside * (t / volume).ln() } else { 0.0 };
            surprise(inside, volume * volume) + between + outside - t * (total - t)
        };
        shares.zip(reach).map(of_class).sum()
    }

    /// Moves single vertices to their likeliest class under the uniform model, which is refitted
    /// after each sweep. No class is emptied.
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
            let before = self.uniform_fit();
            self.sweep((within / between).ln(), within - between, &mut active, &mut links);
            if self.uniform_fit() - before <= 1e-3 * before {
                break;
            }
        }
    }

    /// A class is worth `reward` per edge to it, less `price` per edge that degrees would give.
    fn sweep(&mut self, reward: f64, price: f64, active: &mut [bool], links: &mut [f64]) {
        let Core { graph, strengths, volume, .. } = self.core;
        let mut priors: Vec<f64> = self.sizes.iter().map(|&size| (size as f64).ln()).collect();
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
                let own_loop = graph.weight(v, v).unwrap_or(0.0);
                self.inside[own] -= 2.0 * (links[own] + own_loop);
                self.inside[to] += 2.0 * (links[to] + own_loop);
                self.labels[v as usize] = to as u32;
                (self.sizes[own], self.sizes[to]) = (self.sizes[own] - 1, self.sizes[to] + 1);
                [own, to].into_iter().for_each(|c| priors[c] = (self.sizes[c] as f64).ln());
                graph.neighbors(v).iter().for_each(|&u| active[u as usize] = true);
            }
            links.fill(0.0);
        }
    }
}
