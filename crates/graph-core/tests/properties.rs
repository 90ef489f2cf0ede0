//! Graphs and scores against dense, literal versions of their definitions.

use approx::assert_abs_diff_eq;
use graph_core::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const N: usize = 9;

fn edges() -> impl Strategy<Value = Vec<(u32, u32, f64)>> {
    vec((0..N as u32, 0..N as u32, (0..9).prop_map(|w| f64::from(w) / 4.0)), 0..40)
}

fn partition() -> impl Strategy<Value = Partition> {
    vec(0..4u32, N).prop_map(Partition::new)
}

/// An undirected self-loop stands twice, so that rows sum to strengths.
fn dense(edges: &[(u32, u32, f64)], directed: bool) -> [[f64; N]; N] {
    let mut matrix = [[0.0; N]; N];
    for &(u, v, w) in edges {
        matrix[u as usize][v as usize] += w;
        matrix[v as usize][u as usize] += if directed { 0.0 } else { w };
    }
    matrix
}

fn pairs() -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..N).flat_map(|u| (0..N).map(move |v| (u, v)))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn rows_equal_the_matrix_in_any_order_of_edges(mut edges in edges(), directed: bool) {
        let builder = GraphBuilder::new(N).directed(directed);
        let (graph, matrix) = (builder.build_weighted(edges.clone()).unwrap(), dense(&edges, directed));
        for (u, v) in pairs() {
            let twice = if u == v && !directed { 2.0 } else { 1.0 };
            prop_assert_eq!(twice * graph.weight(u as u32, v as u32).unwrap_or(0.0), matrix[u][v]);
            prop_assert_eq!(graph.strength(u as u32), matrix[u].iter().sum::<f64>());
        }
        edges.reverse();
        prop_assert_eq!(&graph, &builder.build_weighted(edges).unwrap());
        prop_assert_eq!(&*graph.transpose().transpose().into_owned().edges().collect::<Vec<_>>(), graph.edges().collect::<Vec<_>>());
    }

    #[test]
    fn modularity_is_the_double_sum_and_survives_a_quotient(edges in edges(), directed: bool, parts in partition(), gamma in 0.0..3.0) {
        let graph = GraphBuilder::new(N).directed(directed).build_weighted(edges.clone()).unwrap();
        let a = dense(&edges, directed);
        let volume: f64 = a.iter().flatten().sum();
        let term = |(u, v): (usize, usize)| {
            (a[u][v] - gamma * a[u].iter().sum::<f64>() * a.iter().map(|row| row[v]).sum::<f64>() / volume) / volume
        };
        let together = pairs().filter(|&(u, v)| volume > 0.0 && parts.labels()[u] == parts.labels()[v]);
        let expected: f64 = together.map(term).sum();
        assert_abs_diff_eq!(modularity_with_resolution(&graph, &parts, gamma).unwrap(), expected, epsilon = 1e-12);
        let alone = Partition::singletons(parts.part_count());
        let small = modularity_with_resolution(&graph.quotient(&parts).unwrap(), &alone, gamma).unwrap();
        assert_abs_diff_eq!(small, expected, epsilon = 1e-12);
    }

    #[test]
    fn subgraphs_and_components_follow_the_edges(edges in edges(), chosen in Just((0..N as u32).collect::<Vec<_>>()).prop_shuffle()) {
        let graph = Graph::from_weighted_edges(N, edges.iter().copied().take(8)).unwrap();
        let subgraph = graph.induced_subgraph(&chosen[..5]).unwrap();
        for (i, j) in pairs().filter(|&(i, j)| i < 5 && j < 5) {
            prop_assert_eq!(subgraph.weight(i as u32, j as u32), graph.weight(chosen[i], chosen[j]));
        }
        let mut labels: Vec<u32> = graph.vertices().collect();
        for (u, v, _) in (0..N).flat_map(|_| graph.edges()) {
            let least = labels[u as usize].min(labels[v as usize]);
            (labels[u as usize], labels[v as usize]) = (least, least);
        }
        prop_assert_eq!(graph.components(), Partition::new(labels));
    }

    #[test]
    fn ari_counts_pairs(a in partition(), b in partition()) {
        let count = |holds: &dyn Fn(usize, usize) -> bool| pairs().filter(|&(u, v)| u < v && holds(u, v)).count() as f64;
        let (in_a, in_b) = (|u: usize, v: usize| a.labels()[u] == a.labels()[v], |u: usize, v: usize| b.labels()[u] == b.labels()[v]);
        let chance = count(&in_a) * count(&in_b) / count(&|_, _| true);
        let expected = (count(&|u, v| in_a(u, v) && in_b(u, v)) - chance) / ((count(&in_a) + count(&in_b)) / 2.0 - chance);
        assert_abs_diff_eq!(ari(&a, &b).unwrap(), if a == b { 1.0 } else { expected }, epsilon = 1e-12);
    }
}

#[test]
fn agreement_matches_scikit_learn() {
    let a = Partition::new((0..60).map(|v| v / 13).collect());
    let b = Partition::new((0..60).map(|v| v * v / 500 + v % 7 / 6).collect());
    let found = [ari(&a, &b), nmi(&a, &b), ami(&a, &b)].map(Result::unwrap);
    assert_abs_diff_eq!(
        found[..],
        [0.402407950057, 0.630558983055, 0.561100583989][..],
        epsilon = 1e-10
    );
}

#[test]
fn a_large_graph_is_built_in_buckets_like_a_small_one() {
    let end = |i: u64| (seed::derive(3, i) % 5000) as u32;
    let edges: Vec<_> = (0..200_000).map(|i| (end(2 * i), end(2 * i + 1))).collect();
    let distinct: std::collections::BTreeSet<_> =
        edges.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect();
    assert!(Graph::from_edges(5000, edges).unwrap().edges().map(|(u, v, _)| (u, v)).eq(distinct));
}

#[test]
fn bad_input_is_an_error() {
    assert!(matches!(
        Graph::from_edges(2, [(0, 2)]),
        Err(Error::VertexOutOfRange { vertex: 2, .. })
    ));
    assert!(matches!(
        Graph::from_weighted_edges(2, [(0, 1, f64::NAN)]),
        Err(Error::NonFiniteWeight(_))
    ));
    let negative = Graph::from_weighted_edges(2, [(0, 1, -1.0)]).unwrap();
    assert_eq!(modularity(&negative, &Partition::whole(2)), Err(Error::NegativeWeight(-1.0)));
    assert_eq!(Partition::from_parts(2, [[0], [0]]), Err(Error::RepeatedVertex(0)));
}

#[cfg(all(feature = "petgraph", feature = "sprs", feature = "serde"))]
#[test]
fn conversions_come_back_unchanged() {
    let graph = Graph::from_weighted_edges(4, [(0, 1, 0.5), (1, 2, 2.0), (2, 2, 3.0)]).unwrap();
    let copy = graph.to_petgraph::<petgraph::Undirected>().unwrap();
    assert_eq!((copy.node_count(), copy.edge_count()), (4, 3));
    assert_eq!(Graph::from_petgraph(&copy, |edge| *edge.weight()).unwrap(), graph);
    assert_eq!(Graph::from_sprs(graph.to_sprs().view(), false).unwrap(), graph);
    let stored =
        r#"{"vertices":4,"directed":false,"edges":[[0,1],[1,2],[2,2]],"weights":[0.5,2.0,3.0]}"#;
    assert_eq!(serde_json::to_string(&graph).unwrap(), stored);
    assert_eq!(serde_json::from_str::<Graph>(stored).unwrap(), graph);
    assert_eq!(serde_json::from_str::<Partition>("[7,7,2]").unwrap().labels(), [0, 0, 1]);
}
