//! One replicate: a start and the encoder loop, for any K.

use std::cmp::{Ordering, Reverse};

use graph_core::Partition;
use graph_core::seed::{self, Rng};
use rand::Rng as _;

use super::core::Core;
use super::encoding::Encoding;
use super::likelihood::Blocks;
use super::{Ensemble, Method, smooth};
use crate::cost::Stop;
use crate::kmeans::{lloyd, plus_plus, reseed};
use crate::points::{Classes, Points};

/// The default method's loops end once a step moves less than one vertex in this many.
const SETTLED: usize = 200;

/// The labels that a replicate ended with, for the core's vertices.
pub(super) struct Fit {
    pub(super) k: usize,
    pub(super) labels: Vec<u32>,
    /// How many vertices are nearer to another class's mean: the MRI's numerator. Unknown if the
    /// replicate was abandoned.
    pub(super) strays: Option<usize>,
    /// Known only where the method chooses by it.
    pub(super) likelihood: Option<f64>,
}

impl Fit {
    /// `Greater` if `method` prefers this fit.
    pub(super) fn compare(&self, other: &Self, method: Method) -> Ordering {
        match method {
            Method::Paper => self.strays.map(Reverse).cmp(&other.strays.map(Reverse)),
            Method::Likelihood => {
                self.likelihood.partial_cmp(&other.likelihood).unwrap_or(Ordering::Equal)
            }
        }
    }
}

/// The better of two lists of tied fits. Only the paper's method keeps more than the first.
pub(super) fn best(method: Method, mut earlier: Vec<Fit>, later: Vec<Fit>) -> Vec<Fit> {
    let (Some(a), Some(b)) = (earlier.first(), later.first()) else {
        return if earlier.is_empty() { later } else { earlier };
    };
    match a.compare(b, method) {
        Ordering::Less => return later,
        Ordering::Equal if method == Method::Paper => earlier.extend(later),
        _ => {}
    }
    earlier
}

/// Brent's search for a cycle among the classes of successive rounds.
#[derive(Default)]
struct Orbit {
    round: usize,
    classes: Classes,
}

impl Orbit {
    /// The first round that is remembered. Few replicates come so far.
    const FIRST: usize = 32;

    /// After how many rounds `classes` have come again, if they have.
    fn period(&mut self, round: usize, classes: &Classes) -> Option<usize> {
        if self.classes == *classes {
            return Some(round - self.round);
        }
        if round >= Self::FIRST && round.is_power_of_two() {
            (self.round, self.classes) = (round, classes.clone());
        }
        None
    }
}

enum Start<'a> {
    Random,
    /// Without points if smoothing was stopped.
    Smooth(Option<Points>),
    Warm(&'a Partition),
}

pub(super) struct Replicate<'a> {
    options: &'a Ensemble,
    core: &'a Core<'a>,
    seed: u64,
    start: Start<'a>,
    stop: Stop<'a>,
}

impl<'a> Replicate<'a> {
    pub(super) fn new(
        options: &'a Ensemble,
        core: &'a Core,
        number: usize,
        warm_start: Option<&'a Partition>,
        max_k: usize,
        stop: Stop<'a>,
    ) -> Self {
        let seed = seed::derive(options.seed, number as u64);
        let start = match (warm_start, options.method) {
            (Some(partition), _) => Start::Warm(partition),
            (None, Method::Paper) => Start::Random,
            (None, Method::Likelihood) => {
                Start::Smooth(smooth::start(core, max_k, &mut seed::rng(seed, 0), stop))
            }
        };
        Self { options, core, seed, start, stop }
    }

    pub(super) fn fit(&self, k: usize) -> Fit {
        let (Ensemble { method, encoder, progress, .. }, stop) = (self.options, self.stop);
        let abandoned = |labels| Fit { k, labels, strays: None, likelihood: None };
        let rng = &mut seed::rng(self.seed, k as u64);
        let Some(labels) = self.first_labels(k, rng) else {
            return Fit { k: 1, ..abandoned(vec![0; self.core.len()]) };
        };
        if stop() {
            return abandoned(labels);
        }
        let mut encoding = Encoding::new(self.core, k, encoder.normalize, labels);
        self.alternate(&mut encoding, k, rng);
        if stop() {
            return abandoned(encoding.labels().to_vec());
        }
        let mut likelihood = None;
        if *method == Method::Likelihood {
            let mut blocks = Blocks::new(self.core, encoding.labels().to_vec(), k);
            let before = blocks.likelihood();
            blocks.improve(progress);
            let after = blocks.likelihood();
            likelihood = Some(before.max(after));
            if after > before {
                encoding.advance(&mut encoding.embedding().classes(blocks.into_labels()));
            }
        }
        let strays = lloyd(encoding.embedding(), &mut encoding.classes().clone(), k, 1, 0, stop);
        Fit { k, labels: encoding.labels().to_vec(), strays, likelihood }
    }

    /// The encoder loop.
    fn alternate(&self, encoding: &mut Encoding, k: usize, rng: &mut Rng) {
        let (Ensemble { method, iterations, progress, .. }, stop) = (self.options, self.stop);
        let settled = if *method == Method::Paper { 0 } else { self.core.len() / SETTLED };
        let (mut next, mut distances) = (encoding.classes().clone(), Vec::new());
        let (mut round, mut last, mut orbit) = (0, *iterations, Orbit::default());
        while round < last && !progress.is_cancelled() {
            match method {
                Method::Paper => {
                    reseed(encoding.embedding(), k, rng, &mut distances, &mut next, stop)
                }
                Method::Likelihood => next.copy_from_slice(encoding.classes()),
            }
            let moved = lloyd(encoding.embedding(), &mut next, k, 1, 0, stop);
            if moved.is_none() || encoding.advance(&mut next) <= settled {
                break;
            }
            round += 1;
            // Nothing is drawn at random, so whole turns of a cycle change nothing.
            if *method == Method::Likelihood
                && let Some(period) = orbit.period(round, encoding.classes())
            {
                last = round + (last - round) % period;
            }
        }
    }

    /// There are none if smoothing was stopped.
    fn first_labels(&self, k: usize, rng: &mut Rng) -> Option<Vec<u32>> {
        let n = self.core.len();
        Some(match &self.start {
            Start::Random => (0..n).map(|_| rng.random_range(0..k as u32)).collect(),
            Start::Smooth(None) => return None,
            Start::Smooth(Some(smoothed)) => {
                let mut points = Points::zeros(n, k);
                points.scale_from(smoothed, &vec![1.0; k], true);
                let mut classes = plus_plus(&points, k, rng, self.stop);
                lloyd(&points, &mut classes, k, 20, n / SETTLED, self.stop);
                classes.as_flattened()[..n].to_vec()
            }
            Start::Warm(partition) => {
                let sizes = partition.sizes();
                let mut by_size: Vec<usize> = (0..sizes.len()).collect();
                by_size.sort_by_key(|&part| Reverse(sizes[part]));
                let mut classes = vec![0; sizes.len()];
                (0..k as u32).cycle().zip(by_size).for_each(|(class, part)| classes[part] = class);
                let mut labels: Vec<u32> =
                    partition.labels().iter().map(|&part| classes[part as usize]).collect();
                (sizes.len()..k).for_each(|class| labels[rng.random_range(0..n)] = class as u32);
                labels
            }
        })
    }
}
