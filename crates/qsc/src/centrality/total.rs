//! Adds up the passes from some pivots, with the variance of the sum.
//!
//! A pivot's error is largest on the vertices next to it, which it credits with all its paths. With
//! *scaling*, a path from `s` to `t` through `v` is shared between the searches from its two ends,
//! and the one from `s` gets `(d(s, v) − a(s)) / (d(s, t) − a(s) − a(t))`. The two shares add up to
//! 1, so the estimate stays unbiased. With `a = 0` this is the linear scaling of Geisberger, Sanders
//! and Schultes; here `a(x)` is most of the shortest edge at `x`, which takes still more from the
//! pivot's neighbors. An edge counts as its midpoint, with half of that `a`.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_core::{Graph, Progress, memory};

use super::batch::{Batch, Credit};
use super::pivots::BATCH;
use super::pivots::Pivot;
use super::search::{Flows, Search};
use super::subject::{EdgePlaces, Subject};

/// The share of the shortest edge at each end that scaling leaves out of a path.
const TRIM: f64 = 0.99;
/// Keeps sums finite where one path is over 10²⁵⁰ times as long as another.
const LARGEST_RATIO: f64 = 1e250;
/// The pivots are halved into at most about this many tasks, whatever the number of threads.
const TASKS: usize = 128;
/// Edges that a task should cover, at least, to be worth its own sums.
const TASK_EDGES: usize = 1 << 16;

/// Counts the work done, over all blocks.
pub(super) struct Meter<'a> {
    progress: &'a Progress,
    done: AtomicU64,
    total: u64,
}

impl<'a> Meter<'a> {
    pub(super) fn new(progress: &'a Progress, pivots: usize) -> Self {
        Self { progress, done: AtomicU64::new(0), total: pivots as u64 }
    }

    /// Whether to search from some more pivots.
    fn proceed(&self, pivots: usize) -> bool {
        let done = self.done.fetch_add(pivots as u64, Ordering::Relaxed);
        self.progress.report("pivots", done, Some(self.total)).is_continue()
    }
}

/// Sums over ordered pairs of vertices.
pub(super) struct Total {
    pub(super) values: Vec<f64>,
    /// Empty if every pivot was certain.
    pub(super) variances: Vec<f64>,
    /// The number of pivots searched, and what they stand for.
    pub(super) pivots: usize,
    weight: f64,
}

impl Total {
    /// Takes note of a group that was just searched. Half the squared difference of two like pivots
    /// estimates the variance of each; an odd one out is compared with the one before.
    fn count(&mut self, group: &[Pivot], space: &Workspace) {
        self.pivots += group.len();
        self.weight += group.iter().map(|pivot| pivot.weight).sum::<f64>();
        let spread: f64 = group.iter().map(|pivot| pivot.weight.powi(2) * pivot.chance / 2.0).sum();
        let differences = space.current.iter().zip(&space.previous).map(|(a, b)| a - b);
        for (sum, difference) in self.variances.iter_mut().zip(differences) {
            *sum += spread * difference * difference;
        }
    }
}

pub(super) struct Passes<'a> {
    /// The graph and, for backward pivots, its transpose.
    pub(super) graphs: &'a [&'a Graph],
    /// How many targets each vertex stands for.
    pub(super) weights: &'a [f64],
    pub(super) subject: Subject,
    pub(super) scaled: bool,
    pub(super) tolerance: f64,
    pub(super) meter: &'a Meter<'a>,
}

/// What the tasks of one run share.
struct Shared {
    /// For each of the graphs, `a(x)` as a source. Empty without scaling.
    trims: Vec<Vec<f64>>,
    /// For each of the graphs, the place of each arc's sum. Empty unless those are of edges.
    places: Vec<Vec<usize>>,
    sampled: bool,
    /// Pivots go in groups of this many: pairs if sampled, and else batches.
    group: usize,
    task_len: usize,
    idle: Mutex<Vec<Workspace>>,
}

struct Workspace {
    search: Search,
    flows: Flows,
    batch: Batch,
    /// The dependencies of the last two pivots, if a variance is wanted.
    current: Vec<f64>,
    previous: Vec<f64>,
}

impl Passes<'_> {
    /// If cancelled, scales the sums up from the pivots that were done. The first always is.
    pub(super) fn run(&self, pivots: &[Pivot]) -> Total {
        let of_edges = self.subject == Subject::Edges;
        let trim = if of_edges { TRIM / 2.0 } else { TRIM };
        let trims =
            self.graphs.iter().filter(|_| self.scaled).map(|graph| trims(graph, trim)).collect();
        let edges = of_edges.then(|| EdgePlaces::new(self.graphs[0]));
        let places = |(graph, backward)| {
            edges.as_ref().map_or(Vec::new(), |edges| edges.of_arcs(graph, backward))
        };
        let places = self.graphs.iter().copied().zip([false, true]).map(places).collect();
        let worthwhile = TASK_EDGES / (self.graphs[0].targets().len() + 1);
        let sampled = self.scaled || pivots.iter().any(|pivot| pivot.chance > 0.0);
        let group = if sampled { 2 } else { BATCH };
        let task_len = (pivots.len() / TASKS).max(worthwhile).max(2 * group - 1);
        let shared = Shared { trims, places, sampled, group, task_len, idle: Mutex::default() };
        let bytes = self.thread_bytes(sampled);
        let tasks = pivots.len().div_ceil(task_len);
        let mut total = memory::throttle(bytes, tasks, || self.divide(pivots, true, &shared));
        if total.pivots < pivots.len() {
            let scale = pivots.iter().map(|pivot| pivot.weight).sum::<f64>() / total.weight;
            total.values.iter_mut().for_each(|value| *value *= scale);
        }
        total
    }

    /// The most memory of a thread: its workspace, and a total for each halving that it waits for.
    fn thread_bytes(&self, sampled: bool) -> f64 {
        let graph = self.graphs[0];
        let (n, arcs) = (graph.vertex_count() as f64, graph.targets().len() as f64);
        let search = match graph.is_weighted() {
            true => 24.0 * n + 80.0 * graph.edge_count() as f64,
            false if sampled => 24.0 * arcs,
            false => 24.0 * arcs + Batch::bytes(n, arcs, self.subject),
        };
        84.0 * n + 16.0 * f64::from(TASKS.ilog2() + 2) * self.subject.count(graph) as f64 + search
    }

    fn divide(&self, pivots: &[Pivot], is_first: bool, shared: &Shared) -> Total {
        if pivots.len() <= shared.task_len || self.meter.progress.is_cancelled() {
            return self.task(pivots, is_first, shared);
        }
        let (left, right) = pivots.split_at(pivots.len() / (2 * shared.group) * shared.group);
        let (mut a, b) = rayon::join(
            || self.divide(left, is_first, shared),
            || self.divide(right, false, shared),
        );
        a.values.iter_mut().zip(b.values).for_each(|(sum, term)| *sum += term);
        a.variances.iter_mut().zip(b.variances).for_each(|(sum, term)| *sum += term);
        Total { pivots: a.pivots + b.pivots, weight: a.weight + b.weight, ..a }
    }

    fn task(&self, pivots: &[Pivot], is_first: bool, shared: &Shared) -> Total {
        let (graph, n) = (self.graphs[0], self.subject.count(self.graphs[0]));
        let variances = vec![0.0; if shared.sampled { n } else { 0 }];
        let mut total = Total { values: vec![0.0; n], variances, pivots: 0, weight: 0.0 };
        let idle = shared.idle.lock().ok().and_then(|mut idle| idle.pop());
        let mut space = idle.unwrap_or_else(|| Workspace {
            search: Search::new(graph, self.subject == Subject::Edges),
            flows: Flows::default(),
            batch: Batch::default(),
            current: total.variances.clone(),
            previous: total.variances.clone(),
        });
        // An only pivot is compared with 0.
        space.current.fill(0.0);
        let mut batched = !shared.sampled && !graph.is_weighted();
        let credit =
            Credit { subject: self.subject, weights: self.weights, places: &shared.places[0] };
        for group in pivots.chunks(shared.group) {
            if !(self.meter.proceed(group.len()) || is_first && total.pivots == 0) {
                break;
            }
            let progress = self.meter.progress;
            batched = batched && space.batch.run(graph, group, credit, &mut total.values, progress);
            let mut done = if batched { group.len() } else { 0 };
            while let Some(pivot) = group.get(done)
                && (!progress.is_cancelled() || is_first && total.pivots + done == 0)
            {
                std::mem::swap(&mut space.current, &mut space.previous);
                space.current.fill(0.0);
                self.pass(pivot, shared, &mut space, &mut total.values);
                done += 1;
            }
            total.count(&group[..done], &space);
        }
        if let Ok(mut idle) = shared.idle.lock() {
            idle.push(space);
        }
        total
    }

    /// Adds one pivot's part to `sums`, and leaves its dependencies in `space.current`.
    fn pass(&self, pivot: &Pivot, shared: &Shared, space: &mut Workspace, sums: &mut [f64]) {
        let Workspace { search, flows, current, .. } = space;
        let (side, source) = (usize::from(pivot.backward), pivot.vertex as usize);
        search.explore(self.graphs[side], pivot.vertex, self.tolerance);
        let mut credit = |place: usize, dependency: f64| {
            sums[place] += pivot.weight * dependency;
            if let Some(kept) = current.get_mut(place) {
                *kept = dependency;
            }
        };
        let (trims, places) = (&shared.trims, &shared.places[side]);
        // What a vertex gets for the paths that end there.
        let ending =
            |v: usize| if self.subject == Subject::WithEnds { self.weights[v] } else { 0.0 };
        if !self.scaled {
            let value = |t: usize, _| self.weights[t];
            return match self.subject {
                Subject::Edges => {
                    search.edge_dependencies(flows, value, |arc, _, sum| credit(places[arc], sum))
                }
                subject => search.dependencies(flows, value, |v, _, sum| {
                    if v != source {
                        credit(v, sum + ending(v));
                    } else if subject == Subject::WithEnds {
                        credit(v, sum);
                    }
                }),
            };
        }
        let (start, ends) = (trims[side][source], &trims[trims.len() - 1 - side]);
        // Lengths are taken in a unit that keeps their reciprocals in range.
        let unit = search.radius();
        let along = |distance: f64| (distance - start) / unit;
        // In an undirected graph this search is also the backward search from the pivot.
        let roles = if self.graphs.len() == 1 { 2.0 } else { 1.0 };
        let value = |t: usize, distance: f64| {
            // Only a single edge, which passes through nothing, can be trimmed to less.
            let length = (distance - start - ends[t]).max(distance * (1.0 - TRIM));
            roles * self.weights[t] * (unit / length).min(LARGEST_RATIO)
        };
        match self.subject {
            Subject::Edges => search.edge_dependencies(flows, value, |arc, [near, far], sum| {
                credit(places[arc], sum * along(near).midpoint(along(far)));
            }),
            // The end of a path is counted by the search from its other end alone.
            _ => search.dependencies(flows, value, |v, distance, sum| {
                if v != source {
                    credit(v, sum * along(distance) + roles * ending(v));
                }
            }),
        }
    }
}

/// The given `share` of the shortest edge out of each vertex.
fn trims(graph: &Graph, share: f64) -> Vec<f64> {
    let shortest = |v| graph.weighted_neighbors(v).map(|edge| edge.1).reduce(f64::min);
    graph.vertices().map(|v| share * shortest(v).unwrap_or(0.0)).collect()
}
