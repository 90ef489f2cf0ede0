//! Modularities and optimisers, against the definitions and brute force.

use approx::assert_abs_diff_eq;
use hmod::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::hypergraphs::{Planted, chung_lu_like};

const N: usize = 7;

fn hypergraph(sizes: std::ops::Range<usize>) -> impl Strategy<Value = Hypergraph> {
    vec((vec(0..N as u32, sizes), 0.1..3.0), 1..8).prop_map(|edges| {
        let (members, weights): (Vec<_>, Vec<_>) = edges.into_iter().unzip();
        Hypergraph::from_hyperedges(N, members).unwrap().with_weights(weights).unwrap()
    })
}

fn partition() -> impl Strategy<Value = Partition> {
    vec(0..4u32, N).prop_map(Partition::new)
}

fn tau() -> impl Strategy<Value = f64> {
    proptest::sample::select(vec![0.0, 1.0, 2.5, f64::INFINITY])
}

/// The definition, term by term, over the hyperedges whose size is `kept`.
fn naive(
    hypergraph: &Hypergraph,
    parts: &Partition,
    tau: f64,
    gamma: f64,
    kept: impl Fn(usize) -> bool,
) -> f64 {
    let edges: Vec<_> =
        hypergraph.hyperedges().filter(|e| e.0.len() > 1 && kept(e.0.len())).collect();
    let score = |d: usize, c: usize| if 2 * c > d { (c as f64 / d as f64).powf(tau) } else { 0.0 };
    let choose =
        |d: usize, c: usize| (0..c).map(|i| (d - i) as f64 / (i + 1) as f64).product::<f64>();
    let volume: f64 = edges.iter().map(|(members, w)| members.len() as f64 * w).sum();
    let mut sum = 0.0;
    for part in 0..parts.part_count() as u32 {
        let inside = |members: &[u32]| {
            members.iter().filter(|&&v| parts.labels()[v as usize] == part).count()
        };
        let p = edges.iter().map(|(members, w)| inside(members) as f64 * w).sum::<f64>() / volume;
        for (members, w) in &edges {
            let d = members.len();
            let chance =
                |c: usize| choose(d, c) * p.powi(c as i32) * (1.0 - p).powi((d - c) as i32);
            sum += w
                * (score(d, inside(members))
                    - gamma * (0..=d).map(|c| chance(c) * score(d, c)).sum::<f64>());
        }
    }
    sum / hypergraph.hyperedges().filter(|e| e.0.len() > 1).map(|e| e.1).sum::<f64>().max(1e-300)
}

fn all_partitions() -> impl Iterator<Item = Partition> {
    let extend = |labels: Vec<u32>| {
        (0..=labels.iter().max().map_or(0, |max| max + 1))
            .map(move |next| [&labels[..], &[next]].concat())
    };
    (0..N)
        .fold(vec![vec![]], |all, _| all.into_iter().flat_map(extend).collect())
        .into_iter()
        .map(Partition::new)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn scores_follow_the_definition(h in hypergraph(0..7), parts in partition(), tau in tau(), gamma in 0.0..2.0) {
        let definition = Modularity::new().objective(Objective::Tau(tau)).resolution(gamma);
        assert_abs_diff_eq!(definition.run(&h, &parts).unwrap().modularity(), naive(&h, &parts, tau, gamma, |_| true), epsilon = 1e-12);
        let by_size: f64 = (2..7).map(|size| naive(&h, &parts, tau, gamma, |d| d == size)).sum();
        assert_abs_diff_eq!(definition.degree_independent(true).run(&h, &parts).unwrap().modularity(), by_size, epsilon = 1e-12);
        let whole = Modularity::new().run(&h, &parts).unwrap().edge_contribution();
        if h.hyperedges().any(|e| e.0.len() > 1) {
            assert_abs_diff_eq!(hcut(&h, &parts).unwrap(), 1.0 - whole, epsilon = 1e-12);
        }
    }

    #[test]
    fn on_graphs_strict_modularity_is_newmans(h in hypergraph(2..3), parts in partition()) {
        let graph = Graph::from_weighted_edges(N, h.hyperedges().map(|(ends, w)| (ends[0], ends[1], w))).unwrap();
        let newman = graph_core::modularity(&graph, &parts).unwrap();
        assert_abs_diff_eq!(modularity(&h, &parts, Objective::Strict).unwrap(), newman, epsilon = 1e-12);
    }

    #[test]
    fn the_two_section_is_scored_as_it_is_built(h in hypergraph(0..7), parts in partition()) {
        for weighting in [PairWeight::KeepDegrees, PairWeight::KeepWeights] {
            let built = graph_core::modularity(&two_section(&h, weighting).unwrap(), &parts).unwrap();
            assert_abs_diff_eq!(two_section_modularity(&h, &parts, weighting).unwrap(), built, epsilon = 1e-12);
        }
    }

    #[test]
    fn the_two_section_objective_is_newmans_modularity_of_that_graph(h in hypergraph(1..7), parts in partition(), copies in 1..9usize) {
        // Further hyperedges make the pairs the smaller form.
        let more = (1..copies as u32).map(|i| (i..i + 5).map(|v| v * i % N as u32).collect());
        let h = Hypergraph::from_hyperedges(N, h.hyperedges().map(|e| e.0.to_vec()).chain(more).collect::<Vec<Vec<_>>>()).unwrap();
        let graph = two_section(&h, PairWeight::KeepDegrees).unwrap();
        let newman = |parts: &Partition| graph_core::modularity(&graph, parts).unwrap();
        assert_abs_diff_eq!(modularity(&h, &parts, Objective::TwoSection).unwrap(), newman(&parts), epsilon = 1e-12);
        let options = Clusterer::new().objective(Objective::TwoSection);
        let best = all_partitions().map(|p| newman(&p)).fold(f64::MIN, f64::max);
        assert_abs_diff_eq!(newman(options.clone().restarts(16).run(&h).unwrap().partition()), best, epsilon = 1e-7);
        let merged = options.solver(Solver::Cnm).run(&h).unwrap();
        assert_abs_diff_eq!(merged.history().last().unwrap().1, newman(merged.partition()), epsilon = 1e-10);
    }

    /// Lemma 3.2: a partition's canonical representative, the components of the hyperedges that it
    /// keeps whole, scores at least as much. Theorem 3.3: so the optimum is among those.
    #[test]
    fn canonical_representatives_hold_the_optimum(h in hypergraph(2..5), parts in partition()) {
        let strict = |parts: &Partition| modularity(&h, parts, Objective::Strict).unwrap();
        let whole = h.hyperedges().filter(|(e, _)| e.iter().all(|&v| parts.labels()[v as usize] == parts.labels()[e[0] as usize]));
        let canonical = Graph::from_edges(N, whole.flat_map(|(e, _)| e.iter().map(|&v| (e[0], v)))).unwrap().components();
        prop_assert!(strict(&canonical) >= strict(&parts) - 1e-12);
        let exact = Clusterer::new().solver(Solver::Exact).run(&h).unwrap();
        prop_assert!(exact.is_optimal());
        assert_abs_diff_eq!(exact.modularity(), all_partitions().map(|p| strict(&p)).fold(f64::MIN, f64::max), epsilon = 1e-12);
    }

    /// The optimiser sees only incremental gains, so reaching the optimum tests them.
    #[test]
    fn the_default_finds_the_optimum_of_tiny_inputs(h in hypergraph(1..6), tau in tau(), apart: bool) {
        let definition = Modularity::new().objective(Objective::Tau(tau)).degree_independent(apart);
        let best = all_partitions().map(|p| definition.run(&h, &p).unwrap().modularity()).fold(f64::MIN, f64::max);
        let found = Clusterer::new().objective(Objective::Tau(tau)).degree_independent(apart).restarts(16).run(&h).unwrap();
        assert_abs_diff_eq!(found.modularity(), best, epsilon = 1e-7);
    }

    #[test]
    fn incremental_gains_add_up_to_the_recomputed_value(h in hypergraph(1..6), start in partition(), tau in tau(), steps in 0..6u64) {
        for solver in [Solver::Cnm, Solver::StochasticCnm] {
            let options = Clusterer::new().objective(Objective::Tau(tau)).solver(solver).steps(steps);
            let found = options.warm_start(start.clone()).run(&h).unwrap();
            let best = found.history().iter().map(|point| point.1).fold(f64::MIN, f64::max);
            assert_abs_diff_eq!(best, naive(&h, found.partition(), tau, 1.0, |_| true), epsilon = 1e-10);
        }
    }

    #[test]
    fn scaling_the_weights_changes_nothing(h in hypergraph(1..6), tau in tau(), parts in partition()) {
        let [plain, others @ ..] = [1.0, 5e-324, 2f64.powi(-40), 2f64.powi(1010)].map(|unit| {
            let h = h.clone().with_weights(h.hyperedges().map(|e| e.1.ceil() * unit).collect()).unwrap();
            let found = [(Solver::default(), tau), (Solver::Exact, f64::INFINITY), (Solver::Cnm, f64::INFINITY)].map(|(solver, tau)| {
                let found = Clusterer::new().objective(Objective::Tau(tau)).solver(solver).run(&h).unwrap();
                (found.modularity(), found.into_partition())
            });
            let of_pairs = two_section_modularity(&h, &parts, PairWeight::KeepDegrees).unwrap();
            (found, modularity(&h, &parts, Objective::Tau(tau)).unwrap(), hcut(&h, &parts).unwrap(), of_pairs)
        });
        prop_assert!(others.iter().all(|other| *other == plain), "{:?} {:?}", plain, others);
    }
}

#[test]
fn the_degree_tax_is_the_mean_score_of_chung_lu_draws() {
    let (h, blocks) = Planted::new(60, 400, 2).sizes(2..=5).generate().unwrap();
    for objective in
        [Objective::Strict, Objective::Majority, Objective::Linear, Objective::TwoSection]
    {
        let score =
            |h: &Hypergraph| Modularity::new().objective(objective).run(h, &blocks).unwrap();
        let sum: f64 =
            (0..200).map(|seed| score(&chung_lu_like(&h, seed).unwrap()).edge_contribution()).sum();
        assert_abs_diff_eq!(sum / 200.0, score(&h).degree_tax(), epsilon = 0.005);
    }
}

#[test]
fn planted_blocks_are_found_alike_on_any_threads() {
    let (h, blocks) = Planted::new(300, 1500, 6).sizes(2..=6).generate().unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Clusterer::new().restarts(3).run(&h).unwrap())
    };
    let found = on(1);
    assert_eq!(found.partition(), on(3).partition());
    assert!(found.modularity() >= modularity(&h, &blocks, Objective::Strict).unwrap() - 1e-12);
}

#[test]
fn few_vertices_in_many_wide_hyperedges_keep_their_planted_blocks() {
    let (h, blocks) = Planted::new(120, 9000, 3).sizes(2..=16).generate().unwrap();
    assert!(h.incidence_count() > 1 << 16);
    for objective in [Objective::Strict, Objective::Linear, Objective::TwoSection] {
        let found = Clusterer::new().objective(objective).restarts(2).run(&h).unwrap();
        assert!(found.modularity() >= modularity(&h, &blocks, objective).unwrap() - 1e-12);
    }
}

#[test]
fn without_a_hyperedge_to_cut_every_solver_leaves_the_vertices_alone() {
    let weightless =
        Hypergraph::from_hyperedges(2, [[0, 1]]).unwrap().with_weights(vec![0.0]).unwrap();
    for h in [
        Hypergraph::from_hyperedges(2, [[0]]).unwrap(),
        Hypergraph::from_hyperedges(0, [[]]).unwrap(),
        weightless,
    ] {
        for solver in [Solver::Multilevel, Solver::Cnm, Solver::StochasticCnm, Solver::Exact] {
            for apart in [false, true] {
                let found =
                    Clusterer::new().solver(solver).degree_independent(apart).run(&h).unwrap();
                assert_eq!(
                    (found.modularity(), found.partition().part_count()),
                    (0.0, h.vertex_count())
                );
            }
        }
    }
}

#[test]
fn huge_hyperedges_overflow_nothing() {
    let halves = [(0..10_000).collect::<Vec<u32>>(), (10_000..20_000).collect()];
    let h = Hypergraph::from_hyperedges(20_000, &halves).unwrap();
    let parts = Partition::new((0..20_000).map(|v| v / 10_000).collect());
    assert_abs_diff_eq!(modularity(&h, &parts, Objective::Strict).unwrap(), 1.0, epsilon = 1e-12);
    // Only a tie, with a chance of C(d, d/2) / 2^d, has no majority.
    assert_abs_diff_eq!(
        modularity(&h, &parts, Objective::Majority).unwrap(),
        0.007978646,
        epsilon = 1e-8
    );
    assert_eq!(Clusterer::new().restarts(1).run(&h).unwrap().partition(), &parts);
}

#[test]
fn the_graph_aware_index_has_its_worked_value() {
    let path = Graph::from_edges(5, (0..4).map(|v| (v, v + 1))).unwrap();
    let (a, b) = (Partition::new(vec![0, 0, 0, 1, 1]), Partition::new(vec![0, 0, 1, 1, 1]));
    assert_abs_diff_eq!(
        graph_aware_ari(&path, &a, &b).unwrap(),
        (2.0 - 2.25) / (3.0 - 2.25),
        epsilon = 1e-12
    );
}

#[test]
fn bad_options_are_errors_and_a_cancelled_run_keeps_its_warm_start() {
    let (h, blocks) = Planted::new(60, 200, 3).generate().unwrap();
    let options = Clusterer::new;
    for bad in [
        options().restarts(0),
        options().resolution(-1.0),
        options().objective(Objective::Tau(f64::NAN)),
        options().solver(Solver::Exact),
    ] {
        assert!(bad.run(&h).is_err());
    }
    let progress = Progress::default();
    progress.cancel();
    let found = options().warm_start(blocks.clone()).progress(progress).run(&h).unwrap();
    assert!(
        found.interrupted()
            && found.modularity() >= modularity(&h, &blocks, Objective::Strict).unwrap()
    );
}
