//! Conversions to and from other crates' types, each behind a feature of that crate's name.

#[cfg(feature = "petgraph")]
mod petgraph;
#[cfg(feature = "serde")]
mod serde;
#[cfg(feature = "sprs")]
mod sprs;
