//! Colorings of particular graphs, and bad options.

use std::ops::ControlFlow;

use qsc::{Colorer, Graph, Partition, Progress, Split};

use crate::graphs::{grid, path, reweighted};
use crate::naive;

/// These graphs make the same large cell the worst again and again, so that it gets an index.
#[test]
fn peeling_a_long_graph_makes_the_splits_of_recomputing() {
    let negative = |graph: &Graph| reweighted(graph, |_, _, _| -2.0);
    let (line, arrow) = (path(300, false), path(300, true));
    for graph in [&negative(&line), &negative(&arrow), &line, &arrow, &grid(2, 220)] {
        for by_size in [false, true] {
            let colorer = Colorer::new().colors(90).split(Split::Mean).size_weighting(by_size);
            let expected = naive::split_at_means(graph, 0.0, 90, by_size);
            assert_eq!(colorer.run(graph).unwrap().into_partition(), expected);
        }
    }
}

#[test]
fn a_long_path_is_colored_by_distance_from_its_ends() {
    let n = 60_000;
    let by_distance =
        |cap: u32| Partition::new((0..n).map(|v| v.min(n - 1 - v).min(cap)).collect());
    assert_eq!(qsc::color(&path(n, false), 0.0).unwrap().into_partition(), by_distance(n));
    let capped = Colorer::new().colors(25_000).run(&path(n, false)).unwrap();
    assert_eq!(capped.into_partition(), by_distance(24_999));
}

#[test]
fn a_huge_weight_does_not_hide_small_ones() {
    let edges = [(0, 2, 1e40), (1, 2, 1e40), (0, 3, 1.0), (1, 3, 1.5), (3, 4, 7.0), (3, 5, 7.0)];
    let graph = Graph::from_weighted_edges(6, edges).unwrap();
    for q in [0.0, 0.25] {
        assert_eq!(qsc::color(&graph, q).unwrap().partition().labels(), [0, 1, 2, 3, 4, 4]);
    }
}

#[test]
fn the_tolerance_is_relative_and_whole_weights_need_none() {
    let two_edges = |a, b| Graph::from_weighted_edges(4, [(0, 1, a), (2, 3, b)]).unwrap();
    let count = |colorer: Colorer, graph: Graph| colorer.run(&graph).unwrap().color_count();
    assert_eq!(count(Colorer::new(), two_edges(0.1 + 0.2, 0.3)), 1);
    assert_eq!(count(Colorer::new().tolerance(0.0), two_edges(0.1 + 0.2, 0.3)), 2);
    assert_eq!(count(Colorer::new().tolerance(0.01), two_edges(1.0, 1.001)), 1);
    assert_eq!(count(Colorer::new(), two_edges(1e-200, 2e-200)), 2);
    assert_eq!(count(Colorer::new(), two_edges(1e14, 1e14 + 1.0)), 2);
}

#[test]
fn the_sides_of_a_bipartite_graph_share_no_color() {
    let square = grid(2, 2);
    assert_eq!(qsc::color(&square, 0.0).unwrap().color_count(), 1);
    let coloring = Colorer::new().bipartite([0, 3]).run(&square).unwrap();
    assert_eq!(coloring.lift(&["row", "column"]).unwrap(), ["row", "column", "column", "row"]);
    assert!(coloring.lift(&[1.0]).is_err());
}

#[test]
fn an_infinite_q_measures_the_warm_start() {
    let halves = Partition::new(vec![0, 0, 0, 1, 1, 1]);
    let colorer = Colorer::new().q(f64::INFINITY).warm_start(halves.clone());
    let coloring = colorer.run(&path(6, false)).unwrap();
    assert_eq!((coloring.partition(), coloring.max_error()), (&halves, 1.0));
}

#[test]
fn graphs_without_edges_or_vertices_have_no_error() {
    for (n, q) in [(0, 0.0), (0, 1.0), (3, 0.0), (3, 1.0)] {
        let graph = Graph::from_edges(n, []).unwrap();
        let coloring = qsc::color(&graph, q).unwrap();
        assert_eq!((coloring.color_count(), coloring.mean_error()), (n.min(1), 0.0));
        assert_eq!(coloring.quotient(&graph).unwrap().graph().edge_count(), 0);
    }
}

#[test]
fn a_cancelled_run_returns_its_colors_with_their_true_error() {
    let graph = path(100, false);
    let stop = |at| {
        Progress::new(
            move |s| if s.done < at { ControlFlow::Continue(()) } else { ControlFlow::Break(()) },
        )
    };
    let halved = reweighted(&graph, |_, _, _| 0.5);
    let coloring = Colorer::new().q(0.1).progress(stop(5)).run(&halved).unwrap();
    assert_eq!(
        (coloring.color_count(), coloring.max_error(), coloring.interrupted()),
        (5, 0.5, true)
    );
    assert!(Colorer::new().progress(stop(0)).run(&graph).unwrap().interrupted());
}

#[test]
fn bad_options_are_named() {
    let new = Colorer::new;
    for (colorer, message) in [
        (new().q(-1.0), "q must be at least 0, found -1"),
        (new().q(f64::NAN), "q must be at least 0, found NaN"),
        (new().colors(0), "colors must be at least 1"),
        (new().tolerance(f64::NAN), "tolerance must be at least 0"),
        (new().special([4]), "special names vertex 4"),
        (new().warm_start(Partition::whole(3)), "warm_start must color all 4 vertices"),
        (new().bipartite([0, 1]), "the edge (0, 1) does not cross"),
    ] {
        let error = colorer.run(&path(4, false)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let other = qsc::color(&path(5, false), 1.0).unwrap();
    assert!(new().refine(&path(4, false), &other).is_err());
    assert!(other.quotient(&path(4, false)).is_err());
}

#[test]
fn a_time_limit_interrupts_and_leaves_the_callers_handle_alone() {
    let (graph, progress) = (grid(30, 30), Progress::default());
    for (limit, is_cut) in [(std::time::Duration::ZERO, true), (std::time::Duration::MAX, false)] {
        let colorer = Colorer::new().time_limit(limit).progress(progress.clone());
        assert_eq!(colorer.run(&graph).unwrap().interrupted(), is_cut);
        let centrality = qsc::Centrality::new().time_limit(limit).progress(progress.clone());
        assert_eq!(centrality.run(&graph).unwrap().interrupted(), is_cut);
        let flow = qsc::flow::MaxFlow::new().time_limit(limit).progress(progress.clone());
        let flow = flow.run(&graph, 0, 899).unwrap();
        assert!(
            flow.interrupted() == is_cut
                && (flow.lower_bound()..=flow.upper_bound()).contains(&2.0)
        );
    }
    assert!(!progress.is_cancelled());
}
