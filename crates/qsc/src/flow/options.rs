//! The options of a max-flow run.

use std::time::Duration;

use graph_core::{Graph, Partition, Progress};

use super::network::Problem;
use super::solver::{self, Goal};
use super::{Flow, lifted};
use crate::{Colorer, Error};

/// The maximum flow from `source` to `sink`, with a minimum cut. [`MaxFlow`] has the options.
pub fn max_flow(graph: &Graph, source: u32, sink: u32) -> Result<Flow, Error> {
    MaxFlow::new().run(graph, source, sink)
}

/// Options for a maximum flow. Without any, it is exact.
///
/// # Complexity
///
/// O(n²√m) time at worst for n vertices and m edges, and on images a few passes over the network.
/// Memory is O(n + m).
///
/// # Errors
///
/// If the source and the sink are not two vertices, a capacity is negative, there are more than 2³¹ − 3
/// arcs, or the options are out of range or do not go together. It never panics.
///
/// # Example
///
/// ```
/// use qsc::GraphBuilder;
/// use qsc::flow::MaxFlow;
///
/// let pipes = [(0, 1, 3.0), (1, 2, 2.0), (0, 2, 1.0)];
/// let network = GraphBuilder::new(3).directed(true).build_weighted(pipes)?;
/// let found = MaxFlow::new().run(&network, 0, 2)?;
/// assert_eq!((found.lower_bound(), found.upper_bound()), (3.0, 3.0));
/// # Ok::<(), qsc::Error>(())
/// ```
///
/// # References
///
/// - Y. Boykov and V. Kolmogorov, "An experimental comparison of min-cut/max-flow algorithms for energy
///   minimization in vision", IEEE TPAMI 26(9), 2004, <https://doi.org/10.1109/TPAMI.2004.60>.
/// - A. V. Goldberg and R. E. Tarjan, "A new approach to the maximum-flow problem", Journal of the ACM
///   35(4), 1988, <https://doi.org/10.1145/48014.61051>.
/// - M. Kayali and D. Suciu, "Quasi-stable Coloring for Graph Compression", PVLDB 16(4), 2022,
///   <https://doi.org/10.14778/3574245.3574264>.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct MaxFlow {
    gap: Option<f64>,
    colors: Option<usize>,
    q: Option<f64>,
    warm_start: Option<Partition>,
    cut_only: bool,
    time_limit: Option<Duration>,
    progress: Progress,
}

impl MaxFlow {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops once upper − lower ≤ `gap` · upper. It cannot be combined with a coloring.
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = Some(gap);
        self
    }

    /// Solves the network of at most this many colors, source and sink being two of them. Its cut
    /// is the upper bound. The lower bound is its flow if that can be spread over the arcs, as with
    /// a stable coloring, and otherwise the flow found in one pass over the network.
    pub fn colors(mut self, colors: usize) -> Self {
        self.colors = Some(colors);
        self
    }

    /// As [`colors`](Self::colors), coloring until no error is above `q`. With both, the limit
    /// that is reached first counts.
    pub fn q(mut self, q: f64) -> Self {
        self.q = Some(q);
        self
    }

    /// Starts the coloring from these colors, with source and sink taken out of theirs. Without
    /// [`colors`](Self::colors) or [`q`](Self::q) nothing else is split.
    pub fn warm_start(mut self, partition: Partition) -> Self {
        self.warm_start = Some(partition);
        self
    }

    /// Whether to leave [`Flow::arc_flows`] empty, which saves a pass over the network. Default: no.
    pub fn cut_only(mut self, cut_only: bool) -> Self {
        self.cut_only = cut_only;
        self
    }

    /// Returns soon after this much time, with the bounds so far.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Reports passes over the network. When cancelled, the result has the bounds so far.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Finds a flow from `source` to `sink` and a cut between them.
    pub fn run(&self, graph: &Graph, source: u32, sink: u32) -> Result<Flow, Error> {
        if self.time_limit.is_some() {
            let progress = self.progress.within(self.time_limit);
            return Self { time_limit: None, progress, ..self.clone() }.run(graph, source, sink);
        }
        let n = graph.vertex_count();
        for (name, v) in [("source", source), ("sink", sink)] {
            if v as usize >= n {
                return Err(Error::parameter(
                    name,
                    format!("is vertex {v}, but there are only {n}"),
                ));
            }
        }
        if source == sink {
            return Err(Error::parameter(
                "sink",
                format!("is vertex {sink}, and so is the source"),
            ));
        }
        let problem = Problem { graph, source, sink, wants_flows: !self.cut_only };
        let lifted = self.colors.is_some() || self.q.is_some() || self.warm_start.is_some();
        match self.gap {
            Some(_) if lifted => Err(Error::parameter("gap", "cannot be combined with a coloring")),
            Some(gap) if !(0.0..=1.0).contains(&gap) => {
                Err(Error::parameter("gap", format!("must be from 0 to 1, found {gap}")))
            }
            Some(gap) if gap > 0.0 => solver::solve(&problem, Goal::Gap(gap), &self.progress),
            None if lifted => lifted::solve(&problem, &self.colorer(&problem)?, &self.progress),
            _ => solver::solve(&problem, Goal::Maximum, &self.progress),
        }
    }

    fn colorer(&self, problem: &Problem<'_>) -> Result<Colorer, Error> {
        let least = problem.graph.vertex_count().min(3);
        let unlimited = if self.colors.is_some() { 0.0 } else { f64::INFINITY };
        let mut colorer = Colorer::new()
            .q(self.q.unwrap_or(unlimited))
            .special([problem.source, problem.sink])
            .progress(self.progress.clone());
        if let Some(colors) = self.colors {
            if colors < least {
                let reason = format!("must be at least {least} for a flow, found {colors}");
                return Err(Error::parameter("colors", reason));
            }
            colorer = colorer.colors(colors);
        }
        if let Some(partition) = &self.warm_start {
            colorer = colorer.warm_start(partition.clone());
        }
        Ok(colorer)
    }
}
