//! The search of `generations` and `time_limit`.

use std::ops::ControlFlow;
use std::time::Duration;

use approx::assert_abs_diff_eq;
use pm::{Clusterer, Cnm, Error, Graph, Louvain, Partition, Progress};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::definitions::case;
use crate::naive::{is_connected, partitions};

/// A sparse graph with many local optima.
fn rugged(n: u32) -> Graph {
    let edges = (0..n).flat_map(|v| [(v, (v + 1) % n), (v, (v * v + 7) % n)]);
    Graph::from_edges(n as usize, edges).unwrap()
}

#[test]
fn it_reaches_the_best_connected_partition_under_every_objective() {
    let (mut runner, mut reached) = (TestRunner::deterministic(), 0);
    for _ in 0..100 {
        let case = case(7).new_tree(&mut runner).unwrap().current();
        let attracting = case.attracting();
        let all = partitions(case.graph.vertex_count()).filter(|p| is_connected(&attracting, p));
        let best = all.map(|p| case.quality(&p, case.gamma)).fold(f64::MIN, f64::max);
        let found = case.options().generations(5).run(&case.graph).unwrap().quality();
        assert!(found <= best + 1e-9);
        reached += usize::from(found > best - 1e-9);
    }
    assert!(reached >= 97, "{reached}");
}

#[test]
fn it_beats_many_more_restarts_and_is_the_same_on_any_threads() {
    let graph = rugged(1000);
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Clusterer::new().generations(8).run(&graph).unwrap())
    };
    let found = on(1);
    assert_eq!(found, on(5));
    assert_eq!(found.generations(), Some(8));
    assert!(found.modularity() > Clusterer::new().restarts(100).run(&graph).unwrap().modularity());
}

#[test]
fn a_time_limit_is_no_interruption_and_leaves_the_usual_result() {
    let graph = rugged(300);
    let usual = pm::cluster(&graph).unwrap();
    let found = Clusterer::new().time_limit(Duration::ZERO).run(&graph).unwrap();
    assert_eq!(found.partition(), usual.partition());
    assert_eq!((found.generations(), usual.generations()), (Some(0), None));
    assert!(!found.interrupted());
    let long = Clusterer::new().generations(2).time_limit(Duration::MAX).run(&graph).unwrap();
    assert_eq!(long, Clusterer::new().generations(2).run(&graph).unwrap());
}

#[test]
fn cancelling_gives_the_best_of_the_generations_so_far() {
    let graph = rugged(300);
    let progress = Progress::new(|step| match (step.stage, step.done) {
        ("generations", 3) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    let found = Clusterer::new().generations(1000).progress(progress).run(&graph).unwrap();
    assert!(found.interrupted() && found.generations() == Some(3));
    assert_eq!(found.partition(), Clusterer::new().generations(3).run(&graph).unwrap().partition());
}

#[test]
fn a_child_that_is_cut_short_does_not_break_the_least_size() {
    for millis in 1..20 {
        let options = Clusterer::new().min_size(100).time_limit(Duration::from_millis(millis));
        assert_eq!(options.run(&rugged(1000)).unwrap().undersized(), 0);
    }
}

#[test]
fn generations_that_gain_nothing_end() {
    let found = Clusterer::new().generations(usize::MAX).run(&rugged(4)).unwrap();
    assert_eq!(found.generations(), Some(100));
}

#[test]
fn what_it_cannot_do_is_refused_by_name() {
    let (counted, timed) =
        (Clusterer::new().generations(2), Clusterer::new().time_limit(Duration::ZERO));
    for (options, name, other) in [
        (Clusterer::new().generations(0), "generations", "at least 1"),
        (counted.clone().restarts(2), "generations", "restarts"),
        (counted.solver(Cnm::new()), "generations", "solver"),
        (timed.communities(2), "time_limit", "communities"),
    ] {
        let error: Error = options.run(&rugged(10)).unwrap_err();
        assert!([name, other].iter().all(|word| error.to_string().contains(word)), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn it_never_loses_and_keeps_the_other_options(
        case in case(40),
        fixed in vec(prop::option::weighted(0.1, 5..9u32), 40),
        extra in 0..8,
    ) {
        let n = case.graph.vertex_count();
        let (options, fixed) = (case.options().levels(true), &fixed[..n]);
        let options = match extra {
            0 => options.solver(Louvain::new()),
            1 => options.fixed(fixed.to_vec()),
            2 => options.max_size(4),
            3 => options.min_size(3),
            4 => options.part_size(5),
            5 => options.warm_start(Partition::whole(n)),
            6 => case.unscaled().levels(true).auto_resolution(),
            _ => options,
        };
        let [usual, short, found] = [options.clone(), options.clone().generations(1), options.generations(3)]
            .map(|options| options.run(&case.graph).unwrap());
        prop_assert!(usual.quality() <= short.quality() && short.quality() <= found.quality());
        assert_abs_diff_eq!(found.quality(), case.quality(found.partition(), usual.resolution()), epsilon = 1e-9);
        prop_assert_eq!(&found.levels()[0], found.partition());
        prop_assert!(found.candidates() == usual.candidates() && found.undersized() <= usual.undersized());
        prop_assert_eq!(found.merge(), usual.merge());
        let ids = found.partition().lift(found.ids()).unwrap();
        match extra {
            0 | 3 => {}
            1 => prop_assert!(ids.iter().zip(fixed).all(|(&id, class)| class.is_none_or(|class| class == id))),
            2 => prop_assert!(found.partition().sizes().iter().all(|&size| size <= 4)),
            _ => prop_assert!(is_connected(&case.attracting(), found.partition())),
        }
    }
}
