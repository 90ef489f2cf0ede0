//! The kernel's gains against the objective's value, which the crate's tests hold to the definitions.

use graph_core::{GraphBuilder, Partition};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::dispatch::loads;
use super::moving::{State, best_move};
use super::rows::{Level, Weighted};
use super::tally::Table;
use crate::limits::Limits;
use crate::mass::{Mass, Rules};
use crate::null::{MAX_TERMS, Null};
use crate::{Objective, Problem};

/// Each vertex's best move must gain the true difference, and as much as any that is allowed.
fn check_moves<M: Mass>(problem: &Problem, masses: &[M], start: &Partition) {
    let (graph, labels, count) = (problem.graph(), start.labels(), start.part_count());
    let ones = vec![1.0; graph.targets().len()];
    let rows = Weighted(graph, graph.weights().unwrap_or(&ones));
    let level = Level::new(&rows, masses, Rules::of(problem), 0);
    let unit =
        if problem.null().objective == Objective::Cpm { 1.0 } else { problem.total_weight() };
    let gain_of =
        |moved: Vec<u32>| unit * (problem.quality(&Partition::new(moved)) - problem.quality(start));
    for v in graph.vertices() {
        let is_open = |&to: &u32| {
            let others =
                graph.weighted_neighbors(v).filter(|&(u, _)| u != v && labels[u as usize] == to);
            let has_room =
                problem.limits().max_size.is_none_or(|cap| start.sizes()[to as usize] < cap);
            others.map(|edge| edge.1).sum::<f64>() > 0.0 && has_room
        };
        let moved = |to: u32| {
            graph.vertices().map(|u| if u == v { to } else { labels[u as usize] }).collect()
        };
        let targets = (0..count as u32).filter(is_open).chain([count as u32]);
        let best = targets.map(|to| gain_of(moved(to))).fold(0.0, f64::max);

        let mut state = State::new(labels.to_vec(), count, masses);
        let (label, volume) = (|u| labels[u as usize], |c| state.volumes[c as usize]);
        let step = best_move(&level, &mut Table::default(), v, count, label, volume);
        let claimed = step.and_then(|step| state.apply(&level.rules, step, masses[v as usize]));
        approx::assert_abs_diff_eq!(claimed.unwrap_or(0.0), gain_of(state.labels), epsilon = 1e-9);
        approx::assert_abs_diff_eq!(claimed.unwrap_or(0.0), best, epsilon = 1e-9);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_move_gains_the_true_difference(
        edges in vec((0..8u32, 0..8u32, -2.0..3.0f64), 1..30),
        (labels, others, weights) in (vec(0..4u32, 8), vec(0..3u32, 8), vec(0.0..2.0, 8)),
        objective in prop::sample::select(vec![Objective::Modularity, Objective::Directed, Objective::Cpm]),
        (signed, gamma, max_size) in (any::<bool>(), 0.0..2.0, prop::option::of(1..6usize)),
    ) {
        let edges = edges.into_iter().map(|(u, v, w)| (u, v, if signed { w } else { w.abs() }));
        let graph = GraphBuilder::new(8).directed(objective == Objective::Directed).build_weighted(edges).unwrap();
        let null = Null::of_graph(&graph, graph.check_non_negative().is_err(), true);
        let null = if objective == Objective::Cpm { null.potts(Some(&weights)).unwrap() } else { null };
        let (undirected, limits) = (graph.to_undirected(), Limits { max_size, fixed: None });
        let start = limits.admit(Partition::new(labels));
        let problem = Problem::general(&undirected, null.into(), limits).with_resolution(gamma).unwrap();
        let other = Partition::new(others);
        let difference = problem.quality(&other) - problem.quality(&start);
        approx::assert_abs_diff_eq!(problem.gain(&start, &other), difference, epsilon = 1e-9);
        match &problem.null().terms[..] {
            [term] if max_size.is_none() => check_moves(&problem, &term.masses, &start),
            [_] | [_, _] => check_moves(&problem, &loads::<2>(&problem), &start),
            _ => check_moves(&problem, &loads::<MAX_TERMS>(&problem), &start),
        }
    }
}
