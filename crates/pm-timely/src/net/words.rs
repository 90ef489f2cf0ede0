//! Numbers as the 32-bit words that processes exchange.

/// Appends numbers that take two words.
pub(crate) trait Writes {
    fn push_u64(&mut self, value: u64);

    fn push_f64(&mut self, value: f64) {
        self.push_u64(value.to_bits());
    }
}

impl Writes for Vec<u32> {
    #[inline]
    fn push_u64(&mut self, value: u64) {
        self.extend([value as u32, (value >> 32) as u32]);
    }
}

/// Reads numbers in the order they were written.
#[derive(Clone)]
pub(crate) struct Words<'a>(&'a [u32]);

impl<'a> Words<'a> {
    pub(crate) fn new(words: &'a [u32]) -> Self {
        Self(words)
    }

    /// The next word, if there is one.
    #[inline]
    pub(crate) fn next(&mut self) -> Option<u32> {
        self.0.split_off_first().copied()
    }

    #[inline]
    pub(crate) fn u32(&mut self) -> u32 {
        self.next().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn u64(&mut self) -> u64 {
        u64::from(self.u32()) | u64::from(self.u32()) << 32
    }

    #[inline]
    pub(crate) fn f64(&mut self) -> f64 {
        f64::from_bits(self.u64())
    }

    /// The next `count` words.
    pub(crate) fn take(&mut self, count: usize) -> &'a [u32] {
        self.0.split_off(..count).unwrap_or_default()
    }

    /// The numbers in all the remaining words.
    pub(crate) fn floats(mut self) -> impl Iterator<Item = f64> {
        (0..self.0.len() / 2).map(move |_| self.f64())
    }
}
