//! The block generators against their definitions.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::blocks::{BlockModel, Planted, Simulation};
use synth::{Graph, Partition};

fn edges_within(graph: &Graph, blocks: &Partition) -> usize {
    let labels = blocks.labels();
    graph.edges().filter(|&(u, v, _)| labels[u as usize] == labels[v as usize]).count()
}

#[test]
fn every_pair_is_joined_with_its_own_probability() {
    let matrix = vec![vec![0.9, 0.2], vec![0.2, 0.5]];
    let labels = [0, 1, 0, 1, 0, 0, 1, 0];
    let theta = [0.1, 0.9, 3.0, 0.5, 0.3, 0.0, 1.4, 0.8];
    let model = BlockModel::new(8, matrix.clone()).labels(labels.into()).degrees(theta.into());
    let draws = 2000;
    let mut seen = [[0.0; 8]; 8];
    for seed in 0..draws {
        for (u, v, _) in model.clone().seed(seed).generate().unwrap().0.edges() {
            seen[u as usize][v as usize] += 1.0;
        }
    }
    for u in 0..8 {
        assert_eq!(seen[u][u], 0.0);
        for v in u + 1..8 {
            let block = matrix[labels[u] as usize][labels[v] as usize];
            let p = f64::min(1.0, theta[u] * theta[v] * block);
            let spread = (p * (1.0 - p) / draws as f64).sqrt();
            assert!((seen[u][v] / draws as f64 - p).abs() <= 4.0 * spread, "pair {u} {v}");
        }
    }
}

#[test]
fn simulations_have_their_expected_edges() {
    // Pairs, times the squared mean of Beta(1, 4), times the mean block probability.
    let pairs = 3000.0 * 2999.0 / 2.0 * 0.04;
    let means = [(0.3, 0.3), (0.25, 0.21), (0.26, 0.12)];
    for (&simulation, (run, printed)) in Simulation::ALL.iter().zip(means) {
        for (model, mean) in
            [(simulation.as_run(3000), run), (simulation.as_printed(3000), printed)]
        {
            let (graph, blocks) = model.generate().unwrap();
            assert_eq!(blocks.part_count(), simulation.block_count());
            let ratio = graph.edge_count() as f64 / (pairs * mean);
            assert!((0.88..1.12).contains(&ratio), "{simulation:?}: {ratio}");
        }
    }
}

#[test]
fn a_sparse_model_does_not_visit_every_pair() {
    let (graph, _) = BlockModel::new(300_000, vec![vec![1e-7]]).generate().unwrap();
    assert!((4200..4800).contains(&graph.edge_count()));
}

#[test]
fn planted_graphs_have_their_mixing_and_hubs() {
    let (graph, blocks) = Planted::new(5000, 50_000, 5).mixing(0.4).generate().unwrap();
    let within = edges_within(&graph, &blocks) as f64 / 50_000.0;
    assert!((within - (0.6 + 0.4 / 5.0)).abs() < 0.01, "{within}");
    assert!(graph.vertices().any(|v| graph.degree(v) > 200));
    let by_id = Partition::new((0..5000).map(|v| v % 5).collect());
    assert!(graph_core::ari(&blocks, &by_id).unwrap().abs() < 0.01);
}

#[test]
fn threads_do_not_change_the_graph() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let planted = Planted::new(4000, 40_000, 7).generate().unwrap();
            (planted, Simulation::Two.as_run(500).generate().unwrap())
        })
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_uniform_model_draws_as_its_matrix_does() {
    let matrix =
        (0..7).map(|a| (0..7).map(|b| if a == b { 0.3 } else { 0.02 }).collect()).collect();
    let draw = |model: BlockModel| model.beta_degrees(1.0, 4.0).seed(3).generate().unwrap();
    assert_eq!(draw(BlockModel::uniform(500, 7, 0.3, 0.02)), draw(BlockModel::new(500, matrix)));
}

#[test]
fn bad_parameters_are_named() {
    let model = || BlockModel::new(4, vec![vec![0.5]]);
    let cases = [
        ("blocks", Planted::new(0, 0, 1).generate()),
        ("edges", Planted::new(10, 46, 1).generate()),
        ("edges", Planted::new(10, 21, 2).mixing(0.0).generate()),
        ("vertices", Planted::new(usize::MAX, 1, 1).generate()),
        ("mixing", Planted::new(10, 5, 2).mixing(f64::NAN).generate()),
        ("degree_exponent", Planted::new(10, 5, 2).degree_exponent(1.0).generate()),
        ("probabilities", BlockModel::new(4, vec![]).generate()),
        ("probabilities", BlockModel::new(4, vec![vec![1.5]]).generate()),
        ("probabilities", BlockModel::new(4, vec![vec![0.5, 0.1], vec![0.2, 0.5]]).generate()),
        ("probabilities", BlockModel::uniform(4, 2, 0.5, f64::NAN).generate()),
        ("blocks", BlockModel::uniform(4, 0, 0.5, 0.1).generate()),
        ("priors", model().priors(vec![0.0]).generate()),
        ("priors", model().priors(vec![f64::INFINITY]).generate()),
        ("labels", model().labels(vec![0, 0, 1, 0]).generate()),
        ("degrees", model().degrees(vec![1.0, f64::NAN, 1.0, 1.0]).generate()),
        ("beta_degrees", model().beta_degrees(0.0, 1.0).generate()),
    ];
    for (name, result) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.starts_with(name), "{message}");
    }
    let message = Planted::new(4_000_000_000, 1 << 61, 1).generate().unwrap_err().to_string();
    assert!(message.contains("EB of memory") && message.ends_with("or edges"), "{message}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn planted_graphs_have_exactly_the_size_asked(
        size in 2usize..12, blocks in 1usize..6, fill in 0.0..=1.0, mixing in 0.0..=1.0, seed: u64,
    ) {
        let vertices = size * blocks;
        let edges = (fill * (blocks * size * (size - 1) / 2) as f64) as usize;
        let model = Planted::new(vertices, edges, blocks).mixing(mixing).seed(seed);
        let (graph, truth) = model.generate().unwrap();
        prop_assert_eq!((graph.edge_count(), graph.self_loop_count()), (edges, 0));
        prop_assert_eq!(truth.sizes(), vec![size; blocks]);
        prop_assert!(edges_within(&graph, &truth) as f64 + 0.5 >= edges as f64 * (1.0 - mixing));
        prop_assert!(edges < 2 * vertices || graph.vertices().all(|v| graph.degree(v) > 0));
    }
}
