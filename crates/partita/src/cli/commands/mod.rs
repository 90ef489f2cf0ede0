//! The commands. Each turns its flags into a task's options.

mod communities;
mod files;
mod solving;

use clap::{CommandFactory, Parser, Subcommand};

use super::args::Common;
use crate::error::Result;
use crate::outputs::{self, Content, Outputs, Plan, Printing};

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
    Embed(communities::Embed),
    Cluster(Box<communities::Cluster>),
    Hypercluster(communities::Hypercluster),
    Map(solving::Map),
    Color(solving::Color),
    Centrality(solving::Centrality),
    Maxflow(solving::Maxflow),
    Lp(solving::Lp),
    Score(communities::Score),
    Info(files::Info),
    Convert(files::Convert),
    Generate(files::Generate),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  partita completions bash > partita.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub(crate) fn run(self) -> Result<()> {
        let Self { command, common } = self;
        match command {
            Command::Embed(command) => command.run(common),
            Command::Cluster(command) => command.run(common),
            Command::Hypercluster(command) => command.run(common),
            Command::Map(command) => command.run(common),
            Command::Color(command) => command.run(common),
            Command::Centrality(command) => command.run(common),
            Command::Maxflow(command) => command.run(common),
            Command::Lp(command) => command.run(common),
            Command::Score(command) => command.run(common),
            Command::Info(command) => command.run(common),
            Command::Convert(command) => command.run(common),
            Command::Generate(command) => command.run(common),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "partita", &mut script);
                let (plan, path) =
                    (Plan::new(Content::Text("a script")), common.output.unwrap_or("-".into()));
                let main = Outputs::check(&plan, Some(&path), Printing::Nothing)?.main;
                super::signals::watch(|| false);
                main.map_or(Ok(()), |main| outputs::write(&main, |out| out.write_all(&script)))
            }
        }
    }
}
