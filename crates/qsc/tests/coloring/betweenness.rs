//! Betweenness, against counts of all shortest paths.

use std::ops::ControlFlow;

use approx::relative_eq;
use proptest::prelude::*;
use qsc::{Centrality, Graph, GraphBuilder, Partition, Progress, betweenness};

use crate::graphs::{any_graph, config, grid, path, reweighted};

const LENGTHS: &[f64] = &[1.0, 2.0, 3.0, 7.0];

/// Far enough apart to fill the search's buckets, its heap, and what lies beyond both.
const SPREAD: &[f64] = &[1000.0, 1001.0, 1.0, 2.0, 3e6, 2001.0, 4e12];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Of {
    Vertices,
    Endpoints,
    Edges,
}

impl Of {
    const ALL: [Self; 3] = [Self::Vertices, Self::Endpoints, Self::Edges];

    fn options(self) -> Centrality {
        Centrality::new().edges(self == Self::Edges).endpoints(self == Self::Endpoints)
    }

    fn any() -> impl Strategy<Value = Self> {
        prop::sample::select(&Self::ALL[..])
    }

    fn brute_force(self, graph: &Graph) -> Vec<f64> {
        from_sources(graph, self, |_| true)
    }
}

/// Floyd and Warshall's distances and path counts, then the definition. For whole lengths.
fn from_sources(graph: &Graph, of: Of, is_source: impl Fn(usize) -> bool) -> Vec<f64> {
    let n = graph.vertex_count();
    let mut paths = vec![vec![(f64::INFINITY, 0.0); n]; n];
    for u in graph.vertices() {
        for (v, length) in graph.weighted_neighbors(u).filter(|edge| edge.0 != u) {
            paths[u as usize][v as usize] = (length, 1.0);
        }
    }
    let pairs_around = |v| {
        (0..n * n).map(move |i| (i / n, i % n)).filter(move |&(s, t)| s != t && s != v && t != v)
    };
    let joined = |a: (f64, f64), b: (f64, f64)| (a.0 + b.0, a.1 * b.1);
    for v in 0..n {
        for (s, t) in pairs_around(v) {
            let (via, best) = (joined(paths[s][v], paths[v][t]), &mut paths[s][t]);
            if via.0 < best.0 {
                *best = via;
            } else if via.0 == best.0 {
                best.1 += via.1;
            }
        }
    }
    (0..n).for_each(|v| paths[v][v] = (0.0, 1.0));
    // The shares of the paths that go from `u` to `v` in a step of this length.
    let through = |u: usize, v: usize, length: f64| -> f64 {
        let counts = |&(s, t): &(usize, usize)| {
            is_source(s) && s != t && (of != Of::Vertices || s != v && t != v)
        };
        let share = |(s, t): (usize, usize)| {
            let (via, best) = (joined(paths[s][u], paths[v][t]), paths[s][t]);
            if via.0 + length == best.0 && best.1 > 0.0 { via.1 / best.1 } else { 0.0 }
        };
        (0..n * n).map(|i| (i / n, i % n)).filter(counts).map(share).sum()
    };
    let of_edge = |(u, v, length): (u32, u32, f64)| match (u as usize, v as usize) {
        (u, v) if graph.is_directed() => through(u, v, length),
        (u, v) => through(u, v, length).midpoint(through(v, u, length)),
    };
    let pair = if graph.is_directed() { 1.0 } else { 0.5 };
    match of {
        Of::Edges => graph.edges().map(of_edge).collect(),
        _ => (0..n).map(|v| pair * through(v, v, 0.0)).collect(),
    }
}

fn close(a: &[f64], b: &[f64]) -> bool {
    relative_eq!(a, b, epsilon = 1e-9, max_relative = 1e-9)
}

fn l1_error(estimate: &[f64], exact: &[f64]) -> f64 {
    estimate.iter().zip(exact).map(|(a, b)| (a - b).abs()).sum::<f64>() / exact.iter().sum::<f64>()
}

/// A ring with chords and some leaves.
fn small_world(n: u32, directed: bool) -> Graph {
    let ring = (0..n).flat_map(|v| [(v, (v + 1) % n), (v, (v + 3) % n)]);
    let chords = (0..n).step_by(5).map(|v| (v, (v * v + 7) % n));
    let leaves = (0..n / 4).map(|v| (n + v, v * v % n));
    let builder = GraphBuilder::new((n + n / 4) as usize).directed(directed);
    builder.build(ring.chain(chords).chain(leaves)).unwrap()
}

/// Undirected and directed, with and without lengths.
fn four_kinds(n: u32) -> impl Iterator<Item = Graph> {
    [false, true].into_iter().flat_map(move |directed| {
        let graph = small_world(n, directed);
        [reweighted(&graph, |u, v, _| f64::from(1 + (u + 2 * v) % 4)), graph]
    })
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn exact_values_are_those_of_brute_force(
        graph in prop_oneof![any_graph(70, LENGTHS), any_graph(70, SPREAD)],
        of in Of::any(),
    ) {
        let (expected, n) = (of.brute_force(&graph), graph.vertex_count());
        for options in [
            of.options(),
            of.options().pivots(n),
            of.options().uniform_pivots(n + 1),
            of.options().color_pivots(Partition::singletons(n)),
            of.options().sources(graph.vertices()),
        ] {
            let result = options.run(&graph).unwrap();
            prop_assert!(close(result.values(), &expected));
            prop_assert!(result.is_exact() && result.pivot_count() == n);
            prop_assert_eq!(result.standard_errors(), Some(&vec![0.0; expected.len()][..]));
        }
    }

    #[test]
    fn only_paths_from_the_sources_count(
        graph in any_graph(40, LENGTHS),
        (of, chosen) in (Of::any(), any::<u64>()),
    ) {
        let is_source = |v: usize| chosen >> v & 1 == 1;
        let sources: Vec<u32> = graph.vertices().filter(|&v| is_source(v as usize)).collect();
        let result = of.options().sources(sources.repeat(2)).run(&graph).unwrap();
        prop_assert!(close(result.values(), &from_sources(&graph, of, is_source)));
        prop_assert!(result.is_exact() && result.pivot_count() == sources.len());
    }

    #[test]
    fn normalizing_divides_by_the_pairs(graph in any_graph(12, LENGTHS), of in Of::any()) {
        let ends = graph.vertices().skip(usize::from(of == Of::Vertices));
        let pairs = ends.clone().flat_map(|s| ends.clone().map(move |t| (s, t)));
        let pairs = pairs.filter(|(s, t)| s < t || s > t && graph.is_directed()).count() as f64;
        let [plain, shares] =
            [false, true].map(|on| of.options().pivots(3).normalize(on).run(&graph).unwrap());
        let times_pairs = |all: &[f64]| all.iter().map(|share| share * pairs).collect::<Vec<_>>();
        prop_assert!(close(plain.values(), &times_pairs(shares.values())));
        let errors = [&plain, &shares].map(|result| result.standard_errors().unwrap());
        prop_assert!(close(errors[0], &times_pairs(errors[1])));
    }

    #[test]
    fn the_unit_of_length_does_not_matter(
        graph in any_graph(30, LENGTHS),
        unit in prop::sample::select(&[0.1, 5e-324, 1e-300, 3.3e290, 1e303][..]),
        of in Of::any(),
    ) {
        let scaled = reweighted(&graph, |_, _, length| length * unit);
        prop_assert!(close(of.options().run(&scaled).unwrap().values(), &of.brute_force(&graph)));
    }

    #[test]
    fn an_estimate_keeps_its_budget_and_invents_no_path(
        graph in any_graph(40, LENGTHS),
        (pivots, seed, of) in (1..20usize, any::<u64>(), Of::any()),
    ) {
        let result = of.options().pivots(pivots).seed(seed).run(&graph).unwrap();
        let exact = of.brute_force(&graph);
        let holds = if result.is_exact() {
            close(result.values(), &exact)
        } else {
            result.pivot_count() <= pivots
        };
        prop_assert!(holds);
        for (&value, &truth) in result.values().iter().zip(&exact) {
            prop_assert!(value.is_finite() && value >= 0.0 && (value == 0.0 || truth > 0.0));
        }
    }
}

#[test]
fn estimates_are_unbiased_and_know_their_error() {
    const SEEDS: u32 = 600;
    for (graph, of) in four_kinds(48).flat_map(|graph| Of::ALL.map(|of| (graph.clone(), of))) {
        let exact = of.brute_force(&graph);
        for options in [of.options().pivots(13), of.options().uniform_pivots(13)] {
            let (mut means, mut squared, mut claimed) = (vec![0.0; exact.len()], 0.0, 0.0);
            for seed in 0..SEEDS {
                let result = options.clone().seed(seed.into()).run(&graph).unwrap();
                for (v, value) in result.values().iter().enumerate() {
                    means[v] += value / f64::from(SEEDS);
                    squared += (value - exact[v]).powi(2);
                    claimed += result.standard_errors().unwrap()[v].powi(2);
                }
            }
            assert!(l1_error(&means, &exact) < 0.025, "{}", l1_error(&means, &exact));
            assert!((0.8..2.5).contains(&(claimed / squared)), "{}", claimed / squared);
        }
    }
}

#[test]
fn the_default_estimate_beats_uniform_sampling() {
    for graph in four_kinds(400).chain([grid(20, 20)]) {
        let exact = betweenness(&graph).unwrap();
        let error = |options: Centrality| {
            let run = |seed| options.clone().seed(seed).run(&graph).unwrap();
            (0..8).map(|seed| l1_error(run(seed).values(), exact.values())).sum::<f64>()
        };
        let ratio =
            error(Centrality::new().pivots(32)) / error(Centrality::new().uniform_pivots(32));
        assert!(ratio < 0.9, "{ratio}");
    }
}

/// A directed chain of diamonds has 2ᵏ shortest paths, and a closed form for their shares.
#[test]
fn path_counts_beyond_the_range_of_floats_do_not_overflow() {
    let k = 1100;
    let diamond = |i: u32| [(0, 1), (0, 2), (1, 3), (2, 3)].map(|(u, v)| (3 * i + u, 3 * i + v));
    let builder = GraphBuilder::new(3 * k as usize + 1).directed(true);
    let chain = builder.build((0..k).flat_map(diamond)).unwrap();
    let expected = |v: u32| match (f64::from(v / 3 * 3), f64::from(3 * k)) {
        (before, last) if v.is_multiple_of(3) => before * (last - before),
        (before, last) => (before + 1.0) * (last - before - 2.0) / 2.0,
    };
    let expected: Vec<f64> = chain.vertices().map(expected).collect();
    assert!(close(betweenness(&chain).unwrap().values(), &expected));

    // An edge has half of the paths across its diamond, and those that end or start at its middle.
    let of_edge = |(u, v, _): (u32, u32, f64)| {
        let (before, after) = (f64::from(u / 3 * 3 + 1), f64::from(3 * (k - u / 3) - 2));
        before * after / 2.0 + if v.is_multiple_of(3) { after } else { before }
    };
    let expected: Vec<f64> = chain.edges().map(of_edge).collect();
    assert!(close(Of::Edges.options().run(&chain).unwrap().values(), &expected));
}

#[test]
fn the_tolerance_decides_what_is_a_tie() {
    let middle = |direct: f64, options: Centrality| {
        let triangle = Graph::from_weighted_edges(3, [(0, 1, 0.1), (1, 2, 0.2), (0, 2, direct)]);
        options.run(&triangle.unwrap()).unwrap().values()[1]
    };
    assert_eq!(middle(0.3, Centrality::new()), 0.5);
    assert_eq!(middle(0.3, Centrality::new().tolerance(0.0)), 0.0);
    assert_eq!(middle(0.3 + 1e-8, Centrality::new()), 1.0);
    assert_eq!(middle(0.3 + 1e-8, Centrality::new().tolerance(1e-6)), 0.5);
}

/// Each pair adds its distance less one to the sum of all values.
#[test]
fn a_large_grid_keeps_the_sum_of_its_distances() {
    let (side, n) = (540, 540 * 540);
    let corner =
        Centrality::new().color_pivots(Partition::whole(n)).run(&grid(side, side)).unwrap();
    let inner_vertices = (n * (side as usize - 1) - (n - 1)) as f64;
    assert!(close(&[corner.values().iter().sum()], &[inner_vertices * n as f64 / 2.0]));
}

#[test]
fn a_tree_is_exact_on_any_budget() {
    let result = Centrality::new().pivots(1).run(&path(50_000, false)).unwrap();
    let expected: Vec<f64> = (0..50_000).map(|v| f64::from(v) * f64::from(49_999 - v)).collect();
    assert!(result.is_exact() && result.values() == expected);
}

#[test]
fn one_pivot_per_stable_color_is_not_exact() {
    let ring = (0..6).map(|v| (v, (v + 1) % 6));
    let triangles = (6..12).map(|v| (v, v / 3 * 3 + (v + 1) % 3));
    let graph = Graph::from_edges(12, ring.chain(triangles)).unwrap();
    let colors = qsc::color(&graph, 0.0).unwrap().into_partition();
    let result = Centrality::new().color_pivots(colors).run(&graph).unwrap();
    assert_eq!(result.values()[..6], [0.0, 9.0, 3.0, 0.0, 3.0, 9.0]);
    assert!(!result.is_exact() && result.standard_errors().is_none());
}

#[test]
fn threads_do_not_change_a_bit() {
    for graph in four_kinds(600) {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let estimate = || Centrality::new().pivots(200).run(&graph).unwrap();
            let colors = || [0.0, 1.0].map(|q| qsc::color(&graph, q).unwrap());
            let exact = || Of::ALL.map(|of| of.options().run(&graph).unwrap());
            pool.install(|| (exact(), estimate(), colors()))
        };
        assert_eq!(on(1), on(3));
    }
}

#[test]
fn a_cancelled_run_is_scaled_up_from_its_pivots() {
    let ring = Graph::from_edges(501, (0..501).map(|v| (v, (v + 1) % 501))).unwrap();
    let stop = Progress::new(|_| ControlFlow::Break(()));
    let result = Centrality::new().progress(stop).run(&ring).unwrap();
    assert!(result.interrupted() && !result.is_exact() && result.standard_errors().is_none());
    assert!((1..501).contains(&result.pivot_count()));
    assert!(close(&[result.values().iter().sum()], &[501.0 * 249.0 * 250.0 / 2.0]));
}

#[test]
fn bad_input_is_named() {
    let line = path(4, false);
    let with_length = |length| reweighted(&line, |u, _, _| if u == 1 { length } else { 1.0 });
    for (result, message) in [
        (betweenness(&with_length(0.0)), "must be positive, found 0"),
        (betweenness(&with_length(-2.0)), "must be positive, found -2"),
        (Centrality::new().pivots(0).run(&line), "pivots must be at least 1"),
        (Centrality::new().uniform_pivots(0).run(&line), "pivots must be at least 1"),
        (Centrality::new().color_pivots(Partition::whole(3)).run(&line), "3"),
        (Centrality::new().sources([1, 4]).run(&line), "sources has vertex 4"),
        (Centrality::new().edges(true).endpoints(true).run(&line), "endpoints cannot"),
        (Centrality::new().tolerance(f64::NAN).run(&line), "tolerance must be from 0"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let empty = Graph::from_edges(0, []).unwrap();
    for options in [Centrality::new(), Centrality::new().uniform_pivots(2)] {
        assert!(options.run(&empty).unwrap().values().is_empty());
    }
}
