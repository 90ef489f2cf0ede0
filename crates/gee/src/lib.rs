//! Graph encoder ensemble: an embedding, communities and their number.

mod error;

pub use error::Error;
