//! What holds on every model, checked by brute force.

use graph_core::seed;
use pm::map::{Auto, Exact, Icm, Inference, Solution, Status, Trws, uai};
use pm::{Balls, Partition};
use proptest::prelude::*;

use crate::models::{FORBIDDEN, Tables, at_most, config, same};

fn solvers() -> [Inference; 5] {
    [
        Inference::new().solver(Auto::new()),
        Inference::new().solver(Exact::new()),
        Inference::new().solver(Icm::new()),
        Inference::new().solver(Trws::new()),
        Inference::new().solver(Trws::new().max_iterations(1)),
    ]
}

fn random_partition(tables: &Tables, seed: u64) -> Partition {
    Partition::from_labels((0..tables.unary.len()).map(|v| seed::derive(seed, v as u64) % 3))
}

fn check(tables: &Tables, optimum: f64, solution: &Solution) {
    assert!(at_most(solution.value(), optimum) && at_most(optimum, solution.upper_bound()));
    assert!(solution.upper_bound() < f64::INFINITY && solution.gap() >= 0.0);
    match solution.labels() {
        Some(labels) => {
            assert!(solution.value().is_finite() && same(tables.value(labels), solution.value()));
        }
        None => assert_eq!(solution.value(), FORBIDDEN),
    }
    match solution.status() {
        Status::Optimal => assert!(same(solution.value(), optimum)),
        Status::Infeasible => assert_eq!(optimum, FORBIDDEN),
        _ => assert!(solution.gap() > 0.0),
    }
    for step in solution.trace() {
        assert!(at_most(step.value(), optimum) && at_most(optimum, step.upper_bound()));
    }
    for pair in solution.trace().windows(2) {
        assert!(pair[0].value() <= pair[1].value());
        assert!(pair[0].upper_bound() >= pair[1].upper_bound());
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn value_and_bound_enclose_the_optimum(seed: u64, has_factors: bool) {
        let tables = if has_factors { Tables::with_factors(seed) } else { Tables::random(seed) };
        let (model, optimum) = (tables.model(), tables.optimum());
        for options in solvers().map(|options| options.seed(seed)) {
            for options in [
                options.clone(),
                options.clone().repair(2),
                options.clone().partition(random_partition(&tables, seed)).repair(0),
                options.clone().balls(Balls::new().radius(1)),
                options.clone().balls(Balls::new().epsilon(0.5).part_size(3)).repair(1),
                options.time_limit(std::time::Duration::ZERO),
            ] {
                check(&tables, optimum, &options.run(&model).unwrap());
            }
        }
    }

    #[test]
    fn the_default_and_exact_search_prove_the_optimum(seed: u64, has_factors: bool) {
        let tables = if has_factors { Tables::with_factors(seed) } else { Tables::random(seed) };
        for options in &solvers()[..2] {
            let solution = options.run(&tables.model()).unwrap();
            prop_assert!(same(solution.value(), tables.optimum()));
            prop_assert!(matches!(solution.status(), Status::Optimal | Status::Infeasible));
        }
    }

    #[test]
    fn factors_keep_their_values_through_a_file_evidence_and_a_warm_start(seed: u64) {
        let mut tables = Tables::with_factors(seed);
        let mut text = Vec::new();
        uai::write_model(&tables.model(), &mut text).unwrap();
        let mut model = uai::parse_model(str::from_utf8(&text).unwrap()).unwrap();
        if let Some(unary) = tables.unary.first_mut() {
            unary[1..].fill(FORBIDDEN);
            model.observe(0, 0).unwrap();
        }
        for labels in tables.assignments().step_by(7) {
            prop_assert!(same(model.value(&labels).unwrap(), tables.value(&labels)));
        }
        let best = solvers()[0].run(&model).unwrap();
        prop_assert!(same(best.value(), tables.optimum()));
        prop_assert_eq!(best.status() == Status::Infeasible, tables.optimum() == FORBIDDEN);
        if let Some(labels) = best.labels() {
            let again = Inference::new().solver(Icm::new()).warm_start(labels.to_vec()).run(&model).unwrap();
            prop_assert!(same(again.value(), best.value()));
        }
    }

    #[test]
    fn huge_penalties_hide_nothing(seed: u64) {
        // The other entries differ by little more than the rounding of a penalty.
        let penalize = |entry: f64| if entry < -1.4 { -9e11 } else { 1e-4 * entry + 0.3 };
        let tables = Tables::random(seed).map(penalize);
        let (model, optimum) = (tables.model(), tables.optimum());
        prop_assume!(optimum > -1e11);
        for options in solvers().into_iter().flat_map(|options| [options.clone(), options.balls(Balls::new().radius(1))]) {
            let solution = options.run(&model).unwrap();
            prop_assert!(at_most(optimum, solution.upper_bound()));
            prop_assert!(solution.status() != Status::Optimal || same(solution.value(), optimum));
        }
        prop_assert_eq!(solvers()[1].run(&model).unwrap().status(), Status::Optimal);
    }

    #[test]
    fn a_huge_value_does_not_close_a_gap(seed: u64) {
        let mut tables = Tables::random(seed);
        tables.unary.push(vec![1e12, 0.0]);
        let (model, optimum) = (tables.model(), tables.optimum());
        for solution in solvers().map(|options| options.run(&model).unwrap()) {
            prop_assert!(solution.upper_bound() >= optimum - 0.005);
            prop_assert!(solution.status() != Status::Optimal || solution.value() >= optimum - 0.005);
        }
    }

    #[test]
    fn tiny_terms_are_solved_like_others(seed: u64, unit in prop::sample::select(vec![5e-324, 2f64.powi(-50)])) {
        let tables = Tables::random(seed).map(|entry| (4.0 * entry).round());
        let (tiny, optimum) = (tables.map(|entry| entry * unit).model(), tables.optimum());
        for solution in solvers().map(|options| options.run(&tiny).unwrap()) {
            prop_assert!(at_most(optimum, solution.upper_bound() / unit));
            prop_assert!(solution.status() != Status::Optimal || solution.value() / unit == optimum);
            prop_assert!(solution.labels().is_none_or(|labels| tables.value(labels) == solution.value() / unit));
        }
    }

    #[test]
    fn trws_is_exact_on_trees(seed: u64) {
        let tables = Tables::forest(seed);
        let solution = Inference::new().solver(Trws::new()).run(&tables.model()).unwrap();
        let optimum = tables.optimum();
        prop_assert!(same(solution.value(), optimum) && same(solution.upper_bound(), optimum));
    }

    #[test]
    fn the_trws_bound_is_tight_on_binary_submodular_models(seed: u64) {
        let tables = Tables::submodular(seed);
        let solution = Inference::new().solver(Trws::new()).run(&tables.model()).unwrap();
        prop_assert!((solution.upper_bound() - tables.optimum()).abs() < 1e-6);
    }

    #[test]
    fn icm_stops_where_no_single_change_helps(seed: u64) {
        let tables = Tables::random(seed);
        let solution = Inference::new().solver(Icm::new()).run(&tables.model()).unwrap();
        let Some(labels) = solution.labels() else { return Ok(()) };
        for other in tables.assignments() {
            if other.iter().zip(labels).filter(|(a, b)| a != b).count() == 1 {
                prop_assert!(at_most(tables.value(&other), solution.value()));
            }
        }
    }

    #[test]
    fn repair_never_worsens(seed: u64) {
        let model = Tables::random(seed).model();
        for options in solvers() {
            let options = options.balls(Balls::new().part_size(3)).seed(seed);
            let value = |rounds| options.clone().repair(rounds).run(&model).unwrap().value();
            prop_assert!((0..4).map(value).is_sorted());
        }
    }

    #[test]
    fn theorem_2_bounds_the_loss_of_merging(seed: u64) {
        let tables = Tables::random(seed);
        let (model, partition) = (tables.model(), random_partition(&tables, seed));
        let part = |v: u32| partition.labels()[v as usize];
        let cut: Vec<_> = model.graph().edges().filter(|&(u, v, _)| part(u) != part(v)).collect();
        let range = |&(u, v, _): &(u32, u32, f64)| {
            let labels = |v| (0..model.label_count(v) as u32).map(move |x| (v, x));
            let all = labels(u).flat_map(|a| labels(v).map(move |b| (a, b)));
            let values: Vec<f64> = all.map(|(a, b)| model.pairwise(a, b)).collect();
            let low = values.iter().copied().fold(f64::INFINITY, f64::min);
            if low == FORBIDDEN { f64::INFINITY } else { values.into_iter().fold(low, f64::max) - low }
        };
        let loss: f64 = cut.iter().map(range).sum();
        let options = Inference::new().solver(Exact::new()).partition(partition.clone()).repair(0);
        let solution = options.run(&model).unwrap();
        prop_assert_eq!(solution.cut_edge_count(), cut.len());
        prop_assert!(same(solution.cut_loss(), loss));
        prop_assert!(at_most(tables.optimum() - loss, solution.value()));
        prop_assert!(at_most(solution.gap(), loss));
    }

    #[test]
    fn a_warm_start_is_never_lost(seed: u64) {
        let tables = Tables::random(seed);
        let start = tables.assignments().max_by(|a, b| tables.value(a).total_cmp(&tables.value(b)));
        for options in solvers().map(|options| options.warm_start(start.clone().unwrap())) {
            for options in [options.clone(), options.balls(Balls::new().part_size(2)).repair(0)] {
                prop_assert!(same(options.run(&tables.model()).unwrap().value(), tables.optimum()));
            }
        }
    }

    #[test]
    fn evidence_keeps_only_the_assignments_that_agree(seed: u64) {
        let tables = Tables::random(seed);
        let Some(unary) = tables.unary.last() else { return Ok(()) };
        let (v, x) = (tables.unary.len() - 1, (seed % unary.len() as u64) as u32);
        let mut model = tables.model();
        model.observe(v as u32, x).unwrap();
        let agreeing = tables.assignments().filter(|labels| labels[v] == x);
        let optimum = agreeing.map(|labels| tables.value(&labels)).fold(FORBIDDEN, f64::max);
        for options in solvers() {
            let solution = options.run(&model).unwrap();
            check(&tables, optimum, &solution);
            prop_assert!(solution.labels().is_none_or(|labels| labels[v] == x));
        }
    }
}
