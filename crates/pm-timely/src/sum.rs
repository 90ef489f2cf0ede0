//! Sums that do not depend on how their terms are shared among the processes.

use serde::{Deserialize, Serialize};

const SCALE: f64 = (1u64 << 54) as f64;

/// A sum in fixed point, which any order of addition gives the same bits. It holds 2³² terms of up
/// to 10¹² to 2⁻⁵⁴ each. Terms of −∞ are counted apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
