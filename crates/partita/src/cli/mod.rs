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

use clap::error::{ContextKind, ErrorKind as Misuse};
use clap::{CommandFactory, Parser};

use self::commands::Cli;
use self::signals::INTERRUPTED;
use self::terminal::with_flags;
use crate::{Error, ErrorKind, synonyms};

const FAILED: u8 = 1;
const MISUSED: u8 = 2;

/// Runs the command, whose name is the first of `args`, and returns its exit status. It takes over
/// the process's signals and rayon's global pool.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    let Err(error) = parse(args.into_iter().collect()).and_then(Cli::run) else { return 0 };
    let _ = writeln!(io::stderr(), "error: {}", with_flags(&error.to_string()));
    match error.kind() {
        ErrorKind::Usage => MISUSED,
        ErrorKind::Cancelled => INTERRUPTED,
        _ => FAILED,
    }
}

/// Where a word is another tool's for one of ours, that is a better tip than the nearest spelling.
fn parse(args: Vec<OsString>) -> Result<Cli, Error> {
    Cli::try_parse_from(&args).map_err(|error| {
        let found = |kind| error.get(kind).map(ToString::to_string);
        let tip = match error.kind() {
            Misuse::InvalidSubcommand => {
                found(ContextKind::InvalidSubcommand).and_then(|word| synonyms::command(&word))
            }
            Misuse::UnknownArgument => {
                found(ContextKind::InvalidArg).and_then(|flag| tip_for_flag(&flag, &args))
            }
            _ => None,
        };
        Error::usage(tip.unwrap_or_else(|| error.exit()))
    })
}

fn tip_for_flag(flag: &str, args: &[OsString]) -> Option<String> {
    let word = flag.strip_prefix('-')?.trim_start_matches('-').replace('-', "_");
    let mut all = Cli::command();
    all.build();
    let command = args.iter().skip(1).find_map(|word| all.find_subcommand(word))?;
    let has = |option: &str| {
        command.get_arguments().any(|arg| arg.get_long() == Some(&option.replace('_', "-")))
    };
    match has(&word) {
        true => {
            (!flag.starts_with("--")).then(|| format!("there is no option {flag}; see `{word}`"))
        }
        false => synonyms::meant(&word, has),
    }
}
