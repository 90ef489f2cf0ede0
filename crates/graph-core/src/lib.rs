#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod accumulator;
mod agreement;
mod allowance;
mod builder;
mod csr;
mod error;
#[doc(hidden)]
pub mod forest;
mod graph;
mod hypergraph;
mod interop;
#[doc(hidden)]
pub mod memory;
mod modularity;
mod partition;
#[doc(hidden)]
pub mod planted;
#[doc(hidden)]
pub mod prefetch;
mod progress;
mod quotient;
mod repeats;
mod rows;
#[doc(hidden)]
pub mod scale;
pub mod seed;

pub use agreement::{ami, ari, nmi};
pub use builder::GraphBuilder;
pub use error::{Error, MAX_VERTICES};
pub use graph::Graph;
pub use hypergraph::Hypergraph;
pub use modularity::{modularity, modularity_with_resolution};
pub use partition::{Partition, Parts};
pub use progress::{Progress, Step};
pub use repeats::Repeats;
