//! Options that several commands share.

mod distributed;
mod parts;
mod reading;
pub(crate) mod values;

use std::fmt;
use std::path::PathBuf;

use clap::Args;

pub(crate) use self::distributed::{Distributed, report_usage};
pub(crate) use self::parts::Parts;
pub(crate) use self::reading::{Decoding, LabelOptions, Reading};

/// Options that cannot go together, in a way that the parser cannot see. It gives exit status 2.
#[derive(Debug)]
pub(crate) struct Usage(pub(crate) String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Common {
    /// Write the table here: CSV if the name ends in .csv, compressed if in .gz
    #[arg(short, long, value_name = "FILE", global = true)]
    pub(crate) output: Option<PathBuf>,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// The seed of all random choices
    #[arg(long, default_value_t = graph_core::seed::DEFAULT, global = true)]
    pub(crate) seed: u64,
    /// The number of threads, which never changes the result [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096), global = true)]
    pub(crate) threads: Option<u16>,
    /// Print no notes, progress or summary
    #[arg(long, global = true)]
    pub(crate) quiet: bool,
}

/// Applies a builder method if its option was given.
pub(crate) trait With: Sized {
    fn with<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<T> With for T {}
