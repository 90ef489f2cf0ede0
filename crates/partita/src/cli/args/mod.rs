//! Arguments that several commands share.

mod reading;
pub(super) mod values;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

pub(super) use self::reading::{Decoding, LabelOptions, Reading};
use super::terminal::{Answer, Terminal};
use crate::error::{Error, ErrorKind, Result};
use crate::session::{self, Task};
use crate::tasks::distributed::Machines;
use crate::{Progress, Radius};

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Common {
    /// Write the table here: with tabs, or as .csv or .parquet; compressed if the name ends in .gz
    #[arg(short, long, value_name = "FILE", global = true)]
    pub(crate) output: Option<PathBuf>,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
    /// The seed of all random choices
    #[arg(long, default_value_t = graph_core::seed::DEFAULT, global = true)]
    seed: u64,
    /// The number of threads, which never changes the result [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096), global = true)]
    threads: Option<u16>,
    /// Print no notes, progress or summary
    #[arg(long, global = true)]
    quiet: bool,
}

/// The options that every task has.
pub(crate) struct Shared {
    pub(crate) output: Option<PathBuf>,
    pub(crate) seed: Option<u64>,
    pub(crate) progress: Option<Progress>,
}

impl Common {
    /// Runs the task that `make` gives, and prints its report.
    pub(crate) fn run<T: Task>(
        self,
        answer: Answer,
        input: impl Into<T::Input>,
        make: impl FnOnce(Shared) -> T,
    ) -> Result<()> {
        // Started here, since rayon panics if it cannot start them when they are first needed.
        let threads = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0).into());
        threads.build_global().map_err(|error| {
            Error::new(
                ErrorKind::Failed,
                format!("cannot start the threads: {error}; `threads` sets fewer"),
            )
        })?;
        let terminal = Terminal::new(answer, self.quiet, self.json);
        let output =
            self.output.or_else(|| (answer == Answer::Table && !self.json).then(|| "-".into()));
        let task = make(Shared {
            output,
            seed: Some(self.seed),
            progress: Some(terminal.progress.clone()),
        });
        let report = session::run(&task, input.into(), &terminal)?;
        terminal.finish(report)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Partition-Merge")]
pub(crate) struct Parts {
    /// Solve balls of at most this many vertices apart, then stitch them together
    #[arg(long, value_name = "N", value_parser = values::count)]
    pub(crate) part_size: Option<usize>,
    /// The balls' radius in hops, or "average" for the average distance; with --epsilon, the largest
    #[arg(long, value_name = "K", value_parser = values::radius)]
    pub(crate) radius: Option<Radius>,
    /// Draw each radius at random, stopping at each hop with this chance
    #[arg(long, value_parser = values::fraction)]
    pub(crate) epsilon: Option<f64>,
    /// The most rounds of repair after stitching; 0 is the paper's algorithm [default: until they gain little]
    #[arg(long, value_name = "ROUNDS")]
    pub(crate) repair: Option<usize>,
}

#[derive(Args)]
#[command(next_help_heading = "Across machines")]
pub(crate) struct Distributed {
    /// Run on the machines in this file, one host:port per line. Use a trusted network only
    #[arg(long, value_name = "FILE", requires = "process")]
    hosts: Option<PathBuf>,
    /// This machine's line in the hosts file, from 0. Process 0 writes the output
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,
    /// The input is this process's own share, and not a file or folder that all read
    #[arg(long, requires = "hosts")]
    shard: bool,
    /// How long to wait for the other processes to start [default: 20]
    #[arg(long, value_name = "SECONDS", requires = "hosts", value_parser = values::seconds)]
    connect_timeout: Option<Duration>,
}

impl Distributed {
    /// The machines, if the run is distributed.
    pub(crate) fn machines(self) -> Option<Machines> {
        let Self { hosts, process, shard, connect_timeout } = self;
        Some(Machines {
            hosts: hosts?,
            process: process?,
            shard,
            connect_timeout,
            shard_output: false,
        })
    }
}
