//! Comparing assignments, also those that break hard constraints.

use super::term::FORBIDDEN;

/// Differences below this share of a value are rounding.
const ROUNDING: f64 = 1e-12;
/// A gap below this share of the value counts as closed.
const CLOSED: f64 = 1e-10;
/// Values are logarithms, so a huge one does not make a gap matter less: it must also be below this
/// size, apart from this share of the value, which is in its last digits.
const WIDEST: f64 = 1e-3;
const LAST_DIGITS: f64 = 2e-15;
/// A gap below this size is closed too, for values near zero.
const NEGLIGIBLE: f64 = 1e-12;

/// A sum of log-potentials that counts its forbidden terms apart.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Score {
    broken: usize,
    sum: f64,
}

impl Score {
    #[inline]
    pub(crate) fn add(&mut self, log_potential: f64) {
        if log_potential == FORBIDDEN {
            self.broken += 1;
        } else {
            self.sum += log_potential;
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self { broken: self.broken + other.broken, sum: self.sum + other.sum }
    }

    pub(crate) fn value(self) -> f64 {
        if self.broken == 0 { self.sum } else { FORBIDDEN }
    }

    /// Fewer broken constraints win, and then a sum that is larger by more than rounding.
    #[inline]
    pub(crate) fn beats(self, other: Self) -> bool {
        self.broken < other.broken || (self.broken == other.broken && exceeds(self.sum, other.sum))
    }
}

/// Whether `a` is larger than `b` by more than rounding.
#[inline]
pub(crate) fn exceeds(a: f64, b: f64) -> bool {
    a > b && a - b > ROUNDING * a.abs()
}

/// Whether `bound` proves that nothing is better than `value`.
#[inline]
pub(crate) fn closed(value: f64, bound: f64) -> bool {
    let tolerance = (CLOSED * value.abs()).min(WIDEST + LAST_DIGITS * value.abs());
    bound <= value || (value > FORBIDDEN && bound - value <= tolerance + NEGLIGIBLE)
}
