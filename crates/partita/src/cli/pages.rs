//! Huge pages for large blocks of memory.
//!
//! Large graphs are read into fresh memory and then looked up at random, so page faults and misses
//! in the address cache take much of the time. Many Linux systems give huge pages only on request.

/// Advises all pages that the block touches, since advising a part would split its mapping, and
/// growing the block would then copy it.
#[cfg(target_os = "linux")]
#[inline]
#[allow(unsafe_code)]
pub fn advise(block: *const u8, size: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    /// The smallest page size; advice for a block on larger pages is refused, which does no harm.
    const PAGE: usize = 4 << 10;
    if size >= HUGE_PAGE {
        let before = block.addr() % PAGE;
        let first = block.wrapping_sub(before).cast_mut();
        // SAFETY: this advice changes neither the contents nor the validity of any memory.
        unsafe { libc::madvise(first.cast(), before + size, libc::MADV_HUGEPAGE) };
    }
}

/// Other systems take no such advice.
#[cfg(not(target_os = "linux"))]
pub fn advise(_block: *const u8, _size: usize) {}

/// The items on huge pages, for a process that lacks the command's allocator.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut all = Vec::<T>::with_capacity(items.len());
    advise(all.as_ptr().cast(), items.len() * size_of::<T>());
    all.extend(items);
    all
}
