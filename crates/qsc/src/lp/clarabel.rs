//! The Clarabel interior-point solver, which takes `Gx + s = h` with `s` zero or non-negative.

use ::clarabel::algebra::CscMatrix;
use ::clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus,
    ZeroConeT,
};

use super::{Answer, Model, Request};
use crate::Error;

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
        let taken = model.activities(fixed);

        let (mut rows, mut limits, mut equations) = (Vec::new(), Vec::new(), 0);
        let mut places = vec![0..0; model.row_count()];
        for equal in [true, false] {
            equations = rows.len();
            for (i, &bounds) in model.row_bounds.iter().enumerate() {
                if used[i] && (bounds.0 == bounds.1) == equal {
                    let start = rows.len();
                    for (sign, limit) in sides(bounds).skip(usize::from(equal)) {
                        rows.push((i, sign));
                        limits.push(limit - sign * taken[i].sum);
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
        // A factorization split among threads rounds differently for each number of them.
        max_threads: 1,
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
    let mut solver =
        DefaultSolver::new(&quadratic, &costs, &conic.matrix, &conic.limits, &cones, settings)
            .map_err(|error| Error::Solver(format!("Clarabel refused the model: {error}")))?;
    let progress = request.progress().clone();
    solver.set_termination_callback(move |info: &DefaultInfo<f64>| {
        progress.report("interior-point steps", info.iterations.into(), None).is_break()
    });
    solver.solve();

    let mut duals = vec![0.0; model.row_count()];
    for (&(i, sign), z) in conic.rows.iter().zip(&solver.solution.z) {
        duals[i] -= sign * z;
    }
    for (&j, &x) in conic.columns.iter().zip(&solver.solution.x) {
        values[j] = x;
    }
    Ok(match solver.solution.status {
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => {
            Answer::infeasible(duals)
        }
        SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => {
            Answer::unbounded(values)
        }
        _ => Answer::point(values, duals),
    })
}
