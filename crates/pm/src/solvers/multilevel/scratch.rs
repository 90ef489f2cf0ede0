//! Working memory that each thread keeps from one task to the next.

use std::sync::{Mutex, PoisonError};

/// A value for each thread of the pool. What a task leaves there must not change a later result.
pub(super) struct PerThread<T>(Vec<Padded<T>>);

// Aligned so that no two threads share a cache line.
#[derive(Default)]
#[repr(align(128))]
struct Padded<T>(Mutex<T>);

impl<T: Default> PerThread<T> {
    pub(super) fn new() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| Padded::default()).collect())
    }

    /// Lends this thread's value to `work`, which must not wait for other tasks.
    #[inline(always)]
    pub(super) fn with<U>(&self, work: impl FnOnce(&mut T) -> U) -> U {
        let own = &self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()];
        work(&mut own.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
