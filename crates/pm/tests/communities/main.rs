//! Balls, community solvers and Partition-Merge, against brute force and naive versions.

mod balls;
mod cases;
mod definitions;
mod naive;
mod objectives;
mod planted;
mod properties;
mod search;
