//! The crate's error type.

/// The most vertices a graph can have. `u32::MAX` is never a vertex id.
pub const MAX_VERTICES: usize = u32::MAX as usize - 1;

/// Why a graph, hypergraph or score could not be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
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
    /// A vertex id is not below the number of vertices.
    #[error("vertex {vertex} is out of range for {vertices} vertices")]
    #[non_exhaustive]
    VertexOutOfRange {
        /// The id.
        vertex: u32,
        /// The number of vertices.
        vertices: usize,
    },
    /// There are more vertices or hyperedges than 32-bit ids can name.
    #[error("{0} items are more than the limit of {max}", max = MAX_VERTICES)]
    TooLarge(usize),
    /// A weight, or a sum of weights, is infinite or NaN.
    #[error("weights and their sums must be finite, found {0}")]
    NonFiniteWeight(f64),
    /// A weight is negative where the definition needs it not to be.
    #[error("weights must not be negative, found {0}")]
    NegativeWeight(f64),
    /// Two things that must be equally long are not.
    #[error("expected {expected} {what}, found {found}")]
    #[non_exhaustive]
    LengthMismatch {
        /// What was counted.
        what: &'static str,
        /// How many were needed.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// A matrix cannot be the adjacency matrix of an undirected graph.
    #[error("the matrix is not symmetric: entries ({0}, {1}) and ({1}, {0}) differ")]
    Asymmetric(u32, u32),
    /// A list that must name each vertex once does not.
    #[error("vertex {0} is listed more than once")]
    RepeatedVertex(u32),
    /// The work would not fit in the memory that the process may use, and was not begun.
    #[error(
        "{what} would need about {} of memory, but {} is available; {remedy}",
        in_units(*needed),
        in_units(*available)
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// What was asked for.
        what: String,
        /// An estimate of the bytes that it takes.
        needed: u64,
        /// The bytes that the process may still take.
        available: u64,
        /// What would need less.
        remedy: &'static str,
    },
}

fn in_units(bytes: u64) -> String {
    let units = [(1e18, "EB"), (1e15, "PB"), (1e12, "TB"), (1e9, "GB")];
    match units.into_iter().find(|unit| bytes as f64 >= unit.0) {
        Some((size, name)) => format!("{:.1} {name}", bytes as f64 / size),
        None => format!("{} MB", bytes / 1_000_000),
    }
}

pub(crate) fn check_len(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        return Ok(());
    }
    Err(Error::LengthMismatch { what, expected, found })
}

pub(crate) fn check_count(count: usize) -> Result<(), Error> {
    if count > MAX_VERTICES {
        return Err(Error::TooLarge(count));
    }
    Ok(())
}

pub(crate) fn check_vertex(vertex: u32, vertices: usize) -> Result<(), Error> {
    if vertex as usize >= vertices {
        return Err(Error::VertexOutOfRange { vertex, vertices });
    }
    Ok(())
}

/// Every weight, and the sum of their magnitudes counted from both ends, must be finite.
pub(crate) fn check_finite(weights: &[f64]) -> Result<(), Error> {
    let volume = 2.0 * weights.iter().map(|w| w.abs()).sum::<f64>();
    if volume.is_finite() {
        return Ok(());
    }
    let culprit = weights.iter().copied().find(|w| !w.is_finite());
    Err(Error::NonFiniteWeight(culprit.unwrap_or(volume)))
}

pub(crate) fn check_non_negative(weights: Option<&[f64]>) -> Result<(), Error> {
    match weights.and_then(|all| all.iter().find(|&&w| w < 0.0)) {
        Some(&weight) => Err(Error::NegativeWeight(weight)),
        None => Ok(()),
    }
}
