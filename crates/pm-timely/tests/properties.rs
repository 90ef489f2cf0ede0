//! Runs on threads that talk over the loopback interface, against scores on one machine.

mod common;

use std::fmt::Write;

use graph_core::{Graph, modularity};
use pm::Balls;
use pm::map::{Exact, ModelBuilder, uai};
use pm_timely::{Clusterer, Error, Hosts, Inference, Input};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Each process's result, on the shared file `text`.
fn on<T: Send>(
    count: usize,
    text: &[u8],
    run: impl Fn(Hosts, &Input) -> Result<T, Error> + Sync,
) -> Vec<Result<T, Error>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    common::together(count, |hosts| run(hosts, &Input::shared(file.path())))
}

#[test]
fn endless_repair_stops_when_nothing_changes() {
    let (balls, triangles) = (Balls::new().part_size(1), b"0 1\n1 2\n0 2\n2 3\n3 4\n4 5\n3 5\n");
    let options = Clusterer::new().balls(balls.clone()).repair(usize::MAX);
    for found in on(2, triangles, |hosts, input| options.run(&hosts, input)) {
        assert_eq!(found.unwrap().partition().labels(), [0, 0, 0, 1, 1, 1]);
    }
    // Only two of three pairs can differ, so the gap never closes.
    let triangle = b"MARKOV 3 2 2 2 3 2 0 1 2 0 2 2 1 2 4 1 2 2 1 4 1 2 2 1 4 1 2 2 1";
    let options = Inference::new().balls(balls).repair(usize::MAX);
    for found in on(2, triangle, |hosts, input| options.run(&hosts, input)) {
        let found = found.unwrap();
        assert!(found.value() < found.upper_bound() && (100..110).contains(&found.values().len()));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn communities_are_scored_truly_and_alike_on_any_processes(
        edges in vec((0..60u32, 0..60u32, 0.0..3.0), 1..200), size in 1..20usize, seed: u64,
    ) {
        let mut text = String::new();
        edges.iter().for_each(|(u, v, w)| writeln!(text, "{} {} {w}", 1000 * u, 1000 * v).unwrap());
        let options = Clusterer::new().part_size(size).repeats(pm_timely::Repeats::Sum).seed(seed);
        let run = |count| on(count, text.as_bytes(), |hosts, input| options.run(&hosts, input));
        let found = run(1).remove(0).unwrap();
        let vertex = |id: u32| found.ids().binary_search(&(1000 * id)).unwrap() as u32;
        let graph = Graph::from_weighted_edges(found.ids().len(), edges.iter().map(|&(u, v, w)| (vertex(u), vertex(v), w))).unwrap();
        prop_assert!((modularity(&graph, found.partition()).unwrap() - found.modularity()).abs() < 1e-12);
        prop_assert!(found.modularity() >= found.modularity_before_repair() && found.edge_count() == graph.edge_count());
        prop_assert!((pm::Clusterer::new().score(&graph, found.partition()).unwrap().evidence() - found.evidence()).abs() < 1e-9);
        for other in run(3).into_iter().map(Result::unwrap) {
            prop_assert_eq!(other.evidence(), found.evidence());
            prop_assert_eq!((other.partition(), other.modularity()), (found.partition(), found.modularity()));
        }
    }

    #[test]
    fn cpm_finds_the_cliques_of_a_chain(
        sizes in vec(4..9u32, 2..8), resolution in 0.3..0.9, part_size in 1..30usize,
    ) {
        // Cliques in a chain. At these densities they are the optimum.
        let starts: Vec<u32> = sizes.iter().scan(0, |next, size| Some(std::mem::replace(next, *next + size))).collect();
        let mut edges: Vec<_> = starts.windows(2).map(|pair| (pair[0], pair[1] + 1)).collect();
        for (&first, size) in starts.iter().zip(&sizes) {
            edges.extend((first..first + size).flat_map(|u| (first..u).map(move |v| (u, v))));
        }
        let text: String = edges.iter().map(|(u, v)| format!("{u} {v}\n")).collect();
        let options = Clusterer::new().objective(pm::Objective::Cpm).resolution(resolution).part_size(part_size);
        let optimum = (edges.len() + 1 - sizes.len()) as f64 * (1.0 - resolution);
        for found in on(2, text.as_bytes(), |hosts, input| options.run(&hosts, input)).into_iter().map(Result::unwrap) {
            let graph = Graph::from_edges(found.ids().len(), edges.clone()).unwrap();
            prop_assert!((found.quality() - optimum).abs() < 1e-9, "{} {}", found.quality(), optimum);
            prop_assert!((modularity(&graph, found.partition()).unwrap() - found.modularity()).abs() < 1e-12);
        }
    }

    #[test]
    fn the_scale_of_the_weights_changes_nothing(edges in vec((0..60u32, 0..60u32, 1..4u8), 1..200), seed: u64) {
        let options = Clusterer::new().part_size(8).repeats(pm_timely::Repeats::Sum).seed(seed);
        let [plain, tiny, huge] = [1.0, 5e-324, 2f64.powi(1010)].map(|unit| {
            let lines = edges.iter().map(|&(u, v, w)| format!("{u} {v} {:e}\n", f64::from(w) * unit));
            let found = on(2, lines.collect::<String>().as_bytes(), |hosts, input| options.run(&hosts, input)).remove(0).unwrap();
            (found.partition().clone(), found.modularity())
        });
        prop_assert_eq!((&tiny, &huge), (&plain, &plain));
    }

    #[test]
    fn value_and_bound_enclose_the_optimum_alike_on_any_processes(
        terms in vec((0..12u32, 1..12u32, vec(prop_oneof![12 => -2.0..2.0, 1 => Just(f64::NEG_INFINITY)], 9)), 0..25), size in 1..6usize,
    ) {
        let (mut builder, count) = (ModelBuilder::new(), |v: u32| 2 + v as usize % 2);
        for v in 0..12 {
            builder.add_variable(&[0.0, 0.3, -0.2][..count(v)]).unwrap();
        }
        for (u, v, table) in terms.iter().map(|(u, step, table)| (*u, (u + step) % 12, table)) {
            builder.add_pairwise(u, v, &table[..count(u) * count(v)]).unwrap();
        }
        let (mut model, mut text) = (builder.build().unwrap(), Vec::new());
        uai::write_model(&model, &mut text).unwrap();
        model.observe(3, 2).unwrap();
        let optimum = pm::map::Inference::new().solver(Exact::new()).run(&model).unwrap().value();
        let options = Inference::new().part_size(size).repair(3).evidence("e", "1 3 2");
        let run = |count| on(count, &text, |hosts, input| options.run(&hosts, input));
        let found = run(1).remove(0).unwrap();
        prop_assert!(found.value() <= optimum + 1e-9 && optimum <= found.upper_bound() + 1e-9 && found.values().is_sorted());
        prop_assert!(found.labels().is_none_or(|labels| (model.value(labels).unwrap() - found.value()).abs() < 1e-9));
        for other in run(3).into_iter().map(Result::unwrap) {
            prop_assert_eq!((other.labels(), other.values(), other.upper_bound()), (found.labels(), found.values(), found.upper_bound()));
        }
    }

    #[test]
    fn any_text_is_clustered_or_refused_as_input(text in "([0-9]{1,2}[ ,\t][0-9a.-]{1,2}( 1e[0-9]{1,3})?\r?\n|#x\n|\n){0,6}") {
        let found = on(1, text.as_bytes(), |hosts, input| Clusterer::new().run(&hosts, &input.clone().in_blocks(4))).remove(0);
        prop_assert!(found.as_ref().err().is_none_or(|error| matches!(error, Error::Input { .. })), "{:?}", found);
    }
}

#[test]
fn another_version_is_refused_by_all() {
    let results = on(3, b"0 1\n", |hosts, input| {
        let version = if hosts.process() == 1 { "2.0" } else { "1.0" };
        Clusterer::new().run(&hosts.version(version), input)
    });
    assert!(
        results
            .into_iter()
            .all(|result| result.unwrap_err().to_string().contains("another version"))
    );
}
