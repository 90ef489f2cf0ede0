//! Refusing a draw that ids could not name or memory not hold.

use graph_core::{MAX_VERTICES, memory};

use crate::Error;

pub(crate) fn check_vertices(vertices: usize) -> Result<(), Error> {
    if vertices > MAX_VERTICES {
        let reason = format!("must be at most {MAX_VERTICES}, found {vertices}");
        return Err(Error::parameter("vertices", reason));
    }
    Ok(())
}

/// Refuses an undirected, unweighted graph whose generator takes `scratch` bytes besides.
pub(crate) fn check_graph(vertices: usize, edges: f64, scratch: f64) -> Result<(), Error> {
    let bytes = memory::graph(vertices as f64, edges, false, false) + scratch;
    let what = format_args!("a graph of {vertices} vertices and some {edges:.0} edges");
    Ok(memory::check(bytes, what, "ask for fewer vertices or edges")?)
}

/// Refuses a hypergraph whose generator takes `scratch` bytes besides.
pub(crate) fn check_hypergraph(
    vertices: usize,
    hyperedges: usize,
    incidences: f64,
    scratch: f64,
) -> Result<(), Error> {
    // Members and their offsets are in lists that grow by doubling.
    let bytes = 8.0 * vertices as f64 + 16.0 * hyperedges as f64 + 12.0 * incidences + scratch;
    let what =
        format_args!("a hypergraph of {vertices} vertices and some {incidences:.0} incidences");
    Ok(memory::check(bytes, what, "ask for fewer vertices, or fewer or smaller hyperedges")?)
}
