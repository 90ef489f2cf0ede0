//! Hints to the cache. Shared by the Partita crates, and not part of the stable API.

/// Hints that `items[index]` will be read soon. Any index is allowed.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor reads, whatever the
    // address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, index);
}

/// Prefetches the first three cache lines from `items[start]`.
#[inline(always)]
pub fn prefetch_lines<T>(items: &[T], start: usize) {
    for line in 0..3 {
        prefetch(items, start + line * (64 / size_of::<T>()));
    }
}
