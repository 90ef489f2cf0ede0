//! Finding communities: from the options and a graph to the result.

mod count;
mod join;
mod ladder;
mod merge;
mod options;
mod places;
mod population;
mod result;
mod score;
mod split;
mod starts;

use std::time::Instant;

use graph_core::{Graph, Partition, seed};

use self::options::Resolution;
pub use self::options::{Clusterer, Stages};
pub use self::result::{Candidate, Communities, Merge};
use self::score::Scorer;
use self::starts::Starts;
use crate::problem::check_resolution;
use crate::{Error, Problem, ids};

/// Finds communities of high modularity with [`Leiden`](crate::Leiden). [`Clusterer`] has the
/// options.
///
/// ```
/// let graph = pm::Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// assert_eq!(pm::cluster(&graph)?.partition().labels(), [0, 0, 0, 1, 1, 1]);
/// # Ok::<(), pm::Error>(())
/// ```
pub fn cluster(graph: &Graph) -> Result<Communities, Error> {
    Clusterer::new().run(graph)
}

impl Clusterer {
    /// Finds the communities of `graph`.
    ///
    /// # Errors
    ///
    /// If an option is out of range, does not fit the graph or the other options, or is one that
    /// the solver lacks. The error names it.
    pub fn run(&self, graph: &Graph) -> Result<Communities, Error> {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        self.check()?;
        self.check_graph(graph)?;
        let undirected = graph.to_undirected();
        let scorer = Scorer::new(self, graph, &undirected)?;
        let (starts, problem) =
            (Starts { options: self, scorer: &scorer }, self.problem(&scorer, &undirected)?);
        let mut found = match (self.communities, self.resolution) {
            (Some(count), _) => count::with_count(starts, &problem, count),
            (None, Some(Resolution::Auto)) => ladder::best_supported(starts, &problem),
            (None, _) => starts.solve(&problem),
        }?;
        if self.evolves() {
            let (problem, candidates) =
                (problem.with_resolution(found.resolution)?, found.candidates.clone());
            found = Communities {
                candidates,
                ..population::evolve(starts, &problem, found, deadline)?
            };
        }
        found.levels = self.levels_below(&found, scorer.graph)?;
        let earlier =
            self.warm_start.as_ref().filter(|_| self.keep_ids).map(|start| start.labels());
        let labellings = [self.limits.fixed.as_deref(), earlier.as_deref()];
        found.ids =
            ids::assign(&found.partition, &Vec::from_iter(labellings.into_iter().flatten()))?;
        found.undersized = starts.undersized(&found);
        found.interrupted = self.progress.is_cancelled();
        Ok(found)
    }

    /// Measures a given partition as [`run`](Self::run) measures its own. Only the
    /// [`objective`](Self::objective), its [`resolution`](Self::resolution),
    /// [`vertex_weights`](Self::vertex_weights) and [`signed`](Self::signed) matter.
    pub fn score(&self, graph: &Graph, partition: &Partition) -> Result<Communities, Error> {
        partition.check_covers(graph.vertex_count())?;
        self.check_objective()?;
        self.check_graph(graph)?;
        let resolution = check_resolution(self.given_resolution().unwrap_or(1.0))?;
        let undirected = graph.to_undirected();
        let found = Scorer::new(self, graph, &undirected)?.score(partition.clone(), resolution);
        Ok(Communities { ids: ids::assign(partition, &[])?, ..found })
    }

    fn problem<'a>(&'a self, scorer: &Scorer, undirected: &'a Graph) -> Result<Problem<'a>, Error> {
        let problem = Problem::general(undirected, scorer.objective.clone(), self.limits.clone())
            .with_resolution(self.given_resolution().unwrap_or(1.0))?
            .with_seed(self.seed)
            .with_progress(self.progress.clone());
        match &self.warm_start {
            Some(start) => problem.with_warm_start(&start.partition),
            None => Ok(problem),
        }
    }

    fn levels_below(&self, found: &Communities, graph: &Graph) -> Result<Vec<Partition>, Error> {
        let Some(size) = self.split_above else {
            return Ok(match &found.hierarchy {
                _ if !self.levels => Vec::new(),
                Some(hierarchy) => hierarchy.distinct_levels(),
                None => vec![found.partition.clone()],
            });
        };
        let options = self.for_pieces();
        split::levels(graph, &found.partition, size, &self.progress, |piece, stream| {
            let undirected = piece.to_undirected();
            let scorer = Scorer::new(&options, piece, &undirected)?;
            let problem = options.problem(&scorer, &undirected)?;
            let problem = problem.with_seed(seed::derive(self.seed, stream)).quiet();
            Ok(Starts { options: &options, scorer: &scorer }.solve(&problem)?.partition)
        })
    }
}
