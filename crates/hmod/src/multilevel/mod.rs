//! The multilevel optimiser.

mod anneal;
mod level;
mod model;
mod moves;
mod search;
mod state;
mod tallies;
mod volumes;

pub(crate) use search::optimise;
