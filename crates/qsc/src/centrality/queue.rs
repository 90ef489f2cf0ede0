//! The queue of Dijkstra's search: a ring of buckets of equal width, and a heap for the rest.
//!
//! An entry is a number with a length. A bucket is a linked list in no order, so filing an entry
//! takes a few stores and no comparison. The heap has what lies beyond the ring, and those entries
//! of the open bucket whose order matters. At worst that is all of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The number of buckets in the ring.
const RING: usize = 1024;
const WORD: usize = u64::BITS as usize;
/// All greater lengths share this bucket, whose number is still exact as a float.
const LAST_BUCKET: f64 = (1u64 << 52) as f64;
const END: usize = usize::MAX;

pub(super) struct Queue {
    /// A power of two, so that dividing by it does not round.
    width: f64,
    inverse: f64,
    /// The number of the open bucket. The ring has the ones that follow it.
    open: u64,
    firsts: Box<[usize; RING]>,
    /// A bit for each place in the ring that has an entry.
    occupied: [u64; RING / WORD],
    /// For each entry, the next in its bucket.
    links: Vec<usize>,
    heap: BinaryHeap<Reverse<(u64, usize)>>,
}

/// What is left to take from a bucket.
pub(super) struct Bucket {
    /// No length in the queue is below this.
    pub(super) floor: f64,
    next: usize,
}

impl Queue {
    /// For the entries `0..entries`, in buckets that are between half of `width` and that wide.
    pub(super) fn new(entries: usize, width: f64) -> Self {
        const EXPONENT: u64 = 0x7ff << 52;
        let width = f64::from_bits(width.clamp(1e-300, 1e290).to_bits() & EXPONENT);
        Self {
            width,
            inverse: width.recip(),
            open: 0,
            firsts: Box::new([END; RING]),
            occupied: [0; RING / WORD],
            links: vec![END; entries],
            heap: BinaryHeap::new(),
        }
    }

    #[inline]
    fn bucket_of(&self, length: f64) -> u64 {
        let scaled = length * self.inverse;
        (if scaled < LAST_BUCKET { scaled } else { LAST_BUCKET }) as i64 as u64
    }

    #[inline]
    pub(super) fn push(&mut self, entry: usize, length: f64) {
        let bucket = self.bucket_of(length);
        if (1..RING as u64).contains(&bucket.wrapping_sub(self.open)) {
            let place = (bucket % RING as u64) as usize;
            self.links[entry] = std::mem::replace(&mut self.firsts[place], entry);
            self.occupied[place / WORD] |= 1 << (place % WORD);
        } else {
            self.push_in_order(entry, length);
        }
    }

    /// Files an entry to come out of [`pop`](Self::pop).
    pub(super) fn push_in_order(&mut self, entry: usize, length: f64) {
        self.heap.push(Reverse((length.to_bits(), entry)));
    }

    fn bucket_of_heap(&self) -> Option<u64> {
        self.heap.peek().map(|top| self.bucket_of(f64::from_bits(top.0.0)))
    }

    /// The shortest entry of all, unless it takes the next bucket to tell.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<usize> {
        self.bucket_of_heap().filter(|&bucket| bucket <= self.open)?;
        self.heap.pop().map(|top| top.0.1)
    }

    /// Opens the next bucket that has an entry. If there is none, the queue is as good as new.
    pub(super) fn open_next(&mut self) -> Option<Bucket> {
        let next = self.bucket_of_heap().into_iter().chain(self.next_in_ring()).min();
        self.open = next.unwrap_or(0);
        let place = (next? % RING as u64) as usize;
        self.occupied[place / WORD] &= !(1 << (place % WORD));
        let next = std::mem::replace(&mut self.firsts[place], END);
        Some(Bucket { floor: self.open as f64 * self.width, next })
    }

    fn next_in_ring(&self) -> Option<u64> {
        let mut bucket = self.open;
        while bucket < self.open + RING as u64 {
            let place = (bucket % RING as u64) as usize;
            match self.occupied[place / WORD] >> (place % WORD) {
                0 => bucket += (WORD - place % WORD) as u64,
                bits => return Some(bucket + u64::from(bits.trailing_zeros())),
            }
        }
        None
    }

    /// Takes any entry from the bucket that was just opened.
    #[inline]
    pub(super) fn take(&self, bucket: &mut Bucket) -> Option<usize> {
        let next = *self.links.get(bucket.next)?;
        Some(std::mem::replace(&mut bucket.next, next))
    }
}
