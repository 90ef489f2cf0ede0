//! Joining whole communities to their neighbours, at the least loss: until none is too small, or
//! until there are few enough.
//!
//! In a round, each community that should go names the neighbour with which it gains most, and the
//! joins are made from the best down. One that has grown in the round waits for the next, as does one
//! whose neighbour has just become large enough, since a better one may be left. Connected
//! communities stay connected, and no join breaks a limit.

use foldhash::{HashMap, HashMapExt};
use graph_core::Partition;
use graph_core::forest::root;
use rayon::prelude::*;

use crate::Problem;
use crate::mass::{Load, Mass, Rules};
use crate::null::MAX_TERMS;

type Total = Load<MAX_TERMS>;

/// Joins communities of fewer than `size` vertices, as far as they have a neighbour with room.
pub(super) fn up_to_size(
    problem: &Problem,
    partition: &Partition,
    size: usize,
) -> Option<Partition> {
    rounds(problem, partition, size as f64, |_| usize::MAX)
}

/// Joins communities until `count` are left, or no two can be joined.
pub(super) fn down_to_count(
    problem: &Problem,
    partition: &Partition,
    count: usize,
) -> Option<Partition> {
    // Half of the way in each round, so that the last joins are chosen one by one.
    rounds(problem, partition, f64::INFINITY, |left| left.saturating_sub(count).div_ceil(2))
}

/// `None` if nothing was joined. `joins` gives a round's most joins for a number of communities.
fn rounds(
    problem: &Problem,
    start: &Partition,
    size: f64,
    joins: impl Fn(usize) -> usize,
) -> Option<Partition> {
    problem.in_ordinary_units(|problem| {
        let next = |partition: &Partition| {
            let joins = joins(partition.part_count());
            let goes_on = joins > 0 && !problem.progress().is_cancelled();
            goes_on.then(|| round(problem, partition, size, joins))?
        };
        std::iter::successors(next(start), next).last()
    })
}

fn round(problem: &Problem, partition: &Partition, size: f64, joins: usize) -> Option<Partition> {
    let (rules, labels, parts) = (Rules::of(problem), partition.labels(), partition.parts());
    let mut totals = vec![Total::default(); parts.len()];
    for (v, &label) in labels.iter().enumerate() {
        totals[label as usize] = totals[label as usize] + Total::of_vertex(problem, v);
    }
    let may_join = |a: Total, b: Total| a.fits(b, &rules) && !(a.is_fixed() && b.is_fixed());
    let offer = |own: usize| {
        let mut links = HashMap::<u32, f64>::new();
        for &v in &parts[own] {
            for (u, weight) in problem.graph().weighted_neighbors(v) {
                *links.entry(labels[u as usize]).or_default() += weight;
            }
        }
        let price = totals[own].price(&rules);
        let open = |&(other, _): &(u32, f64)| {
            other as usize != own && may_join(totals[own], totals[other as usize])
        };
        let gain = |(other, weight)| (weight - price.cost(totals[other as usize]), own, other);
        let offers = links.into_iter().filter(open).map(gain);
        offers.max_by(|a, b| a.0.total_cmp(&b.0).then(b.2.cmp(&a.2)))
    };
    let small = (0..parts.len()).into_par_iter().filter(|&own| totals[own].size < size);
    let mut offers: Vec<(f64, usize, u32)> = small.filter_map(offer).collect();
    offers.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut parents: Vec<u32> = (0..parts.len() as u32).collect();
    let (mut grown, mut made) = (vec![false; parts.len()], 0);
    let was_small: Vec<bool> = totals.iter().map(|total| total.size < size).collect();
    for (_, own, other) in offers {
        let other = root(&mut parents, other) as usize;
        let has_filled = was_small[other] && totals[other].size >= size;
        if made < joins && !grown[own] && !has_filled && may_join(totals[own], totals[other]) {
            totals[other] = totals[other] + totals[own];
            (parents[own], grown[other], made) = (other as u32, true, made + 1);
        }
    }
    (made > 0).then(|| Partition::new(labels.iter().map(|&c| root(&mut parents, c)).collect()))
}
