//! Which two classes to join: a quick estimate for every pair, and the likelihood for the best few.

use graph_core::planted::{fit, surprise};

use super::tally::{Model, Tally};
use crate::cost::Stop;

/// The pairs whose likelihood is computed,
const SHORTLIST: usize = 6;
/// up to this many classes. Beyond it one merge matters little, and a copy of the tally costs much.
const FEW_CLASSES: usize = 64;

/// The best pair, with the smaller number first, unless stopped.
pub(super) fn best(tally: &Tally, model: Model, stop: Stop) -> Option<(usize, usize)> {
    let pairs = match model {
        Model::Assortative => shortlist(tally, uniform(tally), stop),
        Model::General => shortlist(tally, likeness(tally), stop),
    }?;
    if tally.k() > FEW_CLASSES {
        return pairs.first().copied();
    }
    let scored = pairs.into_iter().map(|(r, s)| {
        let mut merged = tally.clone();
        merged.merge(r, s);
        (merged.score(Some(model)).likelihood, (r, s))
    });
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|best| best.1)
}

/// The pairs with the highest `estimate` once the saving in naming is added, from the best down.
fn shortlist(
    tally: &Tally,
    estimate: impl Fn(usize, usize) -> f64,
    stop: Stop,
) -> Option<Vec<(usize, usize)>> {
    let naming = |size: u32| surprise(size.into(), 1.0);
    let alone: Vec<f64> = tally.sizes.iter().map(|&size| naming(size)).collect();
    let mut best: Vec<(f64, (usize, usize))> = Vec::new();
    for s in 1..tally.k() {
        if s % FEW_CLASSES == 0 && stop() {
            return None;
        }
        for r in 0..s {
            let gain =
                estimate(r, s) + naming(tally.sizes[r] + tally.sizes[s]) - alone[r] - alone[s];
            if best.get(SHORTLIST - 1).is_none_or(|last| gain > last.0) {
                best.insert(best.partition_point(|other| other.0 >= gain), (gain, (r, s)));
                best.truncate(SHORTLIST);
            }
        }
    }
    Some(best.into_iter().map(|entry| entry.1).collect())
}

/// The uniform model's log-likelihood after a merge, negated if the classes avoid themselves.
fn uniform(tally: &Tally) -> impl Fn(usize, usize) -> f64 {
    let ((found, expected), volume) = (tally.shares(), tally.volume);
    move |r, s| {
        let found = found + 2.0 * tally.row(s)[r] / volume;
        let expected = expected + 2.0 * tally.volumes[r] * tally.volumes[s] / (volume * volume);
        (fit(found, expected) * volume / 2.0).copysign(found - expected)
    }
}

/// About what the free model gains by a merge, which is at most 0. It follows from the Hellinger
/// distance between the ways in which the two classes spread their weight.
fn likeness(tally: &Tally) -> impl Fn(usize, usize) -> f64 {
    let volume = |c: usize| tally.volumes[c].max(f64::MIN_POSITIVE);
    let roots = |c: usize| tally.row(c).iter().map(|w| (w / volume(c)).max(0.0).sqrt()).collect();
    let roots: Vec<Vec<f64>> = (0..tally.k()).map(roots).collect();
    move |r, s| {
        let distance: f64 = roots[r].iter().zip(&roots[s]).map(|(a, b)| (a - b) * (a - b)).sum();
        -2.0 * distance * volume(r) * volume(s) / (volume(r) + volume(s))
    }
}
