//! The crate's error type.

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option has a value outside its range.
    #[error("{name} {reason}")]
    #[non_exhaustive]
    InvalidParameter {
        /// The option's name.
        name: &'static str,
        /// What it must be, and what it was.
        reason: String,
    },
    /// The hypergraph is too large for what was asked.
    #[error("{0}")]
    TooLarge(String),
    /// A graph or partition is not valid.
    #[error(transparent)]
    Graph(#[from] graph_core::Error),
}

impl Error {
    pub(crate) fn parameter(name: &'static str, reason: impl Into<String>) -> Self {
        Self::InvalidParameter { name, reason: reason.into() }
    }
}
