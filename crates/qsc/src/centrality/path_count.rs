//! Numbers of shortest paths, which pass the range of `f64` on a grid of 520 × 520.

/// Only sums and ratios of path counts are needed.
pub(super) trait PathCount: Copy {
    const ZERO: Self;
    const ONE: Self;

    fn plus(self, other: Self) -> Self;

    /// `self / whole`, where `self` is a term of `whole`.
    fn share_of(self, whole: Self) -> f64;
}

impl PathCount for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline]
    fn share_of(self, whole: Self) -> f64 {
        self / whole
    }
}

/// 2²⁵⁶.
const BASE: f64 = f64::from_bits((1023 + 256) << 52);

/// `mantissa · BASE^exponent`, with the mantissa 0 or from 1 to `BASE`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wide {
    mantissa: f64,
    exponent: u32,
}

impl Wide {
    /// The mantissa under an exponent that is no smaller.
    #[inline]
    fn under(self, exponent: u32) -> f64 {
        match exponent - self.exponent {
            0 => self.mantissa,
            1 => self.mantissa / BASE,
            _ => 0.0,
        }
    }
}

impl PathCount for Wide {
    const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };
    const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    #[inline]
    fn plus(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let mantissa = self.under(exponent) + other.under(exponent);
        if mantissa < BASE {
            Self { mantissa, exponent }
        } else {
            Self { mantissa: mantissa / BASE, exponent: exponent + 1 }
        }
    }

    #[inline]
    fn share_of(self, whole: Self) -> f64 {
        self.under(whole.exponent) / whole.mantissa
    }
}
