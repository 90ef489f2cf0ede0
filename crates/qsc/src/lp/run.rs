//! Reduce, solve, lift and check. Models here are minimizations.

use graph_core::{Partition, Progress};

use super::check::{Checker, Grade};
use super::colors::{self, Colors, Lossy};
use super::exact::{self, Verdict};
use super::scaling::Units;
use super::{Model, Reduction, Solution, Solver, Status};
use crate::Error;

/// A lifted point with a violation up to this is feasible, and its objective a bound.
const FEASIBLE: f64 = 1e-9;

pub(super) struct Run<'a> {
    pub(super) solver: &'a dyn Solver,
    pub(super) progress: &'a Progress,
}

impl Run<'_> {
    /// Solves `model` through its stable coloring, or as it stands if that merges nothing or its
    /// answer does not hold up.
    pub(super) fn lossless(
        &self,
        model: &Model,
        start: Option<&Partition>,
    ) -> Result<Solution, Error> {
        let colors = colors::stable(model, start, self.progress)?;
        if colors.count() < model.row_count() + model.column_count() {
            let reduction = Reduction::new(model, colors, 0.0);
            let verdict = self.solve_reduced(&reduction)?;
            if let Some(verdict) =
                verdict.map(|v| lift(model, &reduction, v)).transpose()?.flatten()
            {
                return solution(model, reduction.model(), verdict);
            }
        }
        solution(model, model, exact::solve(model, self.solver, self.progress)?)
    }

    /// Solves the first reduction with an optimum, from `coloring` on, which began at `start`.
    pub(super) fn lossy(
        &self,
        model: &Model,
        mut coloring: Lossy<'_>,
        start: Option<&Partition>,
        with_bounds: bool,
    ) -> Result<Solution, Error> {
        let mut retries = 0;
        while coloring.max_error() > 0.0 {
            let reduction = Reduction::new(model, coloring.colors(), coloring.max_error());
            let values = match self.solve_reduced(&reduction)? {
                Some(Verdict::Optimal(point)) => point.values,
                Some(Verdict::Unproved(values)) => values,
                _ => {
                    retries += 1;
                    coloring = coloring.refined()?;
                    if coloring.colors().count() == reduction.colors.count() {
                        break;
                    }
                    continue;
                }
            };
            let lifted = Verdict::Unproved(reduction.lift(&values)?);
            let mut found = solution(model, reduction.model(), lifted)?;
            if with_bounds {
                self.add_bounds(model, &reduction.colors, &mut found)?;
            }
            let interrupted = self.progress.is_cancelled();
            return Ok(Solution { max_error: reduction.max_error, retries, interrupted, ..found });
        }
        Ok(Solution { retries, ..self.lossless(model, start)? })
    }

    /// Averaging rows relaxes the model, and tying columns together restricts it.
    fn add_bounds(
        &self,
        model: &Model,
        colors: &Colors,
        found: &mut Solution,
    ) -> Result<(), Error> {
        let one_sided = |rows, columns| {
            let reduction = Reduction::new(model, Colors { rows, columns }, found.max_error);
            match self.lossless(reduction.model(), None) {
                Ok(solution) => Ok((solution.lower, solution.upper)),
                Err(Error::Cancelled | Error::Solver(_)) => Ok((None, None)),
                Err(error) => Err(error),
            }
        };
        let relaxed = one_sided(colors.rows.clone(), Partition::singletons(model.column_count()))?;
        let restricted =
            one_sided(Partition::singletons(model.row_count()), colors.columns.clone())?;
        found.lower = relaxed.0;
        found.upper = restricted.1.or(found.upper);
        Ok(())
    }

    /// `None` if no answer passes the checks, which may be the reduction's fault.
    fn solve_reduced(&self, reduction: &Reduction) -> Result<Option<Verdict>, Error> {
        match exact::solve(reduction.model(), self.solver, self.progress) {
            Err(Error::Solver(_)) => Ok(None),
            other => other.map(Some),
        }
    }
}

/// A verdict on a lossless reduction as one on `model`, if it passes the checks there too.
fn lift(model: &Model, reduction: &Reduction, verdict: Verdict) -> Result<Option<Verdict>, Error> {
    let checker = Checker { model, units: &Units::of(model) };
    Ok(match verdict {
        Verdict::Optimal(point) => {
            let point =
                checker.point(reduction.lift(&point.values)?, reduction.lift_duals(&point.duals)?);
            (point.grade > Grade::Failed).then_some(Verdict::Optimal(point))
        }
        Verdict::Infeasible(duals) if duals.is_empty() => None,
        Verdict::Infeasible(duals) => {
            let mut duals = reduction.lift_duals(&duals)?;
            (checker.infeasibility(&mut duals) > Grade::Failed)
                .then_some(Verdict::Infeasible(duals))
        }
        Verdict::Unbounded { ray, feasible } => {
            let (mut ray, feasible) = (reduction.lift(&ray)?, reduction.lift(&feasible)?);
            let holds =
                checker.ray(&mut ray) > Grade::Failed && model.violation(&feasible)? <= 1e-7;
            holds.then_some(Verdict::Unbounded { ray, feasible })
        }
        Verdict::Unproved(values) => Some(Verdict::Unproved(reduction.lift(&values)?)),
    })
}

/// Reports a verdict on `model` that was reached by solving `solved`.
fn solution(model: &Model, solved: &Model, verdict: Verdict) -> Result<Solution, Error> {
    let (status, values, duals, bounds) = match verdict {
        Verdict::Optimal(point) => {
            (Status::Optimal, point.values, point.duals, Some((point.lower, point.upper)))
        }
        Verdict::Infeasible(_) => (Status::Infeasible, Vec::new(), Vec::new(), None),
        Verdict::Unbounded { feasible, .. } => (Status::Unbounded, feasible, Vec::new(), None),
        Verdict::Unproved(values) => (Status::Approximate, values, Vec::new(), None),
    };
    let violation = (status != Status::Infeasible).then(|| model.violation(&values)).transpose()?;
    let has_objective = matches!(status, Status::Optimal | Status::Approximate);
    let objective = has_objective.then(|| model.objective(&values)).transpose()?;
    let attained = objective.filter(|_| violation <= Some(FEASIBLE));
    let (lower, upper) = bounds.zip(objective).map(|((l, u), at)| (l.min(at), u.max(at))).unzip();
    Ok(Solution {
        status,
        objective,
        lower,
        upper: upper.or(attained),
        violation,
        values,
        duals,
        row_colors: solved.row_count(),
        column_colors: solved.column_count(),
        max_error: 0.0,
        retries: 0,
        interrupted: status == Status::Approximate,
    })
}
