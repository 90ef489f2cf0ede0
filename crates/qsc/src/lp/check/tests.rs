//! Evidence on either side of each tolerance. The simplex method would mend what a lying solver
//! says of a small model, so the checks are asked directly.

use graph_core::Progress;

use super::Grade::{self, Failed, Passable, Sharp};
use super::{Checker, Point};
use crate::lp::Model;
use crate::lp::model::Columns;
use crate::lp::wide::{Wide, widen};

type Bounds = (f64, f64);

pub(in crate::lp) const INF: f64 = f64::INFINITY;
pub(in crate::lp) const FREE: Bounds = (-INF, INF);
pub(in crate::lp) const POSITIVE: Bounds = (0.0, INF);
/// Powers of two for the rows, the columns and the objective. The first changes nothing.
const UNITS: [[i32; 3]; 7] =
    [[0, 0, 0], [-40, 0, 0], [40, 0, 0], [0, -40, 0], [0, 40, 0], [0, 0, -40], [0, 0, 40]];

/// Each column is a cost with bounds, and each row its coefficients with bounds.
pub(in crate::lp) fn model(columns: &[(f64, Bounds)], rows: &[(&[f64], Bounds)]) -> Model {
    let mut matrix = Columns::new(rows.len());
    (0..columns.len()).for_each(|j| matrix.push(rows.iter().map(|row| row.0[j]).enumerate()));
    let (costs, column_bounds) = columns.iter().copied().unzip();
    Model::unchecked(costs, matrix, rows.iter().map(|row| row.1).collect(), column_bounds)
}

fn point(model: &Model, values: &[f64], duals: &[f64]) -> Point {
    Checker::new(model, &Progress::default()).point(widen(values), widen(duals))
}

/// Evidence has the `expected` grade, and a change of units does not raise that. `grade` gets
/// the factors for values and for multipliers.
#[track_caller]
fn holds(model: &Model, expected: Grade, grade: impl Fn(&Checker<'_>, f64, f64) -> Grade) {
    for powers in UNITS {
        let [row, column, objective] = powers.map(|power| 2f64.powi(power));
        let mut scaled = model.clone();
        scaled.matrix.map_inplace(|a| a * row / column);
        scaled.costs.iter_mut().for_each(|cost| *cost *= objective / column);
        scaled.offset *= objective;
        scaled.row_bounds.iter_mut().for_each(|b| *b = (b.0 * row, b.1 * row));
        scaled.column_bounds.iter_mut().for_each(|b| *b = (b.0 * column, b.1 * column));
        let found = grade(&Checker::new(&scaled, &Progress::default()), column, objective / row);
        let is_plain = powers == UNITS[0];
        assert!(found == expected || (found < expected && !is_plain), "{found:?} in {powers:?}");
    }
}

fn times(vector: &[f64], factor: f64) -> Vec<Wide> {
    vector.iter().map(|x| (x * factor).into()).collect()
}

#[track_caller]
fn optimum(model: &Model, values: &[f64], duals: &[f64], expected: Grade) {
    holds(model, expected, |checker, x, y| checker.point(times(values, x), times(duals, y)).grade);
}

#[track_caller]
fn infeasible(model: &Model, duals: &[f64], expected: Grade) {
    holds(model, expected, |checker, _, y| checker.infeasibility(&mut times(duals, y)));
}

#[track_caller]
fn ray(model: &Model, steps: &[f64], expected: Grade) {
    holds(model, expected, |checker, x, _| checker.ray(&mut times(steps, x)));
}

const ERRORS: [(f64, Grade); 4] = [(0.0, Sharp), (1e-9, Sharp), (1e-7, Passable), (1e-5, Failed)];

#[test]
fn each_error_of_an_optimum_is_graded() {
    let costing = |cost| model(&[(cost, POSITIVE)], &[(&[1.0], (1.0, INF))]);
    let at_most = model(&[(0.0, FREE)], &[(&[-1.0], (-INF, -1.0))]);
    for (error, grade) in ERRORS {
        optimum(&costing(0.0), &[1.0 - error], &[0.0], grade);
        optimum(&at_most, &[1.0 - error], &[0.0], grade);
        optimum(&costing(1.0), &[1.0 + error], &[1.0], grade);
        optimum(&costing(1.0), &[1.0], &[1.0 - error], grade);
        let rival = [(1.0, POSITIVE), (1.0 - error / 10.0, POSITIVE)];
        optimum(&model(&rival, &[(&[1.0, 1.0], (1.0, INF))]), &[1.0, 0.0], &[1.0], grade);
        // An optimum of 0 has no size of its own.
        let zero = model(&[(1.0, POSITIVE)], &[(&[1.0], (-INF, 1.0))]);
        optimum(&zero, &[error / 100.0], &[0.0], grade);
    }
}

#[test]
fn huge_points_and_multipliers_widen_no_tolerance() {
    for (cost, bounds) in [(1.0, (-1e17, 1e17)), (0.0, FREE)] {
        let sum = model(&[(cost, bounds); 2], &[(&[1.0, 1.0], (13.0, INF))]);
        optimum(&sum, &[13.0, 0.0], &[cost], Sharp);
        optimum(&sum, &[-1e17, 1e17], &[cost], Failed);
        optimum(&sum, &[f64::MAX, f64::MAX], &[1.0], Failed);
    }
    // The rows' multipliers cancel, and leave the cost unpaid.
    let twice = model(&[(-1.0, FREE), (0.0, FREE)], &[(&[1.0, 1.0][..], (0.0, 0.0)); 2]);
    optimum(&twice, &[0.0, 0.0], &[1e18, -1e18], Failed);
    // 3x is 2 more than y, to which it rounds.
    let (x, y) = (12009599006321326.0, 2f64.powi(55) + 8.0);
    let thirds = model(&[(0.0, FREE); 2], &[(&[3.0, -1.0], (0.0, 0.0))]);
    assert_eq!((3.0 * x - y, thirds.violation(&[x, y]).unwrap()), (0.0, 2.0));
    optimum(&thirds, &[x, y], &[0.0], Failed);
}

#[test]
fn a_slight_error_counts_for_what_it_is_worth() {
    let rival = |bounds| {
        let columns = [(1.0, FREE), (1.0 - 1e-10, bounds)];
        model(&columns, &[(&[1.0, 1.0], (1.0, INF))])
    };
    assert_eq!(point(&rival((0.0, 1e8)), &[1.0, 0.0], &[1.0]).grade, Failed);
    // A far bound is charged like none.
    for upper in [1e17, INF] {
        assert_eq!(point(&rival((0.0, upper)), &[1.0, 0.0], &[1.0]).grade, Sharp);
    }
    optimum(&rival(FREE), &[1.0 + 1e8, -1e8], &[1.0], Failed);
    optimum(&rival(FREE), &[1.0 - 1e8, 1e8], &[1.0], Failed);
    let lower = point(&rival(FREE), &[0.0, 1.0], &[1.0]).lower.unwrap();
    assert!((lower - (1.0 - 2e-10)).abs() < 1e-15);
    // A row is broken by next to nothing, but the objective is as small as that.
    let columns = [(1.0, FREE), (-1.0, (0.0, 1e6))];
    let near = model(&columns, &[(&[1.0, 0.0], (1e6, INF))]);
    optimum(&near, &[1e6, 1e6], &[1.0], Sharp);
    let near = near.with_offset(1e9).unwrap();
    for y in [1e6, 1e6 - 1e-3] {
        assert_eq!(point(&near, &[1e6 - 1e-3, y], &[1.0]).grade, Failed);
    }
}

#[test]
fn a_far_bound_that_binds_is_a_bound() {
    let far = model(&[(-1.0, (1.0, 1e17))], &[(&[1.0], POSITIVE)]);
    assert_eq!(point(&far, &[1e17], &[0.0]).grade, Sharp);
    assert_eq!(point(&far, &[1e18], &[0.0]).upper, Some(-1e17));
    assert_eq!(point(&far, &[0.9999e17], &[0.0]).grade, Failed);
    ray(&far, &[1.0], Failed);

    let open = |column, row| model(&[(0.0, column)], &[(&[1.0], row)]).without_far_bounds();
    let both = |column, row| Some(model(&[(0.0, column)], &[(&[1.0], row)]));
    assert_eq!(open((-1e9, 5.0), (-3.0, 4.0)), both((-INF, 5.0), (-3.0, 4.0)));
    assert_eq!(open((-3.0, 4.0), (2e9, 3e9)), both((-3.0, 4.0), (2e9, INF)));
    assert_eq!(open((1e9, 1e9), (-1e8, 1e8)), None);
}

#[test]
fn an_offset_widens_no_tolerance() {
    let plain = model(&[(1.0, POSITIVE)], &[(&[1.0], (1.0, INF))]);
    for (offset, error) in [(1e9, 1e-4), (-1e9, 1e-4), (-1.0, 1e-7)] {
        let shifted = plain.clone().with_offset(offset).unwrap();
        optimum(&shifted, &[1.0 + error], &[1.0], Failed);
        let exact = point(&shifted, &[1.0], &[1.0]);
        assert_eq!([exact.lower, exact.upper], [Some(1.0 + offset); 2]);
    }
}

#[test]
fn a_tiny_bound_or_cost_beside_others_is_not_overlooked() {
    let rows: [(&[f64], _); 3] =
        [(&[1.0, 1.0], (-1.0, 1.0)), (&[1.0, -1.0], (-1.0, 1.0)), (&[1.0, 2.0], (1e-9, 1.0))];
    optimum(&model(&[(0.0, FREE); 2], &rows), &[0.0, 0.0], &[0.0; 3], Failed);
    let columns = [(1.0, POSITIVE), (1.0, POSITIVE), (-1e-10, POSITIVE)];
    let rows: [(&[f64], _); 2] =
        [(&[1.0, 1.0, 1.0], (-1.0, INF)), (&[1.0, -1.0, 1.0], (-1.0, INF))];
    optimum(&model(&columns, &rows), &[0.0; 3], &[0.0; 2], Failed);
}

#[test]
fn only_feasible_evidence_gives_a_bound() {
    let least = model(&[(1.0, POSITIVE)], &[(&[1.0], (2.0, INF))]);
    let bounds = |x, y| {
        let Point { lower, upper, .. } = point(&least, &[x], &[y]);
        (lower, upper)
    };
    assert_eq!(bounds(5.0, 0.5), (Some(1.0), Some(5.0)));
    assert_eq!(bounds(5.0, -1.0), (Some(0.0), Some(5.0)));
    assert_eq!(bounds(5.0, 2.0), (None, Some(5.0)));
    assert_eq!(bounds(1.5, 0.5), (Some(1.0), None));
    assert_eq!(bounds(2.0 - 1e-9, 1.0).1, Some(2.0));
    assert_eq!(least.violation(&[0.5]).unwrap(), 0.5);

    let tiny = model(&[(0.0, (-INF, 3.0))], &[(&[1e-12], (2e-12, INF))]);
    let checker = Checker::new(&tiny, &Progress::default());
    assert_eq!([1.0, 2.5, 4.0].map(|x| checker.is_feasible(&widen(&[x]))), [false, true, false]);
}

#[test]
fn the_point_must_survive_its_rounding() {
    let mut between = Wide::from(1e17);
    between.add(1.0);
    for (cost, row, dual) in [(0.0, (1.0, 1.0), 0.0), (1.0, (-INF, 1.0), -1.0)] {
        let pair = model(&[(-cost, FREE), (cost, (1e17, 1e17))], &[(&[1.0, -1.0], row)]);
        let (checker, values) =
            (Checker::new(&pair, &Progress::default()), vec![between.clone(), 1e17.into()]);
        assert_eq!(checker.is_feasible(&values), cost != 0.0);
        assert!(checker.point(values, widen(&[dual])).is_lost_to_rounding());
        assert!(!point(&pair, &[2e17, 1e17], &[dual]).is_lost_to_rounding());
    }
    let cheap = model(&[(-1e-6, FREE), (1e-6, FREE)], &[(&[1.0, -1.0], (-INF, 1.0))]);
    let checker = Checker::new(&cheap, &Progress::default());
    assert!(checker.point(vec![between, 1e17.into()], widen(&[-1e-6])).is_lost_to_rounding());
}

/// x − y ≥ `demand` and x − `slope` · y ≤ 0, which meet only if the slope is above 1.
fn wedge(demand: f64, slope: f64, y: Bounds) -> Model {
    let rows: [(&[f64], _); 2] = [(&[1.0, -1.0], (demand, INF)), (&[1.0, -slope], (-INF, 0.0))];
    model(&[(0.0, FREE), (0.0, y)], &rows)
}

#[test]
fn a_proof_of_infeasibility_demands_more_than_the_bounds_give() {
    let need = |demand| model(&[(0.0, (0.0, 1.0))], &[(&[1.0], (demand, INF))]);
    for (demand, grade) in [(2.0, Sharp), (1.0 + 1e-7, Sharp), (1.0 + 1e-10, Passable)] {
        infeasible(&need(demand), &[1.0], grade);
    }
    let large = model(&[(0.0, (0.0, 1e6))], &[(&[1.0], (1e6 + 1e-4, INF))]);
    infeasible(&large, &[1e6], Passable);
    infeasible(&need(1.0), &[1e18], Failed);
    infeasible(&need(2.0), &[0.0], Failed);
    infeasible(&need(0.5), &[-1.0], Failed);
    infeasible(&model(&[(0.0, (0.0, 1e17))], &[(&[1.0], (1e16, INF))]), &[1.0], Failed);
}

#[test]
fn a_proof_of_infeasibility_may_leak_only_rounding() {
    for (slope, grade) in [(1.0, Sharp), (1.0 + 1e-15, Sharp), (1.0 + 1e-10, Failed)] {
        infeasible(&wedge(1.0, slope, POSITIVE), &[1.0, -1.0], grade);
        infeasible(&wedge(1.0, 2.0 - slope, (-INF, 0.0)), &[1e9, -1e9], grade);
    }
    infeasible(&wedge(1.0, 1.0 + 1e-10, (0.0, 1e8)), &[1.0, -1.0], Sharp);
    // The further out a third row demands the point, the more the same leak is worth.
    for (demand, grade) in [(10.0, Sharp), (1e5, Passable), (1e8, Failed)] {
        for sign in [1.0, -1.0] {
            let rows: [(&[f64], _); 3] = [
                (&[1.0, -sign], (1.0, INF)),
                (&[1.0, -sign * (1.0 + 1e-13)], (-INF, 0.0)),
                (&[1.0, 0.0], (demand, INF)),
            ];
            infeasible(&model(&[(0.0, FREE); 2], &rows), &[1.0, -1.0, 0.0], grade);
        }
    }
    // Huge multipliers that cancel do not excuse the leak of the last row.
    let equal: (&[f64], _) = (&[1.0, -1.0], (0.0, 0.0));
    let cancelling = model(&[(0.0, FREE); 2], &[equal, equal, (&[1.0, 0.0], (1.0, INF))]);
    infeasible(&cancelling, &[1e18, -1e18, 1.0], Failed);
}

#[test]
fn a_ray_gains_and_meets_no_bound() {
    let along = |cost, slope: f64, y| {
        model(
            &[(-1.0, FREE), (cost, y)],
            &[(&[1.0, -1.0], (-INF, 1.0)), (&[-slope, 1.0], (-INF, 1.0))],
        )
    };
    for (cost, grade) in [(0.0, Sharp), (1.0 - 1e-12, Sharp), (1.0 - 2e-16, Failed), (2.0, Failed)]
    {
        ray(&along(cost, 1.0, POSITIVE), &[1.0, 1.0], grade);
        ray(&along(cost, 1.0, POSITIVE), &[1e9, 1e9], grade);
    }
    for (slope, grade) in [(1.0 - 1e-15, Sharp), (1.0 - 1e-10, Failed)] {
        ray(&along(0.0, slope, POSITIVE), &[1e9, 1e9], grade);
    }
    // A leak must be small beside the gain too.
    ray(&along(1.0 - 1e-12, 1.0 - 1e-15, POSITIVE), &[1.0, 1.0], Failed);
    // And beside the largest cost, which the multipliers may reach.
    let rows: [(&[f64], _); 2] =
        [(&[1.0, -1.0, 1.0], (-INF, 1.0)), (&[1e-13 - 1.0, 1.0, -1.0], (-INF, 1.0))];
    for (cost, grade) in [(1.0, Sharp), (1e10, Failed)] {
        let columns = [(-1.0, FREE), (0.0, FREE), (cost, POSITIVE)];
        ray(&model(&columns, &rows), &[1.0, 1.0, 0.0], grade);
    }
    ray(&along(0.0, 1.0, (0.0, 5.0)), &[1.0, 1.0], Failed);
    ray(&along(0.0, 1.0, POSITIVE), &[1.0, 0.0], Failed);
    ray(&along(0.0, 1.0, POSITIVE), &[0.0, 0.0], Failed);
}
