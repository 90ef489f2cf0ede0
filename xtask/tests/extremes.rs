//! The methods on the shapes of `xtask limits` in small, on counts without end, and when cancelled.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use gee::{Ensemble, Method};
use graph_core::{Graph, Hypergraph, Partition, Progress};
use hmod::Objective;
use pm::Balls;
use pm::map::{Inference, Model, ModelBuilder, Status, Trws};
use synth::blocks::Planted;

fn graph(vertices: u32, edges: impl Iterator<Item = (u32, u32)>) -> Graph {
    Graph::from_edges(vertices as usize, edges).unwrap()
}

fn star(n: u32) -> Graph {
    graph(n, (1..n).map(|v| (0, v)))
}

fn path(n: u32) -> Graph {
    graph(n, (1..n).map(|v| (v - 1, v)))
}

fn clique(n: u32) -> Graph {
    graph(n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))))
}

fn pairs(graph: &Graph) -> Hypergraph {
    Hypergraph::from_hyperedges(graph.vertex_count(), graph.edges().map(|(u, v, _)| [u, v]))
        .unwrap()
}

/// Cancels at step `last`, and counts all steps.
fn cancelling(last: u64) -> (Progress, Arc<AtomicU64>) {
    let steps = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&steps);
    let observe = move |_: &_| match counter.fetch_add(1, Relaxed) + 1 < last {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    (Progress::new(observe), steps)
}

fn on_one_thread(work: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work);
}

#[test]
fn stars_paths_and_cliques_get_their_known_answers() {
    let n = 10_000.0_f64;
    // The best modularity, the stable colors, and the betweenness of vertices 0 and 1.
    for (graph, modularity, colors, between) in [
        (star(10_000), 0.0, 2, [(n - 1.0) * (n - 2.0) / 2.0, 0.0]),
        (path(10_000), 1.0 - 2.0 / n.sqrt(), 5000, [0.0, n - 2.0]),
        (clique(100), 0.0, 1, [0.0, 0.0]),
    ] {
        assert!((pm::cluster(&graph).unwrap().modularity() - modularity).abs() < 2e-3);
        let found = hmod::Clusterer::new().restarts(2).run(&pairs(&graph)).unwrap();
        assert!((found.modularity() - modularity).abs() < 2e-3);
        assert_eq!(qsc::color(&graph, 0.0).unwrap().color_count(), colors);
        assert_eq!(qsc::Centrality::new().pivots(256).run(&graph).unwrap().values()[..2], between);
        let embedding = Ensemble::new().replicates(2).run(&graph).unwrap();
        assert!(embedding.matrix().row_iter().all(|row| (row.norm() - 1.0).abs() < 1e-9));

        // Each variable gains 1 from label 1, and so does each edge.
        let edges: Vec<_> = graph.edges().map(|(u, v, _)| (u, v)).collect();
        let (n, m) = (graph.vertex_count(), edges.len());
        let model = Model::from_binary_energy(&vec![-1.0; n], &edges, &vec![-1.0; m]).unwrap();
        assert_eq!(pm::map::solve(&model).unwrap().value(), (n + m) as f64);
    }
}

#[test]
fn one_wide_hyperedge_is_clustered_under_every_objective() {
    let one = Hypergraph::from_hyperedges(20_000, [Vec::from_iter(0..20_000)]).unwrap();
    // A bare majority scores 2^−τ, which chance would give it half the time.
    for (objective, best) in [
        (Objective::Strict, 0.0),
        (Objective::Majority, 0.5),
        (Objective::Linear, 0.25),
        (Objective::Tau(2.0), 0.125),
    ] {
        let found = hmod::Clusterer::new().objective(objective).restarts(2).run(&one).unwrap();
        assert!((found.modularity() - best).abs() < 0.01, "{objective:?}: {}", found.modularity());
    }
}

#[test]
fn counts_without_end_stop_when_nothing_changes() {
    let (graph, _) = Planted::new(200, 800, 4).generate().unwrap();
    let repaired = |rounds| pm::Clusterer::new().part_size(20).repair(rounds).run(&graph).unwrap();
    assert!(repaired(usize::MAX).modularity() >= repaired(100).modularity());
    let exact = pm::Clusterer::new().solver(pm::Exact::new());
    assert_eq!(
        exact.clone().restarts(usize::MAX).run(&path(9)).unwrap(),
        exact.run(&path(9)).unwrap()
    );
    assert!(exact.restarts(usize::MAX).run(&graph).is_err());

    // Two of a triangle's three pairs can differ, but TRW-S's bound allows all three.
    let triangle =
        Model::from_binary_energy(&[-2.0; 3], &[(0, 1), (0, 2), (1, 2)], &[2.0; 3]).unwrap();
    let options = Inference::new().solver(Trws::new()).balls(Balls::new().part_size(1));
    let found = options.repair(usize::MAX).run(&triangle).unwrap();
    assert_eq!((found.value(), found.status()), (2.0, Status::Feasible));
    assert!((100..110).contains(&found.trace().len()));
}

#[test]
fn a_cancelled_run_begins_none_of_its_endless_restarts() {
    let (graph, _) = Planted::new(200, 800, 4).generate().unwrap();
    on_one_thread(|| {
        let (progress, steps) = cancelling(3);
        let options = Ensemble::new().replicates(usize::MAX).progress(progress);
        assert!(options.run(&graph).unwrap().interrupted());
        assert_eq!(steps.load(Relaxed), 3);
        for solver in [hmod::Solver::Multilevel, hmod::Solver::StochasticCnm] {
            let (progress, steps) = cancelling(3);
            let options = hmod::Clusterer::new().solver(solver).restarts(usize::MAX);
            assert!(options.progress(progress).run(&pairs(&graph)).unwrap().interrupted());
            assert_eq!(steps.load(Relaxed), 3, "{solver:?}");
        }
        let options = pm::Clusterer::new().restarts(usize::MAX).progress(cancelling(3).0);
        assert!(options.run(&graph).unwrap().interrupted());
    });
}

#[test]
fn a_large_replicate_can_be_cancelled_at_any_step() {
    let (graph, _) = Planted::new(2000, 8000, 4).generate().unwrap();
    for method in [Method::Likelihood, Method::Paper] {
        on_one_thread(|| {
            let run = |last| {
                let (progress, steps) = cancelling(last);
                let options =
                    Ensemble::new().method(method).k(150..=150).replicates(1).iterations(2);
                (options.progress(progress).run(&graph).unwrap(), steps.load(Relaxed))
            };
            let (finished, total) = run(u64::MAX);
            assert!(total > 300 && !finished.interrupted() && finished.mri() >= 0.0);
            for last in (1..total - 12).step_by(total as usize / 12).chain(total - 12..total) {
                let (found, steps) = run(last);
                assert!(found.interrupted() && found.mri().is_nan(), "{method:?} at {last}");
                assert!(steps <= last + 3, "{method:?}: {steps} steps after {last}");
                let encoded =
                    gee::Encoder::new().diagonal(0.5).run(&graph, found.classes()).unwrap();
                assert_eq!(found.matrix().columns(0, encoded.ncols()), encoded);
            }
        });
    }
}

#[test]
fn cancelled_solvers_take_no_further_step() {
    let weighted =
        Graph::from_weighted_edges(500, (0..500).map(|v| (v, (v + 1) % 500, 2.0))).unwrap();
    let cancelled = || cancelling(1).0;
    assert_eq!(
        qsc::Centrality::new().progress(cancelled()).run(&weighted).unwrap().pivot_count(),
        1
    );
    let (progress, steps) = cancelling(1);
    progress.cancel();
    let found =
        pm::Clusterer::new().solver(pm::Cnm::new()).progress(progress).run(&weighted).unwrap();
    assert_eq!((found.partition(), steps.load(Relaxed)), (&Partition::singletons(500), 0));
}

#[test]
fn classes_out_of_reach_are_refused_with_the_figure() {
    let message = Ensemble::new().k(20_000..=20_000).run(&path(30_000)).unwrap_err().to_string();
    assert!(
        message.contains("would need 4.8 GB") && message.contains("fewer classes"),
        "{message}"
    );
}

#[test]
fn many_labels_do_not_make_tables_of_their_square() {
    // A frustrated clique, whose table for one pair would take 29 GB. Two of its labels are worth it.
    let (mut builder, mut unary) = (ModelBuilder::new(), vec![-1e-3; 60_000]);
    unary[..2].fill(0.0);
    for v in 0..3 {
        builder.add_variable(&unary).unwrap();
        (0..v).for_each(|u| builder.add_potts(u, v, -1.0).unwrap());
    }
    let found = Inference::new().progress(cancelling(12).0).run(&builder.build().unwrap()).unwrap();
    assert!((found.value() - 2.999).abs() < 1e-9, "{}", found.value());
}
