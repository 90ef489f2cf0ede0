//! The rule for repeated edges.

/// What becomes of an edge that is given more than once.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// Add the weights. An unweighted graph with repeats becomes weighted by their counts.
    Sum,
    /// Keep the largest weight. In an unweighted graph the edge counts once.
    Max,
    /// Keep the smallest weight. In an unweighted graph the edge counts once.
    Min,
}
