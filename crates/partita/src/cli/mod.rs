//! The command: arguments and printing. The binary and Python's wheel both run it, and it is not
//! part of the stable API.

mod args;
mod commands;
mod interrupt;
pub mod pages;
mod signals;
mod terminal;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::Parser;

use self::commands::Cli;
use crate::ErrorKind;

const FAILED: u8 = 1;
const MISUSED: u8 = 2;
/// The status that shells give a process stopped by Ctrl-C.
const INTERRUPTED: u8 = 130;

/// Runs the command, whose name is the first of `args`, and returns its exit status. It takes over
/// the process's signals and rayon's global pool.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    let Err(error) = Cli::parse_from(args).run() else { return 0 };
    let _ = writeln!(io::stderr(), "error: {}", with_flags(&error.to_string()));
    match error.kind() {
        ErrorKind::Usage => MISUSED,
        ErrorKind::Cancelled => INTERRUPTED,
        _ => FAILED,
    }
}

/// `message` with its options spelled as flags.
fn with_flags(message: &str) -> String {
    crate::note::respell(message, |name, value| match (name.replace('_', "-"), value) {
        (name, _) if name == "output" => "-o".into(),
        (name, Some("false")) if name == "directed" => "--undirected".into(),
        (name, Some("false")) => format!("--no-{name}"),
        (name, None | Some("true")) => format!("--{name}"),
        (name, Some(value)) => format!("--{name} {value}"),
    })
}
