//! The options of a betweenness run, and the plan that follows from them.

use std::time::Duration;

use graph_core::{Graph, Partition, Progress, seed};
use rayon::prelude::*;

use super::Betweenness;
use super::blocks::Blocks;
use super::pivots::{self, Pivot};
use super::subject::{EdgePlaces, Subject};
use super::total::{Meter, Passes, Total};
use crate::Error;
use crate::rounding::default_tolerance;

/// Ties are judged edge by edge and block by block, which is sound only for the size of rounding.
const LARGEST_TOLERANCE: f64 = 1e-6;

/// The exact betweenness of every vertex. Weights are lengths. [`Centrality`] has the estimates.
pub fn betweenness(graph: &Graph) -> Result<Betweenness, Error> {
    Centrality::new().run(graph)
}

/// Options for betweenness centrality. It is exact unless pivots are asked for; of several
/// requests for pivots or [`sources`](Self::sources) the last holds.
///
/// Weights are lengths and must be positive. Self-loops lie on no shortest path.
/// Threads do not change the result.
///
/// # Complexity
///
/// A search takes O(m) time for n vertices and m edges, or O(m log n) with lengths. The exact values
/// take up to n searches. Memory is O(n + m) for each thread, and up to 512 MiB more without lengths.
///
/// # Errors
///
/// If a length is not positive, or an option is out of range or does not fit the graph. It never
/// panics.
///
/// # Example
///
/// ```
/// use qsc::{Centrality, Graph};
///
/// let ring = Graph::from_edges(1000, (0..1000).map(|v| (v, (v + 1) % 1000)))?;
/// let estimate = Centrality::new().pivots(64).run(&ring)?;
/// let exact = qsc::betweenness(&ring)?;
/// assert!((estimate.values()[0] / exact.values()[0] - 1.0).abs() < 0.05);
///
/// let path = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)])?;
/// assert_eq!(Centrality::new().edges(true).run(&path)?.values(), [3.0, 4.0, 3.0]);
/// # Ok::<(), qsc::Error>(())
/// ```
///
/// # References
///
/// - U. Brandes, "A faster algorithm for betweenness centrality", Journal of Mathematical Sociology
///   25(2), 2001, <https://doi.org/10.1080/0022250X.2001.9990249>.
/// - M. Kayali and D. Suciu, "Quasi-stable Coloring for Graph Compression", PVLDB 16(4), 2022,
///   <https://doi.org/10.14778/3574245.3574264>.
#[derive(Debug, Clone)]
#[must_use]
pub struct Centrality {
    sources: Sources,
    edges: bool,
    endpoints: bool,
    normalize: bool,
    tolerance: Option<f64>,
    seed: u64,
    time_limit: Option<Duration>,
    progress: Progress,
}

#[derive(Debug, Clone)]
enum Sources {
    Stratified(usize),
    Uniform(usize),
    PerColor(Partition),
    Given(Vec<u32>),
}

impl Default for Centrality {
    fn default() -> Self {
        Self {
            sources: Sources::Stratified(usize::MAX),
            edges: false,
            endpoints: false,
            normalize: false,
            tolerance: None,
            seed: seed::DEFAULT,
            time_limit: None,
            progress: Progress::default(),
        }
    }
}

impl Centrality {
    /// The default options: exact betweenness.
    pub fn new() -> Self {
        Self::default()
    }

    /// The best estimate here for the work of `pivots` searches of the graph. It is unbiased.
    ///
    /// Pairs that a cut vertex separates are counted exactly. Each biconnected block is searched
    /// from `pivots` of its vertices, or from all if it has no more. The pivots are spread over the
    /// block, and each counts most for the vertices far from it.
    pub fn pivots(mut self, pivots: usize) -> Self {
        self.sources = Sources::Stratified(pivots);
        self
    }

    /// The plain estimate from `pivots` sources drawn uniformly, as a baseline.
    pub fn uniform_pivots(mut self, pivots: usize) -> Self {
        self.sources = Sources::Uniform(pivots);
        self
    }

    /// Kayali and Suciu's estimate: the first vertex of each color, weighted by the color's size. It
    /// is not exact even for a stable coloring, and [`pivots`](Self::pivots) is usually closer.
    pub fn color_pivots(mut self, colors: Partition) -> Self {
        self.sources = Sources::PerColor(colors);
        self
    }

    /// Counts only the paths that start at these vertices, exactly. In an undirected graph such a
    /// path counts half, so that the values for all sources add up to the betweenness.
    pub fn sources(mut self, sources: impl IntoIterator<Item = u32>) -> Self {
        self.sources = Sources::Given(sources.into_iter().collect());
        self
    }

    /// Whether to give the betweenness of the edges, in the order of [`Graph::edges`], in place of
    /// that of the vertices. Default: no.
    pub fn edges(mut self, edges: bool) -> Self {
        self.edges = edges;
        self
    }

    /// Whether a path also counts for the vertices at its ends. Default: no.
    pub fn endpoints(mut self, endpoints: bool) -> Self {
        self.endpoints = endpoints;
        self
    }

    /// Whether to divide by the number of pairs that could count, so that exact values lie from 0 to
    /// 1. Those are the pairs of other vertices, or for edges and with endpoints all. Default: no.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.normalize = normalize;
        self
    }

    /// Paths whose lengths differ by at most this share of their size are equally short. It is for
    /// rounding errors, and at most 10⁻⁶. Default: 10⁻¹², or 0 if all lengths are whole numbers.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// The seed that the pivots are drawn from.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Returns soon after this much time, with an estimate from the pivots so far.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Reports each pivot. When cancelled, the result is an estimate from the pivots so far.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Computes the betweenness of every vertex of `graph`, or of every edge.
    pub fn run(&self, graph: &Graph) -> Result<Betweenness, Error> {
        if self.time_limit.is_some() {
            let progress = self.progress.within(self.time_limit);
            return Self { time_limit: None, progress, ..self.clone() }.run(graph);
        }
        self.check()?;
        check_lengths(graph)?;
        let n = graph.vertex_count();
        let rng = &mut seed::rng(self.seed, 0);
        match &self.sources {
            Sources::Stratified(0) | Sources::Uniform(0) => {
                Err(Error::parameter("pivots", "must be at least 1, found 0"))
            }
            &Sources::Stratified(budget) => self.by_blocks(graph, budget),
            &Sources::Uniform(count) => Ok(self.at_once(graph, &pivots::uniform(n, count, rng))),
            Sources::PerColor(colors) => {
                colors.check_covers(n)?;
                let result = self.at_once(graph, &pivots::per_color(colors, rng));
                // Unlike colors say nothing of the variance within one.
                let standard_errors = result.standard_errors.filter(|_| result.exact);
                Ok(Betweenness { standard_errors, ..result })
            }
            Sources::Given(sources) => {
                if let Some(v) = sources.iter().find(|&&v| v as usize >= n) {
                    let reason = format!("has vertex {v}, but there are only {n}");
                    return Err(Error::parameter("sources", reason));
                }
                let pivots = pivots::given(sources);
                let result = self.at_once(graph, &pivots);
                Ok(Betweenness { pivots: result.pivots.min(pivots.len()), ..result })
            }
        }
    }

    fn check(&self) -> Result<(), Error> {
        if self.edges && self.endpoints {
            return Err(Error::parameter("endpoints", "cannot be combined with edges"));
        }
        match self.tolerance {
            Some(found) if !(0.0..=LARGEST_TOLERANCE).contains(&found) => {
                let reason = format!("must be from 0 to {LARGEST_TOLERANCE:e}, found {found}");
                Err(Error::parameter("tolerance", reason))
            }
            _ => Ok(()),
        }
    }

    fn subject(&self) -> Subject {
        match (self.edges, self.endpoints) {
            (true, _) => Subject::Edges,
            (_, true) => Subject::WithEnds,
            _ => Subject::Inner,
        }
    }

    fn tolerance_in(&self, graph: &Graph) -> f64 {
        self.tolerance.unwrap_or_else(|| default_tolerance(graph))
    }

    fn finish(&self, graph: &Graph, sums: Sums) -> Betweenness {
        let unit = if self.normalize { sums.pair * self.subject().pairs(graph) } else { 1.0 };
        sums.finish(graph.vertex_count(), unit)
    }

    fn at_once(&self, graph: &Graph, pivots: &[Pivot]) -> Betweenness {
        let passes = Passes {
            graphs: &[graph],
            weights: &vec![1.0; graph.vertex_count()],
            subject: self.subject(),
            scaled: false,
            tolerance: self.tolerance_in(graph),
            meter: &Meter::new(&self.progress, pivots.len()),
        };
        let mut sums = Sums::new(graph, vec![0.0; self.subject().count(graph)]);
        sums.add(0..sums.values.len(), &passes.run(pivots), pivots.len());
        self.finish(graph, sums)
    }

    fn by_blocks(&self, graph: &Graph, budget: usize) -> Result<Betweenness, Error> {
        let blocks = Blocks::new(graph);
        let meter = Meter::new(&self.progress, blocks.sizes().map(|size| size.min(budget)).sum());
        let (tolerance, edges) =
            (self.tolerance_in(graph), self.edges.then(|| EdgePlaces::new(graph)));
        let subject = match self.subject() {
            Subject::WithEnds if !graph.is_directed() => Subject::Inner,
            subject => subject,
        };
        let solve = |index: usize| {
            let block = blocks.build(index)?;
            let (graph, weights) = (&block.graph, &block.weights[..]);
            let whole = |v: u32| block.vertices[v as usize];
            let places: Vec<usize> = match &edges {
                Some(edges) => {
                    graph.edges().map(|(u, v, _)| edges.of(whole(u), whole(v))).collect()
                }
                None => graph.vertices().map(|v| whole(v) as usize).collect(),
            };
            let rng = &mut seed::rng(self.seed, index as u64);
            let passes = Passes {
                graphs: &[graph],
                weights,
                subject,
                scaled: false,
                tolerance,
                meter: &meter,
            };
            if graph.vertices().filter(|&v| graph.degree(v) > 0).count() <= budget {
                let all = pivots::all(graph, weights, rng, &self.progress);
                return Ok((passes.run(&all), all.len(), places));
            }
            let transpose = graph.transpose();
            let graphs = &[graph, &transpose][..1 + usize::from(graph.is_directed())];
            let pivots = pivots::stratified(graphs, weights, budget, rng);
            Ok((Passes { graphs, scaled: true, ..passes }.run(&pivots), pivots.len(), places))
        };
        let totals: Result<Vec<_>, Error> =
            (0..blocks.sizes().len()).into_par_iter().map(solve).collect();
        let mut sums = Sums::new(graph, blocks.known(self.subject()));
        for (total, planned, places) in totals? {
            sums.add(places, &total, planned);
        }
        Ok(self.finish(graph, sums))
    }
}

fn check_lengths(graph: &Graph) -> Result<(), Error> {
    if let Some(length) = graph.weights().unwrap_or_default().iter().find(|&&w| w <= 0.0) {
        let message =
            format!("betweenness takes weights as lengths, which must be positive, found {length}");
        return Err(Error::InvalidInput(message));
    }
    Ok(())
}

/// The totals of the blocks, on the vertices or edges of the whole graph.
struct Sums {
    /// What an ordered pair counts for.
    pair: f64,
    values: Vec<f64>,
    variances: Vec<f64>,
    pivots: usize,
    sampled: bool,
    interrupted: bool,
}

impl Sums {
    fn new(graph: &Graph, values: Vec<f64>) -> Self {
        let pair = if graph.is_directed() { 1.0 } else { 0.5 };
        let variances = vec![0.0; values.len()];
        Self { pair, values, variances, pivots: 0, sampled: false, interrupted: false }
    }

    fn add(&mut self, places: impl IntoIterator<Item = usize>, total: &Total, planned: usize) {
        for (i, place) in places.into_iter().enumerate() {
            self.values[place] += self.pair * total.values[i];
            self.variances[place] += total.variances.get(i).unwrap_or(&0.0);
        }
        self.pivots = self.pivots.max(total.pivots);
        self.sampled |= !total.variances.is_empty();
        self.interrupted |= total.pivots < planned;
    }

    /// The result for a graph of so many `vertices`, in multiples of `unit`.
    fn finish(self, vertices: usize, unit: f64) -> Betweenness {
        let Self { pair, values, variances, pivots, sampled, interrupted } = self;
        let exact = !sampled && !interrupted;
        let errors = variances.into_iter().map(|variance| pair * variance.sqrt() / unit);
        let standard_errors = (!interrupted).then(|| errors.collect());
        let pivots = if exact { vertices } else { pivots };
        let values = values.into_iter().map(|value| value / unit).collect();
        Betweenness { values, standard_errors, pivots, exact, interrupted }
    }
}
