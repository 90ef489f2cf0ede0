//! The system allocator, with large blocks on huge pages, and a message when memory runs out.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

use graph_io::Output;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// What the system gave for a request of `size` bytes.
#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory(size);
    }
    partita::cli::pages::advise(block, size);
    block
}

/// Ends the process where Rust would abort it. Nothing here allocates.
#[cold]
fn out_of_memory(size: usize) -> ! {
    Output::abandon_all(|| {
        let _ = writeln!(
            std::io::stderr(),
            "error: out of memory: the system refused another {:.1} MB; \
             use a smaller input, fewer --threads, or a machine with more memory",
            size as f64 / 1e6
        );
        std::process::exit(1)
    })
}

// SAFETY: every call goes to `System` with the same arguments, and returns what that returned.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract, which is also `System`'s.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
