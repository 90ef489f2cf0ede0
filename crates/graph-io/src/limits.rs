//! Limits that keep a damaged or hostile file from taking the machine's memory.

use crate::error::{Parsed, fault};

/// The longest line, in bytes. JSON and XML, often written on one line, are exempt.
pub(crate) const LINE_BYTES: usize = 64 << 20;
/// The longest vertex name or quoted field, in bytes.
pub(crate) const NAME_BYTES: usize = 64 << 10;
/// The most fields in one row.
pub(crate) const ROW_FIELDS: usize = 2_000_000;
/// The deepest nesting in GML and GraphML. The JSON parser has the same limit of its own.
pub(crate) const NESTING: usize = 128;
/// Gzip data may expand this far in any case.
pub(crate) const GZIP_FREE_BYTES: usize = 128 << 20;
/// Beyond that, by this factor. Edge lists compress by 3 to 10.
pub(crate) const GZIP_RATIO: usize = 200;
/// A header may declare this many vertices, and one more for each byte of the file.
const DECLARED_FREE_VERTICES: usize = 10_000_000;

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
