//! The flags of `embed`, `cluster`, `hypercluster` and `score`.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::cli::args::{Common, Distributed, LabelOptions, Parts, Reading, Shared, values};
use crate::cli::terminal::Answer;
use crate::error::Result;
use crate::tasks::distributed::{Machines, Spread};
use crate::{
    ClusterObjective, ClusterSolver, EmbedMethod, EmbedModel, HyperObjective, HyperSolver,
    Resolution, ScoreObjective,
};

/// An embedding of the vertices, their communities, and how many there are
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  partita embed network.csv --k 2..10 -o embedding.csv --plot embedding.svg"
)]
pub(super) struct Embed {
    /// The graph
    graph: PathBuf,
    /// The number of communities, or a range to choose from, both ends included
    /// [default: 2..10, and further while the top is the best]
    #[arg(long, value_name = "K|LOW..HIGH", value_parser = values::range)]
    k: Option<RangeInclusive<usize>>,
    /// Seek exactly this many communities, in place of --k
    #[arg(long, value_name = "K", value_parser = values::count)]
    communities: Option<usize>,
    /// How to start and to choose [default: likelihood]
    #[arg(long, value_parser = values::choice::<EmbedMethod>())]
    method: Option<EmbedMethod>,
    /// The only kind of block model to fit [default: both compete]
    #[arg(long, value_parser = values::choice::<EmbedModel>())]
    model: Option<EmbedModel>,
    /// Random starts for each K [default: 10]
    #[arg(long, value_name = "N", value_parser = values::count)]
    replicates: Option<usize>,
    /// The same as --replicates
    #[arg(long, value_name = "N", value_parser = values::count)]
    restarts: Option<usize>,
    /// The most rounds in a replicate [default: 20]
    #[arg(long, value_name = "N", value_parser = values::count)]
    iterations: Option<usize>,
    /// Return the best so far after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Embed by these known labels, of some or all vertices, and fill in the missing ones
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// Start the first replicate from these labels
    #[arg(long, value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Leave the rows as they are, and do not scale them to unit length
    #[arg(long)]
    no_normalize: bool,
    /// Divide each weight by the square roots of both ends' degrees
    #[arg(long)]
    laplacian: bool,
    /// Give each vertex a self-loop of this many mean weights [default: 0.5, or 0 with --labels]
    #[arg(long, value_name = "WEIGHT", value_parser = values::non_negative)]
    diagonal: Option<f64>,
    /// With --labels, write a sender's and then a receiver's columns
    #[arg(long)]
    separate_directions: bool,
    /// Draw the communities, the embedding and the choice of K
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

impl Embed {
    pub(super) fn run(self, common: Common) -> Result<()> {
        common.run(Answer::Table, self.graph, |Shared { output, seed, progress }| crate::Embed {
            k: self.k,
            communities: self.communities,
            restarts: self.restarts,
            method: self.method,
            model: self.model,
            replicates: self.replicates,
            iterations: self.iterations,
            labels: self.labels.map(Into::into),
            warm_start: self.warm_start.map(Into::into),
            normalize: Some(!self.no_normalize),
            laplacian: Some(self.laplacian),
            diagonal: self.diagonal,
            separate_directions: Some(self.separate_directions),
            plot: self.plot,
            time_limit: self.time_limit,
            reading: self.reading.options(self.label_options),
            output,
            seed,
            progress,
        })
    }
}

/// Communities in a graph
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:\n  partita cluster network.csv -o communities.csv\n  \
                        partita cluster network.csv --resolution auto --min-size 5 --plot profile.svg\n  \
                        partita cluster network.csv --time-limit 10\n  \
                        partita cluster today.csv --warm-start yesterday.csv --keep-ids\n  \
                        partita cluster network.csv --solver gn --part-size 200 -o for-gephi.graphml")]
#[command(mut_arg("hosts", |hosts| {
    hosts.conflicts_with_all(["restarts", "warm_start", "search", "plot"])
        .conflicts_with_all(["vertex_weights", "communities", "min_size", "max_size"])
        .conflicts_with_all(["levels", "split_above", "keep_ids", "fixed", "generations", "time_limit"])
}))]
pub(super) struct Cluster {
    /// The graph
    graph: PathBuf,
    /// The solver of the whole graph, or of each part
    #[arg(long, default_value = "leiden", value_parser = values::choice::<ClusterSolver>())]
    solver: ClusterSolver,
    /// What to maximise
    #[arg(long, default_value = "modularity", value_parser = values::choice::<ClusterObjective>())]
    objective: ClusterObjective,
    /// For CPM, a table of the number of vertices that each stands for [default: 1]
    #[arg(long, value_name = "FILE")]
    vertex_weights: Option<PathBuf>,
    /// Larger values give smaller communities; auto takes the best supported [default: 1]
    #[arg(long, value_name = "NUMBER|auto", value_parser = values::resolution)]
    resolution: Option<Resolution>,
    /// Seek exactly this many communities, in place of a resolution
    #[arg(long, value_name = "K", value_parser = values::count)]
    communities: Option<usize>,
    /// Join each community of fewer vertices to its best neighbour
    #[arg(long, value_name = "N", value_parser = values::count)]
    min_size: Option<usize>,
    /// The most vertices in a community
    #[arg(long, value_name = "N", value_parser = values::count)]
    max_size: Option<usize>,
    /// Add the solver's nested levels as columns, the coarsest first
    #[arg(long)]
    levels: bool,
    /// Add levels by clustering each community of at least this many vertices again
    #[arg(long, value_name = "N", value_parser = values::count)]
    split_above: Option<usize>,
    /// Independent starts, of which the best is kept [default: 1]
    #[arg(long, value_name = "N", value_parser = values::count)]
    restarts: Option<usize>,
    /// Run this many iterations of Leiden [default: until one gains little]
    #[arg(long, value_name = "N", value_parser = values::count)]
    iterations: Option<usize>,
    /// Go on with a search that keeps improving the result, for this many generations
    #[arg(long, value_name = "N", value_parser = values::count)]
    generations: Option<usize>,
    /// Go on with that search until this much time has passed, and return the best so far
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Start from these labels, of some or all vertices
    #[arg(long, value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Give communities the warm start's labels, by overlap
    #[arg(long)]
    keep_ids: bool,
    /// Hold these vertices in the communities with these labels
    #[arg(long, value_name = "FILE")]
    fixed: Option<PathBuf>,
    /// Draw the communities, and any resolutions that were tried
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    parts: Parts,
    /// Try radii 1, 2, 4, … with this many values of epsilon each, and keep the best
    #[arg(long, value_name = "STEPS")]
    search: Option<usize>,
    #[command(flatten)]
    distributed: Distributed,
    /// Each process writes a share of the rows: for -o a.tsv, process 2 of 4 writes a-00002-of-00004.tsv
    #[arg(long, requires = "hosts", help_heading = "Across machines")]
    shard_output: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

impl Cluster {
    pub(super) fn run(self, common: Common) -> Result<()> {
        let task = |Shared { output, seed, progress }| crate::Cluster {
            solver: Some(self.solver),
            objective: Some(self.objective),
            vertex_weights: self.vertex_weights.map(Into::into),
            resolution: self.resolution,
            communities: self.communities,
            min_size: self.min_size,
            max_size: self.max_size,
            levels: Some(self.levels),
            split_above: self.split_above,
            keep_ids: Some(self.keep_ids),
            fixed: self.fixed.map(Into::into),
            restarts: self.restarts,
            iterations: self.iterations,
            generations: self.generations,
            time_limit: self.time_limit,
            warm_start: self.warm_start.map(Into::into),
            plot: self.plot,
            part_size: self.parts.part_size,
            radius: self.parts.radius,
            epsilon: self.parts.epsilon,
            repair: self.parts.repair,
            search: self.search,
            reading: self.reading.options(self.label_options),
            output,
            seed,
            progress,
        };
        match self.distributed.machines() {
            Some(machines) => {
                let machines = Machines { shard_output: self.shard_output, ..machines };
                common.run(Answer::Table, self.graph, |shared| Spread::new(task(shared), machines))
            }
            None => common.run(Answer::Table, self.graph, task),
        }
    }
}

/// Communities of high hypergraph modularity
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  partita hypercluster papers.txt --objective linear -o communities.csv"
)]
pub(super) struct Hypercluster {
    /// The hypergraph
    hypergraph: PathBuf,
    /// What a hyperedge scores: strict, majority, linear, two-section, or an exponent τ from 0
    #[arg(long, default_value = "strict", value_parser = values::objective)]
    objective: HyperObjective,
    /// The optimiser
    #[arg(long, default_value = "multilevel", value_parser = values::choice::<HyperSolver>())]
    solver: HyperSolver,
    /// Larger values give smaller communities
    #[arg(long, default_value_t = 1.0, value_parser = values::non_negative)]
    resolution: f64,
    /// Take the degrees for each size of hyperedge apart
    #[arg(long)]
    degree_independent: bool,
    /// The number of starts [default: 8 for multilevel, 1 for stochastic-cnm]
    #[arg(long, value_name = "N", value_parser = values::count)]
    restarts: Option<usize>,
    /// The most steps of a CNM solver
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// The same as --steps
    #[arg(long, value_name = "N", value_parser = values::count)]
    iterations: Option<usize>,
    /// Return the best so far after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Start from these labels
    #[arg(long, value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Draw the communities
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

impl Hypercluster {
    pub(super) fn run(self, common: Common) -> Result<()> {
        common.run(Answer::Table, self.hypergraph, |Shared { output, seed, progress }| {
            crate::Hypercluster {
                objective: Some(self.objective),
                solver: Some(self.solver),
                resolution: Some(self.resolution),
                degree_independent: Some(self.degree_independent),
                restarts: self.restarts,
                iterations: self.iterations,
                steps: self.steps,
                time_limit: self.time_limit,
                warm_start: self.warm_start.map(Into::into),
                plot: self.plot,
                reading: self.reading.options(self.label_options),
                output,
                seed,
                progress,
            }
        })
    }
}

/// The modularity of given labels, and their agreement with true ones
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  partita score network.csv communities.csv --truth departments.csv"
)]
pub(super) struct Score {
    /// The graph or hypergraph
    input: PathBuf,
    /// A label for every vertex, such as another command's table
    labels: PathBuf,
    /// True labels, of some or all vertices
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
    /// The factor of each objective's expected term
    #[arg(long, default_value_t = 1.0, value_parser = values::non_negative)]
    resolution: f64,
    /// For a graph, the objective behind "quality": modularity, directed or cpm. For a hypergraph,
    /// that behind "modularity": strict, majority, linear, two-section, or an exponent τ
    /// [default: the first]
    #[arg(long, value_parser = values::score_objective)]
    objective: Option<ScoreObjective>,
    /// For CPM, a table of the number of vertices that each stands for [default: 1]
    #[arg(long, value_name = "FILE")]
    vertex_weights: Option<PathBuf>,
    /// For a hypergraph, take the degrees for each size of hyperedge apart
    #[arg(long)]
    degree_independent: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

impl Score {
    pub(super) fn run(self, common: Common) -> Result<()> {
        common.run(Answer::Facts, self.input, |Shared { output, seed, progress }| crate::Score {
            labels: Some(self.labels.into()),
            truth: self.truth.map(Into::into),
            resolution: Some(self.resolution),
            objective: self.objective,
            vertex_weights: self.vertex_weights.map(Into::into),
            degree_independent: Some(self.degree_independent),
            reading: self.reading.options(self.label_options),
            output,
            seed,
            progress,
        })
    }
}
