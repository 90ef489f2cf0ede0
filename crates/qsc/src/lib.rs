#![doc = include_str!("../README.md")]

mod centrality;
mod coloring;
mod error;
pub mod flow;
#[cfg(feature = "lp")]
pub mod lp;
mod rounding;

pub use centrality::{Betweenness, Centrality, betweenness};
pub use coloring::{Colorer, Coloring, Quotient, Split, color};
pub use error::Error;
/// The graph types in full, with their errors, and scores such as [`ari`](graph_core::ari).
pub use graph_core;
pub use graph_core::{Graph, GraphBuilder, Partition, Progress, Repeats, Step};
