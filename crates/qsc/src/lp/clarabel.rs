//! The Clarabel interior-point solver, which takes `Gx + s = h` with `s` zero or non-negative.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use ::clarabel::algebra::CscMatrix;
use ::clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolution, DefaultSolver, IPSolver, NonnegativeConeT,
    SolverStatus, ZeroConeT,
};
use graph_core::Progress;

use super::{Answer, Model, Request, wide};
use crate::Error;

/// How often the progress is looked at during a step.
const POLL: Duration = Duration::from_millis(50);
/// How long a cancelled solver gets to finish its step and hand over its point.
const GRACE: Duration = Duration::from_millis(600);

/// The model without its fixed columns, empty rows and infinite bounds.
struct Conic {
    /// The columns that are not fixed.
    columns: Vec<usize>,
    /// The row of the model and its sign, for the rows of `G` that come from one. Equations first.
    rows: Vec<(usize, f64)>,
    equations: usize,
    matrix: CscMatrix<f64>,
    limits: Vec<f64>,
}

/// The finite bounds of a quantity `v`, as `sign · v ≤ limit`.
fn sides((lower, upper): (f64, f64)) -> impl Iterator<Item = (f64, f64)> {
    [(-1.0, -lower), (1.0, upper)].into_iter().filter(|side| side.1.is_finite())
}

impl Conic {
    fn new(model: &Model, fixed: &[f64]) -> Self {
        let is_open = |&j: &usize| model.column_bounds[j].0 < model.column_bounds[j].1;
        let columns: Vec<usize> = (0..model.column_count()).filter(is_open).collect();
        let mut used = vec![false; model.row_count()];
        columns.iter().flat_map(|&j| model.column(j)).for_each(|(i, _)| used[i] = true);
        let taken = wide::round(&model.activities(&wide::widen(fixed)));

        let (mut rows, mut limits, mut equations) = (Vec::new(), Vec::new(), 0);
        let mut places = vec![0..0; model.row_count()];
        for equal in [true, false] {
            equations = rows.len();
            for (i, &bounds) in model.row_bounds.iter().enumerate() {
                if used[i] && (bounds.0 == bounds.1) == equal {
                    let start = rows.len();
                    for (sign, limit) in sides(bounds).skip(usize::from(equal)) {
                        rows.push((i, sign));
                        limits.push(limit - sign * taken[i]);
                    }
                    places[i] = start..rows.len();
                }
            }
        }
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for &j in &columns {
            let start = entries.len();
            for (i, a) in model.column(j) {
                entries.extend(places[i].clone().map(|place| (place, rows[place].1 * a)));
            }
            entries[start..].sort_unstable_by_key(|entry| entry.0);
            for (sign, limit) in sides(model.column_bounds[j]) {
                entries.push((limits.len(), sign));
                limits.push(limit);
            }
            starts.push(entries.len());
        }
        let (indices, values) = entries.into_iter().unzip();
        let matrix = CscMatrix::new(limits.len(), columns.len(), starts, indices, values);
        Self { columns, rows, equations, matrix, limits }
    }
}

fn settings(attempt: usize) -> DefaultSettings<f64> {
    let tolerance = 1e-10;
    let base = DefaultSettings {
        verbose: false,
        tol_feas: tolerance,
        tol_gap_abs: tolerance,
        tol_gap_rel: tolerance,
        tol_infeas_rel: 1e-12,
        presolve_enable: false,
        ..DefaultSettings::default()
    };
    let careful = DefaultSettings {
        max_iter: 400,
        max_step_fraction: 0.9,
        iterative_refinement_max_iter: 30,
        iterative_refinement_stop_ratio: 1.5,
        iterative_refinement_reltol: 1e-15,
        iterative_refinement_abstol: 1e-15,
        ..base.clone()
    };
    match attempt {
        0 => base,
        1 => DefaultSettings { static_regularization_constant: 1e-10, ..careful },
        _ => DefaultSettings { static_regularization_constant: 1e-7, ..careful },
    }
}

/// Runs `solve` on a thread of its own, since a factorization cannot be cancelled. `solve` sends
/// the number of each step. `None` if it was cancelled and is slow to stop, which it then does alone.
fn watch<T: Send + 'static>(
    progress: &Progress,
    solve: impl FnOnce(mpsc::Sender<u64>) -> T + Send + 'static,
) -> Result<Option<T>, Error> {
    let (sender, steps) = mpsc::channel();
    let worker = thread::Builder::new().spawn(move || solve(sender))?;
    let (mut step, mut cancelled) = (0, None);
    loop {
        match steps.recv_timeout(POLL) {
            Ok(next) => step = next,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Ok(Some(worker.join().unwrap_or_else(|e| std::panic::resume_unwind(e))));
            }
        }
        if progress.report("interior-point steps", step, None).is_break()
            && cancelled.get_or_insert_with(Instant::now).elapsed() > GRACE
        {
            return Ok(None);
        }
    }
}

pub(super) fn solve(request: &Request<'_>) -> Result<Answer, Error> {
    let model = request.model();
    let fixed = |&(lower, upper): &(f64, f64)| if lower == upper { lower } else { 0.0 };
    let mut values: Vec<f64> = model.column_bounds.iter().map(fixed).collect();
    let conic = Conic::new(model, &values);
    if conic.rows.is_empty() {
        return Ok(Answer::unknown());
    }
    let costs: Vec<f64> = conic.columns.iter().map(|&j| model.costs[j]).collect();
    let cones =
        [ZeroConeT(conic.equations), NonnegativeConeT(conic.limits.len() - conic.equations)];
    let quadratic = CscMatrix::zeros((costs.len(), costs.len()));
    let settings = settings(request.attempt());
    let Conic { columns, rows, matrix, limits, .. } = conic;
    let progress = request.progress().clone();
    let run = move |steps: mpsc::Sender<u64>| -> Result<DefaultSolution<f64>, Error> {
        let mut solver = DefaultSolver::new(&quadratic, &costs, &matrix, &limits, &cones, settings)
            .map_err(|error| Error::Solver(format!("Clarabel refused the model: {error}")))?;
        solver.set_termination_callback(move |info: &DefaultInfo<f64>| {
            steps.send(info.iterations.into()).is_err() || progress.is_cancelled()
        });
        solver.solve();
        Ok(solver.solution)
    };
    let Some(solution) = watch(request.progress(), run)?.transpose()? else {
        return Ok(Answer::unknown());
    };

    let mut duals = vec![0.0; model.row_count()];
    for (&(i, sign), z) in rows.iter().zip(&solution.z) {
        duals[i] -= sign * z;
    }
    for (&j, &x) in columns.iter().zip(&solution.x) {
        values[j] = x;
    }
    Ok(match solution.status {
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => {
            Answer::infeasible(duals)
        }
        SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => {
            Answer::unbounded(values)
        }
        _ => Answer::point(values, duals),
    })
}
