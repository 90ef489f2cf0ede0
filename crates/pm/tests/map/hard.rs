//! Models too large for brute force, whose optimum is known by other means.

use graph_core::seed;
use pm::Balls;
use pm::map::{self, Exact, Inference, Model, Status, Trws};
use rand::Rng;

use crate::models::{FORBIDDEN, Tables, at_most, grid_edges, potts, same};

/// The optimum of a binary model whose edges span at most `width` variables, by dynamic programming
/// over the labels of the last `width`.
fn banded_optimum(tables: &Tables, width: usize) -> f64 {
    let mut best = vec![0.0; 1 << width];
    for (v, unary) in tables.unary.iter().enumerate() {
        let back: Vec<_> = tables.pairs.iter().filter(|pair| pair.1 == v).collect();
        let mut next = vec![FORBIDDEN; best.len()];
        for (state, x) in (0..best.len()).flat_map(|state| [(state, 0), (state, 1)]) {
            let terms = back.iter().map(|(u, _, table)| table[2 * (state >> (v - u - 1) & 1) + x]);
            let entry = &mut next[(state << 1 | x) % best.len()];
            *entry = entry.max(best[state] + unary[x] + terms.sum::<f64>());
        }
        best = next;
    }
    best.into_iter().fold(FORBIDDEN, f64::max)
}

#[test]
fn the_default_solves_a_spin_glass_on_which_trws_fails() {
    let tables = Tables::spin_glass(12 * 14, &grid_edges(14, 12), 1);
    let (model, optimum) = (tables.model(), banded_optimum(&tables, 12));
    let trws = Inference::new().solver(Trws::new()).run(&model).unwrap();
    assert!(trws.value() < 0.95 * optimum && trws.upper_bound() > 1.1 * optimum);
    let solution = map::solve(&model).unwrap();
    assert!(same(solution.value(), optimum));
    assert_eq!(solution.status(), Status::Optimal);
}

#[test]
fn repair_wins_back_what_merging_loses() {
    let tables = Tables::spin_glass(8 * 100, &grid_edges(100, 8), 2);
    let (model, optimum) = (tables.model(), banded_optimum(&tables, 8));
    let options = Inference::new().balls(Balls::new().radius(4));
    assert!(options.clone().repair(0).run(&model).unwrap().value() < 0.9 * optimum);
    let repaired = options.run(&model).unwrap();
    assert!(repaired.value() > 0.98 * optimum && at_most(repaired.value(), optimum));
}

#[test]
fn a_dense_model_gives_the_same_answer_on_any_number_of_threads() {
    let edges: Vec<_> = (0..30).flat_map(|u| (30..60).map(move |v| (u, v))).collect();
    let model = Tables::spin_glass(60, &edges, 3).model();
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let whole = pool.install(|| map::solve(&model)).unwrap();
        let parts = pool.install(|| Inference::new().part_size(9).run(&model));
        (whole.upper_bound(), whole.into_labels(), parts.unwrap().into_labels())
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn exact_search_matches_enumeration_of_one_side_of_a_bipartite_model() {
    let (left, right) = (13, 40);
    let edges: Vec<_> = (0..left).flat_map(|u| (left..left + right).map(move |v| (u, v))).collect();
    let tables = Tables::spin_glass(left + right, &edges, 4);
    let given = |state: usize| {
        let mut fields = tables.unary.clone();
        for (u, v, table) in &tables.pairs {
            (0..2).for_each(|y| fields[*v][y] += table[2 * (state >> u & 1) + y]);
        }
        let best =
            |(v, f): (usize, &Vec<f64>)| if v < left { f[state >> v & 1] } else { f[0].max(f[1]) };
        fields.iter().enumerate().map(best).sum()
    };
    let optimum = (0..1 << left).map(given).fold(FORBIDDEN, f64::max);
    let solution = Inference::new().solver(Exact::new()).run(&tables.model()).unwrap();
    assert!(same(solution.value(), optimum) && same(solution.upper_bound(), optimum));
}

/// Colouring a random graph that has a hidden proper colouring.
fn colouring(n: usize, edges: usize) -> Model {
    let mut rng = seed::rng(5, 0);
    let ends = std::iter::repeat_with(|| (rng.random_range(0..n), rng.random_range(0..n)));
    let proper = ends.filter(|(u, v)| u % 3 != v % 3).take(edges);
    let pairs = proper.map(|(u, v)| (u, v, potts(3, 3, FORBIDDEN, 0.0))).collect();
    Tables { unary: vec![vec![0.0; 3]; n], pairs, ..Tables::default() }.model()
}

#[test]
fn hard_constraints_are_met_where_trws_finds_nothing() {
    let model = colouring(150, 400);
    let trws = Inference::new().solver(Trws::new()).run(&model).unwrap();
    assert_eq!((trws.status(), trws.labels()), (Status::Unknown, None));
    let solution = map::solve(&model).unwrap();
    assert_eq!((solution.status(), solution.value()), (Status::Optimal, 0.0));
}

#[test]
fn repair_mends_constraints_that_the_cut_broke() {
    let model = colouring(200, 260);
    let options = Inference::new().part_size(20);
    let plain = options.clone().repair(0).run(&model).unwrap();
    assert_eq!((plain.labels(), plain.cut_loss()), (None, f64::INFINITY));
    assert_eq!(options.run(&model).unwrap().value(), 0.0);
}
