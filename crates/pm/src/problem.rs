//! What a community solver is asked.

use std::ops::ControlFlow;
use std::sync::Arc;

use graph_core::{Graph, Partition, Progress, scale, seed};

use crate::Error;
use crate::limits::Limits;
use crate::null::{Null, Objective, Within};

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
    /// Only a general solver meets another objective than the above, or any limit.
    null: Arc<Null>,
    limits: Limits,
    resolution: f64,
    seed: u64,
    warm_start: Option<&'a Partition>,
    progress: Progress,
    is_quiet: bool,
    is_restart: bool,
}

impl<'a> Problem<'a> {
    /// The problem of a whole graph, which must be undirected and have no negative weight.
    pub fn new(graph: &'a Graph) -> Result<Self, Error> {
        check_graph(graph)?;
        Ok(Self::general(graph, Null::of_graph(graph, false, true).into(), Limits::default()))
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
        let null = Null::of_strengths(strengths.to_vec(), 2.0 * total_weight);
        Ok(Self { is_quiet: true, ..Self::general(subgraph, null.into(), Limits::default()) })
    }

    /// The problem of a whole undirected graph, under any objective and limits.
    pub(crate) fn general(graph: &'a Graph, null: Arc<Null>, limits: Limits) -> Self {
        Self {
            graph,
            null,
            limits,
            resolution: 1.0,
            seed: seed::DEFAULT,
            warm_start: None,
            progress: Progress::default(),
            is_quiet: false,
            is_restart: false,
        }
    }

    /// The same graph under the constant Potts model, for a solver that is general. Shared by the
    /// Partita crates, and not part of the stable API.
    #[doc(hidden)]
    pub fn with_cpm(self) -> Result<Self, Error> {
        Ok(Self { null: self.null.potts(None)?.into(), ..self })
    }

    /// Sets γ, which must be finite and at least 0. Default: 1.
    pub fn with_resolution(mut self, resolution: f64) -> Result<Self, Error> {
        self.resolution = check_resolution(resolution)?;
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
        &self.null.terms[0].masses
    }

    /// The sum of the whole graph's edge weights.
    pub fn total_weight(&self) -> f64 {
        self.null.volume() / 2.0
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
        match self.is_quiet || self.is_restart {
            false => self.progress.report(stage, done, total),
            true if self.progress.is_cancelled() => ControlFlow::Break(()),
            true => ControlFlow::Continue(()),
        }
    }

    /// The value Q of `partition`, or 0 if the total weight is 0.
    pub fn modularity(&self, partition: &Partition) -> Result<f64, Error> {
        partition.check_covers(self.graph.vertex_count())?;
        Ok(self.quality(partition))
    }

    /// The objective's value.
    pub(crate) fn quality(&self, partition: &Partition) -> f64 {
        let within = Within::of(self.graph, partition.labels());
        self.null.value(&within, self.null.expected(partition), self.resolution)
    }

    /// The [`quality`](Self::quality) of `after` less that of `before`. It reads only the edges of the
    /// vertices in which they differ.
    pub(crate) fn gain(&self, before: &Partition, after: &Partition) -> f64 {
        let [old, new] = [before, after].map(|partition| self.null.expected(partition));
        let within = Within::change(self.graph, before, after);
        self.null.value(&within, [new[0] - old[0], new[1] - old[1]], self.resolution)
    }

    /// A difference of [`quality`](Self::quality) as a share of the total weight.
    pub(crate) fn share_of_quality(&self, gain: f64) -> f64 {
        if self.null.objective == Objective::Cpm { 2.0 * self.share(gain) } else { gain }
    }

    /// The sum of the strengths in each community.
    pub(crate) fn volumes(&self, partition: &Partition) -> Vec<f64> {
        self.null.terms[0].sums(partition)
    }

    /// `volume` as a share of 2m. Dividing first keeps products of extreme weights finite.
    #[inline]
    pub(crate) fn share(&self, volume: f64) -> f64 {
        volume / self.null.volume().max(f64::from_bits(1))
    }

    /// Has `solve` work on this problem, or on a copy in other units if the weights are extreme.
    pub(crate) fn in_ordinary_units<T>(&self, solve: impl FnOnce(&Problem<'_>) -> T) -> T {
        let unit = scale::unit(self.total_weight());
        // CPM multiplies no weights.
        if unit == 1.0 || self.null.objective == Objective::Cpm {
            return solve(self);
        }
        let null = self.null.in_units(unit).into();
        solve(&Problem { graph: &self.graph.in_units(unit), null, ..self.clone() })
    }

    pub(crate) fn null(&self) -> &Null {
        &self.null
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Whether this asks for modularity and nothing else, as every solver can be asked.
    pub(crate) fn is_plain(&self) -> bool {
        self.null.objective == Objective::Modularity
            && !self.null.is_signed()
            && self.limits.is_free()
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Whether a solver has enough work to keep the threads busy, and enough for each pass to count.
    pub(crate) fn is_large(&self) -> bool {
        self.graph.edge_count() >= 1 << 20
    }

    /// The same problem as one of many, whose steps are not passed on.
    pub(crate) fn quiet(self) -> Self {
        Self { is_quiet: true, ..self }
    }

    /// The same problem without a warm start.
    pub(crate) fn cold(self) -> Self {
        Self { warm_start: None, ..self }
    }

    /// The same problem, quiet, at `factor` times the objective's usual resolution. That is 1 for
    /// modularity. For CPM it is the geometric mean of the graph's density, which keeps all together,
    /// and an edge's, which keeps all apart.
    pub(crate) fn rescaled(&self, factor: f64) -> Self {
        let (vertices, edges) = (self.graph.vertex_count() as f64, self.graph.edge_count() as f64);
        let density = self.null.volume() / self.null.terms[0].bound.powi(2);
        let usual = match self.null.objective {
            Objective::Cpm if density > 0.0 => density * (vertices / (2.0 * edges).sqrt()),
            _ => 1.0,
        };
        Self { resolution: (usual * factor).min(f64::MAX), ..self.clone().quiet() }
    }

    /// The same problem with these factors on the resolution and on any cap.
    pub(crate) fn stricter(&self, resolution: f64, cap: f64) -> Self {
        let mut problem = self.clone();
        problem.resolution = (self.resolution * resolution).min(f64::MAX);
        problem.limits.max_size =
            self.limits.max_size.map(|size| (size as f64 * cap).ceil() as usize);
        problem
    }

    /// The same problem for the start numbered `start`, from 0.
    pub(crate) fn for_start(&self, start: usize) -> Self {
        let mut problem = self.clone();
        if start > 0 {
            (problem.seed, problem.is_restart) = (seed::derive(self.seed, start as u64), true);
        }
        problem
    }

    /// The problem of the part numbered `part` of this one, with these `members`.
    pub(crate) fn for_part<'b>(
        &self,
        part: usize,
        members: &[u32],
        graph: &'b Graph,
        warm_start: Option<&'b Partition>,
    ) -> Problem<'b> {
        Problem {
            graph,
            null: self.null.restricted(members).into(),
            limits: self.limits.restricted(members),
            resolution: self.resolution,
            seed: seed::derive(!self.seed, part as u64),
            warm_start,
            progress: self.progress.clone(),
            is_quiet: true,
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

pub(crate) fn check_resolution(resolution: f64) -> Result<f64, Error> {
    if !(resolution >= 0.0 && resolution.is_finite()) {
        let reason = format!("must be finite and at least 0, found {resolution}");
        return Err(Error::parameter("resolution", reason));
    }
    Ok(resolution)
}

fn check_graph(graph: &Graph) -> Result<(), Error> {
    if graph.is_directed() {
        let reason = "a solver needs an undirected graph: call `to_undirected` first";
        return Err(Error::InvalidInput(reason.into()));
    }
    Ok(graph.check_non_negative()?)
}
