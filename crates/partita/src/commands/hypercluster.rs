//! `partita hypercluster`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, ValueEnum};
use hmod::{Clusterer, Hypergraph, Objective, Solver};

use crate::args::{LabelOptions, Reading, With, values};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Subject};

/// Communities of high hypergraph modularity
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Example:\n  partita hypercluster papers.txt --objective linear -o communities.csv"
)]
pub(crate) struct Hypercluster {
    /// The hypergraph
    hypergraph: PathBuf,
    /// What a hyperedge scores: strict, majority, linear, or an exponent τ from 0
    #[arg(long, default_value = "strict", value_parser = values::objective)]
    objective: Objective,
    /// The optimiser
    #[arg(long, default_value = "multilevel")]
    solver: Choice,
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
    /// Return the best so far after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Start from these labels
    #[arg(long, value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Draw the graph of the communities
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    label_options: LabelOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Choice {
    /// Moves and anneals vertices and groups of them, and combines the starts
    Multilevel,
    /// The paper's Algorithm 1
    Cnm,
    /// Algorithm 1 with one random hyperedge per step
    StochasticCnm,
    /// The proven optimum of strict modularity, for up to 24 hyperedges or 12 vertices
    Exact,
}

impl Hypercluster {
    pub(crate) fn plan(&self) -> Plan {
        Plan::new(Content::HypergraphParts)
            .reads_network(&self.hypergraph)
            .reads(&self.warm_start)
            .writes("--plot", self.plot.as_ref(), Content::Svg)
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let file = self.reading.hypergraph(session, &self.hypergraph)?;
        let (hypergraph, names) = (file.hypergraph(), file.names());
        let start =
            self.label_options.partition(session, &self.reading, &self.warm_start, names)?;
        let solver = match self.solver {
            Choice::Multilevel => Solver::Multilevel,
            Choice::Cnm => Solver::Cnm,
            Choice::StochasticCnm => Solver::StochasticCnm,
            Choice::Exact => Solver::Exact,
        };
        let options =
            (Clusterer::new().objective(self.objective).solver(solver).seed(session.seed))
                .resolution(self.resolution)
                .degree_independent(self.degree_independent)
                .with(self.restarts, Clusterer::restarts)
                .with(self.steps, Clusterer::steps)
                .with(self.time_limit, Clusterer::time_limit)
                .with(start, Clusterer::warm_start);
        let found = session.solve(|progress| options.progress(progress).run(hypergraph))?;

        session.fact("communities", found.partition().part_count());
        session.fact("modularity", found.modularity());
        session.fact("edge_contribution", found.score().edge_contribution());
        session.fact("degree_tax", found.score().degree_tax());
        session.fact("hcut", hmod::hcut(hypergraph, found.partition())?);
        session.fact("optimal", found.is_optimal());
        session.interrupted(found.interrupted());
        session.plot(|| {
            vec![partita_plot::quotient("communities", found.partition(), pairs(hypergraph))]
        })?;
        session.partition("community", Subject::Hypergraph(hypergraph), names, found.partition())
    }
}

/// The 2-section's edges. In a large hyperedge, each member is paired with the next few only.
fn pairs(hypergraph: &Hypergraph) -> impl Iterator<Item = (u32, u32, f64)> {
    const REACH: usize = 16;
    hypergraph.hyperedges().flat_map(|(members, weight)| {
        let weight = weight / (members.len().clamp(2, 2 * REACH) - 1) as f64;
        members.iter().enumerate().flat_map(move |(i, &u)| {
            members[i + 1..].iter().take(REACH).map(move |&v| (u, v, weight))
        })
    })
}
