//! Units that keep extreme weights clear of underflow and overflow. Shared by the Partita crates,
//! and not part of the stable API.

/// Sizes within this factor of 1 can be multiplied and divided freely.
const ORDINARY: f64 = 1e50;

/// The largest power of two that is not above the positive `size`. Dividing by it does not round.
pub fn power_below(size: f64) -> f64 {
    let bits = size.to_bits();
    f64::from_bits(if size.is_normal() { bits >> 52 << 52 } else { 1 << bits.max(1).ilog2() })
}

/// The unit for weights of about this `size`: 1, unless it is extreme.
pub fn unit(size: f64) -> f64 {
    if size == 0.0 || (1.0 / ORDINARY..=ORDINARY).contains(&size) { 1.0 } else { power_below(size) }
}
