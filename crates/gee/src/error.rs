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
    /// The input is not one that the method can take.
    #[error("{0}")]
    InvalidInput(String),
    /// A graph or partition is not valid.
    #[error(transparent)]
    Graph(#[from] graph_core::Error),
}

impl Error {
    pub(crate) fn parameter(name: &'static str, reason: impl Into<String>) -> Self {
        Self::InvalidParameter { name, reason: reason.into() }
    }
}

pub(crate) fn check_positive(name: &'static str, count: usize) -> Result<(), Error> {
    if count == 0 {
        return Err(Error::parameter(name, "must be at least 1, found 0"));
    }
    Ok(())
}
