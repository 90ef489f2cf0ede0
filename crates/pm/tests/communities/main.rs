//! Balls, community solvers and Partition-Merge, against brute force and naive versions.

mod balls;
mod cases;
mod naive;
mod properties;
