//! The sparse accumulator. Shared by the Partita crates, and not part of the stable API.

/// Sums of weights by index, which are cleared in the time that it took to add them. No weight may
/// be negative.
#[derive(Debug, Clone)]
pub struct Accumulator {
    sums: Vec<f64>,
    /// The first `count` are the indices that have a sum. There is room for one more than all.
    reached: Vec<u32>,
    count: usize,
}

impl Accumulator {
    /// Sums of 0 for the indices below `len`.
    pub fn new(len: usize) -> Self {
        Self { sums: vec![0.0; len], reached: vec![0; len + 1], count: 0 }
    }

    /// Adds one weight.
    #[inline(always)]
    pub fn add(&mut self, index: u32, weight: f64) {
        self.add_all([(index, weight)]);
    }

    /// Adds each weight to its index.
    #[inline(always)]
    pub fn add_all(&mut self, entries: impl IntoIterator<Item = (u32, f64)>) {
        // Borrowed apart, these stay in registers.
        let (sums, reached, mut count) = (&mut self.sums[..], &mut self.reached[..], self.count);
        for (index, weight) in entries {
            let sum = &mut sums[index as usize];
            // A branch on whether the index is new would often be mispredicted.
            reached[count] = index;
            count += usize::from((sum.to_bits() == 0) & (weight > 0.0));
            *sum += weight;
        }
        self.count = count;
    }

    /// The sum at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        self.sums[index]
    }

    /// The positive sums with their indices, in the order in which they were first added to.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        self.reached[..self.count].iter().map(|&index| (index as usize, self.sums[index as usize]))
    }

    /// Sets all sums to 0.
    #[inline]
    pub fn clear(&mut self) {
        self.reached[..self.count].iter().for_each(|&index| self.sums[index as usize] = 0.0);
        self.count = 0;
    }
}
