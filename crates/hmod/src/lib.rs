//! Hypergraph modularities and their optimisers.

mod error;

pub use error::Error;
