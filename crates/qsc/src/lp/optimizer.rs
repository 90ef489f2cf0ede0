//! The options for solving a linear program.

use std::sync::Arc;
use std::time::Duration;

use graph_core::{Partition, Progress};
use sprs::CsMat;

use super::colors::{self, Lossy};
use super::embedded::Embedded;
use super::run::Run;
use super::{Model, Reduction, Sense, Solution, Solver};
use crate::Error;

/// Solves `model` through its lossless reduction. [`Optimizer`] has the options.
pub fn solve(model: &Model) -> Result<Solution, Error> {
    Optimizer::new().run(model)
}

/// Minimizes `cᵀx` subject to `Ax ≥ b` and `x ≥ 0`, on a coloring with error `q` or with `colors`
/// colors, whichever is reached first. With `q = 0` and no limit on colors it is exact.
pub fn lifted_minimize(
    a: &CsMat<f64>,
    b: &[f64],
    c: &[f64],
    q: f64,
    colors: Option<usize>,
) -> Result<Solution, Error> {
    let rows = b.iter().map(|&b| (b, f64::INFINITY)).collect();
    Optimizer { colors, ..Optimizer::new().q(q) }.run(&Model::minimize(
        c.to_vec(),
        a.clone(),
        rows,
    )?)
}

/// As [`lifted_minimize`], but maximizes `cᵀx` subject to `Ax ≤ b` and `x ≥ 0`.
pub fn lifted_maximize(
    a: &CsMat<f64>,
    b: &[f64],
    c: &[f64],
    q: f64,
    colors: Option<usize>,
) -> Result<Solution, Error> {
    let rows = b.iter().map(|&b| (f64::NEG_INFINITY, b)).collect();
    Optimizer { colors, ..Optimizer::new().q(q) }.run(&Model::maximize(
        c.to_vec(),
        a.clone(),
        rows,
    )?)
}

/// Options for solving a linear program. Without any, nothing is lost.
///
/// A lossy reduction that is infeasible or unbounded says nothing about the original, so its
/// colors are doubled until it has an optimum or is lossless.
///
/// # Complexity
///
/// The lossless reduction takes O(z log n) time, for z entries in n rows and columns. The
/// interior-point method then takes some tens of steps, each with a sparse Cholesky factorization,
/// which is cubic in the reduced rows at worst.
///
/// # Errors
///
/// If an option is out of range, no answer passes the checks, or the run is cancelled before it has a
/// point. An infeasible or unbounded model is no error: see [`Solution::status`]. It never panics.
///
/// # Example
///
/// ```
/// use qsc::lp::{Mps, Optimizer};
///
/// let text = "Maximize\n x + y\nSubject To\n x + 2 y <= 3\n 2 x + y <= 3\nEnd\n";
/// let found = Optimizer::new().run(Mps::parse(text)?.model())?;
/// assert_eq!((found.values(), found.column_color_count()), (&[1.0, 1.0][..], 1));
/// # Ok::<(), qsc::Error>(())
/// ```
///
/// # References
///
/// - M. Kayali and D. Suciu, "Quasi-stable Coloring for Graph Compression", PVLDB 16(4), 2022,
///   <https://doi.org/10.14778/3574245.3574264>.
/// - E. D. Andersen and K. D. Andersen, "The MOSEK Interior Point Optimizer for Linear Programming: An
///   Implementation of the Homogeneous Algorithm", in High Performance Optimization, 2000,
///   <https://doi.org/10.1007/978-1-4757-3216-0_8>.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Optimizer {
    colors: Option<usize>,
    q: Option<f64>,
    bounds: bool,
    warm_start: Option<Partition>,
    solver: Option<Arc<dyn Solver>>,
    time_limit: Option<Duration>,
    progress: Progress,
}

impl Optimizer {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reduces the model to this many rows and columns together. It gets more if it has more kinds
    /// of rows and bounds of columns than that.
    pub fn colors(mut self, colors: usize) -> Self {
        self.colors = Some(colors);
        self
    }

    /// Colors `[A b; cᵀ 0]` until no error is above `q`. With [`colors`](Self::colors) too, the
    /// limit that is reached first counts.
    pub fn q(mut self, q: f64) -> Self {
        self.q = Some(q);
        self
    }

    /// Whether an approximate answer gets bounds on the true optimum, from two more models: one
    /// with only the rows merged and one with only the columns. Default: no.
    pub fn bounds(mut self, bounds: bool) -> Self {
        self.bounds = bounds;
        self
    }

    /// Starts the coloring from these colors of the rows and then the columns. They are split by
    /// kind, and without [`colors`](Self::colors) or [`q`](Self::q) by nothing else.
    pub fn warm_start(mut self, partition: Partition) -> Self {
        self.warm_start = Some(partition);
        self
    }

    /// Solves the reduced models with `solver` in place of the embedded one.
    pub fn solver(mut self, solver: impl Solver + 'static) -> Self {
        self.solver = Some(Arc::new(solver));
        self
    }

    /// Returns soon after this much time, with the best point so far, marked approximate, and the
    /// bounds that are proved by then.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Reports colors and the solver's steps. When cancelled, the result is the best point so far,
    /// marked approximate, or [`Error::Cancelled`] if there is none yet. Clarabel, where it is asked,
    /// is given 0.6 s to hand over its point, and after that ends its step on a thread of its own.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Reduces `model`, solves that, and lifts and checks the answer.
    pub fn run(&self, model: &Model) -> Result<Solution, Error> {
        let solver = self.solver.as_deref().unwrap_or(&Embedded);
        let progress = self.progress.within(self.time_limit);
        let (run, start) = (Run { solver, progress: &progress }, self.warm_start.as_ref());
        let minimization = model.to_minimization();
        let solved = self.lossy_coloring(model, &progress).and_then(|coloring| match coloring {
            Some(coloring) => run.lossy(&minimization, coloring, start, self.bounds),
            None => run.lossless(&minimization, start),
        });
        let mut solution = match solved {
            Err(Error::Cancelled) if !self.progress.is_cancelled() => {
                run.unsolved(&minimization)?
            }
            other => other?,
        };
        if model.sense == Sense::Maximize {
            let flip = |value: Option<f64>| value.map(|value| 0.0 - value);
            solution.objective = flip(solution.objective);
            (solution.lower, solution.upper) = (flip(solution.upper), flip(solution.lower));
            solution.duals.iter_mut().for_each(|y| *y = 0.0 - *y);
        }
        Ok(solution)
    }

    /// Only reduces `model`. The same model and options always give the same reduction.
    pub fn reduce(&self, model: &Model) -> Result<Reduction, Error> {
        let (colors, max_error) = match self.lossy_coloring(model, &self.progress)? {
            Some(coloring) => (coloring.colors(), coloring.max_error()),
            None => (colors::stable(model, self.warm_start.as_ref(), &self.progress)?, 0.0),
        };
        Ok(Reduction::new(model, colors, max_error))
    }

    /// Validates the options. `None` if they allow no loss.
    fn lossy_coloring<'a>(
        &self,
        model: &'a Model,
        progress: &Progress,
    ) -> Result<Option<Lossy<'a>>, Error> {
        if self.colors == Some(0) {
            return Err(Error::parameter("colors", "must be at least 1, found 0"));
        }
        let (start, size) = (self.warm_start.as_ref(), model.row_count() + model.column_count());
        if let Some(found) = start.map(Partition::vertex_count).filter(|&found| found != size) {
            let reason = format!("must color all {size} rows and columns, but colors {found}");
            return Err(Error::parameter("warm_start", reason));
        }
        let as_given = start.is_some() && self.colors.is_none();
        let q = self.q.unwrap_or(if as_given { f64::INFINITY } else { 0.0 });
        if q == 0.0 && self.colors.is_none() {
            return Ok(None);
        }
        Lossy::new(model, (q, self.colors.unwrap_or(usize::MAX)), start, progress).map(Some)
    }
}
