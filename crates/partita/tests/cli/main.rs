//! The `partita` command, run as its users run it.

mod answers;
mod communities;
mod contract;
mod distributed;
#[cfg(unix)]
mod manual;
mod models;
#[cfg(target_os = "linux")]
mod outputs;
mod reading;
mod tutorial;

use std::process::{Command, Output};

use serde_json::Value;

/// A scratch folder in which commands run, with a copy of the fixtures.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self::with("../../fixtures")
    }

    /// With a copy of another `folder` of this crate's.
    fn with(folder: &str) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        for file in std::fs::read_dir(folder).unwrap().flatten() {
            std::fs::copy(file.path(), desk.0.path().join(file.file_name())).unwrap();
        }
        desk
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_partita"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// Standard output of a command that must succeed.
    fn run(&self, line: &str) -> String {
        succeeded(self.command(line).output().unwrap())
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    fn number(&self, line: &str, key: &str) -> f64 {
        self.json(line)[key].as_f64().unwrap()
    }
}

fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The command must have ended with `status`, nothing on standard output, and `words` in its message.
fn assert_failed(output: &Output, status: i32, words: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && message.contains(words),
        "{words:?} in {message} ({})",
        output.status
    );
    assert!(output.stdout.is_empty() && !message.contains("panicked"), "{message}");
}

#[cfg(unix)]
fn signal(child: &std::process::Child, name: &str) {
    assert!(
        Command::new("sh")
            .arg("-c")
            .arg(format!("kill -{name} {}", child.id()))
            .status()
            .unwrap()
            .success()
    );
}
