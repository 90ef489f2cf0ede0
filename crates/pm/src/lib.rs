#![doc = include_str!("../README.md")]

mod balls;
mod cluster;
mod error;
mod evidence;
mod hierarchy;
mod ids;
mod limits;
pub mod map;
mod mass;
mod null;
#[doc(hidden)]
pub mod patience;
mod problem;
mod solvers;

pub use balls::{BallPartition, BallRule, Balls};
pub use cluster::{Candidate, Clusterer, Communities, Merge, Stages, cluster};
pub use error::Error;
/// The graph types in full, with their errors, and scores such as [`ari`](graph_core::ari).
pub use graph_core;
pub use graph_core::{Graph, GraphBuilder, Partition, Progress, Repeats, Step};
pub use hierarchy::Hierarchy;
pub use null::Objective;
pub use problem::Problem;
pub use solvers::{Cnm, Exact, GirvanNewman, Leiden, Louvain, Solution, Solver};
