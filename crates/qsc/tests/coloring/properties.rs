//! What holds for the coloring of any graph.

use proptest::prelude::*;
use qsc::{Colorer, Partition, Split};

use crate::graphs::{any_graph, config, reweighted};
use crate::naive;

const WHOLE: &[f64] = &[1.0, 2.0, 3.0, 0.0, -1.0, -3.0];
const REAL: &[f64] = &[0.1, 0.2, 0.3, 2.75, 1e-3, -0.3, -1.7];

fn any_split() -> impl Strategy<Value = Split> {
    prop::sample::select(&[Split::Midpoint, Split::Mean, Split::Geometric][..])
}

fn any_q() -> impl Strategy<Value = f64> {
    prop::sample::select(&[0.0, 0.25, 1.0, 1.5, 2.0, 4.0][..])
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_reported_error_is_the_true_one_and_a_limit_is_met(
        graph in prop_oneof![any_graph(40, WHOLE), any_graph(40, REAL)],
        (q, colors, split, by_size) in (any_q(), 1..50usize, any_split(), any::<bool>()),
    ) {
        let colorer = Colorer::new().q(q).colors(colors).split(split).size_weighting(by_size);
        let coloring = colorer.run(&graph).unwrap();
        let (max, mean) = naive::errors(&graph, coloring.partition().labels());
        prop_assert!((coloring.max_error() - max).abs() < 1e-9);
        prop_assert!((coloring.mean_error() - mean).abs() < 1e-9);
        prop_assert!(coloring.color_count() <= colors && !coloring.interrupted());
        prop_assert!(max <= q + 1e-9 || coloring.color_count() == colors);
    }

    #[test]
    fn no_error_is_color_refinement(graph in any_graph(40, WHOLE), parts in 1..4u32) {
        let start = Partition::new(graph.vertices().map(|v| v % parts).collect());
        let coloring = Colorer::new().warm_start(start.clone()).run(&graph).unwrap();
        prop_assert_eq!(coloring.into_partition(), naive::color_refinement(&graph, start));
    }

    #[test]
    fn rounding_does_not_split_equal_sums(graph in any_graph(30, WHOLE), split in any_split()) {
        let stable = naive::color_refinement(&graph, Partition::whole(graph.vertex_count()));
        let tenths = reweighted(&graph, |_, _, w| w / 10.0);
        for q in [0.0, 1e-30] {
            let coloring = Colorer::new().q(q).split(split).run(&tenths).unwrap();
            prop_assert_eq!((coloring.partition(), coloring.max_error()), (&stable, 0.0));
        }
    }

    #[test]
    fn subnormal_and_huge_weights_are_colored_like_others(
        graph in any_graph(30, WHOLE),
        (split, colors) in (any_split(), 1..30usize),
        unit in prop::sample::select(vec![5e-324, 2f64.powi(1005)]),
    ) {
        let (scaled, colorer) = (reweighted(&graph, |_, _, w| w * unit), Colorer::new().split(split));
        let stable = naive::color_refinement(&graph, Partition::whole(graph.vertex_count()));
        prop_assert_eq!(colorer.run(&scaled).unwrap().into_partition(), stable);
        let coarse = colorer.q(unit).colors(colors).run(&scaled).unwrap();
        let (max, _) = naive::errors(&graph, coarse.partition().labels());
        prop_assert_eq!(coarse.max_error() / unit, max);
        prop_assert!(max <= 1.0 || coarse.color_count() == colors);
    }

    #[test]
    fn incremental_updates_make_the_splits_of_recomputing(
        graph in any_graph(40, WHOLE),
        (q, colors, by_size) in (any_q(), 1..40usize, any::<bool>()),
    ) {
        let colorer = Colorer::new().q(q).colors(colors).split(Split::Mean).size_weighting(by_size);
        let expected = naive::split_at_means(&graph, q, colors, by_size);
        prop_assert_eq!(colorer.run(&graph).unwrap().into_partition(), expected);
    }

    #[test]
    fn refining_reaches_what_one_run_does(
        graph in any_graph(40, WHOLE),
        (first, more, split) in (1..15usize, 0..15usize, any_split()),
    ) {
        let colorer = Colorer::new().q(1.0).split(split);
        let coarse = colorer.clone().colors(first).run(&graph).unwrap();
        let colorer = colorer.colors(first + more);
        prop_assert_eq!(colorer.refine(&graph, &coarse).unwrap(), colorer.run(&graph).unwrap());
    }

    #[test]
    fn special_vertices_and_a_warm_start_both_hold(graph in any_graph(30, REAL), q in any_q()) {
        let start = Partition::new(graph.vertices().map(|v| v % 2).collect());
        let special: Vec<u32> = graph.vertices().step_by(7).collect();
        let colorer = Colorer::new().q(q).special(special.clone()).warm_start(start.clone());
        let colors = colorer.run(&graph).unwrap().into_partition();
        prop_assert_eq!(&colors.meet(&start).unwrap(), &colors);
        for v in special {
            prop_assert_eq!(colors.sizes()[colors.labels()[v as usize] as usize], 1);
        }
    }

    #[test]
    fn the_quotient_has_the_true_ranges(graph in any_graph(25, WHOLE), colors in 1..10usize) {
        let coloring = Colorer::new().colors(colors).run(&graph).unwrap();
        let quotient = coloring.quotient(&graph).unwrap();
        prop_assert_eq!(quotient.graph().total_weight(), graph.total_weight());
        for pair in naive::pairs(&graph, coloring.partition().labels()) {
            if pair.direction == 0 {
                prop_assert_eq!(quotient.out_range(pair.row, pair.column), pair.low..=pair.high);
            }
            if pair.direction == 1 || !graph.is_directed() {
                prop_assert_eq!(quotient.in_range(pair.row, pair.column), pair.low..=pair.high);
            }
        }
    }
}
