//! What holds for every graph.

use approx::assert_abs_diff_eq;
use graph_core::modularity_with_resolution;
use pm::{Balls, Clusterer, Cnm, Exact, GirvanNewman, Louvain, Partition};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::naive::{graph, greedy, is_connected, optimum};

pub(crate) fn solvers() -> [Clusterer; 4] {
    let options = Clusterer::new;
    [
        options(),
        options().solver(Louvain::new()),
        options().solver(Cnm::new()),
        options().solver(GirvanNewman::new()),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_exact_solver_and_the_corrected_bound_agree_with_brute_force(graph in graph(7), gamma in 0.2..2.0, seed: u64) {
        let (best, exact) = (optimum(&graph, gamma), Clusterer::new().solver(Exact::new()).resolution(gamma).seed(seed));
        assert_abs_diff_eq!(exact.run(&graph).unwrap().modularity(), best, epsilon = 1e-12);
        let merged = exact.balls(Balls::new().radius(1)).repair(0).run(&graph).unwrap();
        prop_assert!(merged.modularity() <= best + 1e-12);
        prop_assert!(best <= merged.modularity() + merged.merge().unwrap().loss_bound() + 1e-12);
        prop_assert!(best <= merged.upper_bound().unwrap() + 1e-12);
    }

    #[test]
    fn solvers_report_their_true_modularity_and_keep_a_warm_start(graph in graph(25), gamma in 0.2..2.0, seed: u64) {
        let start = Clusterer::new().resolution(gamma).seed(!seed).restarts(3).run(&graph).unwrap();
        for options in solvers().map(|options| options.resolution(gamma).seed(seed)) {
            let found = options.run(&graph).unwrap();
            let truth = modularity_with_resolution(&graph, found.partition(), gamma).unwrap();
            assert_abs_diff_eq!(found.modularity(), truth, epsilon = 1e-12);
            let hierarchy = found.hierarchy().unwrap();
            let levels: Vec<Partition> = (0..hierarchy.level_count()).filter_map(|i| hierarchy.level(i)).collect();
            prop_assert!(levels.contains(found.partition()));
            prop_assert!(levels.windows(2).all(|pair| pair[0].meet(&pair[1]).unwrap() == pair[0]));
            let warm = options.warm_start(start.partition().clone()).run(&graph).unwrap();
            prop_assert!(warm.modularity() >= start.modularity() - 1e-12);
        }
    }

    #[test]
    fn the_scale_of_the_weights_changes_nothing(graph in graph(12), gamma in 0.2..2.0, seed: u64) {
        let at = |unit: f64| {
            let edges = graph.edges().map(|(u, v, w)| (u, v, (2.0 * w).ceil() * unit));
            pm::Graph::from_weighted_edges(graph.vertex_count(), edges).unwrap()
        };
        let all = solvers().into_iter().chain([Clusterer::new().solver(Exact::new())]);
        for options in all.flat_map(|options| [options.clone(), options.part_size(4)]) {
            let options = options.resolution(gamma).seed(seed);
            let plain = options.run(&at(1.0)).unwrap();
            for scaled in [f64::from_bits(1), f64::MIN_POSITIVE, 2f64.powi(1010)].map(at) {
                prop_assert_eq!(&options.run(&scaled).unwrap(), &plain);
                let score = modularity_with_resolution(&scaled, plain.partition(), gamma).unwrap();
                assert_abs_diff_eq!(score, plain.modularity(), epsilon = 1e-12);
            }
        }
    }

    #[test]
    fn repair_never_lowers_modularity(graph in graph(40), size in 1..12usize, seed: u64) {
        for options in solvers().map(|options| options.part_size(size).seed(seed)) {
            let values = [0, 1, 2].map(|rounds| options.clone().repair(rounds).run(&graph).unwrap().modularity());
            prop_assert!(values[0] <= values[1] + 1e-12 && values[1] <= values[2] + 1e-12);
            let found = options.run(&graph).unwrap();
            let merge = found.merge().unwrap();
            let part = |v: u32| merge.balls().partition().labels()[v as usize];
            prop_assert_eq!(merge.modularity_before_repair(), values[0]);
            prop_assert_eq!(merge.cut_edge_count(), graph.edges().filter(|&(u, v, _)| part(u) != part(v)).count());
        }
    }

    #[test]
    fn leiden_communities_are_connected(graph in graph(120), gamma in 0.1..3.0, seed: u64) {
        let found = Clusterer::new().resolution(gamma).seed(seed).run(&graph).unwrap();
        prop_assert!(is_connected(&graph, found.partition()));
    }

    #[test]
    fn cnm_is_the_naive_greedy_where_nothing_ties(graph in graph(14).prop_filter("weighted", pm::Graph::is_weighted)) {
        assert_abs_diff_eq!(Clusterer::new().solver(Cnm::new()).run(&graph).unwrap().modularity(), greedy(&graph), epsilon = 1e-12);
    }
}
