//! Predicted labels against planted ones, and against label spreading as it is defined.

use gee::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::blocks::{BlockModel, Planted};

fn tenth(truth: &[u32]) -> Vec<Option<u32>> {
    (0..).zip(truth).map(|(v, &class)| (v % 10 == 0).then_some(class)).collect()
}

/// The share of the vertices outside the [`tenth`] that are `found`.
fn accuracy(found: impl Fn(usize) -> Option<u32>, truth: &[u32]) -> f64 {
    let hits = (0..truth.len()).filter(|&v| v % 10 != 0 && found(v) == Some(truth[v]));
    hits.count() as f64 / (0.9 * truth.len() as f64)
}

fn spreading(graph: &Graph, known: &[Option<u32>], k: usize) -> DMatrix<f64> {
    let y = DMatrix::from_fn(known.len(), k, |v, c| f64::from(known[v] == Some(c as u32)));
    (0..40).fold(y.clone(), |f, _| {
        DMatrix::from_fn(known.len(), k, |v, c| {
            let term = |(u, w): (u32, f64)| {
                w * f[(u as usize, c)] / (graph.strength(u) * graph.strength(v as u32)).sqrt()
            };
            0.9 * graph.weighted_neighbors(v as u32).map(term).sum::<f64>() + 0.1 * y[(v, c)]
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn with_one_label_for_each_class_a_vertex_follows_its_neighbours(
        edges in vec((0..40u32, 0..40u32, 0.01..5.0), 30..100),
        k in 1..20u32,
    ) {
        let graph = Graph::from_weighted_edges(40, edges).unwrap();
        let known: Vec<_> = (0..40).map(|v| (v < k).then_some(v)).collect();
        let found = Classifier::new().run(&graph, &known).unwrap();
        prop_assert_eq!(&found.classes()[..k as usize], &known[..k as usize]);
        prop_assert_eq!(found.held_out_accuracy(), None);
        let components = graph.components().into_labels();
        for v in k..40 {
            let (class, confidence) = (found.classes()[v as usize], found.confidence()[v as usize]);
            let is_reached = components[..k as usize].contains(&components[v as usize]);
            prop_assert_eq!((class.is_some(), confidence > 0.0), (is_reached, is_reached));
            let around = |labels: &[Option<u32>]| -> Vec<u32> {
                graph.neighbors(v).iter().filter(|&&u| u != v).filter_map(|&u| labels[u as usize]).collect()
            };
            for classes in [around(&known), around(found.classes())] {
                prop_assert!(classes.is_empty() || classes.contains(&class.unwrap()));
            }
        }
    }
}

#[test]
fn it_matches_spreading_on_communities_and_knows_its_accuracy() {
    let (graph, blocks) = Planted::new(3000, 9000, 18).generate().unwrap();
    let (truth, known) = (blocks.labels(), tenth(blocks.labels()));
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Classifier::new().run(&graph, &known).unwrap())
    };
    let (found, spread) = (on(1), spreading(&graph, &known, 18));
    assert_eq!(found, on(3));
    let ours = accuracy(|v| found.classes()[v], truth);
    assert!(ours > accuracy(|v| Some(spread.row(v).transpose().imax() as u32), truth) - 0.01);
    assert!((found.held_out_accuracy().unwrap() - ours).abs() < 0.1);
    let guessed = (0..3000).filter(|v| v % 10 != 0).map(|v| found.confidence()[v]);
    assert!((guessed.sum::<f64>() / 2700.0 - ours).abs() < 0.1);
    assert_ne!(found, Classifier::new().seed(1).run(&graph, &known).unwrap());
}

#[test]
fn classes_may_avoid_each_other_and_random_ones_are_not_trusted() {
    let (graph, blocks) = BlockModel::uniform(1000, 2, 0.0, 0.02).generate().unwrap();
    let found = Classifier::new().run(&graph, &tenth(blocks.labels())).unwrap();
    assert!(accuracy(|v| found.classes()[v], blocks.labels()) > 0.99);

    let coins: Vec<_> =
        (0..1000).map(|v| Some(graph_core::seed::derive(7, v) as u32 % 2)).collect();
    let found = Classifier::new().run(&graph, &coins).unwrap();
    assert!((0.4..0.6).contains(&found.held_out_accuracy().unwrap()));
}

#[test]
fn separate_directions_tell_senders_from_receivers() {
    let plain = Planted::new(1000, 30_000, 1).generate().unwrap().0;
    // An arc leads from an even vertex to an odd one, and either way among equals.
    let arcs = plain.edges().map(|(u, v, _)| if u % 2 > v % 2 { (v, u) } else { (u, v) });
    let graph = GraphBuilder::new(1000).directed(true).build(arcs).unwrap();
    let known: Vec<_> = (0..1000).map(|v| (v % 3 == 0).then_some(v % 2)).collect();
    let [together, apart] = [false, true].map(|separate| {
        let found = Classifier::new().separate_directions(separate).run(&graph, &known).unwrap();
        found.held_out_accuracy().unwrap()
    });
    assert!(together < 0.6 && apart > 0.9, "{together} and {apart}");
}

#[test]
fn a_label_reaches_the_far_end_of_a_path() {
    let path = Graph::from_edges(300, (1..300).map(|v| (v - 1, v))).unwrap();
    let known: Vec<_> = (0..300).map(|v| (v < 2).then_some(v)).collect();
    assert_eq!(Classifier::new().run(&path, &known).unwrap().classes()[1..], [Some(1); 299]);
}

#[test]
fn bad_input_is_an_error() {
    let edge = |weight| Graph::from_weighted_edges(2, [(0, 1, weight)]).unwrap();
    for (graph, labels, words) in [
        (edge(1.0), &[None, None][..], "at least one vertex"),
        (edge(1.0), &[Some(0)], "one per vertex"),
        (edge(-1.0), &[Some(0), None], "negative"),
    ] {
        assert!(Classifier::new().run(&graph, labels).unwrap_err().to_string().contains(words));
    }
    let found = Classifier::new().run(&edge(0.0), &[Some(0), None]).unwrap();
    assert_eq!((found.classes(), found.confidence()), (&[Some(0), None][..], &[1.0, 0.0][..]));
}

#[test]
fn hiding_a_label_does_not_give_its_class_away() {
    let graph = synth::blocks::BlockModel::uniform(600, 1, 0.02, 0.0).generate().unwrap().0;
    let accuracy = |draw: u32| {
        let known: Vec<_> = (0..600).map(|v| (v / 6 == draw).then_some(v % 3)).collect();
        Classifier::new().run(&graph, &known).unwrap().held_out_accuracy().unwrap()
    };
    let mean = (0..30).map(accuracy).sum::<f64>() / 30.0;
    assert!(mean < 0.45, "{mean}, where chance gives a third");
}
