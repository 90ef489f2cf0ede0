//! Capacities as integers.
//!
//! Every finite `f64` is an integer times a power of two, so the solvers count in multiples of the
//! largest power of two that divides all capacities, and never round.

use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

/// An integer type that flow is counted in.
pub(super) trait Amount:
    Send
    + Sync
    + Copy
    + Ord
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;
    /// Rounds toward zero.
    fn from_f64(value: f64) -> Self;
    fn to_f64(self) -> f64;

    /// The positive part.
    #[inline]
    fn surplus(self) -> Self {
        self.max(Self::ZERO)
    }
}

macro_rules! amount {
    ($($integer:ty),*) => {$(
        impl Amount for $integer {
            const ZERO: Self = 0;
            #[inline]
            fn from_f64(value: f64) -> Self {
                value as Self
            }
            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }
        }
    )*};
}
amount!(i32, i64, i128);

/// The widest count there is room for, with a margin for sums of two.
const MAX_BITS: i32 = 124;

/// The unit that flow is counted in.
#[derive(Debug, Clone, Copy)]
pub(super) struct Unit {
    /// The unit is the product of these powers of two; one factor could overflow when inverted.
    size: [f64; 2],
    inverse: [f64; 2],
    /// Larger capacities count as this much.
    ceiling: f64,
    /// Bits needed by the sum of all capacities.
    pub(super) bits: i32,
    /// Whether every capacity up to the ceiling is a whole number of units.
    pub(super) exact: bool,
}

impl Unit {
    /// The unit for `arcs` arcs with the given capacities (all 1 if there are none), each cut off
    /// at `ceiling`. `None` if a capacity is negative.
    pub(super) fn choose(capacities: Option<&[f64]>, arcs: usize, ceiling: f64) -> Option<Self> {
        let (mut lowest, highest) = match capacities {
            Some(capacities) => exponents(capacities, ceiling)?,
            None => (0, 1),
        };
        let top = highest + arcs.max(1).next_power_of_two().ilog2() as i32;
        let exact = top - lowest <= MAX_BITS;
        lowest = lowest.max(top - MAX_BITS);
        let halves = [lowest / 2, lowest - lowest / 2];
        let power = |exponent: i32| f64::from_bits(((exponent + 1023) as u64) << 52);
        let (size, inverse) = (halves.map(power), halves.map(|half| power(-half)));
        Some(Self { size, inverse, ceiling, bits: top - lowest, exact })
    }

    #[inline]
    pub(super) fn count<A: Amount>(&self, capacity: f64) -> A {
        let capacity = if capacity < self.ceiling { capacity } else { self.ceiling };
        A::from_f64(capacity * self.inverse[0] * self.inverse[1])
    }

    #[inline]
    pub(super) fn value<A: Amount>(&self, count: A) -> f64 {
        count.to_f64() * self.size[0] * self.size[1]
    }
}

/// `(lowest, highest)` such that all capacities are multiples of 2^lowest and below 2^highest.
fn exponents(capacities: &[f64], ceiling: f64) -> Option<(i32, i32)> {
    // Adding 2^52 leaves an integer in the low bits, and this loop is vectorized.
    const SHIFT: f64 = (1u64 << 52) as f64;
    let (mut all, mut whole) = (0, true);
    for &capacity in capacities {
        let shifted = capacity + SHIFT;
        all |= shifted.to_bits() ^ SHIFT.to_bits();
        whole &= shifted - SHIFT == capacity;
    }
    if whole && all >> 52 == 0 {
        return Some((0, (u64::BITS - all.leading_zeros()) as i32));
    }
    let (mut lowest, mut highest) = (i32::MAX, i32::MIN);
    for &capacity in capacities {
        if capacity < 0.0 {
            return None;
        }
        if capacity > 0.0 {
            let bits = capacity.min(ceiling).to_bits();
            let exponent = ((bits >> 52) as i32).max(1) - 1075;
            lowest = lowest.min(exponent + (bits | 1 << 52).trailing_zeros() as i32);
            highest = highest.max(exponent + 53);
        }
    }
    Some(if lowest > highest { (0, 0) } else { (lowest, highest) })
}
