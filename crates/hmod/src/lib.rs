#![doc = include_str!("../README.md")]

mod agreement;
mod clusterer;
mod cnm;
mod communities;
mod components;
mod edges;
mod error;
mod exact;
mod hcut;
mod modularity;
mod multilevel;
mod objective;
mod problem;
mod stop;
mod tax;
mod two_section;

pub use agreement::graph_aware_ari;
pub use clusterer::{Clusterer, Solver, cluster};
pub use communities::Communities;
pub use error::Error;
/// The graph types in full, with their errors, and scores such as [`ari`](graph_core::ari).
pub use graph_core;
pub use graph_core::{Graph, Hypergraph, Partition, Progress, Step};
pub use hcut::{hcut, hcut_by_size};
pub use modularity::{Modularity, Score, modularity};
pub use objective::Objective;
pub use two_section::{PairWeight, two_section, two_section_modularity};
