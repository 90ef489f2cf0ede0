//! The options of a run across machines.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use pm_timely::{Hosts, Input, Usage};

use super::{Common, With, values};
use crate::session::Session;

#[derive(Args)]
#[command(next_help_heading = "Across machines")]
pub(crate) struct Distributed {
    /// Run on the machines in this file, one host:port per line. Use a trusted network only
    #[arg(long, value_name = "FILE", requires = "process")]
    pub(crate) hosts: Option<PathBuf>,
    /// This machine's line in the hosts file, from 0. Process 0 writes the output
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,
    /// The input is this process's own share, a file or a folder, and not a file that all read
    #[arg(long, requires = "hosts")]
    shard: bool,
    /// How long to wait for the other processes to start [default: 20]
    #[arg(long, value_name = "SECONDS", requires = "hosts", value_parser = values::seconds)]
    connect_timeout: Option<Duration>,
}

impl Distributed {
    pub(crate) fn writes_output(&self) -> bool {
        self.process.is_none_or(|process| process == 0)
    }

    /// Only process 0 has a table, so the others must not insist that its path exists for them.
    pub(crate) fn adjust(&self, common: &mut Common) {
        if !self.writes_output() {
            common.output = None;
        }
    }

    /// The processes and this one's input, if the run is distributed.
    pub(crate) fn setup(&self, input: &Path) -> Result<Option<(Hosts, Input)>> {
        let Some((path, process)) = self.hosts.as_ref().zip(self.process) else { return Ok(None) };
        let text = graph_io::Reader::new().read_text(path)?;
        let hosts = (Hosts::parse(text.name(), text.as_str(), process)?)
            .version(env!("CARGO_PKG_VERSION"))
            .with(self.connect_timeout, Hosts::timeout);
        Ok(Some((hosts, if self.shard { Input::shard(input) } else { Input::shared(input) })))
    }
}

pub(crate) fn report_usage(session: &mut Session, hosts: &Hosts, usage: Usage) {
    session.count_as_reading(usage.read_time());
    session.fact("processes", hosts.process_count());
    session.fact("bytes_sent", usage.bytes_sent());
}
