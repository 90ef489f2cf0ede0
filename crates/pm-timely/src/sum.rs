//! Sums that do not depend on how their terms are shared among the processes.

use crate::Error;
use crate::net::{Peers, Words, Writes};

const SCALE: f64 = (1u64 << 54) as f64;

/// A sum in fixed point, which any order of addition gives the same bits. It holds 2³² terms of up
/// to 10¹² to 2⁻⁵⁴ each. Terms of −∞ are counted apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sum {
    /// Minus the number of terms that are −∞, so that a larger sum is a better one.
    broken: i64,
    finite: i128,
}

impl Sum {
    pub(crate) fn of(term: f64) -> Self {
        match term {
            f64::NEG_INFINITY => Self { broken: -1, finite: 0 },
            _ => Self { broken: 0, finite: (term * SCALE) as i128 },
        }
    }

    /// As [`of`](Self::of), rounding up, so that a sum of bounds is a bound.
    pub(crate) fn at_least(term: f64) -> Self {
        Self::of((term * SCALE).ceil() / SCALE)
    }

    pub(crate) fn value(self) -> f64 {
        if self.broken < 0 { f64::NEG_INFINITY } else { self.finite as f64 / SCALE }
    }

    pub(crate) fn write(self, out: &mut Vec<u32>) {
        for word in [self.broken as u64, self.finite as u64, (self.finite >> 64) as u64] {
            out.push_u64(word);
        }
    }

    pub(crate) fn read(words: &mut Words) -> Self {
        let (broken, low, high) = (words.u64() as i64, words.u64(), words.u64());
        Self { broken, finite: i128::from(high as i64) << 64 | i128::from(low) }
    }

    /// The sum of every process's sum.
    pub(crate) fn across(self, peers: &mut Peers) -> Result<Self, Error> {
        let mut own = Vec::new();
        self.write(&mut own);
        Ok(peers.gather(own)?.iter().map(|words| Self::read(&mut Words::new(words))).sum())
    }
}

impl std::ops::AddAssign for Sum {
    fn add_assign(&mut self, other: Self) {
        self.broken += other.broken;
        self.finite = self.finite.wrapping_add(other.finite);
    }
}

impl std::ops::SubAssign for Sum {
    fn sub_assign(&mut self, other: Self) {
        self.broken -= other.broken;
        self.finite = self.finite.wrapping_sub(other.finite);
    }
}

impl std::iter::Sum for Sum {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let mut total = Self::default();
        terms.for_each(|term| total += term);
        total
    }
}
