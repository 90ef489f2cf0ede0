#![doc = include_str!("../README.md")]

pub mod blocks;
pub mod energies;
mod error;
pub mod flow;
pub mod graphs;
pub mod hypergraphs;
pub mod lp;
mod size;

pub use error::Error;
/// The graph types in full, with their errors, and scores such as [`ari`](graph_core::ari).
pub use graph_core;
pub use graph_core::{Graph, Hypergraph, Partition};
