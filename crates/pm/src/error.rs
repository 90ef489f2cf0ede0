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
    /// A file's text breaks its format.
    #[error("line {line}: {reason}")]
    #[non_exhaustive]
    Parse {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        reason: String,
    },
    /// A solver failed, or returned an answer that does not fit its problem.
    #[error("{0}")]
    Solver(String),
    /// The work was cancelled before it had any answer.
    #[error("cancelled before there was an answer")]
    Cancelled,
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A graph or partition is not valid.
    #[error(transparent)]
    Graph(#[from] graph_core::Error),
}

impl Error {
    pub(crate) fn parameter(name: &'static str, reason: impl Into<String>) -> Self {
        Self::InvalidParameter { name, reason: reason.into() }
    }
}
