//! The greedy agglomeration of Clauset, Newman and Moore.

mod pairs;
mod tournament;

use graph_core::{Partition, memory};

use self::pairs::Pairs;
use super::{Solution, Solver};
use crate::{Error, Hierarchy, Problem};

/// The method of Clauset, Newman and Moore, igraph's "fast greedy".
///
/// From singletons, or from the communities of a warm start, it keeps joining the two adjacent
/// communities whose union raises modularity most, until each component is one community. The
/// answer is the level of highest modularity in that dendrogram.
///
/// Ties go to the earlier edge, and on restarts to a random one.
///
/// # Complexity
///
/// Close to linear in the edges in practice, hubs or not, on one thread.
///
/// # Errors
///
/// If the work would not fit in memory. It never panics.
///
/// # Example
///
/// ```
/// use pm::{Clusterer, Cnm, Graph};
///
/// let triangles = Graph::from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])?;
/// let found = Clusterer::new().solver(Cnm::new()).run(&triangles)?;
/// assert_eq!(found.partition().labels(), [0, 0, 0, 1, 1, 1]);
/// # Ok::<(), pm::Error>(())
/// ```
///
/// # References
///
/// - A. Clauset, M. E. J. Newman and C. Moore, "Finding community structure in very large networks",
///   Physical Review E 70, 2004, <https://doi.org/10.1103/PhysRevE.70.066111>.
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Cnm {}

impl Cnm {
    /// The solver.
    pub fn new() -> Self {
        Self {}
    }
}

impl Solver for Cnm {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, Error> {
        problem.in_ordinary_units(agglomerate)
    }
}

fn agglomerate(problem: &Problem<'_>) -> Result<Solution, Error> {
    let graph = problem.graph();
    let (n, m) = (graph.vertex_count(), graph.edge_count());
    let what = format_args!("CNM on {n} vertices and {m} edges");
    memory::check(Pairs::bytes(n, m), what, "limit `part_size`, or use another `solver`")?;
    let (base, mut pairs) = match problem.warm_start() {
        Some(start) => {
            let pairs = Pairs::new(problem, &graph.quotient(start)?, &problem.volumes(start));
            (start.clone(), pairs)
        }
        None => {
            let pairs = Pairs::new(problem, graph, problem.strengths());
            (Partition::singletons(graph.vertex_count()), pairs)
        }
    };
    let (mut merges, mut peak) = (Vec::new(), 0);
    let total = Some(base.part_count() as u64);
    while let Some((pair, pays)) = pairs.as_mut().and_then(Pairs::join_best) {
        merges.push(pair);
        // Once no join pays, none ever will: the gains of a union are sums of its halves'.
        if pays && peak + 1 == merges.len() {
            peak += 1;
        }
        let done = merges.len() as u64;
        if done % 1024 == 1 && problem.report("joining communities", done, total).is_break() {
            break;
        }
    }
    Solution::from_level(Hierarchy::from_merges(base, merges), peak)
}
