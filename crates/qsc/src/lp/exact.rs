//! Solves one minimization as it stands, to an answer that passes the checks.
//!
//! Far bounds mostly stand for none, and ruin a solver's arithmetic. So the model is first solved
//! without them, and only if that answer fails the checks on the whole model do they take part.
//!
//! The solver sees the scaled model. If its answer is not sharp, the simplex method goes on from
//! there within a budget, and then the solver is asked again with a higher attempt number and the
//! budget grows. A merely passable answer is taken after the second attempt.

use graph_core::Progress;

use super::check::{Checker, Grade, Point};
use super::scaling::Units;
use super::simplex::{Simplex, purify};
use super::solver::Claim;
use super::wide::{self, Wide};
use super::{Model, Request, Solver};
use crate::Error;

/// Entries that the simplex method may touch, per attempt.
const BUDGETS: [u64; 3] = [4_000_000_000, 16_000_000_000, 200_000_000_000];
/// The same for going on from a sharp answer to a vertex, which has more digits.
const TIDY_BUDGET: u64 = 30_000_000;
/// The same where that answer takes a reduced cost for 0, which may hide a better point far away.
const DOUBT_BUDGET: u64 = 1_000_000_000;
/// The noise that a solver's certificate is taken to have, in turn, as shares of its largest entry.
const NOISE: [f64; 3] = [1e-9, 1e-6, 1e-12];
/// The same for an exact one: what refinement leaves, and what the rounding of the data does.
const DUST: [f64; 4] = [1e-45, 1e-28, 1e-20, 1e-14];

/// A checked answer.
#[derive(Debug, Clone)]
pub(super) enum Verdict {
    Optimal(Point),
    /// With the multipliers that prove it, unless two bounds cross.
    Infeasible(Vec<Wide>),
    Unbounded {
        ray: Vec<Wide>,
        feasible: Vec<Wide>,
    },
    /// A point with no claim to be optimal, such as the best one when the run was cancelled,
    /// and multipliers that bound the optimum, or none.
    Unproved(Vec<f64>, Vec<Wide>),
}

pub(super) fn solve(
    model: &Model,
    solver: &dyn Solver,
    progress: &Progress,
) -> Result<Verdict, Error> {
    if model.row_bounds.iter().chain(&model.column_bounds).any(|(lower, upper)| lower > upper) {
        return Ok(Verdict::Infeasible(Vec::new()));
    }
    let checker = Checker::new(model, progress);
    let mut evidence = Evidence::new(&checker, progress);
    let Some(open) = model.without_far_bounds() else {
        evidence.gather(solver, &[&checker.units])?;
        return evidence.conclude(solver);
    };
    let open_checker = Checker::new(&open, progress);
    let mut of_open = Evidence::new(&open_checker, progress);
    of_open.gather(solver, &[&open_checker.units])?;
    if let Some(best) = of_open.best {
        evidence.weigh(best.into_claim());
    }
    if evidence.grade < of_open.grade.max(Grade::Passable) && !progress.is_cancelled() {
        evidence.gather(solver, &[&Units::of(model, progress), &checker.units])?;
    }
    evidence.conclude(solver)
}

/// A claim that has been checked.
enum Finding {
    Point(Point),
    Infeasible(Vec<Wide>),
    Ray(Vec<Wide>),
}

impl Finding {
    fn into_claim(self) -> Claim {
        match self {
            Self::Point(Point { values, duals, .. }) => Claim::Point { values, duals },
            Self::Infeasible(duals) => Claim::Infeasible(duals),
            Self::Ray(ray) => Claim::Unbounded(ray),
        }
    }

    /// Among findings of one grade below sharp, the point with the least error is preferred.
    fn error(&self) -> f64 {
        if let Self::Point(point) = self { point.error } else { f64::INFINITY }
    }
}

/// The best finding so far.
struct Evidence<'a> {
    checker: &'a Checker<'a>,
    progress: &'a Progress,
    best: Option<Finding>,
    grade: Grade,
    /// Whether some point was feasible within the tolerance. Only a sharp proof overrules that.
    seems_feasible: bool,
    /// The best bound that any point's multipliers proved, and those.
    lower: (f64, Vec<Wide>),
}

impl<'a> Evidence<'a> {
    fn new(checker: &'a Checker<'a>, progress: &'a Progress) -> Self {
        Self {
            checker,
            progress,
            best: None,
            grade: Grade::Failed,
            seems_feasible: false,
            lower: (f64::NEG_INFINITY, Vec::new()),
        }
    }

    /// Makes attempts until one is good enough. The solver works in the first of `units`, and in
    /// any others the simplex method tries on its own.
    fn gather(&mut self, solver: &dyn Solver, units: &[&Units]) -> Result<(), Error> {
        let (model, progress) = (self.checker.model, self.progress);
        let (rows, size) = (model.row_count(), model.matrix.nnz() + model.column_count());
        let setup = (rows as u64).saturating_mul((rows + size) as u64);
        for (attempt, budget) in BUDGETS.into_iter().enumerate() {
            for (k, units) in units.iter().enumerate() {
                if progress.is_cancelled() {
                    return Ok(());
                }
                let (scaled, mut claim) = (units.scale(model), Claim::Unknown);
                if k == 0 {
                    let request = Request { model: &scaled, attempt, progress };
                    claim = solver.solve(&request)?.into_claim(&scaled)?;
                }
                self.weigh(units.restore(&claim));
                for noise in NOISE {
                    if self.grade < Grade::Sharp
                        && !progress.is_cancelled()
                        && let Some(pure) = purify(&scaled, &claim, noise, progress)
                    {
                        self.weigh_scaled(&pure, units);
                    }
                }
                let sharp = self.grade == Grade::Sharp;
                let budget = match &self.best {
                    _ if !sharp => budget,
                    Some(Finding::Point(point)) if point.is_forgiven => DOUBT_BUDGET,
                    _ => TIDY_BUDGET,
                };
                // A smaller budget would end before the simplex method has its first basis.
                if (!sharp || setup < budget) && !progress.is_cancelled() {
                    let simplex = Simplex::new(&scaled, &claim, budget, progress);
                    simplex.solve(|claim| self.weigh_scaled(claim, units));
                }
                if self.grade >= if attempt == 0 { Grade::Sharp } else { Grade::Passable } {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Weighs a claim in `units`, and a certificate without more and more of its dust.
    fn weigh_scaled(&mut self, claim: &Claim, units: &Units) -> Grade {
        let mut best = Grade::Failed;
        for share in DUST {
            let cleaned = match claim {
                Claim::Infeasible(duals) => Claim::Infeasible(wide::without_dust(duals, share)),
                Claim::Unbounded(ray) => Claim::Unbounded(wide::without_dust(ray, share)),
                _ => return self.weigh(units.restore(claim)),
            };
            best = best.max(self.weigh(units.restore(&cleaned)));
            if best == Grade::Sharp {
                break;
            }
        }
        best
    }

    /// Checks a claim and keeps it if it is the best. Of sharp ones, the last is the most refined.
    fn weigh(&mut self, claim: Claim) -> Grade {
        let (grade, finding) = match claim {
            Claim::Point { values, mut duals } => {
                if self.checker.model.costs.iter().all(|&cost| cost == 0.0) {
                    duals.fill(Wide::default());
                }
                let point = self.checker.point(values, duals);
                self.seems_feasible |= point.upper.is_some();
                if let Some(lower) = point.lower.filter(|&lower| lower > self.lower.0) {
                    self.lower = (lower, point.duals.clone());
                }
                (point.grade, Finding::Point(point))
            }
            Claim::Infeasible(mut duals) => {
                (self.checker.infeasibility(&mut duals), Finding::Infeasible(duals))
            }
            Claim::Unbounded(mut ray) => (self.checker.ray(&mut ray), Finding::Ray(ray)),
            Claim::Unknown => return Grade::Failed,
        };
        let least = self.best.as_ref().map_or(f64::INFINITY, Finding::error);
        if grade == Grade::Sharp || (grade, -finding.error()) >= (self.grade, -least) {
            (self.best, self.grade) = (Some(finding), grade);
        }
        let denies = matches!(self.best, Some(Finding::Infeasible(_)));
        if denies && self.seems_feasible && self.grade == Grade::Passable {
            (self.best, self.grade) = (None, Grade::Failed);
        }
        grade
    }

    fn conclude(self, solver: &dyn Solver) -> Result<Verdict, Error> {
        match self.best {
            best if self.grade == Grade::Failed => match (best, self.progress.is_cancelled()) {
                (Some(Finding::Point(point)), true) => {
                    Ok(Verdict::Unproved(wide::round(&point.values), self.lower.1))
                }
                (_, true) => Err(Error::Cancelled),
                (best, false) => Err(failure(best)),
            },
            Some(Finding::Point(point)) => Ok(Verdict::Optimal(point)),
            Some(Finding::Infeasible(duals)) => Ok(Verdict::Infeasible(duals)),
            Some(Finding::Ray(ray)) => {
                // A ray proves nothing unless there is a point to start from.
                let mut feasibility = self.checker.model.clone();
                feasibility.costs.fill(0.0);
                Ok(match solve(&feasibility, solver, self.progress)? {
                    Verdict::Optimal(point) => Verdict::Unbounded { ray, feasible: point.values },
                    // Its bound is on another objective.
                    Verdict::Unproved(values, _) => Verdict::Unproved(values, Vec::new()),
                    other => other,
                })
            }
            None => Err(failure(None)),
        }
    }
}

fn failure(best: Option<Finding>) -> Error {
    let detail = match best {
        Some(Finding::Point(point)) if point.is_lost_to_rounding() => format!(
            "; its optimum is off by {:.1e} once written in 64-bit floats: state the largest \
             quantities in larger units, or lower the bounds that they reach",
            point.rounded_error
        ),
        Some(Finding::Point(point)) => format!("; the best point is off by {:.1e}", point.error),
        _ => String::new(),
    };
    Error::Solver(format!("no answer passed the checks on the model{detail}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::check::tests::{INF, POSITIVE, model};
    use crate::lp::embedded::Embedded;
    use crate::lp::wide::widen;

    fn conclude(model: &Model, claims: &[&Claim], cancel: bool) -> Result<Verdict, Error> {
        let progress = Progress::default();
        let checker = Checker::new(model, &progress);
        let mut evidence = Evidence::new(&checker, &progress);
        claims.iter().for_each(|&claim| _ = evidence.weigh(claim.clone()));
        if cancel {
            progress.cancel();
        }
        evidence.conclude(&Embedded)
    }

    fn point(value: f64, dual: f64) -> Claim {
        Claim::Point { values: widen(&[value]), duals: widen(&[dual]) }
    }

    #[test]
    fn a_false_claim_is_no_verdict_and_displaces_none() {
        let least = model(&[(1.0, POSITIVE)], &[(&[1.0], (2.0, INF))]);
        let (truth, one) = (point(2.0 + 1e-7, 1.0), widen(&[1.0]));
        for lie in [point(3.0, 1.0), Claim::Infeasible(one.clone()), Claim::Unbounded(one)] {
            assert!(matches!(conclude(&least, &[&lie], false), Err(Error::Solver(_))));
            let cancelled = conclude(&least, &[&lie], true);
            assert!(matches!(cancelled, Ok(Verdict::Unproved(..)) | Err(Error::Cancelled)));
            for claims in [[&lie, &truth], [&truth, &lie]] {
                let verdict = conclude(&least, &claims, false).unwrap();
                assert!(matches!(verdict, Verdict::Optimal(p) if p.grade == Grade::Passable));
            }
        }
    }

    #[test]
    fn only_a_sharp_proof_overrules_a_point_that_seems_feasible() {
        let need = |demand| model(&[(1.0, (0.0, 1.0))], &[(&[1.0], (demand, INF))]);
        let (proof, near) = (Claim::Infeasible(widen(&[1.0])), point(1.0, 0.0));
        let denies = |demand, claims: &[&Claim]| {
            matches!(conclude(&need(demand), claims, false), Ok(Verdict::Infeasible(_)))
        };
        assert!(denies(1.0 + 1e-10, &[&proof, &point(0.0, 0.0)]));
        for claims in [[&near, &proof], [&proof, &near]] {
            assert!(denies(1.0 + 1e-7, &claims) && !denies(1.0 + 1e-10, &claims));
        }
    }

    #[test]
    fn a_ray_needs_a_point_to_start_from() {
        let ray = Claim::Unbounded(widen(&[1.0, 0.0]));
        let verdict = |row| {
            let open = model(&[(-1.0, POSITIVE), (0.0, (0.0, 1.0))], &[(&[0.0, 1.0], row)]);
            conclude(&open, &[&ray], false).unwrap()
        };
        assert!(matches!(verdict((1.0, 1.0)), Verdict::Unbounded { .. }));
        assert!(matches!(verdict((2.0, 2.0)), Verdict::Infeasible(_)));
    }

    #[test]
    fn bounds_that_cross_are_infeasible() {
        for (column, row) in [((2.0, 1.0), POSITIVE), (POSITIVE, (2.0, 1.0))] {
            let crossed = model(&[(1.0, column)], &[(&[1.0], row)]);
            let verdict = solve(&crossed, &Embedded, &Progress::default()).unwrap();
            assert!(matches!(verdict, Verdict::Infeasible(_)));
        }
    }
}
