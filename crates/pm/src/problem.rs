//! What a community solver is asked.

use std::borrow::Cow;
use std::ops::ControlFlow;

use graph_core::{Graph, Partition, Progress, scale, seed};
use rayon::prelude::*;

use crate::Error;

/// A request to a [`Solver`](crate::Solver): divide the vertices of a graph so as to maximise
///
/// Q = Σ over communities c of w(c)/m − γ · (s(c)/2m)²,
///
/// where w(c) is the weight of the edges within c, s(c) the sum of its
/// [`strengths`](Self::strengths), m the [`total_weight`](Self::total_weight) and γ the
/// [`resolution`](Self::resolution).
///
/// When the graph is one part of a larger graph, the strengths and m are those of the larger one,
/// so that the parts' values add up to its modularity.
#[derive(Debug, Clone)]
#[must_use]
pub struct Problem<'a> {
    graph: &'a Graph,
    strengths: Cow<'a, [f64]>,
    total_weight: f64,
    resolution: f64,
    seed: u64,
    warm_start: Option<&'a Partition>,
    progress: Progress,
    is_part: bool,
    is_restart: bool,
}

impl<'a> Problem<'a> {
    /// The problem of a whole graph, which must be undirected and have no negative weight.
    pub fn new(graph: &'a Graph) -> Result<Self, Error> {
        check_graph(graph)?;
        let vertices = graph.vertices().into_par_iter().with_min_len(1 << 14);
        let strengths: Vec<f64> = vertices.map(|v| graph.strength(v)).collect();
        let total_weight = strengths.iter().sum::<f64>() / 2.0;
        Ok(Self::with_defaults(graph, strengths.into(), total_weight, false))
    }

    /// The problem of one part: its induced `subgraph`, the `strengths` of its vertices in the whole
    /// graph, and the whole graph's `total_weight`.
    pub fn part(
        subgraph: &'a Graph,
        strengths: &'a [f64],
        total_weight: f64,
    ) -> Result<Self, Error> {
        const ROUNDING: f64 = 1.0 + 1e-6;
        check_graph(subgraph)?;
        if strengths.len() != subgraph.vertex_count() {
            let (expected, found) = (subgraph.vertex_count(), strengths.len());
            let reason = format!("must be {expected}, one per vertex, found {found}");
            return Err(Error::parameter("strengths", reason));
        }
        for (v, &strength) in subgraph.vertices().zip(strengths) {
            let own = subgraph.strength(v);
            if !(strength.is_finite() && strength * ROUNDING >= own) {
                let reason = format!(
                    "must be finite and at least those within the part, found {strength} for \
                     vertex {v}, which has {own}"
                );
                return Err(Error::parameter("strengths", reason));
            }
        }
        let half = strengths.iter().sum::<f64>() / 2.0;
        if !((2.0 * total_weight).is_finite() && total_weight * ROUNDING >= half) {
            let reason = format!(
                "must be finite and at least half the sum of the strengths, {half}, found \
                 {total_weight}"
            );
            return Err(Error::parameter("total_weight", reason));
        }
        Ok(Self::with_defaults(subgraph, strengths.into(), total_weight, true))
    }

    fn with_defaults(
        graph: &'a Graph,
        strengths: Cow<'a, [f64]>,
        total_weight: f64,
        is_part: bool,
    ) -> Self {
        Self {
            graph,
            strengths,
            total_weight,
            resolution: 1.0,
            seed: seed::DEFAULT,
            warm_start: None,
            progress: Progress::default(),
            is_part,
            is_restart: false,
        }
    }

    /// Sets γ, which must be finite and at least 0. Default: 1.
    pub fn with_resolution(mut self, resolution: f64) -> Result<Self, Error> {
        if !(resolution >= 0.0 && resolution.is_finite()) {
            let reason = format!("must be finite and at least 0, found {resolution}");
            return Err(Error::parameter("resolution", reason));
        }
        self.resolution = resolution;
        Ok(self)
    }

    /// Sets the partition to start from, which must cover the graph.
    pub fn with_warm_start(mut self, start: &'a Partition) -> Result<Self, Error> {
        let (expected, found) = (self.graph.vertex_count(), start.vertex_count());
        if found != expected {
            let reason =
                format!("must label the graph's {expected} vertices, found {found} labels");
            return Err(Error::parameter("warm_start", reason));
        }
        self.warm_start = Some(start);
        Ok(self)
    }

    /// Sets the seed.
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets the handle that watches and can cancel the solver.
    pub fn with_progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// The graph: undirected, with no negative weight, perhaps disconnected or with self-loops.
    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// The weighted degree of each vertex in the whole graph.
    pub fn strengths(&self) -> &[f64] {
        &self.strengths
    }

    /// The sum of the whole graph's edge weights.
    pub fn total_weight(&self) -> f64 {
        self.total_weight
    }

    /// γ. Larger values give smaller communities.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The seed of all the solver's random choices.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// A partition to start from, if there is one.
    pub fn warm_start(&self) -> Option<&'a Partition> {
        self.warm_start
    }

    /// Tells the observer of a step, and returns whether to go on. The steps of parts and restarts
    /// are not passed on, as many run at once.
    pub fn report(&self, stage: &'static str, done: u64, total: Option<u64>) -> ControlFlow<()> {
        match self.is_part || self.is_restart {
            false => self.progress.report(stage, done, total),
            true if self.progress.is_cancelled() => ControlFlow::Break(()),
            true => ControlFlow::Continue(()),
        }
    }

    /// The value Q of `partition`, or 0 if the total weight is 0.
    pub fn modularity(&self, partition: &Partition) -> Result<f64, Error> {
        partition.check_covers(self.graph.vertex_count())?;
        if self.total_weight == 0.0 {
            return Ok(0.0);
        }
        let volumes = self.volumes(partition);
        let expected: f64 = volumes.iter().map(|&volume| self.share(volume).powi(2)).sum();
        Ok(self.share(twice_weight_within(self.graph, partition.labels()))
            - self.resolution * expected)
    }

    /// The sum of the strengths in each community.
    pub(crate) fn volumes(&self, partition: &Partition) -> Vec<f64> {
        let mut volumes = vec![0.0; partition.part_count()];
        for (&label, strength) in partition.labels().iter().zip(self.strengths()) {
            volumes[label as usize] += strength;
        }
        volumes
    }

    /// `volume` as a share of 2m. Dividing first keeps products of extreme weights finite.
    #[inline]
    pub(crate) fn share(&self, volume: f64) -> f64 {
        volume / (2.0 * self.total_weight).max(f64::from_bits(1))
    }

    /// Has `solve` work on this problem, or on a copy in other units if the weights are extreme.
    pub(crate) fn in_ordinary_units<T>(&self, solve: impl FnOnce(&Problem<'_>) -> T) -> T {
        let unit = scale::unit(self.total_weight);
        if unit == 1.0 {
            return solve(self);
        }
        solve(&Problem {
            graph: &self.graph.in_units(unit),
            strengths: self.strengths.iter().map(|strength| strength / unit).collect(),
            total_weight: self.total_weight / unit,
            progress: self.progress.clone(),
            ..*self
        })
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The same problem for the start numbered `start`, from 0.
    pub(crate) fn for_start(&self, start: usize) -> Problem<'_> {
        let mut problem = self.without_warm_start();
        problem.warm_start = self.warm_start;
        if start > 0 {
            (problem.seed, problem.is_restart) = (seed::derive(self.seed, start as u64), true);
        }
        problem
    }

    pub(crate) fn without_warm_start(&self) -> Problem<'_> {
        Problem {
            strengths: Cow::Borrowed(&self.strengths),
            progress: self.progress.clone(),
            warm_start: None,
            ..*self
        }
    }

    /// The problem of the part numbered `part` of this one.
    pub(crate) fn for_part<'b>(
        &self,
        part: usize,
        graph: &'b Graph,
        strengths: &'b [f64],
        warm_start: Option<&'b Partition>,
    ) -> Problem<'b> {
        Problem {
            graph,
            strengths: strengths.into(),
            total_weight: self.total_weight,
            resolution: self.resolution,
            seed: seed::derive(!self.seed, part as u64),
            warm_start,
            progress: self.progress.clone(),
            is_part: true,
            is_restart: self.is_restart,
        }
    }

    /// The rank of the edge from `u` to `v` among equally good ones, smallest first: by its ends on
    /// the first start, and at random on restarts.
    #[inline]
    pub(crate) fn tie_rank(&self, u: u32, v: u32) -> u64 {
        let edge = u64::from(u) << 32 | u64::from(v);
        if self.is_restart { seed::derive(self.seed, edge) } else { edge }
    }
}

fn check_graph(graph: &Graph) -> Result<(), Error> {
    if graph.is_directed() {
        let reason = "a solver needs an undirected graph: call `to_undirected` first";
        return Err(Error::InvalidInput(reason.into()));
    }
    Ok(graph.check_non_negative()?)
}

/// Sums in fixed blocks, so that threads do not change the rounding.
fn twice_weight_within(graph: &Graph, labels: &[u32]) -> f64 {
    const BLOCK: usize = 4096;
    let has_loops = graph.self_loop_count() > 0;
    let of_vertex = |(v, &label): (u32, &u32)| {
        let inside = |u: u32| labels[u as usize] == label;
        let row = if graph.is_weighted() {
            graph.weighted_neighbors(v).map(|(u, w)| w * f64::from(inside(u))).sum()
        } else {
            graph.neighbors(v).iter().filter(|&&u| inside(u)).count() as f64
        };
        if has_loops { row + graph.weight(v, v).unwrap_or(0.0) } else { row }
    };
    let of_block =
        |(b, block): (usize, &[u32])| ((b * BLOCK) as u32..).zip(block).map(of_vertex).sum::<f64>();
    let sums: Vec<f64> = labels.par_chunks(BLOCK).enumerate().map(of_block).collect();
    sums.iter().sum()
}
