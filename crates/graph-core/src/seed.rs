//! Seeds and random streams.
//!
//! Parallel work stays reproducible by giving each task its own stream, numbered by what the task
//! is (replicate 3, part 17) and never by the thread that runs it.

use rand::SeedableRng;

/// The seed that every method uses unless given another.
pub const DEFAULT: u64 = 0;

/// The generator behind [`rng`]. Shared by the Partita crates, and not part of the stable API.
#[doc(hidden)]
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// The seed of the numbered sub-task `stream`. It also serves as a seeded hash of `stream`.
#[inline]
pub fn derive(seed: u64, stream: u64) -> u64 {
    mix(mix(seed) ^ stream)
}

/// A generator for the numbered sub-task `stream`. Shared by the Partita crates, and not part of
/// the stable API.
#[doc(hidden)]
#[inline]
pub fn rng(seed: u64, stream: u64) -> Rng {
    Rng::seed_from_u64(derive(seed, stream))
}

/// One step of SplitMix64, a bijection on 64 bits.
#[inline]
fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}
