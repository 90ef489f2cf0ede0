//! Sums of weights by community, for one vertex or group at a time.
//!
//! An array with a slot per community would miss the cache on most additions. This hash table is
//! sized for the row at hand, so that it stays in the first-level cache, and is kept so sparse that
//! probing is rare: the usual addition has no unpredictable branch.

use super::rows::Weight;

const EMPTY: u32 = u32::MAX;

/// The memory behind a [`Tally`], reused from row to row.
#[derive(Default)]
pub(super) struct Table<W> {
    slots: Vec<(u32, W)>,
    used: Vec<u32>,
}

impl<W: Weight> Table<W> {
    /// An empty tally for at most `additions` additions, with keys below `bound`.
    #[inline(always)]
    pub(super) fn tally(&mut self, additions: usize, bound: usize) -> Tally<'_, W> {
        let size = match additions {
            0..=128 => 1 << 11,
            129..=0x4000 => (8 * additions).next_power_of_two(),
            _ => (2 * additions).next_power_of_two(),
        };
        let (size, multiplier, shift) =
            if size >= bound { (bound, 1, 0) } else { (size, 0x9e37_79b1, 32 - size.ilog2()) };
        if self.slots.len() < size {
            self.slots.resize(size, (EMPTY, W::default()));
            self.used.resize(size + 1, 0);
        }
        Tally { slots: &mut self.slots[..size], used: &mut self.used, len: 0, multiplier, shift }
    }
}

/// Sums by key. It must end in [`drain`](Self::drain), which leaves the table empty.
pub(super) struct Tally<'a, W> {
    slots: &'a mut [(u32, W)],
    used: &'a mut [u32],
    len: usize,
    multiplier: u32,
    shift: u32,
}

impl<W: Weight> Tally<'_, W> {
    #[inline(always)]
    pub(super) fn add(&mut self, key: u32, weight: W) {
        let mut index = (key.wrapping_mul(self.multiplier) >> self.shift) as usize;
        // Zero if the slot is empty or holds the key: one test, which nearly always passes.
        while (self.slots[index].0 ^ key).min(!self.slots[index].0) != 0 {
            index = (index + 1) & (self.slots.len() - 1);
        }
        let slot = &mut self.slots[index];
        self.used[self.len] = index as u32;
        self.len += usize::from(slot.0 == EMPTY);
        slot.0 = key;
        slot.1 += weight;
    }

    /// The sums, in the order in which their keys first came. It must be run to its end.
    #[inline(always)]
    pub(super) fn drain(self) -> impl ExactSizeIterator<Item = (u32, W)> {
        let Self { slots, used, len, .. } = self;
        let take = move |&i: &u32| std::mem::replace(&mut slots[i as usize], (EMPTY, W::default()));
        used[..len].iter().map(take)
    }
}
