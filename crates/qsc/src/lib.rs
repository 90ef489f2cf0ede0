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
pub use graph_core::{Graph, GraphBuilder, Partition, Progress, Step};
