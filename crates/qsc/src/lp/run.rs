//! Reduce, solve, lift and check. Models here are minimizations.

use graph_core::{Partition, Progress};

use super::check::{Checker, Grade, Point};
use super::colors::{self, Colors, Lossy};
use super::exact::{self, Verdict};
use super::wide;
use super::{Model, Reduction, Solution, Solver, Status};
use crate::Error;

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
        let (verdict, shape) = self.verdict(model, start)?;
        self.solution(model, shape, verdict)
    }

    /// What is known before anything is solved: the point nearest to 0 within the columns' bounds.
    pub(super) fn unsolved(&self, model: &Model) -> Result<Solution, Error> {
        let values =
            model.column_bounds.iter().map(|&(lower, upper)| lower.max(0.0).min(upper)).collect();
        self.solution(model, model.matrix.shape(), Verdict::Unproved(values, Vec::new()))
    }

    /// The same as a verdict, with the shape of the model that was solved.
    fn verdict(
        &self,
        model: &Model,
        start: Option<&Partition>,
    ) -> Result<(Verdict, (usize, usize)), Error> {
        let colors = colors::stable(model, start, self.progress)?;
        if colors.count() < model.row_count() + model.column_count() {
            let reduction = Reduction::new(model, colors, 0.0);
            if let Some(verdict) = self.solve_reduced(&reduction)?
                && let Some(verdict) =
                    lift(&Checker::new(model, self.progress), &reduction, verdict)?
            {
                return Ok((verdict, reduction.model().matrix.shape()));
            }
        }
        Ok((exact::solve(model, self.solver, self.progress)?, model.matrix.shape()))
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
                Some(Verdict::Optimal(point)) => wide::round(&point.values),
                Some(Verdict::Unproved(values, _)) => values,
                _ => {
                    retries += 1;
                    coloring = coloring.refined()?;
                    if coloring.colors().count() == reduction.colors.count() {
                        break;
                    }
                    continue;
                }
            };
            let lifted = Verdict::Unproved(reduction.lift(&values)?, Vec::new());
            let mut found = self.solution(model, reduction.model().matrix.shape(), lifted)?;
            if with_bounds {
                self.add_bounds(model, &reduction.colors, &mut found)?;
            }
            let interrupted = self.progress.is_cancelled();
            return Ok(Solution { max_error: reduction.max_error, retries, interrupted, ..found });
        }
        Ok(Solution { retries, ..self.lossless(model, start)? })
    }

    /// Averaging rows relaxes the model, and tying columns together restricts it. Merging rounds, so
    /// the bounds are those that the lifted multipliers and point prove on the model.
    fn add_bounds(
        &self,
        model: &Model,
        colors: &Colors,
        found: &mut Solution,
    ) -> Result<(), Error> {
        let checker = Checker::new(model, self.progress);
        let one_sided = |rows, columns| {
            let reduction = Reduction::new(model, Colors { rows, columns }, found.max_error);
            match self.verdict(reduction.model(), None) {
                Ok((Verdict::Optimal(point), _)) => {
                    let point = lift_point(&checker, &reduction, &point);
                    Ok((point.lower, point.upper))
                }
                Ok(_) | Err(Error::Cancelled | Error::Solver(_)) => Ok((None, None)),
                Err(error) => Err(error),
            }
        };
        let relaxed = one_sided(colors.rows.clone(), Partition::singletons(model.column_count()))?;
        let restricted =
            one_sided(Partition::singletons(model.row_count()), colors.columns.clone())?;
        found.lower = relaxed.0.or(found.lower);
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

    /// Reports a verdict on `model` that was reached by solving one of this shape.
    fn solution(
        &self,
        model: &Model,
        (row_colors, column_colors): (usize, usize),
        verdict: Verdict,
    ) -> Result<Solution, Error> {
        let (status, values, duals, lower, upper) = match verdict {
            Verdict::Optimal(Point { values, duals, lower, upper, .. }) => {
                (Status::Optimal, wide::round(&values), wide::round(&duals), lower, upper)
            }
            Verdict::Infeasible(_) => (Status::Infeasible, Vec::new(), Vec::new(), None, None),
            Verdict::Unbounded { feasible, .. } => {
                (Status::Unbounded, wide::round(&feasible), Vec::new(), None, None)
            }
            Verdict::Unproved(values, duals) => {
                let (checker, point) = (Checker::new(model, self.progress), wide::widen(&values));
                let is_feasible = checker.is_feasible(&point);
                let lower =
                    (!duals.is_empty()).then(|| checker.point(point, duals).lower).flatten();
                let upper = is_feasible.then(|| model.objective(&values)).transpose()?;
                let lower = lower.into_iter().chain(least_by_columns(model)).reduce(f64::max);
                (Status::Approximate, values, Vec::new(), lower, upper)
            }
        };
        let has_objective = matches!(status, Status::Optimal | Status::Approximate);
        Ok(Solution {
            status,
            objective: has_objective.then(|| model.objective(&values)).transpose()?,
            lower,
            upper,
            violation: (status != Status::Infeasible)
                .then(|| model.violation(&values))
                .transpose()?,
            values,
            duals,
            row_colors,
            column_colors,
            max_error: 0.0,
            retries: 0,
            interrupted: status == Status::Approximate,
        })
    }
}

/// The least that the columns' bounds allow the objective.
fn least_by_columns(model: &Model) -> Option<f64> {
    let mut least = wide::Wide::from(model.offset);
    for (&cost, &(lower, upper)) in model.costs.iter().zip(&model.column_bounds) {
        if cost != 0.0 {
            least.add_product(cost, if cost > 0.0 { lower } else { upper });
        }
    }
    Some(least.value()).filter(|least| least.is_finite())
}

fn lift_point(checker: &Checker<'_>, reduction: &Reduction, point: &Point) -> Point {
    checker.point(reduction.lift_wide(&point.values), reduction.lift_duals(&point.duals))
}

/// A verdict on a lossless reduction as one on the original, if it passes the checks there too.
fn lift(
    checker: &Checker<'_>,
    reduction: &Reduction,
    verdict: Verdict,
) -> Result<Option<Verdict>, Error> {
    Ok(match verdict {
        Verdict::Optimal(point) => {
            let point = lift_point(checker, reduction, &point);
            (point.grade > Grade::Failed).then_some(Verdict::Optimal(point))
        }
        Verdict::Infeasible(duals) if duals.is_empty() => None,
        Verdict::Infeasible(duals) => {
            let mut duals = reduction.lift_duals(&duals);
            (checker.infeasibility(&mut duals) > Grade::Failed)
                .then_some(Verdict::Infeasible(duals))
        }
        Verdict::Unbounded { ray, feasible } => {
            let (mut ray, feasible) = (reduction.lift_wide(&ray), reduction.lift_wide(&feasible));
            let holds = checker.ray(&mut ray) > Grade::Failed && checker.is_feasible(&feasible);
            holds.then_some(Verdict::Unbounded { ray, feasible })
        }
        Verdict::Unproved(values, duals) => {
            let duals = if duals.is_empty() { duals } else { reduction.lift_duals(&duals) };
            Some(Verdict::Unproved(reduction.lift(&values)?, duals))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::check::tests::{FREE, INF, model};
    use crate::lp::embedded::Embedded;

    /// Whether the verdict on `model` with all rows merged, and all columns, holds once lifted.
    fn lifts(model: &Model) -> bool {
        let rows = Partition::whole(model.row_count());
        let colors = Colors { rows, columns: Partition::whole(model.column_count()) };
        let (reduction, progress) = (Reduction::new(model, colors, 0.0), Progress::default());
        let verdict = exact::solve(reduction.model(), &Embedded, &progress).unwrap();
        lift(&Checker::new(model, &progress), &reduction, verdict).unwrap().is_some()
    }

    #[test]
    fn a_verdict_on_a_reduction_must_hold_on_the_original() {
        let pair = |column, [x, y]: [f64; 2]| {
            model(&[column; 2], &[(&[1.0, 0.0], (x, INF)), (&[0.0, 1.0], (y, INF))])
        };
        for cost in [1.0, -1.0] {
            assert!(lifts(&pair((cost, FREE), [1.0, 1.0])));
            assert!(!lifts(&pair((cost, FREE), [0.0, 2.0])));
        }
        assert!(lifts(&pair((1.0, (0.0, 0.5)), [1.0, 1.0])));
        // Bounds that cross leave no multipliers to lift.
        assert!(!lifts(&pair((1.0, (2.0, 1.0)), [1.0, 1.0])));
        // Tied together, the columns cannot meet the row.
        assert!(!lifts(&model(&[(0.0, FREE); 2], &[(&[1.0, -1.0], (1.0, INF))])));
        // Averaged, the rows do not stop the ray.
        let rows: [(&[f64], _); 2] = [(&[1.0], (-INF, 1.0)), (&[-1.0], (-INF, 1.0))];
        assert!(!lifts(&model(&[(-1.0, FREE)], &rows)));
    }
}
