//! What a hyperedge scores.

use crate::Error;

/// What a hyperedge of size d scores when c of its members lie in one part. Except with
/// [`TwoSection`](Self::TwoSection), it scores 0 unless they are more than half.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Objective {
    /// 1 if c = d, and otherwise 0.
    #[default]
    Strict,
    /// 1.
    Majority,
    /// c/d.
    Linear,
    /// (c/d)^τ, for τ ≥ 0. 0 is `Majority`, 1 is `Linear` and infinity is `Strict`.
    Tau(f64),
    /// c(c − 1)/(d − 1) over the weighted mean size of the hyperedges: any two members score. This
    /// is Newman's modularity of the [`two_section`](crate::two_section()) that keeps degrees.
    TwoSection,
}

impl Objective {
    pub(crate) fn validate(self) -> Result<(), Error> {
        match self {
            Self::Tau(tau) if tau.is_nan() || tau < 0.0 => {
                Err(Error::parameter("tau", format!("must be at least 0, found {tau}")))
            }
            _ => Ok(()),
        }
    }

    /// The named variant, where τ has one.
    pub(crate) fn named(self) -> Self {
        match self {
            Self::Tau(0.0) => Self::Majority,
            Self::Tau(1.0) => Self::Linear,
            Self::Tau(f64::INFINITY) => Self::Strict,
            other => other,
        }
    }

    /// The score of a hyperedge of `size` for a part that holds `count` of its members, before it is
    /// divided by the mean size.
    #[inline]
    pub(crate) fn score(self, size: usize, count: usize) -> f64 {
        match self {
            Self::TwoSection => (count * count.saturating_sub(1)) as f64 / (size - 1) as f64,
            _ if count <= size / 2 => 0.0,
            Self::Strict => f64::from(count == size),
            Self::Majority => 1.0,
            Self::Linear => count as f64 / size as f64,
            Self::Tau(tau) => (count as f64 / size as f64).powf(tau),
        }
    }

    /// The mean score when each member lies in the part with probability `p`.
    pub(crate) fn expected(self, size: usize, p: f64) -> f64 {
        match self {
            Self::Strict => p.min(1.0).powf(size as f64),
            Self::TwoSection => size as f64 * p * p,
            _ if majority_is_negligible(size, p) => 0.0,
            _ => binomial_mean(size, p, |count| self.score(size, count)),
        }
    }

    /// The derivative of [`expected`](Self::expected) in `p`.
    pub(crate) fn expected_slope(self, size: usize, p: f64) -> f64 {
        let step = |count| self.score(size, count + 1) - self.score(size, count);
        match self {
            Self::Strict => size as f64 * p.powf(size as f64 - 1.0),
            Self::TwoSection => 2.0 * size as f64 * p,
            _ if size > 2 && majority_is_negligible(size - 1, p) => 0.0,
            _ => size as f64 * binomial_mean(size - 1, p, step),
        }
    }
}

/// A probability that cannot show in a double-precision modularity.
const NEGLIGIBLE: f64 = 1e-24;

/// Chernoff's bound on reaching half of `trials`: at most (4p(1 − p))^(trials/2) for p ≤ 1/2.
pub(crate) fn majority_is_negligible(trials: usize, p: f64) -> bool {
    p < 0.5 && (4.0 * p * (1.0 - p)).powi((trials / 2) as i32) < NEGLIGIBLE
}

/// The mean of `value` under Binomial(`trials`, `p`).
///
/// Terms are built by their ratios outwards from the likeliest count and normalised by their sum.
/// No binomial coefficient is formed, so nothing overflows, and the cost is about √`trials`.
fn binomial_mean(trials: usize, p: f64, value: impl Fn(usize) -> f64) -> f64 {
    if p <= 0.0 {
        return value(0);
    }
    if p >= 1.0 {
        return value(trials);
    }
    let odds = p / (1.0 - p);
    let mode = (((trials + 1) as f64 * p) as usize).min(trials);
    let (mut mass, mut sum) = (1.0, value(mode));
    let (mut count, mut term) = (mode, 1.0);
    while count < trials && term > NEGLIGIBLE {
        term *= odds * (trials - count) as f64 / (count + 1) as f64;
        count += 1;
        (mass, sum) = (mass + term, sum + term * value(count));
    }
    (count, term) = (mode, 1.0);
    while count > 0 && term > NEGLIGIBLE {
        term *= count as f64 / (odds * (trials - count + 1) as f64);
        count -= 1;
        (mass, sum) = (mass + term, sum + term * value(count));
    }
    sum / mass
}

/// Which modularity is meant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Definition {
    pub(crate) objective: Objective,
    pub(crate) resolution: f64,
    pub(crate) degree_independent: bool,
}
