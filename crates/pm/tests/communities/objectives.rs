//! What holds under every objective: values, limits, scale, levels and ids.

use approx::assert_abs_diff_eq;
use pm::{Clusterer, GraphBuilder, Louvain, Objective, Partition, Progress};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::definitions::{case, modularity};
use crate::naive::{is_connected, partitions};

/// Leiden and Louvain, whole and in parts, and in parts without repair.
fn methods(options: Clusterer) -> [Clusterer; 5] {
    let louvain = options.clone().solver(Louvain::new());
    let parts = options.clone().part_size(5);
    [options, parts.clone(), louvain.clone(), louvain.part_size(5), parts.repair(0)]
}

fn nests(levels: &[Partition]) -> bool {
    levels.windows(2).all(|pair| pair[0] != pair[1] && pair[0].meet(&pair[1]).unwrap() == pair[1])
}

#[test]
fn restarts_nearly_always_reach_the_best_connected_partition_under_a_cap() {
    let (mut runner, mut reached) = (TestRunner::deterministic(), 0);
    for trial in 0..150 {
        let (case, cap) = (case(6).new_tree(&mut runner).unwrap().current(), 2 + trial % 5);
        let attracting = case.attracting();
        let allowed = |p: &Partition| {
            p.sizes().iter().all(|&size| size <= cap) && is_connected(&attracting, p)
        };
        let all = partitions(case.graph.vertex_count()).filter(allowed);
        let best = all.map(|p| case.quality(&p, case.gamma)).fold(f64::MIN, f64::max);
        let options = if cap < 6 { case.options().max_size(cap) } else { case.options() };
        let found = options.restarts(10).run(&case.graph).unwrap().quality();
        assert!(found <= best + 1e-9);
        reached += usize::from(found > best - 1e-9);
    }
    assert!(reached >= 140, "{reached}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn values_are_the_definitions(case in case(25), labels in vec(0..3u32, 25)) {
        let given = Partition::new(labels[..case.graph.vertex_count()].to_vec());
        let scored = case.options().score(&case.graph, &given).unwrap();
        prop_assert_eq!(scored.partition(), &given);
        let factor = if case.objective == Objective::Cpm { 1.0 } else { case.gamma };
        for found in methods(case.options()).map(|options| options.run(&case.graph).unwrap()).into_iter().chain([scored]) {
            let partition = found.partition();
            assert_abs_diff_eq!(found.quality(), case.quality(partition, case.gamma), epsilon = 1e-9);
            assert_abs_diff_eq!(found.modularity(), modularity(&case.graph.to_undirected(), partition, factor), epsilon = 1e-12);
            assert_abs_diff_eq!(found.evidence(), case.evidence(partition), epsilon = 1e-8);
        }
    }

    #[test]
    fn the_unit_of_weight_changes_nothing(case in case(12)) {
        let at = |unit: f64| {
            let edges = case.graph.edges().map(|(u, v, w)| (u, v, (2.0 * w).ceil() * unit));
            let graph = GraphBuilder::new(case.graph.vertex_count()).directed(case.graph.is_directed()).build_weighted(edges).unwrap();
            let gamma = if case.objective == Objective::Cpm { case.gamma * unit } else { case.gamma };
            let found = case.options().resolution(gamma).min_size(2).run(&graph).unwrap();
            (found.modularity(), found.evidence(), found.into_partition())
        };
        let tiny = if case.objective == Objective::Cpm { 2f64.powi(-900) } else { f64::from_bits(1) };
        prop_assert_eq!([at(tiny), at(2f64.powi(1000))], [at(1.0), at(1.0)]);
    }

    #[test]
    fn leiden_is_connected_and_keeps_a_warm_start(case in case(60), cap in prop::option::of(1..20usize)) {
        let options = cap.into_iter().fold(case.options(), Clusterer::max_size);
        let start = options.clone().seed(!case.seed).restarts(2).run(&case.graph).unwrap();
        for options in &methods(options)[..2] {
            let cold = options.run(&case.graph).unwrap();
            let warm = options.clone().warm_start(start.partition().clone()).run(&case.graph).unwrap();
            prop_assert!([&cold, &warm].iter().all(|found| is_connected(&case.attracting(), found.partition())));
            // Stitched parts may beat the start only by a community that repair has to cut.
            prop_assert!(warm.quality() >= start.quality() - 1e-9 || case.signed && warm.merge().is_some());
        }
    }

    #[test]
    fn caps_and_fixed_vertices_hold(
        case in case(40),
        (fixed, warm) in (vec(prop::option::weighted(0.2, 5..9u32), 40), vec(prop::option::of(0..3u32), 40)),
        (room, extra) in (prop::option::of(0..6usize), 0..6),
    ) {
        let n = case.graph.vertex_count();
        let largest = (5..9).map(|class| fixed[..n].iter().filter(|&&c| c == Some(class)).count()).max().unwrap();
        let cap = room.map(|room| largest.max(2) + room);
        let options = cap.into_iter().fold(case.unscaled().fixed(fixed[..n].to_vec()), Clusterer::max_size);
        let cancelled = Progress::default();
        cancelled.cancel();
        let options = match extra {
            0 => options.resolution(case.gamma),
            1 => options.resolution(case.gamma).warm_labels(warm[..n].to_vec()).keep_ids(true),
            2 => options.min_size(2),
            3 => options.communities(3),
            4 => options.warm_start(Partition::whole(n)),
            _ => options.warm_start(Partition::whole(n)).progress(cancelled),
        };
        for options in methods(options) {
            let found = options.run(&case.graph).unwrap();
            let ids = found.partition().lift(found.ids()).unwrap();
            prop_assert_eq!(&Partition::new(ids.clone()), found.partition());
            prop_assert!(ids.iter().zip(&fixed).all(|(&id, class)| class.is_none_or(|class| class == id)));
            prop_assert!(found.partition().sizes().into_iter().all(|size| size <= cap.unwrap_or(n)));
            assert_abs_diff_eq!(found.quality(), case.quality(found.partition(), found.resolution()), epsilon = 1e-9);
        }
    }

    #[test]
    fn only_whole_components_stay_too_small(case in case(40), size in 1..8usize) {
        let (plain, found) = (case.options().run(&case.graph).unwrap(), case.options().min_size(size).run(&case.graph).unwrap());
        let components = case.graph.components().sizes();
        let small = found.partition().sizes().into_iter().filter(|&found| found < size).count();
        prop_assert_eq!([small, found.undersized()], [components.iter().filter(|&&found| found < size).count(); 2]);
        prop_assert_eq!(&found.partition().meet(plain.partition()).unwrap(), plain.partition());
        prop_assert!(is_connected(&case.graph, found.partition()));
    }

    #[test]
    fn the_number_of_communities_is_met_where_the_graph_allows(case in case(20), count in 1..22usize) {
        let found = case.unscaled().communities(count).run(&case.graph).unwrap();
        let allowed = count.clamp(case.graph.components().part_count(), case.graph.vertex_count());
        // Where negative edges are expected, no resolution may part two vertices.
        let may_fall_short = case.signed && case.objective != Objective::Cpm;
        prop_assert!(found.partition().part_count() == allowed || may_fall_short && found.partition().part_count() < count);
        prop_assert!(is_connected(&case.graph, found.partition()));
        assert_abs_diff_eq!(found.quality(), case.quality(found.partition(), found.resolution()), epsilon = 1e-9);
    }

    #[test]
    fn the_chosen_resolution_gives_the_same_result_again(case in case(30)) {
        let found = case.unscaled().auto_resolution().run(&case.graph).unwrap();
        let again = case.unscaled().resolution(found.resolution()).run(&case.graph).unwrap();
        prop_assert_eq!((found.partition(), found.evidence()), (again.partition(), again.evidence()));
        prop_assert!(found.candidates().is_sorted_by(|a, b| a.resolution() < b.resolution()));
        let chosen = found.candidates().iter().find(|tried| tried.resolution() == found.resolution()).unwrap();
        prop_assert_eq!((chosen.community_count(), chosen.evidence()), (found.partition().part_count(), found.evidence()));
    }

    #[test]
    fn levels_nest(case in case(60), size in 2..9usize, least in 1..4usize) {
        for options in &methods(case.options().min_size(least))[..4] {
            let (plain, found) = (options.run(&case.graph).unwrap(), options.clone().levels(true).run(&case.graph).unwrap());
            prop_assert!(plain.levels().is_empty() && found.levels()[0] == *plain.partition() && nests(found.levels()));
            if case.objective != Objective::Cpm {
                let split = options.clone().split_above(size).run(&case.graph).unwrap();
                prop_assert!(split.levels()[0] == *plain.partition() && nests(split.levels()));
                for pair in split.levels().windows(2) {
                    let is_whole = |part: &[u32]| part.iter().all(|&v| pair[1].labels()[v as usize] == pair[1].labels()[part[0] as usize]);
                    prop_assert!(pair[0].parts().iter().all(|part| part.len() >= size || is_whole(part)));
                }
            }
        }
    }

    #[test]
    fn ids_go_by_overlap(case in case(30), earlier in vec(prop::option::weighted(0.8, 10..16u32), 30)) {
        let earlier = &earlier[..case.graph.vertex_count()];
        let found = case.options().warm_labels(earlier.to_vec()).keep_ids(true).run(&case.graph).unwrap();
        let (parts, ids) = (found.partition().parts(), found.ids());
        prop_assert_eq!(Partition::new(ids.to_vec()).part_count(), parts.len());
        let overlap = |part: usize, id: u32| parts[part].iter().filter(|&&v| earlier[v as usize] == Some(id)).count();
        for part in 0..parts.len() {
            prop_assert!(overlap(part, ids[part]) > 0 || Some(&ids[part]) > earlier.iter().flatten().max());
            // An id that would suit it better has gone to a community that it suits at least as well.
            for id in (10..16).filter(|&id| overlap(part, id) > overlap(part, ids[part])) {
                prop_assert!(overlap(ids.iter().position(|&other| other == id).unwrap(), id) >= overlap(part, id));
            }
        }
    }
}
