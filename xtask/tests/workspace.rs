//! Rules that hold for the whole workspace, and a quick run of every experiment.

use std::process::Command;

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn libraries_depend_on_no_workspace_crate_but_graph_core() {
    let text = output(Command::new(env!("CARGO")).args([
        "metadata",
        "--no-deps",
        "--format-version",
        "1",
    ]));
    let metadata: serde_json::Value = serde_json::from_str(&text).unwrap();
    for name in ["gee", "hmod", "pm", "qsc", "synth", "graph-io", "graph-core"] {
        let package =
            metadata["packages"].as_array().unwrap().iter().find(|p| p["name"] == name).unwrap();
        let all = package["dependencies"].as_array().unwrap().iter();
        let local: Vec<_> = all
            .filter(|d| d["path"].is_string() && d["kind"] != "dev")
            .map(|d| &d["name"])
            .collect();
        assert_eq!(local, if name == "graph-core" { &[][..] } else { &["graph-core"] }, "{name}");
    }
}

#[test]
fn every_experiment_runs_quickly_and_saves_a_table_and_a_figure() {
    let xtask = || Command::new(env!("CARGO_BIN_EXE_xtask"));
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("experiments");
    let _ = std::fs::remove_dir_all(&folder);
    output(xtask().args(["reproduce", "all", "--quick"]).env("CARGO_TARGET_DIR", &folder));
    let list = output(xtask().args(["reproduce", "--list"]));
    assert!(list.starts_with("table1"));
    for name in list.lines().filter_map(|line| line.split(' ').next()) {
        let saved = |extension| {
            std::fs::read_to_string(folder.join(format!("reproduce/quick/{name}.{extension}")))
                .unwrap()
        };
        assert!(
            saved("csv").lines().count() > 1 && !saved("csv").contains("NaN"),
            "{name}: {}",
            saved("csv")
        );
        assert!(saved("svg").contains("<circle") || saved("svg").contains("<polyline"), "{name}");
    }
}
