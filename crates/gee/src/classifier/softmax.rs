//! The weights of the signs, by a multinomial logistic regression that all classes share.
//!
//! Newton's method minimises the examples' negative log-likelihood, plus a quadratic penalty on the
//! distance from given weights. With few examples the result stays near those.

use nalgebra::{SMatrix, SVector};

use super::evidence::{SIGNS, Signs};

/// The penalty is half this times the squared distance.
const PULL: f64 = 1.0;
const MAX_STEPS: usize = 30;
/// The search ends when a step would gain fewer nats.
const MIN_GAIN: f64 = 1e-3;

type Vector = SVector<f64, SIGNS>;

/// The signs of each class at one vertex, and the position of its true class.
pub(super) struct Example {
    pub(super) signs: Vec<Signs>,
    pub(super) truth: usize,
}

impl Example {
    fn vectors(&self) -> impl Iterator<Item = Vector> {
        self.signs.iter().map(|signs| Vector::from(signs.map(f64::from)))
    }

    /// Whether the true class is the first of those that score highest.
    pub(super) fn is_hit(&self, weights: &Signs) -> bool {
        let scores = self.log_probabilities(&Vector::from(weights.map(f64::from)));
        (0..scores.len()).rev().max_by(|&a, &b| scores[a].total_cmp(&scores[b])) == Some(self.truth)
    }

    fn log_probabilities(&self, weights: &Vector) -> Vec<f64> {
        let mut scores: Vec<f64> = self.vectors().map(|signs| signs.dot(weights)).collect();
        let top = scores.iter().copied().fold(f64::MIN, f64::max);
        let total = top + scores.iter().map(|score| (score - top).exp()).sum::<f64>().ln();
        scores.iter_mut().for_each(|score| *score -= total);
        scores
    }
}

pub(super) fn fit<'a>(examples: impl Iterator<Item = &'a Example> + Clone, prior: &Signs) -> Signs {
    let prior = Vector::from(prior.map(f64::from));
    let loss = |weights: &Vector| {
        let misfit = examples.clone().map(|one| -one.log_probabilities(weights)[one.truth]);
        misfit.sum::<f64>() + PULL * (weights - prior).norm_squared() / 2.0
    };
    let (mut weights, mut least) = (prior, loss(&prior));
    for _ in 0..MAX_STEPS {
        let mut slope = PULL * (weights - prior);
        let mut curvature = PULL * SMatrix::<f64, SIGNS, SIGNS>::identity();
        for example in examples.clone() {
            let mut mean = Vector::zeros();
            for (signs, ln) in example.vectors().zip(example.log_probabilities(&weights)) {
                let weighted = ln.exp() * signs;
                mean += weighted;
                curvature += weighted * signs.transpose();
            }
            curvature -= mean * mean.transpose();
            slope += mean - Vector::from(example.signs[example.truth].map(f64::from));
        }
        let Some(mut step) = curvature.cholesky().map(|factor| factor.solve(&slope)) else { break };
        let mut next = None;
        while next.is_none() && step.dot(&slope) > MIN_GAIN {
            next = Some((weights - step, loss(&(weights - step)))).filter(|next| next.1 < least);
            step /= 2.0;
        }
        let Some(next) = next else { break };
        (weights, least) = next;
    }
    weights.map(|weight| weight as f32).into()
}
