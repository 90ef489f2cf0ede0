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
pub use graph_core::{Graph, Hypergraph, Partition};
