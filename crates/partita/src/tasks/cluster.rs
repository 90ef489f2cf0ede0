//! Communities in a graph.

use std::path::PathBuf;

use graph_io::WeightRange;
use pm::{Balls, Clusterer, Cnm, Exact, GirvanNewman, Leiden, Louvain, Problem, Solution, Solver};

use crate::choices::choices;
use crate::error::Result;
use crate::options::{With, excludes, task};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Task, Wanted};
use crate::{Input, Labelling, NoteKind, Radius, values};

/// From this many edges, Girvan–Newman on a whole graph can take minutes.
const SLOW_FOR_GN: usize = 5000;

task! {
    /// Communities of high modularity. The table has `vertex` and `community`.
    Cluster(graph: Input) {
        /// The solver of the whole graph, or of each part. Default: Leiden.
        solver: ClusterSolver,
        /// Larger values give smaller communities. Default: 1.
        resolution: f64,
        /// Independent starts, of which the best is kept. Default: 1.
        restarts: usize,
        /// Starts from these labels.
        warm_start: Labelling | into,
        /// Draws the graph of the communities in this SVG file.
        plot: PathBuf | into,
        /// Partition-Merge: solves balls of at most this many vertices apart, then stitches them.
        part_size: usize,
        /// The balls' radius, or with `epsilon` the largest.
        radius: Radius,
        /// Draws each radius at random, stopping at each hop with this chance.
        epsilon: f64,
        /// The most rounds of repair after stitching; 0 is the paper's algorithm.
        repair: usize,
        /// Tries radii 1, 2, 4, … with this many values of epsilon each, and keeps the best.
        search: usize,
    }
}

choices! {
    /// The solvers of [`Cluster`].
    pub enum ClusterSolver {
        Leiden "leiden" "The highest modularity, with connected communities",
        Louvain "louvain" "The shortest time",
        Cnm "cnm" "Clauset–Newman–Moore",
        GirvanNewman "gn" "Girvan–Newman, for small graphs or parts",
        Exact "exact" "The proven optimum, for components or parts of up to 20 vertices",
    }
}

/// Keeps `pm`'s trait out of the public API.
#[derive(Debug)]
pub(super) struct Chosen(ClusterSolver);

impl Solver for Chosen {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, pm::Error> {
        match self.0 {
            ClusterSolver::Leiden => Leiden::new().solve(problem),
            ClusterSolver::Louvain => Louvain::new().solve(problem),
            ClusterSolver::Cnm => Cnm::new().solve(problem),
            ClusterSolver::GirvanNewman => GirvanNewman::new().solve(problem),
            ClusterSolver::Exact => Exact::new().solve(problem),
        }
    }
}

impl Cluster {
    pub(super) fn chosen(&self) -> Chosen {
        Chosen(self.solver.unwrap_or(ClusterSolver::Leiden))
    }

    pub(super) fn balls(&self) -> Option<Balls> {
        values::balls(self.part_size, self.radius, self.epsilon)
    }
}

impl Task for Cluster {
    type Input = Input;

    fn plan(&self, input: &Input) -> Result<Plan> {
        excludes(("search", self.search.is_some()), &[("epsilon", self.epsilon.is_some())])?;
        Ok(Plan::new(Content::GraphParts)
            .reads_network(input.path())
            .reads(Labelling::path(&self.warm_start))
            .writes("plot", self.plot.as_deref(), Content::Svg))
    }

    fn work(&self, input: Input, session: &mut Session) -> Result<()> {
        let network = session.network(input, Wanted::Graph, WeightRange::NonNegative)?;
        let graph = network.graph()?;
        let start = session.warm_start(&self.warm_start, &network.names)?;
        if self.solver == Some(ClusterSolver::GirvanNewman)
            && self.part_size.is_none()
            && graph.edge_count() > SLOW_FOR_GN
        {
            session.warn(
                NoteKind::Advice,
                "Girvan–Newman can take hours on a graph this large; `part_size=200` solves it in parts",
            );
        }
        if self.repair.is_some() && self.balls().is_none() && self.search.is_none() {
            let text =
                "`repair` has no effect on a graph that is solved whole; `part_size` cuts it";
            session.note(NoteKind::Advice, text);
        }
        let options = (Clusterer::new().solver(self.chosen()).seed(session.seed))
            .with(self.resolution, Clusterer::resolution)
            .with(self.restarts, Clusterer::restarts)
            .with(start, Clusterer::warm_start)
            .with(self.balls(), Clusterer::balls)
            .with(self.search, Clusterer::search)
            .with(self.repair, Clusterer::repair);
        let found = session.solve(|progress| options.progress(progress).run(graph))?;

        session.symmetrized(found.symmetrized());
        session.fact("communities", found.partition().part_count());
        session.fact("modularity", found.modularity());
        session.fact("upper_bound", found.upper_bound());
        session.fact("parts", found.merge().map_or(1, pm::Merge::part_count));
        session.fact("cut_edges", found.merge().map_or(0, pm::Merge::cut_edge_count));
        if let Some(merge) = found.merge() {
            session.fact("modularity_before_repair", merge.modularity_before_repair());
            session.fact("loss_bound", merge.loss_bound());
            session.fact("loss_bound_holds", "if every part was solved exactly");
        }
        session.interrupted(found.interrupted());
        session.plot(|| {
            vec![partita_plot::quotient("communities", found.partition(), graph.edges())]
        })?;
        session.partition("community", &network, found.partition())
    }
}
