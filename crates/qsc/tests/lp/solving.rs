//! Optima, against duality and against programs that were built around their answer.

use approx::assert_abs_diff_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qsc::Partition;
use qsc::lp::sprs::{CsMat, TriMat};
use qsc::lp::{Answer, Model, Optimizer, Request, Sense, Solver, Status, lifted_maximize, solve};

pub(crate) const INF: f64 = f64::INFINITY;

pub(crate) fn matrix(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> f64,
) -> CsMat<f64> {
    let mut matrix = TriMat::new((rows, columns));
    for (i, j) in (0..rows)
        .flat_map(|i| (0..columns).map(move |j| (i, j)))
        .filter(|&(i, j)| entry(i, j) != 0.0)
    {
        matrix.add_triplet(i, j, entry(i, j));
    }
    matrix.to_csc()
}

/// Bounds of every kind around `at`, and a multiplier that the optimality conditions allow with them.
pub(crate) fn bounds(kind: u8, at: f64) -> ((f64, f64), f64) {
    match kind {
        0 => ((at, INF), 2.0),
        1 => ((-INF, at), -1.0),
        2 => ((at, at), -3.0),
        3 => ((at, at + 2.0), 1.0),
        4 => ((at - 1.0, at + 3.0), 0.0),
        _ => ((-INF, INF), 0.0),
    }
}

/// A program with its optimum. Each row and column has `copies` twins, joined by circulant blocks.
pub(crate) fn planted() -> impl Strategy<Value = (Model, f64, usize)> {
    (1..5usize, 1..5usize, 1..4usize, vec(-2..3i32, 75), vec(0..6u8, 10), vec(-3..4i32, 5))
        .prop_map(|(m, n, copies, entries, kinds, point)| {
            let a = |i: usize, j: usize| {
                f64::from(entries[(i / copies * 5 + j / copies) * 3 + (i + j) % copies])
            };
            let (m, n, x) = (m * copies, n * copies, |j: usize| f64::from(point[j / copies]));
            let rows: Vec<_> = (0..m)
                .map(|i| bounds(kinds[i / copies], (0..n).map(|j| a(i, j) * x(j)).sum()))
                .collect();
            let columns: Vec<_> = (0..n).map(|j| bounds(kinds[5 + j / copies], x(j))).collect();
            let costs: Vec<f64> = (0..n)
                .map(|j| columns[j].1 + (0..m).map(|i| a(i, j) * rows[i].1).sum::<f64>())
                .collect();
            let optimum = (0..n).map(|j| costs[j] * x(j)).sum::<f64>() + 1.5;
            let model =
                Model::minimize(costs, matrix(m, n, a), rows.iter().map(|row| row.0).collect())
                    .unwrap();
            let model =
                model.with_column_bounds(columns.iter().map(|column| column.0).collect()).unwrap();
            (model.with_offset(1.5).unwrap(), optimum, copies)
        })
}

/// Claims that zero is optimal, whatever the model.
#[derive(Debug)]
struct Liar;

impl Solver for Liar {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, qsc::Error> {
        Ok(Answer::point(
            vec![0.0; request.model().column_count()],
            vec![0.0; request.model().row_count()],
        ))
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_lossless_reduction_finds_the_planted_optimum((model, optimum, copies) in planted()) {
        for options in [Optimizer::new(), Optimizer::new().solver(Liar)] {
            let found = options.run(&model).unwrap();
            prop_assert_eq!(found.status(), Status::Optimal);
            assert_abs_diff_eq!(found.objective().unwrap(), optimum, epsilon = 1e-6);
            prop_assert!(model.violation(found.values()).unwrap() < 1e-7);
            prop_assert!(found.column_color_count() <= model.column_count() / copies);
        }
    }

    #[test]
    fn bounds_hold_for_any_coloring((model, optimum, _) in planted(), colors in vec(0..2u32, 24)) {
        let colors = Partition::new(colors[..model.row_count() + model.column_count()].to_vec());
        let found = Optimizer::new().warm_start(colors).bounds(true).run(&model).unwrap();
        prop_assert!(matches!(found.status(), Status::Optimal | Status::Approximate));
        prop_assert!(found.lower_bound().unwrap_or(-INF) <= optimum + 1e-6);
        prop_assert!(found.upper_bound().unwrap_or(INF) >= optimum - 1e-6);
    }
}

#[test]
fn the_worked_example_has_its_four_figures() {
    let rows =
        [[4.0, 8.0, 2.0], [6.0, 5.0, 1.0], [7.0, 4.0, 2.0], [3.0, 1.0, 22.0], [2.0, 3.0, 21.0]];
    let (a, b, c) =
        (matrix(5, 3, |i, j| rows[i][j]), [20.0, 20.0, 21.0, 50.0, 51.0], [9.0, 10.0, 50.0]);
    let model = Model::maximize(c.to_vec(), a.clone(), b.map(|b| (-INF, b)).to_vec()).unwrap();
    let colors = Partition::new(vec![0, 0, 0, 1, 1, 2, 2, 3]);
    let lossy = Optimizer::new().warm_start(colors).bounds(true).run(&model).unwrap();
    let exact = lifted_maximize(&a, &b, &c, 0.0, None).unwrap();
    let figures = [exact.objective(), lossy.objective(), lossy.lower_bound(), lossy.upper_bound()]
        .map(Option::unwrap);
    assert_abs_diff_eq!(figures[..], [128.157, 130.199, 126.797, 133.376][..], epsilon = 1e-3);
    assert_eq!((exact.status(), lossy.status()), (Status::Optimal, Status::Approximate));
}

#[test]
fn only_the_original_is_called_infeasible_or_unbounded() {
    let pair = |rows| {
        Model::minimize(vec![1.0, 1.0], matrix(2, 2, |i, j| if i == j { 1.0 } else { -1.0 }), rows)
            .unwrap()
    };
    assert_eq!(solve(&pair(vec![(1.0, INF), (1.0, INF)])).unwrap().status(), Status::Infeasible);
    let open = pair(vec![(2.0, INF), (-2.0, INF)]);
    assert_eq!(
        solve(&open.clone().with_sense(Sense::Maximize)).unwrap().status(),
        Status::Unbounded
    );
    // With both columns tied together, x − y ≥ 2 cannot hold.
    let found = Optimizer::new().warm_start(Partition::new(vec![0, 1, 2, 2])).run(&open).unwrap();
    assert!(found.retry_count() > 0);
    assert_abs_diff_eq!(found.objective().unwrap(), 2.0, epsilon = 1e-7);
}

#[test]
fn a_warm_start_is_kept_and_another_solvers_point_is_lifted() {
    let model =
        Model::maximize(vec![1.0; 3], matrix(3, 3, |i, j| f64::from(i != j)), vec![(-INF, 1.0); 3])
            .unwrap();
    let whole = Optimizer::new().warm_start(Partition::singletons(6)).run(&model).unwrap();
    assert_eq!((whole.status(), whole.column_color_count()), (Status::Optimal, 3));
    let reduction = Optimizer::new().reduce(&model).unwrap();
    let values = reduction.parse_values("# Objective 1.5\nC1 0.5\n").unwrap();
    assert_eq!(reduction.lift(&values).unwrap(), [0.5; 3]);
}

/// Neither x = y nor x ≥ `ratio` · y bounds y, but together they may.
#[test]
fn an_equation_within_a_row_settles_the_model_without_a_step() {
    for (ratio, status) in [(1.02, Status::Infeasible), (1.0, Status::Optimal)] {
        let text =
            format!("min\n x\nst\n x - y = 0\n x - {ratio} y >= 0\n y - z >= 0\n z >= 4\nend");
        let model = qsc::lp::Mps::parse(&text).unwrap().into_model();
        let progress = qsc::Progress::new(move |step| {
            assert!(status == Status::Optimal || !step.stage.contains("interior"));
            std::ops::ControlFlow::Continue(())
        });
        assert_eq!(Optimizer::new().progress(progress).run(&model).unwrap().status(), status);
    }
}
