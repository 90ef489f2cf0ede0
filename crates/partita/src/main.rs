//! The `partita` command. It parses arguments and prints; the algorithms are in the other crates.

#[cfg(target_os = "linux")]
mod allocator;
mod args;
mod commands;
mod progress;
mod session;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::commands::Cli;

fn main() -> ExitCode {
    let Err(error) = Cli::parse().run() else { return ExitCode::SUCCESS };
    if is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    let _ = writeln!(std::io::stderr(), "error: {error:#}");
    if error.is::<args::Usage>() { ExitCode::from(2) } else { ExitCode::FAILURE }
}

/// Whether the reader of the output has left, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let Some(graph_io::Error::Io { cause, .. }) = error.downcast_ref() else { return false };
    cause.kind() == ErrorKind::BrokenPipe
}
