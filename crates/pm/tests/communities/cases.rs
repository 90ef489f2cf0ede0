//! Known values, and the inputs that break other tools.

use approx::assert_abs_diff_eq;
use pm::{Balls, Clusterer, Cnm, Exact, GirvanNewman, Graph, GraphBuilder, Louvain, Progress};

use crate::naive::is_connected;
use crate::planted::cliques;
use crate::properties::solvers;

#[test]
fn classic_graphs_have_igraphs_values_and_the_best_known() {
    for (file, values) in [
        ("karate.edges", [0.419790, 0.380671, 0.401298]),
        ("lesmis.csv", [0.560008, 0.500597, 0.538068]),
    ] {
        let path = format!("{}/../../fixtures/{file}", env!("CARGO_MANIFEST_DIR"));
        let graph = graph_io::read_graph(path).unwrap().into_parts().0.into_unweighted();
        let options = [
            Clusterer::new().restarts(10),
            Clusterer::new().solver(Cnm::new()),
            Clusterer::new().solver(GirvanNewman::new()),
        ];
        assert_abs_diff_eq!(
            options.map(|options| options.run(&graph).unwrap().modularity())[..],
            values[..],
            epsilon = 1e-6
        );
    }
}

#[test]
fn a_part_is_solved_with_the_whole_graphs_degrees() {
    let paths = Graph::from_edges(8, [(0, 1), (1, 2), (2, 3), (4, 5), (5, 6), (6, 7)]).unwrap();
    let options = Clusterer::new().solver(Exact::new()).balls(Balls::new().radius(3)).repair(0);
    assert_eq!(options.run(&paths).unwrap().modularity(), 0.5);
}

#[test]
fn edgeless_graphs_and_extreme_weights_have_the_right_answer() {
    let triangles = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (2, 3)];
    for options in solvers().into_iter().flat_map(|options| [options.clone(), options.part_size(6)])
    {
        for n in [0, 3] {
            let found = options.run(&Graph::from_edges(n, []).unwrap()).unwrap();
            assert_eq!((found.modularity(), found.partition().part_count()), (0.0, n));
        }
        for weight in [1e-12, 0.1, 1e12] {
            let graph =
                Graph::from_weighted_edges(7, triangles.map(|(u, v)| (u, v, weight))).unwrap();
            assert_eq!(options.run(&graph).unwrap().partition().labels(), [0, 0, 0, 1, 1, 1, 2]);
        }
        assert!(
            options
                .run(&GraphBuilder::new(6).directed(true).build(triangles).unwrap())
                .unwrap()
                .symmetrized()
        );
        assert!(options.run(&Graph::from_weighted_edges(2, [(0, 1, -1.0)]).unwrap()).is_err());
    }
}

#[test]
fn threads_do_not_change_the_parallel_paths() {
    let (large, blocks) = synth::blocks::Planted::new(20_000, 200_000, 40).generate().unwrap();
    let small = synth::graphs::grid(12, 12).unwrap();
    let runs = [
        (Clusterer::new(), &large),
        (Clusterer::new().solver(Louvain::new()), &large),
        (Clusterer::new().part_size(500), &large),
        (Clusterer::new().solver(GirvanNewman::new()).restarts(2), &small),
        (Clusterer::new().search(2).part_size(40), &small),
    ];
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| runs.each_ref().map(|(options, graph)| options.run(graph).unwrap()))
    };
    let found = on(1);
    assert!(found == on(3));
    assert!(is_connected(&large, found[0].partition()));
    let planted = graph_core::modularity(&large, &blocks).unwrap();
    assert!(found[..3].iter().all(|found| found.modularity() > planted - 0.002));
}

#[test]
fn a_cancelled_run_has_an_answer() {
    let (graph, progress) = (synth::graphs::grid(8, 8).unwrap(), Progress::default());
    progress.cancel();
    for options in solvers() {
        let found = options.progress(progress.clone()).run(&graph).unwrap();
        assert!(found.interrupted());
        assert_abs_diff_eq!(
            found.modularity(),
            graph_core::modularity(&graph, found.partition()).unwrap(),
            epsilon = 1e-12
        );
    }
}

#[test]
fn the_exact_optimum_of_two_triangles_holds_for_subnormal_weights() {
    let edges = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (2, 3)];
    let graph = pm::Graph::from_weighted_edges(6, edges.map(|(u, v)| (u, v, 5e-324))).unwrap();
    let found = Clusterer::new().solver(pm::Exact::new()).run(&graph).unwrap();
    approx::assert_abs_diff_eq!(found.modularity(), 5.0 / 14.0, epsilon = 1e-15);
    assert_eq!(found.upper_bound(), Some(found.modularity()));
}

#[test]
fn stray_components_do_not_sway_the_resolution() {
    let path = format!("{}/../../fixtures/lesmis.csv", env!("CARGO_MANIFEST_DIR"));
    let graph = graph_io::read_graph(path).unwrap().into_parts().0;
    let n = graph.vertex_count() as u32;
    let with_cliques = |count: u32, size: u32| {
        let strays = cliques(count, size).map(|(u, v)| (n + u, n + v, 1.0));
        let edges = graph.edges().chain(strays);
        let all = Graph::from_weighted_edges((n + count * size) as usize, edges).unwrap();
        let found = Clusterer::new().auto_resolution().run(&all).unwrap();
        pm::Partition::new(found.partition().labels()[..n as usize].to_vec())
    };
    let alone = with_cliques(0, 1);
    for (count, size) in [(5, 2), (1000, 2), (100, 3)] {
        let agreement = graph_core::ari(&alone, &with_cliques(count, size)).unwrap();
        assert!(agreement > 0.95, "{count} of {size}: {agreement}");
    }
}

#[test]
fn components_that_have_evidence_stay_whole() {
    // Nearest neighbours on a torus in six dimensions, which has a little evidence for some cuts.
    let torus = (0..729u32).flat_map(|v| {
        let step = move |unit: u32| (v, if v / unit % 3 == 2 { v - 2 * unit } else { v + unit });
        [1, 3, 9, 27, 81, 243].map(step)
    });
    let largest = Graph::from_edges(729, torus.clone()).unwrap();
    assert!(Clusterer::new().auto_resolution().run(&largest).unwrap().evidence() > 0.0);
    let smaller = cliques(8, 30).map(|(u, v)| (729 + u, 729 + v));
    let graph = Graph::from_edges(969, torus.chain(smaller)).unwrap();
    let found = Clusterer::new().auto_resolution().run(&graph).unwrap();
    assert!(*found.partition() == graph.components());
}
