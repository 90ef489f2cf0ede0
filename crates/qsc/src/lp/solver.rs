//! The interface to an LP solver.

use std::fmt::Debug;
use std::sync::Arc;

use graph_core::Progress;

use super::Model;
use super::wide::{self, Wide};
use crate::Error;

/// A solver for the reduced models. Its answers are checked, and finished if they fall short.
pub trait Solver: Debug + Send + Sync {
    /// Solves the request's model. An error ends the run; [`Answer::unknown`] does not.
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error>;
}

impl<S: Solver + ?Sized> Solver for Arc<S> {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        S::solve(self, request)
    }
}

/// What a [`Solver`] is asked.
#[derive(Debug)]
pub struct Request<'a> {
    pub(super) model: &'a Model,
    pub(super) attempt: usize,
    pub(super) progress: &'a Progress,
}

impl Request<'_> {
    /// A scaled minimization without offset, in which no lower bound is above its upper bound.
    /// A model with bounds of 10⁹ or more is first asked for without them.
    pub fn model(&self) -> &Model {
        self.model
    }

    /// How many answers for this model have failed the checks. Try more careful settings.
    pub fn attempt(&self) -> usize {
        self.attempt
    }

    /// Where to report, and to see whether the run is cancelled.
    pub fn progress(&self) -> &Progress {
        self.progress
    }
}

/// What a [`Solver`] claims, with its evidence.
///
/// Multipliers `y` of the rows are positive at a lower bound and negative at an upper bound, so
/// that the reduced costs are `c − Aᵀy`.
#[derive(Debug, Clone)]
pub struct Answer(pub(super) Claim);

#[derive(Debug, Clone)]
pub(super) enum Claim {
    Point { values: Vec<Wide>, duals: Vec<Wide> },
    Infeasible(Vec<Wide>),
    Unbounded(Vec<Wide>),
    Unknown,
}

impl Answer {
    /// The optimum or the last iterate: a value per column and a multiplier per row.
    pub fn point(values: Vec<f64>, duals: Vec<f64>) -> Self {
        Self(Claim::Point { values: wide::widen(&values), duals: wide::widen(&duals) })
    }

    /// Multipliers that combine the rows into one that no point within the columns' bounds meets.
    pub fn infeasible(duals: Vec<f64>) -> Self {
        Self(Claim::Infeasible(wide::widen(&duals)))
    }

    /// A direction that lowers the objective and never meets a bound.
    pub fn unbounded(ray: Vec<f64>) -> Self {
        Self(Claim::Unbounded(wide::widen(&ray)))
    }

    /// Nothing of use was found.
    pub fn unknown() -> Self {
        Self(Claim::Unknown)
    }

    /// The claim, if it has the model's shape. One with numbers that are not finite says nothing.
    pub(super) fn into_claim(self, model: &Model) -> Result<Claim, Error> {
        let (rows, columns) = (model.row_count(), model.column_count());
        let vectors = match &self.0 {
            Claim::Point { values, duals } => vec![(values, columns), (duals, rows)],
            Claim::Infeasible(duals) => vec![(duals, rows)],
            Claim::Unbounded(ray) => vec![(ray, columns)],
            Claim::Unknown => Vec::new(),
        };
        if vectors.iter().any(|(vector, len)| vector.len() != *len) {
            let shape = format!("{rows} rows and {columns} columns");
            return Err(Error::Solver(format!("the solver's answer does not fit {shape}")));
        }
        let finite = vectors.iter().all(|(vector, _)| vector.iter().all(|x| x.value().is_finite()));
        Ok(if finite { self.0 } else { Claim::Unknown })
    }
}
