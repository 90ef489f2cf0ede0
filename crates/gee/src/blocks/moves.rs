//! The likeliest class of one node, while the model's rates ω stay as they were fitted.
//!
//! A class c is worth Σ ln ω(c, t) over the node's edges to classes t, less the weight that ω expects
//! of the node there, plus the logarithm of the class's size for each of the node's vertices.

use graph_core::accumulator::Accumulator;

use super::tally::{Rates, Tally};
use crate::level::Level;

pub(super) trait Rule {
    /// Whether the classes are communities, so that a node can only join a neighbour's.
    const IS_ASSORTATIVE: bool;

    /// The best class for node `v`, which is in `own` and has `links`.
    fn best(&mut self, level: &Level, v: usize, links: &Accumulator, own: usize) -> usize;

    /// Hears that a node of `strength` has moved, which `tally` already shows.
    fn shift(&mut self, tally: &Tally, strength: f64, from: usize, to: usize);
}

/// A class under an assortative model, whose rates are a inside it and b·b′ to another.
struct Class {
    /// ln(a/b²): what an edge into the class earns over one that leaves it.
    reward: f64,
    /// (a − b²)/2m.
    price: f64,
    /// b/√2m, and the logarithm of b.
    outward: f64,
    ln_outward: f64,
    volume: f64,
    ln_size: f64,
}

pub(super) struct Assortative {
    classes: Vec<Class>,
    /// The sum of the classes' `outward` times `volume`.
    reach: f64,
}

impl Assortative {
    /// There is none if the classes are no denser than chance.
    pub(super) fn new(tally: &Tally) -> Option<Self> {
        let Rates { inside, outward } = tally.rates()?;
        let class = |(c, (a, b)): (usize, (f64, f64))| Class {
            reward: (a / (b * b)).ln(),
            price: (a - b * b) / tally.volume,
            outward: b / tally.volume.sqrt(),
            ln_outward: b.ln(),
            volume: tally.volumes[c],
            ln_size: f64::from(tally.sizes[c]).ln(),
        };
        let classes: Vec<_> = inside.into_iter().zip(outward).enumerate().map(class).collect();
        let reach = classes.iter().map(|class| class.outward * class.volume).sum();
        Some(Self { classes, reach })
    }
}

impl Rule for Assortative {
    const IS_ASSORTATIVE: bool = true;

    #[inline]
    fn best(&mut self, level: &Level, v: usize, links: &Accumulator, own: usize) -> usize {
        let (strength, size) = (level.strengths[v], f64::from(level.sizes[v]));
        let reach = self.reach - self.classes[own].outward * strength;
        let worth = |c: usize, weight: f64| {
            let class = &self.classes[c];
            // The node meets itself in half as many pairs as it would meet another like it.
            let met = class.volume + if c == own { -strength } else { 0.0 } + strength / 2.0;
            let expected =
                class.price * met + class.outward * (reach + class.outward * strength / 2.0);
            class.reward * (weight + level.loops[v] / 2.0)
                + strength * (class.ln_outward - expected)
                + size * class.ln_size
        };
        let better = |best: (f64, usize), (c, weight)| match worth(c, weight) {
            worth if worth > best.0 => (worth, c),
            _ => best,
        };
        links.iter().fold((worth(own, links.get(own)), own), better).1
    }

    fn shift(&mut self, tally: &Tally, strength: f64, from: usize, to: usize) {
        self.reach += strength * (self.classes[to].outward - self.classes[from].outward);
        for c in [from, to] {
            self.classes[c].volume = tally.volumes[c];
            self.classes[c].ln_size = f64::from(tally.sizes[c]).ln();
        }
    }
}

pub(super) struct General {
    /// ω/2m for each pair of classes, and the logarithm of ω.
    rates: Vec<Vec<f32>>,
    ln_rates: Vec<Vec<f32>>,
    /// The entries of those for each class with itself.
    own_rates: Vec<[f32; 2]>,
    /// The weight that ω expects for each unit of strength in each class.
    expected: Vec<f64>,
    ln_sizes: Vec<f32>,
    worths: Vec<f32>,
}

impl General {
    pub(super) fn new(tally: &Tally) -> Self {
        let (k, volumes) = (tally.k(), &tally.volumes);
        // Half an edge more, both found and expected, keeps each rate above 0.
        let rate = |r: usize, s: usize| {
            (tally.row(r)[s].max(0.0) + 0.5) / (volumes[r] * volumes[s] / tally.volume + 0.5)
        };
        let table = |map: &dyn Fn(f64) -> f64| -> Vec<Vec<f32>> {
            (0..k).map(|r| (0..k).map(|s| map(rate(r, s)) as f32).collect()).collect()
        };
        let (rates, ln_rates) = (table(&|rate| rate / tally.volume), table(&f64::ln));
        let expected =
            |row: &Vec<f32>| row.iter().zip(volumes).map(|(&r, v)| f64::from(r) * v).sum();
        Self {
            own_rates: (0..k).map(|c| [rates[c][c], ln_rates[c][c]]).collect(),
            expected: rates.iter().map(expected).collect(),
            ln_sizes: tally.sizes.iter().map(|&size| (size as f32).ln()).collect(),
            worths: vec![0.0; k],
            rates,
            ln_rates,
        }
    }
}

impl Rule for General {
    const IS_ASSORTATIVE: bool = false;

    #[inline]
    fn best(&mut self, level: &Level, v: usize, links: &Accumulator, own: usize) -> usize {
        let (strength, size) = (level.strengths[v] as f32, level.sizes[v] as f32);
        let (loops, k) = (level.loops[v] as f32 / 2.0, self.worths.len());
        let (expected, to_own) = (&self.expected[..k], &self.rates[own][..k]);
        let (own_rates, ln_sizes) = (&self.own_rates[..k], &self.ln_sizes[..k]);
        for (c, worth) in self.worths.iter_mut().enumerate() {
            let [rate, ln_rate] = own_rates[c];
            let expected = expected[c] as f32 + strength * (rate / 2.0 - to_own[c]);
            *worth = size * ln_sizes[c] + loops * ln_rate - strength * expected;
        }
        for (other, weight) in links.iter() {
            let terms = self.worths.iter_mut().zip(&self.ln_rates[other]);
            terms.for_each(|(worth, ln_rate)| *worth += weight as f32 * ln_rate);
        }
        let present = self.worths[own];
        // Most nodes stay, and a count tells so without a branch.
        if self.worths.iter().map(|&worth| u32::from(worth > present)).sum::<u32>() == 0 {
            return own;
        }
        (0..k).fold(own, |best, c| if self.worths[c] > self.worths[best] { c } else { best })
    }

    fn shift(&mut self, tally: &Tally, strength: f64, from: usize, to: usize) {
        let rates = self.rates[from].iter().zip(&self.rates[to]);
        for (expected, (&from, &to)) in self.expected.iter_mut().zip(rates) {
            *expected += strength * f64::from(to - from);
        }
        [from, to].into_iter().for_each(|c| self.ln_sizes[c] = (tally.sizes[c] as f32).ln());
    }
}
