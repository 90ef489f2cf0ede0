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
pub use graph_core::{Graph, GraphBuilder, Partition, Progress, Step};
pub use hierarchy::Hierarchy;
pub use null::Objective;
pub use problem::Problem;
pub use solvers::{Cnm, Exact, GirvanNewman, Leiden, Louvain, Solution, Solver};
