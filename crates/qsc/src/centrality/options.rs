//! The options of a betweenness run, and the plan that follows from them.

use graph_core::{Graph, Partition, Progress, seed};
use rayon::prelude::*;

use super::Betweenness;
use super::blocks::Blocks;
use super::pivots::{self, Pivot};
use super::total::{Meter, Passes, Total};
use crate::Error;
use crate::rounding::default_tolerance;

/// The exact betweenness of every vertex. Weights are lengths. [`Centrality`] has the estimates.
pub fn betweenness(graph: &Graph) -> Result<Betweenness, Error> {
    Centrality::new().run(graph)
}

/// Options for betweenness centrality. It is exact unless pivots are asked for; of several such
/// requests the last holds.
///
/// Weights are lengths and must be positive. If any is not a whole number, paths whose lengths
/// differ by at most 10⁻¹² of their size are equally short. Self-loops lie on no shortest path.
/// Threads do not change the result.
///
/// ```
/// use qsc::{Centrality, Graph};
///
/// let ring = Graph::from_edges(1000, (0..1000).map(|v| (v, (v + 1) % 1000)))?;
/// let estimate = Centrality::new().pivots(64).run(&ring)?;
/// let exact = qsc::betweenness(&ring)?;
/// assert!((estimate.values()[0] / exact.values()[0] - 1.0).abs() < 0.05);
/// # Ok::<(), qsc::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Centrality {
    sources: Sources,
    seed: u64,
    progress: Progress,
}

#[derive(Debug, Clone)]
enum Sources {
    Stratified(usize),
    Uniform(usize),
    PerColor(Partition),
}

impl Default for Centrality {
    fn default() -> Self {
        let sources = Sources::Stratified(usize::MAX);
        Self { sources, seed: seed::DEFAULT, progress: Progress::default() }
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

    /// The seed that the pivots are drawn from.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Reports each pivot. When cancelled, the result is an estimate from the pivots so far.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Computes the betweenness of every vertex of `graph`.
    pub fn run(&self, graph: &Graph) -> Result<Betweenness, Error> {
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
        }
    }

    fn at_once(&self, graph: &Graph, pivots: &[Pivot]) -> Betweenness {
        let passes = Passes {
            graphs: &[graph],
            weights: &vec![1.0; graph.vertex_count()],
            scaled: false,
            tolerance: default_tolerance(graph),
            meter: &Meter::new(&self.progress, pivots.len()),
        };
        let mut sums = Sums::new(graph, vec![0.0; graph.vertex_count()]);
        sums.add(graph.vertices(), &passes.run(pivots), pivots.len());
        sums.finish()
    }

    fn by_blocks(&self, graph: &Graph, budget: usize) -> Result<Betweenness, Error> {
        let mut blocks = Blocks::new(graph);
        let meter = Meter::new(&self.progress, blocks.sizes().map(|size| size.min(budget)).sum());
        let tolerance = default_tolerance(graph);
        let solve = |index: usize| {
            let block = blocks.build(index)?;
            let (graph, weights) = (&block.graph, &block.weights[..]);
            let rng = &mut seed::rng(self.seed, index as u64);
            let passes =
                Passes { graphs: &[graph], weights, scaled: false, tolerance, meter: &meter };
            if graph.vertices().filter(|&v| graph.degree(v) > 0).count() <= budget {
                let all = pivots::all(graph, weights, rng, &self.progress);
                return Ok((passes.run(&all), all.len(), block.vertices));
            }
            let transpose = graph.transpose();
            let graphs = &[graph, &transpose][..1 + usize::from(graph.is_directed())];
            let pivots = pivots::stratified(graphs, weights, budget, rng);
            Ok((
                Passes { graphs, scaled: true, ..passes }.run(&pivots),
                pivots.len(),
                block.vertices,
            ))
        };
        let totals: Result<Vec<_>, Error> =
            (0..blocks.sizes().len()).into_par_iter().map(solve).collect();
        let mut sums = Sums::new(graph, std::mem::take(&mut blocks.separated));
        for (total, planned, vertices) in totals? {
            sums.add(vertices, &total, planned);
        }
        Ok(sums.finish())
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

/// The totals of the blocks, on the vertices of the whole graph.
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

    fn add(&mut self, vertices: impl IntoIterator<Item = u32>, total: &Total, planned: usize) {
        for (i, v) in vertices.into_iter().enumerate() {
            self.values[v as usize] += self.pair * total.values[i];
            self.variances[v as usize] += total.variances.get(i).unwrap_or(&0.0);
        }
        self.pivots = self.pivots.max(total.pivots);
        self.sampled |= !total.variances.is_empty();
        self.interrupted |= total.pivots < planned;
    }

    fn finish(self) -> Betweenness {
        let Self { pair, values, variances, pivots, sampled, interrupted } = self;
        let exact = !sampled && !interrupted;
        let errors = variances.into_iter().map(|variance| pair * variance.sqrt());
        let standard_errors = (!interrupted).then(|| errors.collect());
        let pivots = if exact { values.len() } else { pivots };
        Betweenness { values, standard_errors, pivots, exact, interrupted }
    }
}
