//! The crate's error type.

use std::fmt::Display;
use std::io;

/// Why a task failed. Its message names options in backticks, as in `` `header=false` ``.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The system's number for a failure to read or write.
    code: Option<i32>,
}

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Options do not go together, or an output would destroy something.
    Usage,
    /// A front end gave an option that the task lacks, or a value of another type.
    #[doc(hidden)]
    Type,
    /// The input is bad or too large, or an option's value does not suit it.
    Input,
    /// The system could not read or write a file.
    Io(io::ErrorKind),
    /// A solver found no answer that passes its checks.
    Failed,
    /// The work was cancelled before it had any answer.
    Cancelled,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The system's number for the error, if it has one.
    pub fn raw_os_error(&self) -> Option<i32> {
        self.code
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), code: None }
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// An error of `pm`'s search for communities, whose options are those of the task.
    pub(crate) fn of_clustering(error: pm::Error) -> Self {
        match error {
            pm::Error::InvalidParameter { name, reason, .. } => {
                let name = if name == "signed" { "negative=signed" } else { name };
                Self::usage(format!("`{name}` {reason}"))
            }
            other => other.into(),
        }
    }

    #[cfg(not(feature = "lp"))]
    pub(crate) fn without_lp() -> Self {
        Self::usage("linear programs need the feature \"lp\" of the crate partita")
    }

    fn io(cause: &io::Error, message: impl Display) -> Self {
        Self { code: cause.raw_os_error(), ..Self::new(ErrorKind::Io(cause.kind()), message) }
    }
}

/// Puts the name of a file or an option before an error's message.
pub(crate) trait Within<T> {
    fn within(self, name: impl Display) -> Result<T>;
}

impl<T, E: Into<Error>> Within<T> for Result<T, E> {
    fn within(self, name: impl Display) -> Result<T> {
        self.map_err(Into::into)
            .map_err(|error| Error { message: format!("{name}: {}", error.message), ..error })
    }
}

impl From<graph_io::Error> for Error {
    fn from(error: graph_io::Error) -> Self {
        match &error {
            // A writer's word that the format cannot hold the network.
            graph_io::Error::Io { cause, .. } if cause.kind() == io::ErrorKind::InvalidInput => {
                Self::input(error)
            }
            graph_io::Error::Io { cause, .. } => Self::io(cause, &error),
            _ => Self::input(error),
        }
    }
}

/// For the crates whose solvers can fail, be cancelled, or read and write.
macro_rules! from_solver_errors {
    ($($krate:ident),*) => {$(
        impl From<$krate::Error> for Error {
            fn from(error: $krate::Error) -> Self {
                match &error {
                    $krate::Error::Solver(_) => Self::new(ErrorKind::Failed, error),
                    $krate::Error::Cancelled => Self::new(ErrorKind::Cancelled, error),
                    $krate::Error::Io(cause) => Self::io(cause, &error),
                    _ => Self::input(error),
                }
            }
        }
    )*};
}

macro_rules! from_input_errors {
    ($($krate:ident),*) => {$(
        impl From<$krate::Error> for Error {
            fn from(error: $krate::Error) -> Self {
                Self::input(error)
            }
        }
    )*};
}

from_solver_errors!(pm, qsc);
from_input_errors!(gee, graph_core, hmod, synth);
#[cfg(feature = "cli")]
from_input_errors!(pm_timely);
