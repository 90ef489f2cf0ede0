//! The commands, one to a file.

mod centrality;
mod cluster;
mod color;
mod convert;
mod embed;
mod generate;
mod hypercluster;
mod info;
mod lp;
mod map;
mod maxflow;
mod score;

use anyhow::{Result, bail};
use clap::{CommandFactory, Parser, Subcommand};
use graph_io::Network;

use crate::args::Common;
use crate::outputs::{Content, Plan};
use crate::session::{Session, Subject};

/// Communities in graphs and hypergraphs, and hard problems solved on a partition
///
/// Every command reads a path or - for standard input, gzip included. The table goes to standard
/// output or to -o FILE, and a summary to standard error.
#[derive(Parser)]
#[command(name = "partita", version, max_term_width = 110)]
#[command(after_help = "Example:\n  partita cluster network.csv -o communities.csv")]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Embed(embed::Embed),
    Cluster(cluster::Cluster),
    Hypercluster(hypercluster::Hypercluster),
    Map(map::Map),
    Color(color::Color),
    Centrality(centrality::Centrality),
    Maxflow(maxflow::Maxflow),
    Lp(lp::Lp),
    Score(score::Score),
    Info(info::Info),
    Convert(convert::Convert),
    Generate(generate::Generate),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  partita completions bash > partita.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub(crate) fn run(self) -> Result<()> {
        let Self { command, mut common } = self;
        let plan = match &command {
            Command::Embed(command) => command.plan(),
            Command::Cluster(command) => command.plan(),
            Command::Hypercluster(command) => command.plan(),
            Command::Map(command) => command.plan(),
            Command::Color(command) => command.plan(),
            Command::Centrality(command) => command.plan(),
            Command::Maxflow(command) => command.plan(),
            Command::Lp(command) => command.plan(),
            Command::Score(command) => command.plan(),
            Command::Info(command) => command.plan(),
            Command::Convert(command) => command.plan(),
            Command::Generate(command) => command.plan(),
            Command::Completions { .. } => Plan::new(Content::Text("a script")),
        };
        match &command {
            Command::Cluster(command) => command.distributed.adjust(&mut common),
            Command::Map(command) => command.distributed.adjust(&mut common),
            Command::Convert(command) => command.adjust(&mut common)?,
            Command::Completions { .. } => common.json = false,
            _ => {}
        }
        let mut owned = Session::start(&common, &plan)?;
        let session = &mut owned;
        match command {
            Command::Embed(command) => command.run(session),
            Command::Cluster(command) => command.run(session),
            Command::Hypercluster(command) => command.run(session),
            Command::Map(command) => command.run(session),
            Command::Color(command) => command.run(session),
            Command::Centrality(command) => command.run(session),
            Command::Maxflow(command) => command.run(session),
            Command::Lp(command) => command.run(session),
            Command::Score(command) => command.run(session),
            Command::Info(command) => command.run(session),
            Command::Convert(command) => command.run(session),
            Command::Generate(command) => command.run(session),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "partita", &mut script);
                return session.write(|out, _| out.write_all(&script));
            }
        }?;
        owned.finish()
    }
}

/// The graph or hypergraph in `network`, which is also described in the session.
fn subject<'a>(session: &mut Session, network: &'a Network) -> Result<Subject<'a>> {
    let subject = match network {
        Network::Graph(file) => Subject::Graph(file.graph()),
        Network::Hypergraph(file) => Subject::Hypergraph(file.hypergraph()),
        _ => bail!("this is neither a graph nor a hypergraph"),
    };
    session.notes(network.notes());
    session.describe(subject);
    Ok(subject)
}
