//! `partita cluster`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use graph_io::WeightRange;
use pm::{Clusterer, Cnm, Exact, GirvanNewman, Leiden, Louvain, Problem, Solution, Solver};
use pm_timely::{Hosts, Input};

use crate::args::{Distributed, LabelOptions, Parts, Reading, With, report_usage, values};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Subject};

/// From this many edges, Girvan–Newman on a whole graph can take minutes.
const SLOW_FOR_GN: usize = 5000;

/// Communities of high modularity
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:\n  partita cluster network.csv -o communities.csv\n  \
                        partita cluster network.csv --solver gn --part-size 200 -o for-gephi.graphml")]
#[command(mut_arg("hosts", |hosts| {
    hosts.conflicts_with_all(Reading::LOCAL).conflicts_with_all(["restarts", "warm_start", "search", "plot"])
}))]
pub(crate) struct Cluster {
    /// The graph
    graph: PathBuf,
    /// The solver of the whole graph, or of each part
    #[arg(long, default_value = "leiden")]
    solver: Choice,
    /// Larger values give smaller communities
    #[arg(long, default_value_t = 1.0, value_parser = values::non_negative)]
    resolution: f64,
    /// Independent starts, of which the best is kept [default: 1]
    #[arg(long, value_name = "N", value_parser = values::count)]
    restarts: Option<usize>,
    /// Start from these labels
    #[arg(long, value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Draw the graph of the communities
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    parts: Parts,
    /// Try radii 1, 2, 4, … with this many values of epsilon each, and keep the best
    #[arg(long, value_name = "STEPS", conflicts_with = "epsilon")]
    search: Option<usize>,
    #[command(flatten)]
    pub(crate) distributed: Distributed,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Choice {
    /// The highest modularity, with connected communities
    Leiden,
    /// The shortest time
    Louvain,
    /// Clauset–Newman–Moore
    Cnm,
    /// Girvan–Newman, for small graphs or parts
    Gn,
    /// The proven optimum, for components or parts of up to 20 vertices
    Exact,
}

impl Solver for Choice {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, pm::Error> {
        match self {
            Self::Leiden => Leiden::new().solve(problem),
            Self::Louvain => Louvain::new().solve(problem),
            Self::Cnm => Cnm::new().solve(problem),
            Self::Gn => GirvanNewman::new().solve(problem),
            Self::Exact => Exact::new().solve(problem),
        }
    }
}

impl Cluster {
    pub(crate) fn plan(&self) -> Plan {
        let plan = match &self.distributed.hosts {
            // No process holds the whole graph.
            Some(hosts) => Plan::new(Content::Table).reads(&self.graph).reads(hosts),
            None => Plan::new(Content::GraphParts).reads_network(&self.graph),
        };
        plan.reads(&self.warm_start).writes("--plot", self.plot.as_ref(), Content::Svg)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        if let Some((hosts, input)) = self.distributed.setup(&self.graph)? {
            return self.across_machines(session, &hosts, &input);
        }
        let file = self.reading.graph(session, &self.graph, WeightRange::NonNegative)?;
        let (graph, names) = (file.graph(), file.names());
        let start =
            self.label_options.partition(session, &self.reading, &self.warm_start, names)?;
        if self.solver == Choice::Gn
            && self.parts.part_size.is_none()
            && graph.edge_count() > SLOW_FOR_GN
        {
            session.warn("Girvan–Newman can take hours on a graph this large; --part-size 200 solves it in parts");
        }
        if self.parts.repair.is_some() && self.parts.balls().is_none() && self.search.is_none() {
            session.note(
                "--repair has no effect on a graph that is solved whole; --part-size cuts it",
            );
        }
        let options =
            (Clusterer::new().solver(self.solver).resolution(self.resolution).seed(session.seed))
                .with(self.restarts, Clusterer::restarts)
                .with(start, Clusterer::warm_start)
                .with(self.parts.balls(), Clusterer::balls)
                .with(self.search, Clusterer::search)
                .with(self.parts.repair, Clusterer::repair);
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
        session.partition("community", Subject::Graph(graph), names, found.partition())
    }

    fn across_machines(&self, session: &mut Session, hosts: &Hosts, input: &Input) -> Result<()> {
        use pm_timely::Clusterer;
        let options =
            (Clusterer::new().solver(self.solver).resolution(self.resolution).seed(session.seed))
                .unweighted(self.reading.unweighted)
                .with(self.reading.repeats(), Clusterer::repeats)
                .with(self.parts.balls(), Clusterer::balls)
                .with(self.parts.repair, Clusterer::repair);
        let found = session.solve(|progress| options.progress(progress).run(hosts, input))?;

        if found.is_weighted() && self.reading.repeats().is_none() {
            session.note("the third column was read as the weight (--unweighted ignores it)");
        }
        session.fact("vertices", found.ids().len());
        session.fact("edges", found.edge_count());
        session.fact("communities", found.partition().part_count());
        session.fact("modularity", found.modularity());
        session.fact("parts", found.part_count());
        session.fact("cut_edges", found.cut_edge_count());
        session.fact("modularity_before_repair", found.modularity_before_repair());
        report_usage(session, hosts, found.usage());
        session.interrupted(found.interrupted());
        if !self.distributed.writes_output() {
            return Ok(());
        }
        session.table(["vertex", "community"], found.ids().len(), |table, v| {
            table.integer(found.ids()[v].into()).integer(found.partition().labels()[v].into());
        })
    }
}
