//! The degree ranges and errors of a coloring, computed from the definition.

use graph_core::prefetch::{prefetch, prefetch_lines};
use graph_core::{Graph, Partition};
use rayon::prelude::*;

use super::degrees::{Degrees, Extent, Tally};

/// Finds one color's degree ranges in the time of its edges.
pub(super) struct RangeFinder<'a> {
    labels: &'a [u32],
    tally: Tally,
    extents: Vec<Extent>,
    reached: Vec<u32>,
}

impl<'a> RangeFinder<'a> {
    pub(super) fn new(degrees: &Degrees, partition: &'a Partition) -> Self {
        let colors = partition.part_count();
        Self {
            labels: partition.labels(),
            tally: Tally::new(colors, degrees),
            extents: vec![Extent::EMPTY; colors],
            reached: Vec::new(),
        }
    }

    /// Each color that `members` have an edge to in `rows`, with their least and greatest degree.
    pub(super) fn ranges(
        &mut self,
        rows: &Graph,
        members: &[u32],
        mut visit: impl FnMut(u32, f64, f64),
    ) {
        for (i, &v) in members.iter().enumerate() {
            if let Some(&[next, _, soon, _, _, later]) = members.get(i + 2..i + 8) {
                prefetch(rows.offsets(), later as usize);
                prefetch_lines(rows.targets(), rows.offsets()[soon as usize]);
                rows.neighbors(next)
                    .iter()
                    .take(64)
                    .for_each(|&u| prefetch(self.labels, u as usize));
            }
            for (u, weight) in rows.weighted_neighbors(v) {
                self.tally.add(self.labels[u as usize], weight);
            }
            self.tally.drain(|color, degree| {
                let extent = &mut self.extents[color as usize];
                if extent.len == 0 {
                    self.reached.push(color);
                }
                extent.add(degree);
            });
        }
        for color in self.reached.drain(..) {
            let extent = std::mem::replace(&mut self.extents[color as usize], Extent::EMPTY);
            let (low, high) = extent.over(members.len());
            visit(color, low, high);
        }
    }
}

/// The errors of all pairs of colors. One that is within the tolerance of 0 counts as 0.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Errors {
    pub(super) max: f64,
    pub(super) mean: f64,
    pub(super) above_q: bool,
}

pub(super) fn measure(degrees: &Degrees, partition: &Partition, q: f64) -> Errors {
    let parts = partition.parts();
    let pairs = (parts.len() as f64).powi(2) * degrees.directions().count() as f64;
    let shared: Vec<&[u32]> = parts.iter().filter(|members| members.len() > 1).collect();
    let share = shared.len().div_ceil(4 * rayon::current_num_threads()).max(1);
    let of_color = |finder: &mut RangeFinder, members: &[u32]| {
        let mut errors = Errors::default();
        for direction in degrees.directions() {
            finder.ranges(direction.rows, members, |_, low, high| {
                if degrees.exceeds(low, high, 0.0) {
                    errors.max = errors.max.max(high - low);
                    errors.mean += (high - low) / pairs;
                    errors.above_q |= degrees.exceeds(low, high, q);
                }
            });
        }
        errors
    };
    let by_color: Vec<Errors> = (shared.into_par_iter().with_min_len(share))
        .map_init(|| RangeFinder::new(degrees, partition), of_color)
        .collect();
    by_color.iter().fold(Errors::default(), |all, one| Errors {
        max: all.max.max(one.max),
        mean: all.mean + one.mean,
        above_q: all.above_q || one.above_q,
    })
}
