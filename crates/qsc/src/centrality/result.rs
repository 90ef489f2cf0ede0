//! The betweenness of every vertex or edge.

/// Betweenness values, and what is known of their error.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Betweenness {
    pub(super) values: Vec<f64>,
    pub(super) standard_errors: Option<Vec<f64>>,
    pub(super) pivots: usize,
    pub(super) exact: bool,
    pub(super) interrupted: bool,
}

impl Betweenness {
    /// The betweenness of each vertex, or of each edge if that was asked for. A pair counts once in
    /// an undirected graph, and once each way in a directed one.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The same, by value.
    pub fn into_values(self) -> Vec<f64> {
        self.values
    }

    /// The estimated standard error of each value: 0 if the values are exact, and `None` for one
    /// pivot per color and after an interruption.
    ///
    /// It comes from the pivots themselves, so it is too small for a vertex whose paths start at a
    /// few sources that were all missed.
    pub fn standard_errors(&self) -> Option<&[f64]> {
        self.standard_errors.as_deref()
    }

    /// The number of pivots behind an estimate, or that of all sources if the values are exact.
    pub fn pivot_count(&self) -> usize {
        self.pivots
    }

    /// Whether every shortest path was counted. That is also so when a budget of pivots was enough.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    /// Whether the work was cancelled. The values are then scaled up from the pivots that were done.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }
}
