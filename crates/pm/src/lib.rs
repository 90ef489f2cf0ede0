//! Partition-Merge for communities and MAP inference, with Leiden, Louvain and TRW-S.

mod error;
pub mod map;

pub use error::Error;
pub use graph_core::{Graph, GraphBuilder, Partition, Progress};
