//! Communities in a graph.

mod chance;
mod findings;
mod ids;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pm::{Balls, Clusterer, Cnm, Exact, GirvanNewman, Leiden, Louvain, Problem, Solution, Solver};

use self::ids::Ids;
use crate::choices::choices;
use crate::error::{Error, Result};
use crate::options::{With, excludes, is_on};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Task, Wanted};
use crate::tasks::declare::task;
use crate::{ClusterObjective, Input, Labelling, NoteKind, Radius, Reading, Resolution, values};

/// From this many edges, Girvan–Newman on a whole graph can take minutes.
const SLOW_FOR_GN: usize = 5000;

task! {
    /// Communities in a graph. The table has `vertex` and `community`, and with `levels` or
    /// `split_above` also `level1`, `level2` and so on, the coarsest first.
    Cluster(graph: Input) {
        /// The solver of the whole graph, or of each part. Default: Leiden.
        solver: ClusterSolver,
        /// What to maximise. Default: modularity.
        objective: ClusterObjective,
        /// For CPM, the number of vertices that each stands for, in the form of labels. Default: 1.
        vertex_weights: Labelling | into,
        /// Larger values give smaller communities. Default: 1.
        resolution: Resolution | into,
        /// Seeks exactly this many communities, in place of a resolution.
        communities: usize,
        /// Joins each community of fewer vertices to its best neighbour.
        min_size: usize,
        /// The most vertices in a community.
        max_size: usize,
        /// Whether to add the solver's nested levels to the table. Default: no.
        levels: bool,
        /// Adds levels by clustering each community of at least this many vertices again.
        split_above: usize,
        /// Independent starts, of which the best is kept. Default: 1.
        restarts: usize,
        /// Runs so many iterations of Leiden. Default: until one gains little.
        iterations: usize,
        /// Goes on with a search that keeps improving the result, for this many generations.
        generations: usize,
        /// Goes on with that search until this much time has passed, and returns the best so far.
        time_limit: Duration,
        /// Starts from these labels, of some or all vertices.
        warm_start: Labelling | into,
        /// Whether communities take the warm start's labels, by overlap. Default: no.
        keep_ids: bool,
        /// Holds these vertices in the communities with these labels.
        fixed: Labelling | into,
        /// Draws the communities, and any resolutions that were tried, in this SVG file.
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
pub(super) struct Chosen(ClusterSolver, Option<usize>);

impl Solver for Chosen {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, pm::Error> {
        match self.0 {
            ClusterSolver::Leiden => Leiden::new().with(self.1, Leiden::iterations).solve(problem),
            ClusterSolver::Louvain => Louvain::new().solve(problem),
            ClusterSolver::Cnm => Cnm::new().solve(problem),
            ClusterSolver::GirvanNewman => GirvanNewman::new().solve(problem),
            ClusterSolver::Exact => Exact::new().solve(problem),
        }
    }

    fn is_general(&self) -> bool {
        matches!(self.0, ClusterSolver::Leiden | ClusterSolver::Louvain)
    }
}

impl Cluster {
    pub(super) fn chosen(&self) -> Chosen {
        Chosen(self.solver.unwrap_or(ClusterSolver::Leiden), self.iterations)
    }

    /// Refuses options that do not go together.
    pub(super) fn check(&self) -> Result<()> {
        excludes(("search", self.search.is_some()), &[("epsilon", self.epsilon.is_some())])?;
        if self.iterations.is_some() && self.chosen().0 != ClusterSolver::Leiden {
            return Err(Error::usage("`iterations` needs `solver=leiden`"));
        }
        self.options().check().map_err(Error::of_clustering)
    }

    pub(super) fn balls(&self) -> Option<Balls> {
        values::balls(self.part_size, self.radius, self.epsilon)
    }

    /// The options that decide how a partition is scored.
    fn scoring(&self) -> Clusterer {
        (Clusterer::new().signed(self.reading.as_ref().is_some_and(Reading::is_signed)))
            .with(self.objective, Clusterer::objective)
    }

    /// The options, with empty lists for those that have an entry for each vertex.
    fn options(&self) -> Clusterer {
        let empty = |given: &Option<Labelling>| given.as_ref().map(|_| Vec::new());
        (self.scoring().solver(self.chosen()))
            .with(self.vertex_weights.as_ref(), |options, _| options.vertex_weights(Vec::new()))
            .with(self.resolution, |options, resolution| match resolution {
                Resolution::Given(resolution) => options.resolution(resolution),
                Resolution::Auto => options.auto_resolution(),
            })
            .with(self.communities, Clusterer::communities)
            .with(self.min_size, Clusterer::min_size)
            .with(self.max_size, Clusterer::max_size)
            .with(self.levels, Clusterer::levels)
            .with(self.split_above, Clusterer::split_above)
            .with(self.restarts, Clusterer::restarts)
            .with(self.generations, Clusterer::generations)
            .with(self.time_limit, Clusterer::time_limit)
            .with(empty(&self.warm_start), Clusterer::warm_labels)
            .with(self.keep_ids, Clusterer::keep_ids)
            .with(empty(&self.fixed), Clusterer::fixed)
            .with(self.balls(), Clusterer::balls)
            .with(self.search, Clusterer::search)
            .with(self.repair, Clusterer::repair)
    }

    /// Tells of options that will disappoint on a graph of so many `edges`.
    fn advise(&self, session: &mut Session, edges: usize) {
        if self.solver == Some(ClusterSolver::GirvanNewman)
            && self.part_size.is_none()
            && edges > SLOW_FOR_GN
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
        self.advise_on_cpm(session);
    }

    pub(super) fn advise_on_cpm(&self, session: &mut Session) {
        if self.objective == Some(ClusterObjective::Cpm)
            && self.resolution.is_none()
            && self.communities.is_none()
        {
            let text = "CPM's resolution is a density, and at 1 only edges heavier than 1 join anything; try `resolution=auto`";
            session.note(NoteKind::Advice, text);
        }
    }

    /// Tells if there are not as many communities as were asked for.
    fn check_count(&self, session: &mut Session, count: usize) {
        if let Some(wanted) = self.communities.filter(|&wanted| wanted != count) {
            let why = match count > wanted {
                true => "no edge joins two of them, or a limit keeps them apart",
                false => "no resolution gives so many within the graph's size and the limits",
            };
            let text = format!("`communities` asks for {wanted}, but there are {count}: {why}");
            session.warn(NoteKind::Approximate, text);
        }
    }

    /// Gives the evidence, and tells if a finished run has none.
    pub(super) fn state_evidence(
        &self,
        session: &mut Session,
        (evidence, cause): (f64, impl FnOnce() -> Option<String>),
        edges: usize,
        interrupted: bool,
    ) {
        session.fact("evidence", evidence);
        if evidence < 0.0 && !interrupted {
            session.chance(
                ("evidence", evidence),
                cause(),
                edges,
                self.resolution == Some(Resolution::Auto),
            );
        }
    }
}

impl Task for Cluster {
    type Input = Input;

    fn plan(&self, input: &Input) -> Result<Plan> {
        self.check()?;
        Ok(Plan::new(Content::GraphParts)
            .reads_network(input.path())
            .reads(Labelling::path(&self.warm_start))
            .reads(Labelling::path(&self.fixed))
            .reads(Labelling::path(&self.vertex_weights))
            .writes("plot", self.plot.as_deref(), Content::Svg))
    }

    fn work(&self, input: Input, session: &mut Session) -> Result<()> {
        let network = session.network(input, Wanted::Graph, session.reading.signed_range())?;
        let (graph, names) = (network.graph()?, &network.names);
        let mut read = |option, given: &Option<Labelling>| {
            given.as_ref().map(|given| session.labels(option, given, names)).transpose()
        };
        let (start, fixed) = (read("warm_start", &self.warm_start)?, read("fixed", &self.fixed)?);
        let weights = session.numbers("vertex_weights", &self.vertex_weights, names)?;
        let kept = start.as_ref().filter(|_| is_on(self.keep_ids));
        let ids = Ids::of(kept.into_iter().chain(&fixed));
        let start =
            kept.map(|kept| ids.number(kept)).or_else(|| Some(start.as_ref()?.labels().to_vec()));
        let new = start.iter().flatten().filter(|label| label.is_none()).count();
        if new > 0 {
            let text =
                format!("`warm_start` has no label for {new} of the vertices, which start alone");
            session.note(NoteKind::Reading, text);
        }
        self.advise(session, graph.edge_count());
        let fixed = fixed.map(|fixed| ids.number(&fixed));
        let handed = start.iter().filter(|_| is_on(self.keep_ids)).chain(&fixed);
        let largest = handed.flatten().flatten().max().copied();
        let options = (self.options().seed(session.seed))
            .with(start, Clusterer::warm_labels)
            .with(fixed, Clusterer::fixed)
            .with(weights, Clusterer::vertex_weights);
        let found = session.solve(|progress| {
            options.progress(progress).run(graph).map_err(Error::of_clustering)
        })?;

        findings::state(session, &found);
        let cause = || chance::blame_components(&self.scoring(), graph, found.partition());
        self.state_evidence(
            session,
            (found.evidence(), cause),
            graph.edge_count(),
            found.interrupted(),
        );
        if let Some(size) = self.min_size {
            findings::state_undersized(session, &found, size, names);
        }
        if !found.interrupted() {
            self.check_count(session, found.partition().part_count());
        }
        let settled = ids.settle(found.ids(), largest);
        let result = Arc::new((found, ids, settled));
        let shown = Arc::clone(&result);
        session.plot_graph(&network, move |graph, names| {
            let (found, ids, settled) = &*shown;
            findings::panels(found, (graph, names), ids, settled)
        })?;
        let (found, ids, settled) = &*result;
        findings::tabulate(session, &network, found, ids, settled)
    }
}
