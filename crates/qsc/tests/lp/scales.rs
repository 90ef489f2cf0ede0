//! Programs whose numbers range from 1e-9 to 1e18, against exact answers. No status may be wrong,
//! and failures are counted.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_core::seed::{self, Rng};
use qsc::lp::{Answer, Model, Optimizer, Request, Solver, Status};
use qsc::{Error, Progress};
use rand::Rng as _;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use crate::rational::{Truth, truth, violation};
use crate::solving::{INF, bounds, matrix};

const NO_BOUND: [f64; 5] = [1e10, 1e13, 1e15, 1e17, i64::MAX as f64];

/// Leaves all the work to the simplex method.
#[derive(Debug)]
struct Idle;

impl Solver for Idle {
    fn solve(&self, _: &Request<'_>) -> Result<Answer, Error> {
        Ok(Answer::unknown())
    }
}

/// A minimization as plain numbers.
#[derive(Debug, Clone)]
struct Program {
    entries: Vec<Vec<f64>>,
    costs: Vec<f64>,
    rows: Vec<(f64, f64)>,
    columns: Vec<(f64, f64)>,
}

/// A power of two from 1e-9 to 1e18, which scales without rounding.
fn magnitude(rng: &mut Rng) -> f64 {
    2f64.powi(rng.random_range(-30..=60))
}

fn small(rng: &mut Rng) -> f64 {
    rng.random_range(-3..=3).into()
}

impl Program {
    /// A degenerate program of small whole numbers, built around its optimum, which is returned.
    /// A column has about `filled` entries.
    fn planted(rng: &mut Rng, (m, n): (usize, usize), filled: f64) -> (Self, f64) {
        let mut entry =
            |_| if rng.random_bool((filled / m as f64).min(0.8)) { small(rng) } else { 0.0 };
        let entries: Vec<Vec<f64>> = (0..m).map(|_| (0..n).map(&mut entry).collect()).collect();
        let x: Vec<f64> = (0..n).map(|_| small(rng).max(0.0)).collect();
        let dot = |a: &[f64]| a.iter().zip(&x).map(|(a, x)| a * x).sum::<f64>();
        let mut around = |at: f64| {
            let (bounds, multiplier) =
                bounds(*[0, 0, 0, 1, 1, 2, 3, 4, 5].choose(rng).unwrap(), at);
            (bounds, multiplier * f64::from(rng.random_range(0..3)))
        };
        let (rows, y): (Vec<_>, Vec<_>) = entries.iter().map(|row| around(dot(row))).unzip();
        let (columns, mut costs): (Vec<_>, Vec<_>) = x.iter().copied().map(around).unzip();
        for (row, y) in entries.iter().zip(y) {
            costs.iter_mut().zip(row).for_each(|(cost, a)| *cost += a * y);
        }
        let optimum = dot(&costs);
        (Self { entries, costs, rows, columns }, optimum)
    }

    /// A small program that may have any status.
    fn random(rng: &mut Rng) -> Self {
        let shape = (rng.random_range(1..=6), rng.random_range(1..=6));
        let mut program = Self::planted(rng, shape, 3.0).0;
        if rng.random_bool(0.5) {
            program.costs.iter_mut().for_each(|cost| *cost = small(rng));
        }
        if rng.random_bool(0.4) {
            for row in &mut program.rows {
                let shift = small(rng);
                *row = (row.0 + shift, row.1 + shift);
            }
        }
        program
    }

    fn all_bounds(&mut self) -> impl Iterator<Item = &mut (f64, f64)> {
        self.rows.iter_mut().chain(&mut self.columns)
    }

    fn scale_rows(&mut self, mut factor: impl FnMut() -> f64) {
        for (entries, bounds) in self.entries.iter_mut().zip(&mut self.rows) {
            let factor = factor();
            entries.iter_mut().for_each(|a| *a *= factor);
            *bounds = (bounds.0 * factor, bounds.1 * factor);
        }
    }

    fn write_infinity_as(&mut self, far: f64) {
        self.all_bounds().for_each(|bounds| *bounds = (bounds.0.max(-far), bounds.1.min(far)));
    }

    /// `None` if a finite number has left the range of a model.
    fn model(&self) -> Option<Model> {
        let a = matrix(self.rows.len(), self.columns.len(), |i, j| self.entries[i][j]);
        let model = Model::minimize(self.costs.clone(), a, self.rows.clone()).ok()?;
        let model = model.with_column_bounds(self.columns.clone()).ok()?;
        (model.row_bounds() == self.rows && model.column_bounds() == self.columns).then_some(model)
    }
}

/// Whether the answer is the `expected` one rather than a failure. One that is wrong panics. The
/// objective is compared with its own size plus `size`.
fn answers(options: &Optimizer, model: &Model, expected: Truth, size: f64) -> bool {
    let found = match options.run(model) {
        Err(Error::Solver(_)) => return false,
        other => other.unwrap(),
    };
    let context = || format!("{expected:?}\n{found:?}\n{model:?}");
    if found.status() != Status::Infeasible {
        let violation = violation(model, found.values());
        assert!(violation <= 1e-6, "{}", context());
        assert!((violation - found.violation().unwrap()).abs() <= 1e-12, "{}", context());
    }
    match (expected, found.status()) {
        (Truth::Optimal(optimum), Status::Optimal) => {
            let [lower, at, upper] =
                [found.lower_bound(), found.objective(), found.upper_bound()].map(Option::unwrap);
            let size = optimum.abs() + size;
            assert!(lower <= at && at <= upper, "{}", context());
            assert!(upper - lower <= 1e-6 * (1.0 + at.abs()), "{}", context());
            assert!((at - optimum).abs() <= 1e-6 * size, "{}", context());
            assert!((lower - optimum).max(optimum - upper) <= 1e-9 * size, "{}", context());
        }
        (Truth::Infeasible, Status::Infeasible) | (Truth::Unbounded, Status::Unbounded) => {}
        // Infeasible by less than the tolerance, as 0.1 + 0.2 = 0.3 is. It counts as a failure.
        (Truth::Infeasible, _) if truth(model, 1e-8) != Truth::Infeasible => return false,
        _ => panic!("{}", context()),
    }
    true
}

/// Solves `cases` programs, each with and without the embedded solver, of which the share `most`
/// may fail. `make` gives a program, the size of its objective, and its answer if that is known.
fn survey(cases: u64, most: f64, make: impl Fn(&mut Rng) -> (Program, f64, Option<Truth>) + Sync) {
    let run = |case: u64| {
        let rng = &mut seed::rng(13, case);
        let draws = std::iter::repeat_with(|| make(rng));
        let (model, unit, known) =
            draws.filter_map(|(p, unit, known)| Some((p.model()?, unit, known))).next().unwrap();
        let expected = known.unwrap_or_else(|| truth(&model, 0.0));
        let ways = [Optimizer::new(), Optimizer::new().solver(Idle)];
        ways.iter().filter(|options| !answers(options, &model, expected, unit)).count()
    };
    let failures: usize = (0..cases).into_par_iter().map(run).sum();
    println!("{failures} failures in {} runs", 2 * cases);
    assert!(failures as f64 <= most * 2.0 * cases as f64, "{failures} failures");
}

#[test]
fn bounds_costs_and_rows_in_any_units() {
    survey(500, 0.003, |rng| {
        let mut program = Program::random(rng);
        let [of_bounds, of_costs] =
            [(); 2].map(|()| if rng.random() { magnitude(rng) } else { 1.0 });
        program.all_bounds().for_each(|b| *b = (b.0 * of_bounds, b.1 * of_bounds));
        program.costs.iter_mut().for_each(|cost| *cost *= of_costs);
        program.scale_rows(|| if rng.random() { magnitude(rng) } else { 1.0 });
        (program, (of_bounds * of_costs).min(1.0), None)
    });
}

#[test]
fn decimal_units_keep_the_answer_although_they_round() {
    survey(500, 0.003, |rng| {
        let mut program = Program::random(rng);
        let mut factor = || if rng.random() { 10f64.powi(rng.random_range(-9..=18)) } else { 1.0 };
        let (expected, unit) = match (truth(&program.model().unwrap(), 0.0), factor()) {
            (Truth::Optimal(optimum), unit) => (Truth::Optimal(optimum * unit), unit),
            other => other,
        };
        program.costs.iter_mut().for_each(|cost| *cost *= unit);
        program.scale_rows(factor);
        (program, unit, Some(expected))
    });
}

#[test]
fn each_bound_and_cost_of_its_own_size() {
    survey(500, 0.01, |rng| {
        let mut program = Program::random(rng);
        let mut factor = || if rng.random_bool(0.3) { magnitude(rng) } else { 1.0 };
        for bounds in program.all_bounds() {
            let factor = factor();
            *bounds = (bounds.0 * factor, bounds.1 * factor);
        }
        program.costs.iter_mut().for_each(|cost| *cost *= factor());
        (program, 1e-6, None)
    });
}

#[test]
fn far_bounds_hold_whether_or_not_they_bind() {
    survey(500, 0.02, |rng| {
        let mut program = Program::random(rng);
        program.write_infinity_as(*NO_BOUND.choose(rng).unwrap());
        (program, 1.0, None)
    });
}

#[test]
fn nearly_parallel_rows_are_told_apart() {
    survey(500, 0.02, |rng| {
        let mut program = Program::random(rng);
        let i = rng.random_range(0..program.rows.len());
        let (mut twin, tilt) = (program.entries[i].clone(), 2f64.powi(-rng.random_range(10..=36)));
        twin.iter_mut().for_each(|a| *a *= 1.0 + tilt * small(rng));
        let (lower, upper) = program.rows[i];
        program.entries.push(twin);
        program.rows.push(if lower > -INF {
            (-INF, lower - 1.0)
        } else {
            (upper.min(0.0) + 1.0, INF)
        });
        (program, 1.0, None)
    });
}

#[test]
fn each_coefficient_of_its_own_size() {
    survey(500, 0.003, |rng| {
        let mut program = Program::random(rng);
        let mut factor =
            || if rng.random_bool(0.2) { 2f64.powi(rng.random_range(-30..=30)) } else { 1.0 };
        program.entries.iter_mut().flatten().for_each(|a| *a *= factor());
        (program, 1e-6, None)
    });
}

#[test]
fn large_degenerate_programs_keep_their_optimum() {
    survey(12, 0.0, |rng| {
        let (mut program, optimum) = Program::planted(rng, (150, 200), 5.0);
        let unit = magnitude(rng);
        program.costs.iter_mut().for_each(|cost| *cost *= unit);
        program.scale_rows(|| 10f64.powi(rng.random_range(-9..=3)));
        program.write_infinity_as(*[NO_BOUND, [INF; 5]].concat().choose(rng).unwrap());
        (program, unit, Some(Truth::Optimal(optimum * unit)))
    });
}

/// At the origin every row is tight, so the first steps all have length 0.
#[test]
fn the_simplex_method_leaves_a_vertex_where_it_stalls() {
    let (m, n, rng) = (300, 120, &mut seed::rng(13, 0));
    let mut draw = |_| if rng.random_bool(0.1) { small(rng) } else { 0.0 };
    let mut entries: Vec<Vec<f64>> = (0..m).map(|_| (0..n).map(&mut draw).collect()).collect();
    // Each row is made tight at (1, …, 1) too, where the sum of the rows proves the optimum.
    for (i, row) in entries.iter_mut().enumerate() {
        row[i % n] -= row.iter().sum::<f64>();
    }
    let costs = (0..n).map(|j| entries.iter().map(|row| row[j]).sum::<f64>() - 1.0).collect();
    let program =
        Program { entries, costs, rows: vec![(0.0, INF); m], columns: vec![(0.0, 1.0); n] };
    let pivots = Arc::new(AtomicU64::new(0));
    let seen = Arc::clone(&pivots);
    let progress = Progress::new(move |step| {
        seen.fetch_max(
            if step.stage == "simplex steps" { step.done } else { 0 },
            Ordering::Relaxed,
        );
        ControlFlow::Continue(())
    });
    let options = Optimizer::new().solver(Idle).progress(progress);
    assert!(answers(&options, &program.model().unwrap(), Truth::Optimal(-(n as f64)), 1.0));
    assert!(pivots.load(Ordering::Relaxed) > 100, "too few steps to stall and to factor afresh");
}

#[test]
fn a_cancelled_run_claims_nothing_false() {
    let (mut program, optimum) = Program::planted(&mut seed::rng(13, 0), (60, 80), 5.0);
    program.write_infinity_as(1e10);
    let model = program.model().unwrap();
    for options in [Optimizer::new(), Optimizer::new().solver(Idle)] {
        let mut stopped = 0;
        for last in 0..20 {
            let steps = AtomicU64::new(0);
            let progress = Progress::new(move |_| match steps.fetch_add(1, Ordering::Relaxed) {
                step if step < last => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            });
            match options.clone().progress(progress).run(&model) {
                Err(Error::Cancelled) => stopped += 1,
                Ok(found) if found.status() == Status::Approximate => {
                    assert!(found.interrupted());
                    assert!(found.lower_bound().is_none_or(|lower| lower <= optimum + 1e-6));
                    assert!(found.upper_bound().is_none_or(|upper| upper >= optimum - 1e-6));
                }
                found => assert!((found.unwrap().objective().unwrap() - optimum).abs() <= 1e-4),
            }
        }
        assert!(stopped > 0);
    }
}

/// The model is too large for an answer to be taken to a vertex as a matter of course.
#[test]
fn a_slight_gain_far_away_is_found_among_many_rows() {
    const ROWS: usize = 4200;
    let slope = 2f64.powi(-30);
    let cost = |i: usize| 1.0 + i as f64 / ROWS as f64;
    let near: f64 = (0..ROWS).map(cost).sum();
    let lines = |line: &dyn Fn(usize) -> String| (0..ROWS).map(line).collect::<String>();
    for reach in [1e13, 1e17, INF] {
        let bounds = format!("BOUNDS\n UP b x {reach}\n UP b y {reach}\n");
        let text = format!(
            "NAME far\nROWS\n N cost\n G r\n{}COLUMNS\n x cost 1 r 1\n y cost {} r -1\n{}RHS\n{}{}ENDATA\n",
            lines(&|i| format!(" G r{i}\n")),
            -1.0 - slope,
            lines(&|i| format!(" z{i} cost {} r{i} 1\n", cost(i))),
            lines(&|i| format!(" rhs r{i} 1\n")),
            if reach < INF { &bounds } else { "" },
        );
        let model = qsc::lp::Mps::parse(&text).unwrap().into_model();
        let found = Optimizer::new().run(&model).unwrap();
        if reach < INF {
            let optimum = near - slope * reach;
            assert!((found.objective().unwrap() / optimum - 1.0).abs() < 1e-6, "{reach}");
        } else {
            assert_eq!(found.status(), Status::Unbounded);
        }
    }
}
