//! Solves one minimization as it stands, to an answer that passes the checks.
//!
//! The solver sees the scaled model. If its answer is not sharp, the simplex method goes on from
//! there within a budget, and then the solver is asked again with a higher attempt number and the
//! budget grows. A merely passable answer is taken after the second attempt.

use graph_core::Progress;

use super::check::{Checker, Grade, Point};
use super::scaling::Units;
use super::simplex::Simplex;
use super::solver::Claim;
use super::{Model, Request, Solver};
use crate::Error;

/// Entries that the simplex method may touch, per attempt.
const BUDGETS: [u64; 3] = [4_000_000_000, 16_000_000_000, 200_000_000_000];
/// The same for moving from a sharp interior point to a vertex, which only tidies the digits.
const TIDY_BUDGET: u64 = 30_000_000;
/// The simplex method's tolerance: the usual one, then for points that fail narrowly, then for
/// models that are feasible only up to the rounding of their data.
const TOLERANCES: [f64; 3] = [1e-9, 1e-11, 1e-7];

/// A checked answer.
#[derive(Debug, Clone)]
pub(super) enum Verdict {
    Optimal(Point),
    /// With the multipliers that prove it, unless two bounds cross.
    Infeasible(Vec<f64>),
    Unbounded {
        ray: Vec<f64>,
        feasible: Vec<f64>,
    },
    /// A point with no claim to be optimal, such as the best one when the run was cancelled.
    Unproved(Vec<f64>),
}

pub(super) fn solve(
    model: &Model,
    solver: &dyn Solver,
    progress: &Progress,
) -> Result<Verdict, Error> {
    if model.row_bounds.iter().chain(&model.column_bounds).any(|(lower, upper)| lower > upper) {
        return Ok(Verdict::Infeasible(Vec::new()));
    }
    let units = Units::of(model);
    let scaled = units.scale(model);
    let mut evidence = Evidence::new(Checker { model, units: &units });
    for (attempt, budget) in BUDGETS.into_iter().enumerate() {
        let request = Request { model: &scaled, attempt, progress };
        let claim = solver.solve(&request)?.into_claim(&scaled)?;
        let sharp = evidence.weigh(&claim);
        let (rows, size) = (model.row_count(), model.matrix.nnz() + model.column_count());
        let tidy = matches!(claim, Claim::Point { .. })
            && (rows as u64).saturating_mul((rows + size) as u64) < TIDY_BUDGET;
        if (!sharp || tidy) && !progress.is_cancelled() {
            let budget = if sharp { TIDY_BUDGET } else { budget };
            let mut simplex = Simplex::new(&scaled, &claim, budget, progress);
            for tolerance in TOLERANCES {
                let claim = simplex.run(tolerance);
                if evidence.weigh(&claim) || sharp || matches!(claim, Claim::Unknown) {
                    break;
                }
            }
        }
        let patient = attempt == 0;
        if evidence.is_enough(if patient { Grade::Sharp } else { Grade::Passable })
            || progress.is_cancelled()
        {
            break;
        }
    }
    evidence.conclude(solver, progress)
}

/// The best evidence of each kind so far.
struct Evidence<'a> {
    checker: Checker<'a>,
    point: Option<Point>,
    infeasibility: (Grade, Vec<f64>),
    ray: (Grade, Vec<f64>),
}

impl<'a> Evidence<'a> {
    fn new(checker: Checker<'a>) -> Self {
        let nothing = (Grade::Failed, Vec::new());
        Self { checker, point: None, infeasibility: nothing.clone(), ray: nothing }
    }

    /// Checks a claim about the scaled model and keeps it if it is the best. True if it is sharp.
    fn weigh(&mut self, claim: &Claim) -> bool {
        let units = self.checker.units;
        let keep = |best: &mut (Grade, Vec<f64>), grade, vector| {
            if grade > best.0 {
                *best = (grade, vector);
            }
            grade
        };
        let grade = match claim {
            Claim::Point { values, duals } => {
                let point = self.checker.point(units.values(values), units.duals(duals));
                let grade = point.grade;
                let rank = |point: &Point| (point.grade, -point.error);
                if self.point.as_ref().is_none_or(|best| rank(&point) >= rank(best)) {
                    self.point = Some(point);
                }
                grade
            }
            Claim::Infeasible(duals) => {
                let mut duals = units.duals(duals);
                keep(&mut self.infeasibility, self.checker.infeasibility(&mut duals), duals)
            }
            Claim::Unbounded(ray) => {
                let mut ray = units.values(ray);
                keep(&mut self.ray, self.checker.ray(&mut ray), ray)
            }
            Claim::Unknown => Grade::Failed,
        };
        grade == Grade::Sharp
    }

    fn best_grade(&self) -> Grade {
        let point = self.point.as_ref().map_or(Grade::Failed, |point| point.grade);
        point.max(self.infeasibility.0).max(self.ray.0)
    }

    fn is_enough(&self, grade: Grade) -> bool {
        self.best_grade() >= grade
    }

    fn conclude(self, solver: &dyn Solver, progress: &Progress) -> Result<Verdict, Error> {
        let best = self.best_grade();
        match self.point {
            Some(point) if best > Grade::Failed && point.grade == best => {
                Ok(Verdict::Optimal(point))
            }
            Some(point) if best == Grade::Failed && progress.is_cancelled() => {
                Ok(Verdict::Unproved(point.values))
            }
            None if best == Grade::Failed && progress.is_cancelled() => Err(Error::Cancelled),
            point if best == Grade::Failed => {
                let nearest =
                    |point: Point| format!("; the best point is off by {:.1e}", point.error);
                let detail = point.map(nearest).unwrap_or_default();
                Err(Error::Solver(format!("no answer passed the checks on the model{detail}")))
            }
            _ if self.infeasibility.0 == best => Ok(Verdict::Infeasible(self.infeasibility.1)),
            _ => {
                // A ray proves nothing unless there is a point to start from.
                let mut feasibility = self.checker.model.clone();
                feasibility.costs.fill(0.0);
                Ok(match solve(&feasibility, solver, progress)? {
                    Verdict::Optimal(point) => {
                        Verdict::Unbounded { ray: self.ray.1, feasible: point.values }
                    }
                    other => other,
                })
            }
        }
    }
}
