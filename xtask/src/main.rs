//! Experiments, checks against reference data, and comparisons with other tools.

mod child;
mod compare;
mod limits;
mod measure;
mod reproduce;
mod semver;
mod table;
mod verify;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Tasks for working on Partita
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Reproduce(reproduce::Reproduce),
    Verify(verify::Verify),
    Compare(compare::Compare),
    Limits(limits::Limits),
    Semver(semver::Semver),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Reproduce(task) => task.run(),
        Task::Verify(task) => task.run(),
        Task::Compare(task) => task.run(),
        Task::Limits(task) => task.run(),
        Task::Semver(task) => task.run(),
    }
}

/// The workspace's folder.
fn root() -> &'static Path {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own)
}

fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// A folder under `target/`, which is made if need be.
fn work_folder(name: &str) -> Result<PathBuf> {
    let folder = target().join(name);
    std::fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
    Ok(folder)
}

/// cargo, as a user would start it in the workspace. What `cargo run` set for this program would
/// make build scripts run again.
fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    let inherited = std::env::vars_os().map(|(name, _)| name).filter(|name| {
        ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|start| name.to_string_lossy().starts_with(start))
    });
    for name in inherited {
        command.env_remove(name);
    }
    command.current_dir(root());
    command
}

fn execute(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} failed ({status})");
    Ok(())
}
