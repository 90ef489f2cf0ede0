//! The `partita` command. It parses arguments and prints; the algorithms are in the other crates.

mod allocator;
mod args;
mod commands;
mod outputs;
mod progress;
mod session;
mod signals;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::commands::Cli;

fn main() -> ExitCode {
    let Err(error) = Cli::parse().run() else { return ExitCode::SUCCESS };
    let _ = writeln!(std::io::stderr(), "error: {error:#}");
    if error.is::<args::Usage>() { ExitCode::from(2) } else { ExitCode::FAILURE }
}
