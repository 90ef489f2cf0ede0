//! The crate's error type.

use std::path::Path;

/// Why a distributed run failed. Every process gets an error, most of them [`Network`](Self::Network).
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
    /// A file cannot be read, or is not one that a distributed run can take.
    #[error("{file}: {}{reason}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file's name.
        file: String,
        /// The line, counted from 1, unless the cause is the file as a whole.
        line: Option<usize>,
        /// What is wrong.
        reason: String,
    },
    /// Another process is missing, has failed, or was started differently.
    #[error("{0}")]
    Network(String),
    /// A solver failed, or refused an option.
    #[error(transparent)]
    Solver(#[from] pm::Error),
    /// A graph or partition is not valid.
    #[error(transparent)]
    Graph(#[from] graph_core::Error),
}

impl Error {
    pub(crate) fn parameter(name: &'static str, reason: impl Into<String>) -> Self {
        Self::InvalidParameter { name, reason: reason.into() }
    }

    pub(crate) fn file(path: &Path, reason: impl ToString) -> Self {
        Self::Input { file: path.display().to_string(), line: None, reason: reason.to_string() }
    }
}

impl From<graph_io::Error> for Error {
    fn from(error: graph_io::Error) -> Self {
        match error {
            graph_io::Error::InvalidParameter { name, reason, .. } => Self::parameter(name, reason),
            graph_io::Error::Parse { file, line, reason, .. } => Self::Input { file, line, reason },
            graph_io::Error::Io { file, cause, .. } => Self::file(file.as_ref(), cause),
            other => Self::file("the input".as_ref(), other),
        }
    }
}
