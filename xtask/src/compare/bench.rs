//! The tools, inputs and table of a comparison.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::process::{Run, median, once};
use crate::table::{Table, row, short};
use crate::workspace::{cargo, execute, root, target, work_folder};

const HEADER: &str =
    "input | tool | read s | solve s | whole s | peak MB | result | its time / ours";

pub(super) struct Bench {
    pub(super) folder: PathBuf,
    data: Option<PathBuf>,
    pub(super) threads: usize,
    /// The interpreter that has the peers, unless they are left out.
    python: Option<PathBuf>,
    table: Table,
    remarks: Vec<String>,
}

impl Bench {
    pub(super) fn new(data: Option<PathBuf>, threads: usize, with_peers: bool) -> Result<Self> {
        execute(cargo().args(["build", "--quiet", "--release", "--package", "partita"]))?;
        let folder = work_folder("compare")?;
        let python = with_peers.then(|| install(&folder.join("venv"))).transpose()?;
        let data = data.map(std::path::absolute).transpose()?;
        Ok(Self { folder, data, threads, python, table: Table::new(HEADER), remarks: Vec::new() })
    }

    /// `partita`, run in the folder of the inputs. `line` is split at spaces, and `{}` is `input`.
    pub(super) fn command(&self, line: &str, input: &Path) -> Command {
        let mut command = Command::new(target().join("release/partita"));
        command
            .current_dir(&self.folder)
            .args(["--json", "--quiet"])
            .env("RAYON_NUM_THREADS", self.threads.to_string());
        command.args(
            line.split(' ')
                .map(|word| if word == "{}" { input.as_os_str() } else { word.as_ref() }),
        );
        command
    }

    /// The file `name`, made by `partita generate MODEL` unless it is there.
    pub(super) fn generated(&self, name: &str, model: &str) -> Result<PathBuf> {
        self.made(name, |path| {
            once(&mut self.command(&format!("generate {model} --no-header -o {{}}"), path))
                .map(drop)
        })
    }

    /// The file `name`, which `make` writes unless it is there.
    pub(super) fn made(
        &self,
        name: &str,
        make: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let path = self.folder.join(name);
        if !path.exists() {
            make(&path)?;
        }
        Ok(path)
    }

    /// The file `name`, made by a `task` of `inputs.py` unless it is there or the peers are left out.
    pub(super) fn made_by_peer(&self, name: &str, task: &str) -> Result<Option<PathBuf>> {
        let command = self.script_command("inputs.py", task, &self.folder.join(name));
        command.map(|mut command| self.made(name, |_| execute(&mut command))).transpose()
    }

    /// The real data set `file`, or else a generated stand-in.
    pub(super) fn real(&self, file: &str, stand_in: &str, model: &str) -> Result<PathBuf> {
        self.data(file).map_or_else(|| self.generated(stand_in, model), Ok)
    }

    pub(super) fn data(&self, file: &str) -> Option<PathBuf> {
        Some(self.data.as_ref()?.join(file)).filter(|path| path.exists())
    }

    /// Measures `partita`, and adds a row with the JSON key `result`.
    pub(super) fn ours(&mut self, line: &str, input: &Path, result: &str) -> Result<Run> {
        let run = median(&mut self.command(line, input))?;
        let tool =
            format!("partita {}", line.split(" -o ").next().unwrap_or(line).replace(" {}", ""));
        self.add(input, &tool, &run, result, "");
        Ok(run)
    }

    /// The interpreter that has the peers, run in the folder of the inputs.
    pub(super) fn python(&self) -> Option<Command> {
        let mut command = Command::new(self.python.as_ref()?);
        command.current_dir(&self.folder);
        Some(command)
    }

    /// A `task` of a script in `xtask/peers`, unless the peers are left out.
    pub(super) fn script_command(&self, script: &str, task: &str, input: &Path) -> Option<Command> {
        let mut command = self.python()?;
        command.arg(root().join("xtask/peers").join(script)).arg(input).args(task.split(' '));
        for name in ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"] {
            command.env(name, self.threads.to_string());
        }
        Some(command)
    }

    /// Measures a task of `peers.py`, and adds a row that sets its `phases` against each of `ours`.
    pub(super) fn peer(
        &mut self,
        task: &str,
        input: &Path,
        ours: &[&Run],
        phases: &[&str],
    ) -> Result<Option<Run>> {
        self.script("peers.py", task, input, ours, phases)
    }

    /// As [`peer`](Self::peer), for any script in `xtask/peers`.
    pub(super) fn script(
        &mut self,
        script: &str,
        task: &str,
        input: &Path,
        ours: &[&Run],
        phases: &[&str],
    ) -> Result<Option<Run>> {
        let Some(mut command) = self.script_command(script, task, input) else { return Ok(None) };
        let run = median(&mut command)?;
        let at_least = if run.json["stopped"] == true { "over " } else { "" };
        let ratios = |phase: &&str| {
            let each: Vec<_> =
                ours.iter().map(|ours| short(run.seconds(phase) / ours.seconds(phase))).collect();
            format!("{phase} {at_least}{}", each.join(", "))
        };
        let ratios = phases.iter().map(ratios).collect::<Vec<_>>().join("; ");
        self.add(input, run.json["tool"].as_str().unwrap_or(task), &run, "result", &ratios);
        Ok(Some(run))
    }

    pub(super) fn add(&mut self, input: &Path, tool: &str, run: &Run, result: &str, ratio: &str) {
        let [read, solve, whole] = ["read", "solve", "whole"].map(|phase| {
            Some(run.seconds(phase)).filter(|s| !s.is_nan()).map_or(String::new(), short)
        });
        let value = run.json[result]
            .as_f64()
            .map_or(String::new(), |value| ((value * 1e5).round() / 1e5).to_string());
        let name = input.file_name().unwrap_or_default().display();
        self.table.push(row![name, tool, read, solve, whole, short(run.peak), value, ratio]);
    }

    pub(super) fn remark(&mut self, remark: String) {
        self.remarks.push(remark);
    }

    /// Prints and saves what was measured since the last call.
    pub(super) fn finish(&mut self, name: &str) -> Result<()> {
        let table = std::mem::replace(&mut self.table, Table::new(HEADER));
        table.print();
        self.remarks.drain(..).for_each(|remark| println!("- {remark}"));
        table.save(&self.folder.join(format!("{name}.csv")))
    }
}

/// Makes a virtual environment with the peers, and returns its interpreter.
fn install(venv: &Path) -> Result<PathBuf> {
    let python = venv.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        execute(Command::new("python3").args(["-m", "venv"]).arg(venv))?;
    }
    let requirements = root().join("xtask/peers/requirements.txt");
    execute(
        Command::new(&python)
            .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"])
            .arg(requirements),
    )?;
    Ok(python)
}
