//! Sums of weights by community, for one vertex or group at a time.
//!
//! An array with a slot per community would miss the cache on most additions. This hash table is
//! sized for the row at hand, so that it stays in the first-level cache, and is kept so sparse that
//! probing is rare. The keys are gathered in a loop of their own, whose loads can all miss the cache
//! at once, which is about twice as fast as looking each up when it is added.

use super::rows::Weight;

/// The key of a slot that is free, or whose sum was already given.
pub(super) const EMPTY: u32 = u32::MAX;

/// The memory for sums, reused from row to row.
#[derive(Default)]
pub(super) struct Table<W> {
    /// The keys of the row at hand, and then stale ones.
    pub(super) keys: Vec<u32>,
    /// The slot of each key.
    places: Vec<u32>,
    slots: Vec<(u32, W)>,
}

/// The first `len` items of `buffer`, which grows if it must.
#[inline(always)]
pub(super) fn room<T: Copy + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}

impl<W: Weight> Table<W> {
    /// Adds up the `weights` by their [`keys`](Self::keys), which are below `bound`. There is an item
    /// for each weight: its key with the sum if the key is new, and else [`EMPTY`] with 0. It must be
    /// run to its end.
    #[inline(always)]
    pub(super) fn sums(
        &mut self,
        weights: impl ExactSizeIterator<Item = W>,
        bound: usize,
    ) -> impl Iterator<Item = (u32, W)> {
        let len = weights.len();
        let size = match len {
            0..=128 => 2048,
            129..=0x4000 => (8 * len).next_power_of_two(),
            _ => (2 * len).next_power_of_two(),
        };
        let is_direct = bound <= size.max(16384);
        let size = if is_direct { bound } else { size };
        if self.slots.len() < size {
            self.slots.resize(size, (EMPTY, W::default()));
        }
        let (slots, keys) = (&mut self.slots[..size], &self.keys[..len]);
        let places = if is_direct {
            for (&key, weight) in keys.iter().zip(weights) {
                let slot = &mut slots[key as usize];
                *slot = (key, slot.1 + weight);
            }
            keys
        } else {
            let (places, shift) = (room(&mut self.places, len), 32 - size.ilog2());
            for ((&key, weight), place) in keys.iter().zip(weights).zip(&mut *places) {
                let mut index = (key.wrapping_mul(0x9e37_79b1) >> shift) as usize;
                // Zero if the slot is empty or holds the key: one test, which nearly always passes.
                while (slots[index].0 ^ key).min(!slots[index].0) != 0 {
                    index = (index + 1) & (size - 1);
                }
                (slots[index], *place) = ((key, slots[index].1 + weight), index as u32);
            }
            places
        };
        places
            .iter()
            .map(move |&i| std::mem::replace(&mut slots[i as usize], (EMPTY, W::default())))
    }
}
