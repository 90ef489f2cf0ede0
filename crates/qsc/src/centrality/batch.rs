//! Brandes's pass from many sources at once, in a graph without lengths.
//!
//! Sources that are close to each other reach a vertex at only a few different depths. One *visit*
//! stands for a vertex at one depth, with a bit and a vector lane for each source. An edge is then
//! read once per visit instead of once per source, and path counts add up as whole vectors: a lane
//! that does not belong to a visit holds 0, so only the sums need masking.

use std::ops::Range;

use graph_core::{Graph, Progress};
use multiversion::multiversion;

use super::pivots::{BATCH, Mask, Pivot};
use super::subject::Subject;

/// Above this, the reciprocal of a path count would lose precision.
const LARGEST_COUNT: f64 = 1e280;
/// Holds a thread's vectors to 256 MiB.
const MOST_VISITS: usize = (1 << 28) / size_of::<PerSource>();

/// A number for each source of a batch.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct PerSource([f64; BATCH]);

impl PerSource {
    const ZERO: Self = Self([0.0; BATCH]);

    #[inline(always)]
    fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        let mut lanes = Self::ZERO;
        for (i, lane) in lanes.0.iter_mut().enumerate() {
            *lane = value(i);
        }
        lanes
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self::from_fn(|i| self.0[i] + other.0[i])
    }

    #[inline(always)]
    fn masked(&self, mask: Mask) -> Self {
        let keep = |i: usize| if u64::from(mask) & (1 << i) == 0 { 0 } else { u64::MAX };
        Self::from_fn(|i| f64::from_bits(self.0[i].to_bits() & keep(i)))
    }

    #[inline(always)]
    fn dot(&self, other: &Self) -> f64 {
        Self::from_fn(|i| self.0[i] * other.0[i]).sum()
    }

    /// Adds in one order whatever the width of the processor's vectors.
    #[inline(always)]
    fn sum(&self) -> f64 {
        let mut sums = [0.0; 8];
        for chunk in self.0.as_chunks::<8>().0 {
            sums = std::array::from_fn(|i| sums[i] + chunk[i]);
        }
        ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
    }
}

#[derive(Clone, Copy, Default)]
struct Visit {
    vertex: u32,
    sources: Mask,
}

/// The visits at one depth, and the steps that leave them.
struct Level {
    visits: Range<usize>,
    steps: Range<usize>,
}

/// What the paths of a batch count for.
#[derive(Clone, Copy)]
pub(super) struct Credit<'a> {
    pub(super) subject: Subject,
    /// How many targets each vertex stands for.
    pub(super) weights: &'a [f64],
    /// For the betweenness of edges, the place of each arc's sum.
    pub(super) places: &'a [usize],
}

/// The memory of a batch, kept from one to the next. The lists only grow.
#[derive(Default)]
pub(super) struct Batch {
    /// For each vertex, the sources that have reached it, and its latest visit.
    seen: Vec<Mask>,
    latest: Vec<u32>,
    visits: Vec<Visit>,
    /// Pairs of visits that follow each other on a shortest path.
    steps: Vec<[u32; 2]>,
    /// For the betweenness of edges, each step's place in [`Graph::targets`].
    arcs: Vec<usize>,
    levels: Vec<Level>,
    /// For each visit, its path counts; on the way back, what each path to it is worth.
    lanes: Vec<PerSource>,
    /// For the visits of one level, the worth of the next steps.
    onward: Vec<PerSource>,
}

impl Batch {
    /// The most memory that a batch takes, in lists that grow by doubling.
    pub(super) fn bytes(vertices: f64, arcs: f64, subject: Subject) -> f64 {
        let visits = (BATCH as f64 * vertices).min(MOST_VISITS as f64);
        let steps = visits * arcs / vertices + arcs;
        let step = if subject == Subject::Edges { 16.0 } else { 8.0 };
        2.0 * (visits * size_of::<PerSource>() as f64 + step * steps)
    }

    /// Adds the dependencies of up to [`BATCH`] sources to `sums`. Returns `false`, having added
    /// nothing, if they need too much memory or their path counts too large a range, or if
    /// `progress` is cancelled during the search.
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        sources: &[Pivot],
        credit: Credit,
        sums: &mut [f64],
        progress: &Progress,
    ) -> bool {
        let explored = match credit.subject {
            Subject::Edges => self.explore::<true>(graph, sources, progress),
            _ => self.explore::<false>(graph, sources, progress),
        };
        let possible = explored && count_paths(self);
        if possible {
            let sources =
                PerSource::from_fn(|i| sources.get(i).map_or(0.0, |source| source.weight));
            pass_back(self, &sources, credit, sums);
        }
        possible
    }

    fn explore<const ARCS: bool>(
        &mut self,
        graph: &Graph,
        sources: &[Pivot],
        progress: &Progress,
    ) -> bool {
        let n = graph.vertex_count();
        for list in [&mut self.seen, &mut self.latest] {
            list.clear();
            list.resize(n, 0);
        }
        self.levels.clear();
        grow(&mut self.visits, BATCH, Visit::default());
        for (lane, source) in sources.iter().enumerate() {
            self.visits[lane] = Visit { vertex: source.vertex, sources: 1 << lane };
        }
        let (mut visits, mut step_count) = (0..sources.len(), 0);
        while !visits.is_empty() && visits.end <= MOST_VISITS && !progress.is_cancelled() {
            let steps = self.list_steps::<ARCS>(graph, visits.clone(), step_count);
            let next = self.list_visits(steps.clone(), visits.end);
            step_count = steps.end;
            self.levels.push(Level { visits: std::mem::replace(&mut visits, next), steps });
        }
        visits.is_empty()
    }

    /// Lists, from `start` on, the edges that take a source from `visits` to a vertex new to it.
    /// Every edge is written, and only the length of the list depends on the test.
    fn list_steps<const ARCS: bool>(
        &mut self,
        graph: &Graph,
        visits: Range<usize>,
        start: usize,
    ) -> Range<usize> {
        grow(&mut self.steps, start + graph.targets().len() + 1, [0; 2]);
        grow(&mut self.arcs, if ARCS { self.steps.len() } else { 0 }, 0);
        let (seen, steps, mut end) = (&mut self.seen[..], &mut self.steps[..], start);
        let level = &self.visits[visits.clone()];
        level.iter().for_each(|visit| seen[visit.vertex as usize] |= visit.sources);
        for (index, visit) in visits.zip(level) {
            let first = graph.offsets()[visit.vertex as usize];
            for (arc, &w) in (first..).zip(graph.neighbors(visit.vertex)) {
                steps[end] = [index as u32, w];
                if ARCS {
                    self.arcs[end] = arc;
                }
                end += usize::from(visit.sources & !seen[w as usize] != 0);
            }
        }
        start..end
    }

    /// Makes, from `start` on, a visit for each vertex that `steps` lead to, and points them at it.
    fn list_visits(&mut self, steps: Range<usize>, start: usize) -> Range<usize> {
        grow(&mut self.visits, start + self.seen.len() + 1, Visit::default());
        let (visits, latest, mut end) = (&mut self.visits[..], &mut self.latest[..], start);
        for [from, to] in &mut self.steps[steps] {
            let w = *to as usize;
            let is_new = (latest[w] as usize) < start;
            visits[end] = Visit { vertex: *to, sources: 0 };
            *to = std::hint::select_unpredictable(is_new, end as u32, latest[w]);
            latest[w] = *to;
            end += usize::from(is_new);
            visits[*to as usize].sources |= visits[*from as usize].sources & !self.seen[w];
        }
        start..end
    }
}

fn grow<T: Clone>(list: &mut Vec<T>, len: usize, filler: T) {
    list.resize(len.max(list.len()), filler);
}

/// Returns whether all counts are in range.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn count_paths(batch: &mut Batch) -> bool {
    let Batch { visits, steps, levels, lanes, .. } = batch;
    grow(lanes, levels.last().map_or(0, |level| level.visits.end), PerSource::ZERO);
    let (lanes, mut total) = (&mut lanes[..], PerSource::ZERO);
    for (depth, level) in levels.iter().enumerate() {
        if depth == 0 {
            lanes[level.visits.clone()].fill(PerSource([1.0; BATCH]));
        }
        for i in level.visits.clone() {
            lanes[i] = lanes[i].masked(visits[i].sources);
            total = total.plus(&lanes[i]);
        }
        if let Some(next) = levels.get(depth + 1) {
            lanes[next.visits.clone()].fill(PerSource::ZERO);
        }
        for &[from, to] in &steps[level.steps.clone()] {
            lanes[to as usize] = lanes[to as usize].plus(&lanes[from as usize]);
        }
    }
    total.sum() < LARGEST_COUNT
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn pass_back(batch: &mut Batch, sources: &PerSource, credit: Credit, sums: &mut [f64]) {
    let Batch { visits, steps, arcs, levels, lanes, onward, .. } = batch;
    let (Credit { subject, weights, places }, lanes) = (credit, &mut lanes[..]);
    for (depth, level) in
        levels.iter().enumerate().skip(usize::from(subject == Subject::Inner)).rev()
    {
        if subject == Subject::Edges {
            for (&[from, to], &arc) in
                steps[level.steps.clone()].iter().zip(&arcs[level.steps.clone()])
            {
                sums[places[arc]] += lanes[from as usize].dot(&lanes[to as usize]);
            }
        }
        grow(onward, level.visits.len(), PerSource::ZERO);
        let (onward, first) = (&mut onward[..], level.visits.start);
        for &[from, to] in &steps[level.steps.clone()] {
            let sum = &mut onward[from as usize - first];
            *sum = sum.plus(&lanes[to as usize]);
        }
        for (i, onward) in level.visits.clone().zip(onward) {
            let (v, paths) = (visits[i].vertex as usize, &lanes[i]);
            let (weight, rest) = (weights[v], std::mem::replace(onward, PerSource::ZERO));
            if subject != Subject::Edges {
                sums[v] += paths.dot(&rest);
            }
            if subject == Subject::WithEnds && depth > 0 {
                sums[v] += weight * sources.masked(visits[i].sources).sum();
            }
            let worth =
                PerSource::from_fn(|lane| sources.0[lane] * weight / paths.0[lane] + rest.0[lane]);
            lanes[i] = worth.masked(visits[i].sources);
        }
    }
}
