//! Graphs whose groups are known, and options that are refused.

use graph_core::ari;
use pm::{Clusterer, Cnm, Exact, Graph, GraphBuilder, Objective, Partition};
use synth::blocks::Planted;

pub(crate) fn cliques(count: u32, size: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..count * size).flat_map(move |v| (v / size * size..v).map(move |u| (u, v)))
}

fn blocks(vertices: u32, size: u32) -> Partition {
    Partition::new((0..vertices).map(|v| v / size).collect())
}

fn ring(count: u32) -> Graph {
    let links = (0..count).map(|c| (5 * c, (5 * c + 6) % (5 * count)));
    Graph::from_edges(5 * count as usize, cliques(count, 5).chain(links)).unwrap()
}

#[test]
fn cliques_below_the_resolution_limit_are_found() {
    // The longer ring needs a resolution beyond the first ladder.
    for count in [30, 1500] {
        let (graph, options) = (ring(count), Clusterer::new);
        assert!(pm::cluster(&graph).unwrap().partition().part_count() < count as usize);
        for options in [
            options().auto_resolution(),
            options().objective(Objective::Cpm).resolution(0.5),
            options().objective(Objective::Cpm).auto_resolution(),
            options().communities(count as usize),
            options().max_size(5),
        ] {
            assert!(
                *options.run(&graph).unwrap().partition() == blocks(5 * count, 5),
                "{options:?}"
            );
        }
        let split = options().split_above(5).run(&graph).unwrap();
        assert!(split.levels().last() == Some(&blocks(5 * count, 5)));
    }
}

#[test]
fn a_random_graph_has_no_evidence_at_any_resolution() {
    let random = synth::graphs::random_regular(600, 6, 1).unwrap();
    let found = Clusterer::new().auto_resolution().run(&random).unwrap();
    assert!(found.partition().part_count() > 1 && found.modularity() > 0.1);
    assert!(found.candidates().iter().all(|tried| tried.evidence() < 0.0));
}

#[test]
fn direction_and_sign_show_groups_that_are_otherwise_hidden() {
    // Two events with three guests each, and one guest in common: Barber's value by hand.
    let visits = [(0, 5), (1, 5), (2, 5), (2, 6), (3, 6), (4, 6)];
    let graph = GraphBuilder::new(7).directed(true).build(visits).unwrap();
    let found = Clusterer::new().objective(Objective::Directed).run(&graph).unwrap();
    approx::assert_abs_diff_eq!(
        found.quality(),
        5.0 / 6.0 - (4.0 * 3.0 + 2.0 * 3.0) / 36.0,
        epsilon = 1e-12
    );
    assert!(!found.symmetrized());

    let sign = |(u, v): (u32, u32)| (u, v, if u / 10 == v / 10 { 1.0 } else { -1.0 });
    let factions = Graph::from_weighted_edges(30, cliques(1, 30).map(sign)).unwrap();
    for options in [Clusterer::new(), Clusterer::new().objective(Objective::Cpm).resolution(0.0)] {
        let found = options.signed(true).run(&factions).unwrap();
        assert!(*found.partition() == blocks(30, 10) && found.evidence() > 100.0);
    }
}

#[test]
fn a_small_community_joins_the_neighbour_that_costs_least() {
    // The pair 10–11 has one edge to the first clique and two to the second.
    let edges = cliques(2, 5).chain([(0, 10), (5, 10), (6, 11), (10, 11)]);
    let graph = Graph::from_edges(13, edges).unwrap();
    let options = Clusterer::new().objective(Objective::Cpm).resolution(0.5).min_size(3);
    let found = options.run(&graph).unwrap();
    assert_eq!((&found.partition().labels()[9..], found.undersized()), (&[1, 1, 1, 2][..], 1));
    assert_eq!(options.max_size(6).run(&graph).unwrap().undersized(), 2);
}

#[test]
fn every_solver_meets_a_number_of_communities() {
    let options = Clusterer::new;
    for options in
        [options().solver(Cnm::new()), options().solver(Exact::new()), options().part_size(4)]
    {
        for count in 1..=10 {
            let found = options.clone().communities(count).run(&ring(2)).unwrap();
            assert_eq!(found.partition().part_count(), count);
        }
    }
}

#[test]
fn threads_change_nothing_and_limits_hold_in_parallel_sweeps() {
    let (graph, truth) = Planted::new(10_000, 140_000, 50).generate().unwrap();
    let label = |v: u32| truth.labels()[v as usize];
    let arc = |(u, v, _)| (u, v, if label(u) == label(v) || (u + v) % 2 == 0 { 1.0 } else { -1.0 });
    let signed =
        GraphBuilder::new(10_000).directed(true).build_weighted(graph.edges().map(arc)).unwrap();
    let fixed: Vec<_> = graph.vertices().map(|v| (v % 100 == 0).then_some(v % 7)).collect();
    let runs = [
        (Clusterer::new().objective(Objective::Cpm).resolution(0.02), &graph),
        (Clusterer::new().objective(Objective::Directed).signed(true), &signed),
        (Clusterer::new().max_size(150).fixed(fixed.clone()).min_size(60), &graph),
        (Clusterer::new().split_above(100), &graph),
        (Clusterer::new().auto_resolution().restarts(2), &ring(40)),
    ];
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| runs.each_ref().map(|(options, graph)| options.run(graph).unwrap()))
    };
    let found = on(1);
    assert!(found == on(3));
    assert!(found[..2].iter().all(|found| ari(found.partition(), &truth).unwrap() > 0.95));
    assert!(found[2].partition().sizes().into_iter().all(|size| size <= 150));
    let ids = found[2].partition().lift(found[2].ids()).unwrap();
    assert!(ids.into_iter().zip(fixed).all(|(id, class)| class.is_none_or(|class| class == id)));
}

#[test]
fn a_large_graph_is_searched_on_few_rungs_and_updated_in_place() {
    let (graph, truth) = Planted::new(60_000, 1_100_000, 600).mixing(0.1).generate().unwrap();
    let found = Clusterer::new().auto_resolution().run(&graph).unwrap();
    assert!(*found.partition() == truth && found.candidates().len() <= 5);

    // Yesterday, a fifth of the groups were one, two distant vertices were together, and some were new.
    let yesterday = |(v, &group): (usize, &u32)| (v % 500 != 1).then_some(1000 + group.max(120));
    let mut earlier: Vec<_> = truth.labels().iter().enumerate().map(yesterday).collect();
    earlier[0] = earlier[59_999];
    let updated = Clusterer::new().warm_labels(earlier.clone()).keep_ids(true).run(&graph).unwrap();
    assert!(updated.modularity() > graph_core::modularity(&graph, &truth).unwrap() - 1e-5);
    let ids = updated.partition().lift(updated.ids()).unwrap();
    assert!(
        ids.into_iter().zip(earlier).filter(|&(id, earlier)| Some(id) == earlier).count() > 47_000
    );
}

#[test]
fn senseless_options_are_refused_by_name() {
    let (options, cpm) = (Clusterer::new, || Clusterer::new().objective(Objective::Cpm));
    let cnm = || options().solver(Cnm::new());
    for (options, name) in [
        (cnm().objective(Objective::Cpm), "objective"),
        (cnm().signed(true), "signed"),
        (cnm().max_size(3), "max_size"),
        (cnm().fixed(vec![None; 10]), "fixed"),
        (cnm().levels(true), "levels"),
        (options().part_size(4).repair(0).levels(true), "levels"),
        (options().objective(Objective::Directed), "objective"),
        (options().vertex_weights(vec![1.0; 10]), "vertex_weights"),
        (cpm().vertex_weights(vec![1.0; 9]), "vertex_weights"),
        (cpm().vertex_weights(vec![f64::NAN; 10]), "vertex_weights"),
        (cpm().vertex_weights(vec![1e200; 10]), "vertex_weights"),
        (cpm().split_above(5), "split_above"),
        (options().split_above(1), "split_above"),
        (options().communities(0), "communities"),
        (options().communities(2).auto_resolution(), "communities"),
        (options().min_size(0), "min_size"),
        (options().max_size(0), "max_size"),
        (options().min_size(4).max_size(3), "max_size"),
        (options().fixed(vec![Some(0); 10]).max_size(9), "max_size"),
        (options().fixed(vec![None; 3]), "fixed"),
        (options().warm_labels(vec![None; 3]), "warm_start"),
        (options().keep_ids(true), "keep_ids"),
    ] {
        let error = options.run(&ring(2)).unwrap_err();
        assert!(
            matches!(error, pm::Error::InvalidParameter { name: found, .. } if found == name),
            "{error}"
        );
    }
}

#[test]
fn one_heavy_edge_hides_no_groups() {
    let (graph, blocks) =
        synth::blocks::Planted::new(1000, 7000, 20).mixing(0.1).generate().unwrap();
    let edges =
        graph.edges().enumerate().map(|(i, (u, v, _))| (u, v, if i == 0 { 300.0 } else { 1.0 }));
    let graph = pm::Graph::from_weighted_edges(1000, edges).unwrap();
    let found = Clusterer::new().auto_resolution().run(&graph).unwrap();
    assert!(found.evidence() > 0.0 && graph_core::ari(found.partition(), &blocks).unwrap() > 0.9);
}
