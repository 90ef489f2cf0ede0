//! The divisive method of Girvan and Newman.

mod betweenness;
mod component;

use std::collections::BinaryHeap;

use graph_core::{Graph, Partition};

use self::betweenness::Edge;
use self::component::Component;
use super::{Solution, Solver};
use crate::{Error, Hierarchy, Problem};

/// The method of Girvan and Newman, igraph's "edge betweenness".
///
/// It keeps removing the edge on the most shortest paths, until none is left. The answer is the
/// level of highest modularity in the dendrogram of components. Paths are counted in hops, and an
/// edge's count is divided by its weight, so heavy edges hold longer. With a warm start, the edges
/// between its communities are removed first.
///
/// Ties go to the earlier edge, and on restarts to a random one. The searches run in parallel, and
/// threads do not change the result.
///
/// # Complexity
///
/// Each removal costs a search from every vertex of the component that lost the edge: O(n·m²) time in
/// all. Beyond a few thousand edges, give [`Clusterer`](crate::Clusterer) a
/// [`part_size`](crate::Clusterer::part_size).
///
/// # Errors
///
/// If the work would not fit in memory. It never panics.
///
/// # Example
///
/// ```
/// use pm::{Clusterer, GirvanNewman, Graph};
///
/// let triangles = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// let found = Clusterer::new().solver(GirvanNewman::new()).run(&triangles)?;
/// assert_eq!(found.partition().labels(), [0, 0, 0, 1, 1, 1]);
/// # Ok::<(), pm::Error>(())
/// ```
///
/// # References
///
/// - M. E. J. Newman and M. Girvan, "Finding and evaluating community structure in networks", Physical
///   Review E 69, 2004, <https://doi.org/10.1103/PhysRevE.69.026113>.
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct GirvanNewman {}

impl GirvanNewman {
    /// The solver.
    pub fn new() -> Self {
        Self {}
    }
}

impl Solver for GirvanNewman {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, Error> {
        problem.in_ordinary_units(dissect)
    }
}

fn dissect(problem: &Problem<'_>) -> Result<Solution, Error> {
    let graph = problem.graph();
    let label = |v: u32| problem.warm_start().map_or(0, |start| start.labels()[v as usize]);
    let edges = graph.edges().filter(|&(u, v, w)| u != v && w > 0.0 && label(u) == label(v));
    let edges = edges.map(|(u, v, weight)| Edge { ends: [u, v], weight }).collect();
    let all = Component::new(graph.vertices().collect(), edges);
    let total = all.edge_count() as u64;

    let mut dendrogram = Dendrogram::new(graph);
    let mut queue = BinaryHeap::new();
    let mut fresh = all.split();
    fresh.iter().for_each(|component| dendrogram.relabel(component.vertices()));
    for done in 0.. {
        for component in fresh {
            queue.extend(component.ranked(problem)?);
        }
        if problem.report("removing edges", done, Some(total)).is_break() {
            break;
        }
        let Some(top) = queue.pop() else { break };
        fresh = top.without_top_edge().split();
        if let [a, b] = &fresh[..] {
            dendrogram.record(problem, a.vertices(), b.vertices());
        }
    }
    dendrogram.into_solution()
}

/// The splits so far.
struct Dendrogram<'a> {
    graph: &'a Graph,
    /// Each vertex's component, named by its first vertex.
    labels: Vec<u32>,
    splits: Vec<(u32, u32)>,
    /// The number of splits at the highest modularity.
    peak: usize,
    /// m times the change in modularity since the peak.
    since_peak: f64,
}

impl<'a> Dendrogram<'a> {
    fn new(graph: &'a Graph) -> Self {
        let labels = graph.vertices().collect();
        Self { graph, labels, splits: Vec::new(), peak: 0, since_peak: 0.0 }
    }

    fn relabel(&mut self, component: &[u32]) {
        component.iter().for_each(|&v| self.labels[v as usize] = component[0]);
    }

    fn record(&mut self, problem: &Problem, a: &[u32], b: &[u32]) {
        self.relabel(a);
        self.relabel(b);
        self.splits.push((a[0], b[0]));
        let links = a.iter().flat_map(|&v| self.graph.weighted_neighbors(v));
        let cut: f64 = links.filter(|&(u, _)| self.labels[u as usize] == b[0]).map(|l| l.1).sum();
        let volume = |side: &[u32]| side.iter().map(|&v| problem.strengths()[v as usize]).sum();
        let (a, b): (f64, f64) = (volume(a), volume(b));
        self.since_peak += problem.resolution() * problem.share(a) * b - cut;
        if self.since_peak > 0.0 {
            (self.peak, self.since_peak) = (self.splits.len(), 0.0);
        }
    }

    fn into_solution(self) -> Result<Solution, Error> {
        let base = Partition::new(self.labels);
        let part = |v: u32| base.labels()[v as usize];
        let merges: Vec<_> = self.splits.iter().rev().map(|&(a, b)| (part(a), part(b))).collect();
        let level = merges.len() - self.peak;
        Solution::from_level(Hierarchy::from_merges(base, merges), level)
    }
}
