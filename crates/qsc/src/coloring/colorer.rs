//! The options of a coloring, and the choice of algorithm.

use std::time::Duration;

use graph_core::{Graph, Partition, Progress};

use super::degrees::Degrees;
use super::goal::Goal;
use super::greedy;
use super::measure::measure;
use super::{Coloring, Split, stable};
use crate::Error;

/// Colors `graph` so that two vertices of one color differ by at most `q` in their weight to any
/// color. `q = 0` gives the stable coloring of color refinement. [`Colorer`] has the options.
pub fn color(graph: &Graph, q: f64) -> Result<Coloring, Error> {
    Colorer::new().q(q).run(graph)
}

/// Options for a quasi-stable coloring.
///
/// The pair of colors with the largest error is found and its first color split in two, until no
/// error is above [`q`](Self::q) or there are [`colors`](Self::colors) colors, whichever comes
/// first. With neither limit, the result is the coarsest stable coloring. Nothing is random, and
/// threads do not change the result.
///
/// # Complexity
///
/// The stable coloring takes O((n + m) log n) time, for n vertices and m edges. Otherwise a split costs
/// about the edges of its smaller side. Memory is O(n + m) for any number of colors.
///
/// # Errors
///
/// If an option is out of range or does not fit the graph. It never panics.
///
/// # Example
///
/// ```
/// use qsc::{Colorer, Graph};
///
/// let path = Graph::from_edges(9, (0..8).map(|v| (v, v + 1)))?;
/// let coarse = Colorer::new().colors(2).run(&path)?;
/// assert_eq!((coarse.color_count(), coarse.max_error()), (2, 1.0));
///
/// let stable = Colorer::new().refine(&path, &coarse)?;
/// assert_eq!(stable.partition().labels(), [0, 1, 2, 3, 4, 3, 2, 1, 0]);
/// # Ok::<(), qsc::Error>(())
/// ```
///
/// # References
///
/// - M. Kayali and D. Suciu, "Quasi-stable Coloring for Graph Compression", PVLDB 16(4), 2022,
///   <https://doi.org/10.14778/3574245.3574264>.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Colorer {
    q: f64,
    colors: Option<usize>,
    split: Split,
    size_weighting: bool,
    tolerance: Option<f64>,
    special: Vec<u32>,
    side: Option<Vec<u32>>,
    warm_start: Option<Partition>,
    time_limit: Option<Duration>,
    progress: Progress,
}

impl Colorer {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops when no error is above `q`. Default: 0. With infinity nothing is split, which measures
    /// the error of a warm start.
    pub fn q(mut self, q: f64) -> Self {
        self.q = q;
        self
    }

    /// Stops at this many colors. Default: no limit. Colors are never merged, so the result has
    /// more if the warm start, the special vertices and the sides already make more.
    pub fn colors(mut self, colors: usize) -> Self {
        self.colors = Some(colors);
        self
    }

    /// The rule for splitting a color. Default: [`Split::Midpoint`].
    pub fn split(mut self, split: Split) -> Self {
        self.split = split;
        self
    }

    /// Among the pairs above q, picks the largest error times the size of the color to be split,
    /// so that large colors go first. Default: no.
    pub fn size_weighting(mut self, size_weighting: bool) -> Self {
        self.size_weighting = size_weighting;
        self
    }

    /// Sums of weights count as equal when they differ by at most this share of their size.
    /// Default: 0 if all weights are whole numbers, and otherwise 10⁻¹².
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }

    /// Gives each of these vertices a color of its own, with a warm start too.
    pub fn special(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.special = vertices.into_iter().collect();
        self
    }

    /// Names one side of a bipartite graph, such as the rows of a matrix. No color will hold
    /// vertices of both sides, and an edge within a side is an error.
    pub fn bipartite(mut self, side: impl IntoIterator<Item = u32>) -> Self {
        self.side = Some(side.into_iter().collect());
        self
    }

    /// Starts from these colors. Default: one color.
    pub fn warm_start(mut self, partition: Partition) -> Self {
        self.warm_start = Some(partition);
        self
    }

    /// Returns soon after this much time, with the colors so far.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Reports the number of colors so far. When cancelled, the result has those colors.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Colors `graph`.
    pub fn run(&self, graph: &Graph) -> Result<Coloring, Error> {
        self.run_from(graph, vec![0; graph.vertex_count()])
    }

    /// Goes on from an earlier coloring of `graph`, to these options' limits. No split is done
    /// again: picking the work up costs one pass over the edges.
    pub fn refine(&self, graph: &Graph, coloring: &Coloring) -> Result<Coloring, Error> {
        coloring.partition().check_covers(graph.vertex_count())?;
        self.run_from(graph, coloring.labels_by_age())
    }

    fn run_from(&self, graph: &Graph, labels: Vec<u32>) -> Result<Coloring, Error> {
        if self.time_limit.is_some() {
            let progress = self.progress.within(self.time_limit);
            return Self { time_limit: None, progress, ..self.clone() }.run_from(graph, labels);
        }
        let goal = self.goal()?;
        let mut labels = self.constrain(graph, labels)?;
        let degrees = Degrees::new(graph, self.tolerance);
        let allows_error = goal.q >= 1.0 || (goal.q > 0.0 && !degrees.integral);
        let mut count = 0;
        loop {
            // Every order of splits ends in the same stable coloring, if the limit lets it.
            let stable = (!allows_error)
                .then(|| stable::refine(&degrees, &labels, goal.colors, &self.progress))
                .flatten();
            labels =
                stable.unwrap_or_else(|| greedy::refine(&degrees, labels, goal, &self.progress));
            let partition = Partition::new(labels.clone());
            let errors = measure(&degrees, &partition, goal.q);
            let advanced = std::mem::replace(&mut count, partition.part_count()) < count;
            let unfinished = errors.above_q && count < goal.colors;
            let interrupted = unfinished && self.progress.is_cancelled();
            if !unfinished || interrupted || !advanced {
                return Ok(Coloring::new(partition, &labels, errors, interrupted));
            }
        }
    }

    fn goal(&self) -> Result<Goal, Error> {
        if self.q.is_nan() || self.q < 0.0 {
            return Err(Error::parameter("q", format!("must be at least 0, found {}", self.q)));
        }
        if self.colors == Some(0) {
            return Err(Error::parameter("colors", "must be at least 1, found 0"));
        }
        if let Some(tolerance) = self.tolerance.filter(|t| !(0.0..1.0).contains(t)) {
            let reason = format!("must be at least 0 and below 1, found {tolerance}");
            return Err(Error::parameter("tolerance", reason));
        }
        let colors = self.colors.unwrap_or(usize::MAX);
        Ok(Goal { q: self.q, colors, split: self.split, size_weighting: self.size_weighting })
    }

    /// Splits `labels` by the warm start, the sides and the special vertices.
    fn constrain(&self, graph: &Graph, labels: Vec<u32>) -> Result<Vec<u32>, Error> {
        let n = graph.vertex_count();
        let given = Partition::new(labels.clone());
        let mut start = given.clone();
        if let Some(warm_start) = &self.warm_start {
            if warm_start.vertex_count() != n {
                let found = warm_start.vertex_count();
                let reason = format!("must color all {n} vertices, but colors {found}");
                return Err(Error::parameter("warm_start", reason));
            }
            start = meet(start, warm_start)?;
        }
        if let Some(side) = &self.side {
            let sides = mark("bipartite", n, side, |_| 1)?;
            if let Some((u, v, _)) =
                graph.edges().find(|e| sides[e.0 as usize] == sides[e.1 as usize])
            {
                let reason = format!("names a side, but the edge ({u}, {v}) does not cross over");
                return Err(Error::parameter("bipartite", reason));
            }
            start = meet(start, &Partition::new(sides))?;
        }
        if !self.special.is_empty() {
            start = meet(start, &Partition::new(mark("special", n, &self.special, |v| v + 1)?))?;
        }
        Ok(if start == given { labels } else { start.into_labels() })
    }
}

fn meet(a: Partition, b: &Partition) -> Result<Partition, Error> {
    Ok(if a.part_count() == 1 { b.clone() } else { a.meet(b)? })
}

/// Labels that are 0 except on `vertices`.
fn mark(
    name: &'static str,
    n: usize,
    vertices: &[u32],
    label: impl Fn(u32) -> u32,
) -> Result<Vec<u32>, Error> {
    let mut labels = vec![0; n];
    for &v in vertices {
        let missing =
            || Error::parameter(name, format!("names vertex {v}, but there are only {n}"));
        *labels.get_mut(v as usize).ok_or_else(missing)? = label(v);
    }
    Ok(labels)
}
