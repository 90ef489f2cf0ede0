//! The `partita` command. Only the allocator is its own, since Python's wheel runs the rest too.

mod allocator;

use std::process::ExitCode;

fn main() -> ExitCode {
    partita::cli::main(std::env::args_os()).into()
}
