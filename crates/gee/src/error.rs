//! The crate's error type.

/// The most entries in a dense result: 32 GiB of numbers.
const MAX_ENTRIES: u64 = 1 << 32;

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

/// Refuses a dense matrix that no memory would hold. `name` is the option that sets `columns`.
pub(crate) fn check_size(name: &'static str, rows: usize, columns: usize) -> Result<(), Error> {
    if (rows as u64).saturating_mul(columns as u64) > MAX_ENTRIES {
        let reason = format!("would need {rows} × {columns} numbers; the limit is {MAX_ENTRIES}");
        return Err(Error::parameter(name, reason));
    }
    Ok(())
}
