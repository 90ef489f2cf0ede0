//! Graphs with planted blocks.
//!
//! [`BlockModel`] is the stochastic block model, plain or degree-corrected, and [`Simulation`]
//! names the three of the graph encoder ensemble paper. [`Planted`] makes a graph of a given size
//! with heavy-tailed degrees, such as the two benchmark graphs. Each returns an undirected,
//! unweighted graph without self-loops, and its blocks. Both depend on the parameters and the seed
//! alone, not on the number of threads.
//!
//! ```
//! let (graph, blocks) = synth::blocks::Planted::new(1000, 8000, 4).mixing(0.2).generate()?;
//! assert_eq!((graph.edge_count(), blocks.part_count()), (8000, 4));
//! # Ok::<(), synth::Error>(())
//! ```

mod model;
mod planted;
mod simulation;

pub use model::BlockModel;
pub use planted::Planted;
pub use simulation::Simulation;

use crate::Error;

/// An empty vector with room for `count` items, or an error that blames the parameter `name`.
fn reserve<T>(name: &'static str, count: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items
        .try_reserve_exact(count)
        .map_err(|_| Error::parameter(name, format!("must fit in memory, got {count}")))?;
    Ok(items)
}

fn check_vertices(vertices: usize) -> Result<(), Error> {
    let max = graph_core::MAX_VERTICES;
    if vertices > max {
        return Err(Error::parameter("vertices", format!("must be at most {max}, got {vertices}")));
    }
    Ok(())
}
