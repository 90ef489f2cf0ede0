//! Limits that keep a damaged or hostile file from taking the machine's memory.

use crate::error::{Fault, Parsed, fault};

/// The longest line, in bytes. JSON and XML, often written on one line, are exempt.
pub(crate) const LINE_BYTES: usize = 64 << 20;
/// The longest vertex name or quoted field, in bytes.
pub(crate) const NAME_BYTES: usize = 64 << 10;
/// The most fields in one row.
pub(crate) const ROW_FIELDS: usize = 2_000_000;
/// The deepest nesting in GML, XML and JSON.
pub(crate) const NESTING: usize = 128;
/// Packed data may expand this far in any case.
const UNPACKED_FREE_BYTES: usize = 128 << 20;
/// Beyond that, by this factor. Edge lists compress by 3 to 10.
const UNPACKED_RATIO: usize = 200;
/// A header may declare this many vertices, and one more for each byte of the file.
const DECLARED_FREE_VERTICES: usize = 10_000_000;

pub(crate) fn long_line() -> String {
    format!("the line is longer than the limit of {} MiB", LINE_BYTES >> 20)
}

/// Refuses a vertex count, declared at `at`, that `text` is too short to justify.
pub(crate) fn check_declared(vertices: usize, at: &str, text: &str) -> Parsed<()> {
    let limit = (DECLARED_FREE_VERTICES + text.len()).min(graph_core::MAX_VERTICES);
    if vertices > limit {
        let reason = format!(
            "{vertices} vertices are declared; the limit for a file of this size is {limit}"
        );
        return Err(fault(at, reason));
    }
    Ok(())
}

/// The most bytes that `packed` bytes may expand to.
pub(crate) fn unpacked(packed: usize) -> usize {
    UNPACKED_FREE_BYTES.max(packed.saturating_mul(UNPACKED_RATIO))
}

/// Refuses data of some `kind` that has expanded to more than `limit` bytes.
pub(crate) fn check_unpacked(bytes: usize, limit: usize, kind: &str) -> Parsed<()> {
    if bytes <= limit {
        return Ok(());
    }
    Err(Fault::of_file(format!(
        "the {kind} data expands more than {UNPACKED_RATIO} times, which is the limit; if it is a real network, save it as plain text first"
    )))
}

/// Refuses the element or list at `at`, if `depth` others are open around it.
pub(crate) fn check_depth(depth: usize, at: &str) -> Parsed<()> {
    if depth < NESTING {
        return Ok(());
    }
    Err(fault(at, format!("this is nested deeper than the limit of {NESTING}")))
}
