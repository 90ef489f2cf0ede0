//! Where a color is cut in two.

use super::degrees::Degrees;

/// The rule that splits a color whose degrees into some color range from L to U. The vertices
/// strictly above the rule's threshold get a new color.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Split {
    /// Covers L to U with the fewest bands of width q and cuts between the middle two, so that no
    /// band is wasted. At q = 0 this is (L + U) / 2. It usually needs the fewest colors for a q.
    #[default]
    Midpoint,
    /// The arithmetic mean of the color's degrees, as in `QuasiStableColors.jl`. It gives colors of
    /// more even size.
    Mean,
    /// √(L · U), as in Kayali and Suciu's pseudocode. Where L and U differ in sign, 0.
    Geometric,
}

impl Split {
    /// A threshold that is at least `low` and below `high`, so that neither side is empty.
    pub(super) fn threshold(
        self,
        degrees: &Degrees,
        q: f64,
        low: f64,
        high: f64,
        mean: f64,
    ) -> f64 {
        let threshold = match self {
            Self::Midpoint => midpoint(degrees.integral, q, low, high),
            Self::Mean => mean,
            Self::Geometric => geometric(low, high),
        };
        // Degrees that equal the threshold up to rounding stay together, on one side of it.
        let margin = degrees.slack(low, high) / 2.0;
        let threshold = (threshold + margin).min((high - margin).next_down());
        threshold.max(low)
    }
}

fn midpoint(integral: bool, q: f64, low: f64, high: f64) -> f64 {
    // A band of whole numbers holds q + 1 of them.
    let (width, unit) = if integral { (q.floor() + 1.0, 1.0) } else { (q, 0.0) };
    let bands = ((high - low + unit) / width).ceil();
    if bands.is_finite() { low + (bands / 2.0).floor() * width - unit } else { low.midpoint(high) }
}

fn geometric(low: f64, high: f64) -> f64 {
    if low <= 0.0 && high >= 0.0 {
        return 0.0;
    }
    // One root is exact on perfect squares; two cannot overflow.
    let product = low * high;
    let root =
        if product.is_normal() { product.sqrt() } else { low.abs().sqrt() * high.abs().sqrt() };
    root.copysign(high)
}
