//! What solving a linear program returns.

use std::fmt;

/// What is known about a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Status {
    /// The point is feasible, and dual values show that none is better.
    Optimal,
    /// The point comes from a lossy reduction or an interrupted run. It may be infeasible, and the
    /// original may have no optimum at all.
    Approximate,
    /// No point meets all bounds.
    Infeasible,
    /// There are feasible points with objectives as good as one likes.
    Unbounded,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Approximate => "approximate",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
        })
    }
}

/// The answer for the original model, with its evidence.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub(super) status: Status,
    pub(super) objective: Option<f64>,
    pub(super) lower: Option<f64>,
    pub(super) upper: Option<f64>,
    pub(super) violation: Option<f64>,
    pub(super) values: Vec<f64>,
    pub(super) duals: Vec<f64>,
    pub(super) row_colors: usize,
    pub(super) column_colors: usize,
    pub(super) max_error: f64,
    pub(super) retries: usize,
    pub(super) interrupted: bool,
}

impl Solution {
    /// What is known about the model.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The objective at [`values`](Self::values), unless the model is infeasible or unbounded.
    pub fn objective(&self) -> Option<f64> {
        self.objective
    }

    /// A number that the optimum is not below, if one is proved.
    pub fn lower_bound(&self) -> Option<f64> {
        self.lower
    }

    /// A number that the optimum is not above, if one is proved.
    pub fn upper_bound(&self) -> Option<f64> {
        self.upper
    }

    /// The value of each column. An unbounded model has a feasible point here, and an infeasible
    /// one nothing.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How fast the optimum changes with each row's bound. Empty unless the status is optimal.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The [`Model::violation`](super::Model::violation) of the values, if there are any.
    pub fn violation(&self) -> Option<f64> {
        self.violation
    }

    /// The number of rows in the model that was solved.
    pub fn row_color_count(&self) -> usize {
        self.row_colors
    }

    /// The number of columns in the model that was solved.
    pub fn column_color_count(&self) -> usize {
        self.column_colors
    }

    /// The error of the coloring that was used: 0 if nothing was lost.
    pub fn max_error(&self) -> f64 {
        self.max_error
    }

    /// How many lossy reductions had no optimum, and were refined.
    pub fn retry_count(&self) -> usize {
        self.retries
    }

    /// Whether the run was cancelled or out of time before it was done.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }
}
