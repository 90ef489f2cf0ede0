//! Refusing work that would not fit in memory. Shared by the Partita crates, and not part of the
//! stable API.
//!
//! A failed allocation aborts the process, so whatever an option, a label or a declared size
//! multiplies is estimated first. Sizes are bytes in floating point, where no product overflows.

use std::fmt::Display;

use crate::Error;
use crate::allowance::available;

/// Up to this many bytes, the system is not asked.
const SMALL: f64 = 32e6;
/// The address space that a new thread takes for its stack and its heap.
const THREAD: f64 = 70e6;

/// Fails with [`Error::OutOfMemory`] unless the process may take `bytes` more for `what`.
pub fn check(bytes: f64, what: impl Display, remedy: &'static str) -> Result<(), Error> {
    let Some(available) = shortage(bytes) else { return Ok(()) };
    let (needed, available) = (bytes as u64, available as u64);
    Err(Error::OutOfMemory { what: what.to_string(), needed, available, remedy })
}

/// Runs `work`, of which up to `tasks` threads take `bytes` each, on as many threads as there is
/// room for, and at least one.
pub fn throttle<T: Send>(bytes: f64, tasks: usize, work: impl FnOnce() -> T + Send) -> T {
    let threads = rayon::current_num_threads().min(tasks);
    let smaller_pool = |available: f64| {
        let threads = (available / (bytes + THREAD)).max(1.0) as usize;
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok()
    };
    match (threads > 1).then(|| smaller_pool(shortage(bytes * threads as f64)?)).flatten() {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// The most bytes in use while a graph is built from a list of edges, the list included.
pub fn graph(vertices: f64, edges: f64, directed: bool, weighted: bool) -> f64 {
    let (arcs, weight) = (if directed { edges } else { 2.0 * edges }, 8.0 * f64::from(weighted));
    // The dealt arcs stand first beside the list, and then beside the rows.
    (8.0 + weight) * arcs + f64::max((8.0 + weight) * edges, (4.0 + weight) * arcs + 8.0 * vertices)
}

/// The bytes that are available, if they are fewer than `bytes`.
#[inline]
fn shortage(bytes: f64) -> Option<f64> {
    (bytes > SMALL).then(|| available() as f64).filter(|&available| available < bytes)
}
