//! Experiments, checks against reference data and comparisons with peers.
fn main() {}
