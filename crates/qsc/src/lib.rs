//! Quasi-stable coloring, with betweenness, max-flow and linear programs on top of it.

mod coloring;
mod error;
pub mod flow;
#[cfg(feature = "lp")]
pub mod lp;
mod rounding;

pub use coloring::{Colorer, Coloring, Quotient, Split, color};
pub use error::Error;
pub use graph_core::{Graph, GraphBuilder, Partition, Progress};
