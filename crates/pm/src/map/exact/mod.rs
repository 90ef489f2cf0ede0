//! Exact search: variable elimination where the tables stay small, and branch and bound elsewhere.

mod beam;
mod branch;
mod eliminate;
pub(crate) mod order;
mod prune;

pub(crate) use beam::Beam;
pub(crate) use branch::Tree;
pub(crate) use eliminate::{eliminate, solve_by_elimination};
pub(crate) use prune::prune;
