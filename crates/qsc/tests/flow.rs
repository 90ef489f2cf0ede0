//! Flows and cuts, against the least of all cuts.

use std::ops::ControlFlow;

use approx::assert_relative_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qsc::flow::{Flow, MaxFlow, max_flow};
use qsc::{Graph, GraphBuilder, Partition, Progress};

const N: usize = 9;

fn network() -> impl Strategy<Value = Graph> {
    let unit = proptest::sample::select(vec![1.0, 0.1, 5e-324, 1e-9, 1e15, 1e300]);
    let huge = proptest::sample::select(vec![11.0, 11.0, 1e18, 1e40]);
    (vec((0..N as u32, 0..N as u32, 0..12u32), 0..45), unit, huge, any::<bool>()).prop_map(
        |(arcs, unit, huge, directed)| {
            let capacity = |units| if units == 11 { huge } else { f64::from(units) } * unit;
            let arcs = arcs.into_iter().map(|(u, v, units)| (u, v, capacity(units).min(1e305)));
            GraphBuilder::new(N).directed(directed).build_weighted(arcs).unwrap()
        },
    )
}

fn arcs(graph: &Graph) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
    graph
        .vertices()
        .flat_map(|u| graph.weighted_neighbors(u).map(move |(v, w)| (u as usize, v as usize, w)))
}

fn capacity(graph: &Graph, side: impl Fn(usize) -> bool) -> f64 {
    arcs(graph).filter(|&(u, v, _)| side(u) && !side(v)).map(|arc| arc.2).sum()
}

/// The flow is feasible and worth the lower bound, and the cut is worth the upper.
fn check(graph: &Graph, flow: &Flow) {
    let (slack, side) = (1e-12 * flow.upper_bound(), flow.source_side());
    let mut surplus = vec![0.0; graph.vertex_count()];
    for ((u, v, capacity), &amount) in arcs(graph).zip(flow.arc_flows()) {
        assert!((0.0..=capacity + slack).contains(&amount));
        surplus[u] -= amount;
        surplus[v] += amount;
    }
    assert!(surplus[2..].iter().all(|surplus| surplus.abs() <= slack));
    assert_relative_eq!(surplus[1], flow.lower_bound(), epsilon = slack);
    assert!(side[0] && !side[1]);
    assert_relative_eq!(capacity(graph, |v| side[v]), flow.upper_bound(), epsilon = slack);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn bounds_enclose_the_least_cut(graph in network(), colors in vec(0..4u32, N), gap in 0.0..0.5) {
        let cuts = (0..1 << N).filter(|side| side & 3 == 1).map(|side| capacity(&graph, |v| side >> v & 1 == 1));
        let least = cuts.fold(f64::MAX, f64::min);
        let slack = 1e-12 * least;
        let options = MaxFlow::new;
        let ways = [options(), options().gap(gap), options().colors(4), options().q(0.0), options().warm_start(Partition::new(colors))];
        let found = ways.map(|options| options.run(&graph, 0, 1).unwrap());
        for flow in &found {
            check(&graph, flow);
            prop_assert!(flow.lower_bound() <= least + slack && least <= flow.upper_bound() + slack);
        }
        prop_assert!(found[0].gap() == 0.0 && found[1].gap() <= gap);
        assert_relative_eq!(found[3].upper_bound(), least, epsilon = slack);
    }
}

/// Large enough for regions, and for the first solver to hand over to the second.
#[test]
fn large_networks_end_with_a_flow_and_a_cut_even_if_cancelled() {
    let end = |i: u32| (graph_core::seed::derive(1, i.into()) % 50) as u32;
    let inner =
        (0..30_000).map(|i| (2 + i / 3, 2 + (i / 150 + 1) * 50 + end(i), f64::from(1 + end(!i))));
    let outer = (2..52).flat_map(|v| [(0, v, 1e4), (v + 10_000, 1, 1e4)]);
    let layers =
        GraphBuilder::new(10_052).directed(true).build_weighted(inner.chain(outer)).unwrap();
    let mut interrupted = 0;
    for graph in [
        layers,
        synth::flow::ImageGrid::new(300, 240).smoothness(300.0).generate().unwrap().into_graph(),
    ] {
        let (exact, near) =
            (max_flow(&graph, 0, 1).unwrap(), MaxFlow::new().gap(0.05).run(&graph, 0, 1).unwrap());
        [&exact, &near].into_iter().for_each(|flow| check(&graph, flow));
        assert!(
            exact.lower_bound() == exact.upper_bound()
                && exact.lower_bound() > 0.0
                && near.gap() <= 0.05
        );
        for last in [1, 3] {
            let ways = [MaxFlow::new(), MaxFlow::new().cut_only(true), MaxFlow::new().colors(50)];
            let [whole, cut, colored] = ways.map(|options| {
                let go_on = move |done| {
                    if done < last { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                };
                options
                    .progress(Progress::new(move |step| go_on(step.done)))
                    .run(&graph, 0, 1)
                    .unwrap()
            });
            [&whole, &colored].into_iter().for_each(|flow| check(&graph, flow));
            assert!(colored.interrupted() && (whole.interrupted() || whole == exact));
            interrupted += usize::from(whole.interrupted());
            assert_eq!(
                (cut.lower_bound(), cut.upper_bound()),
                (whole.lower_bound(), whole.upper_bound())
            );
        }
    }
    assert!(interrupted >= 2, "each solver is to be cancelled");
}

#[test]
fn bad_input_is_an_error() {
    let graph = Graph::from_edges(2, [(0, 1)]).unwrap();
    assert!(max_flow(&graph, 1, 1).is_err() && max_flow(&graph, 0, 2).is_err());
    assert!(MaxFlow::new().gap(f64::NAN).run(&graph, 0, 1).is_err());
    assert!(max_flow(&Graph::from_weighted_edges(2, [(0, 1, -1.0)]).unwrap(), 0, 1).is_err());
}
