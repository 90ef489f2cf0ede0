//! Every command against every way in which an output could destroy something or mislead.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use crate::{Desk, assert_failed, signal, succeeded};

/// A command with all its inputs, and each of its outputs as an option and a fitting extension.
const COMMANDS: [(&str, &[(&str, &str)]); 21] = [
    ("embed karate.edges --k 2 --warm-start karate.labels", &[TABLE, PLOT]),
    ("embed karate.edges --labels karate.labels", &[TABLE, PLOT]),
    ("cluster karate.edges --warm-start karate.labels", &[TABLE, PLOT]),
    ("hypercluster davis.hyperedges --warm-start davis.tsv", &[TABLE, PLOT]),
    (
        "map triangle.uai --evidence triangle.evid --warm-start triangle.sol",
        &[TABLE, PLOT, ("--solution", "sol")],
    ),
    ("color karate.edges --warm-start karate.labels", &[TABLE, PLOT, ("--quotient", "tsv")]),
    ("centrality lesmis.csv", &[TABLE, PLOT]),
    ("maxflow pipes.max", &[TABLE, ("--flows", "tsv")]),
    ("lp blend.mps", &[TABLE]),
    ("lp blend.mps", &[("--write-reduced", "mps")]),
    ("lp blend.mps --lift blend.tsv", &[TABLE]),
    ("score karate.edges karate.labels --truth karate.tsv", &[TABLE]),
    ("info lesmis.csv", &[TABLE]),
    ("convert noted.tsv", &[TABLE, ("--numbered", "tsv")]),
    ("convert karate.edges --labels karate.labels --to gml", &[("-o", "gml")]),
    ("generate sbm --vertices 40", &[TABLE, ("--labels-out", "tsv")]),
    ("generate hyper-planted --vertices 40 --edges 40", &[TABLE, ("--labels-out", "tsv")]),
    ("generate grid --rows 3 --columns 3 --energy 1", &[("-o", "uai")]),
    ("generate flow-grid --rows 3 --columns 3", &[("-o", "max")]),
    ("generate qap --rows 1 --columns 3", &[("-o", "mps")]),
    ("completions bash", &[("-o", "bash")]),
];
const TABLE: (&str, &str) = ("-o", "tsv");
const PLOT: (&str, &str) = ("--plot", "svg");

impl Desk {
    /// With every input of [`COMMANDS`].
    fn stocked() -> Self {
        let desk = Self::new();
        desk.write("noted.tsv", "# Collected in spring.\na\tb\nb\tc\n");
        desk.write("karate.tsv", desk.read("karate.labels"));
        desk.run("hypercluster davis.hyperedges -o davis.tsv");
        desk.run("map triangle.uai --evidence triangle.evid --solution triangle.sol");
        desk.run("lp blend.mps --write-reduced reduced.mps");
        desk.run("lp reduced.mps -o blend.tsv");
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Every file's content, hidden ones included.
    fn files(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    /// A shell script in which `$P` is the command.
    fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.current_dir(self.0.path()).env("P", env!("CARGO_BIN_EXE_partita"));
        command.args(["-c", script]);
        command
    }

    /// The script must be refused as bad usage, and change no file.
    fn assert_refused(&self, script: &str, words: &str) {
        let (before, output) = (self.files(), self.shell(script).output().unwrap());
        assert_eq!(output.status.code(), Some(2), "{script}");
        assert_failed(&output, 2, words);
        assert!(self.files() == before, "{script}");
    }
}

/// Calls `check` with each command that lacks only the path of one output, and with the extension
/// and the content of that output.
fn for_each_output(check: impl Fn(&Desk, &str, &str, &str)) {
    let desk = Desk::stocked();
    for (line, outputs) in COMMANDS {
        for (option, extension) in outputs {
            let rest = if *option == "-o" { "" } else { "-o /dev/null" };
            let line = format!("{line} --quiet {rest} {option}");
            desk.run(&format!("{line} expected.{extension}"));
            let expected = desk.read(&format!("expected.{extension}"));
            assert!(!expected.is_empty(), "{line}");
            check(&desk, &line, extension, &expected);
        }
    }
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    for_each_output(|desk, line, extension, _| {
        let words = line.split(' ').filter(|word| word.contains('.'));
        for input in words {
            let (soft, hard) = (format!("soft.{extension}"), format!("hard.{extension}"));
            symlink(input, desk.path(&soft)).unwrap();
            fs::hard_link(desk.path(input), desk.path(&hard)).unwrap();
            let piped = line.replace(input, "-");
            for script in [
                format!("$P {line} {soft}"),
                format!("$P {line} \"$PWD/../${{PWD##*/}}/./{hard}\""),
                format!("$P {line} /dev/fd/3 3>>{input}"),
                format!("$P {piped} {hard} <{input}"),
            ] {
                desk.assert_refused(&script, "is the input");
            }
            desk.assert_refused(&format!("$P {line} {input}"), input);
            [soft, hard].iter().for_each(|name| fs::remove_file(desk.path(name)).unwrap());
        }
    });
    let desk = Desk::new();
    for line in ["cluster lesmis.csv", "cluster lesmis.csv --json", "info lesmis.csv"] {
        desk.assert_refused(&format!("$P {line} >>lesmis.csv"), "is the input");
    }
    desk.write("hosts", "127.0.0.1:1\n");
    for (line, output) in [("cluster . --shard", "lesmis.csv"), ("map triangle.uai", "hosts")] {
        let script = format!("$P {line} --hosts hosts --process 0 -o {output}");
        desk.assert_refused(&script, "is the input");
    }
}

#[test]
fn two_outputs_in_one_place_are_refused() {
    let desk = Desk::stocked();
    desk.write("old", "old");
    fs::hard_link(desk.path("old"), desk.path("hard")).unwrap();
    symlink("new", desk.path("dangling")).unwrap();
    for (line, outputs) in COMMANDS {
        for (i, (second, _)) in outputs.iter().enumerate() {
            for (first, _) in &outputs[..i] {
                for (a, b) in [("new", "./new"), ("dangling", "new"), ("old", "hard")] {
                    desk.assert_refused(&format!("$P {line} {first} {a} {second} {b}"), "share");
                }
                desk.run(&format!("{line} {first} /dev/null {second} /dev/null"));
                desk.assert_refused(&format!("$P {line} {second} /dev/stdout"), "share");
                desk.assert_refused(&format!("$P {line} {second} old >>old"), "share");
                desk.assert_refused(&format!("$P {line} {second} -"), "only -o");
            }
            if !line.starts_with("completions") {
                desk.assert_refused(&format!("$P {line} --json {second} /dev/fd/1"), "share");
                desk.assert_refused(&format!("$P {line} --json {second} old >>hard"), "share");
            }
        }
    }
    desk.assert_refused("$P cluster lesmis.csv --json -o - >/dev/null", "share");
    desk.assert_refused("$P info lesmis.csv -o old >>old", "share");
}

#[test]
fn descriptors_are_written_through() {
    for_each_output(|desk, line, _, expected| {
        let prints_answer = ["maxflow", "lp"].iter().any(|name| line.starts_with(name));
        let mut cases = vec![("/dev/stderr", 2), ("/dev/fd/5", 5), ("/proc/self/fd/5", 5)];
        if line.ends_with("-o") || !prints_answer {
            cases.push(("/dev/stdout", 1));
        }
        for (path, number) in cases {
            for (open, kept) in [(">>", "old\n"), (">", "")] {
                desk.write("log", "old\n");
                let (before, after) = (format!("echo a >&{number}"), format!("echo z >&{number}"));
                let script =
                    format!("{{ {before}; $P {line} {path}; {after}; }} {number}{open}log");
                succeeded(desk.shell(&script).output().unwrap());
                assert_eq!(desk.read("log"), format!("{kept}a\n{expected}z\n"), "{script}");
            }
        }
    });
    let desk = Desk::new();
    desk.write("log", "old\n");
    for script in ["$P info absent -o /dev/fd/5 5<log", "$P info absent -o /dev/fd/9"] {
        assert_failed(&desk.shell(script).output().unwrap(), 1, "cannot write /dev/fd/");
    }
    // The shell's descriptor, which the command does not inherit.
    let script = "exec 5>>log; (exec 5>&-; $P cluster karate.edges -o /proc/$$/fd/5); true";
    succeeded(desk.shell(script).output().unwrap());
    assert_eq!(desk.read("log"), format!("old\n{}", desk.run("cluster karate.edges")));
}

#[test]
fn links_modes_and_owners_are_kept() {
    for_each_output(|desk, line, extension, expected| {
        let [link, hard] = ["link", "hard"].map(|name| format!("{name}.{extension}"));
        fs::create_dir(desk.path("sub")).unwrap();
        symlink("sub/next", desk.path(&link)).unwrap();
        symlink("real", desk.path("sub/next")).unwrap();
        let (real, write) = (desk.path("sub/real"), || desk.run(&format!("{line} {link}")));
        write();
        assert_eq!(desk.read("sub/real"), expected, "{line}");

        desk.write("sub/real", "old");
        fs::set_permissions(&real, Permissions::from_mode(0o640)).unwrap();
        // Only a privileged user can give the file away; anyone else must simply keep it.
        let _ = chown(&real, Some(1234), Some(4321));
        let marks = || real.metadata().map(|found| (found.mode(), found.uid(), found.gid()));
        let before = marks().unwrap();
        write();
        assert_eq!((&*desk.read("sub/real"), marks().unwrap()), (expected, before), "{line}");

        fs::hard_link(&real, desk.path(&hard)).unwrap();
        for old in ["short".into(), "long".repeat(expected.len())] {
            desk.write(&hard, old);
            write();
            assert_eq!(desk.read(&hard), expected, "{line}");
        }
        assert!(desk.path(&link).is_symlink() && desk.path("sub/next").is_symlink());
        assert_eq!(desk.path("sub").read_dir().unwrap().count(), 2);
        fs::remove_dir_all(desk.path("sub")).unwrap();
        [link, hard].iter().for_each(|name| fs::remove_file(desk.path(name)).unwrap());
    });
}

#[test]
fn a_path_that_cannot_be_a_file_is_refused_before_the_work() {
    let desk = Desk::new();
    symlink("loop", desk.path("loop")).unwrap();
    symlink("absent/file", desk.path("astray")).unwrap();
    fs::create_dir(desk.path("folder")).unwrap();
    let long = "x".repeat(300);
    for path in ["loop", "astray", "folder", "new/", "new/.", "lesmis.csv/x", "/proc/new", &long] {
        let output = desk.command(&format!("cluster absent -o {path}")).output().unwrap();
        assert_failed(&output, 1, &format!("cannot write {path}"));
    }
}

fn closed_pipe() -> std::io::PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn a_closed_pipe_ends_only_that_stream() {
    let desk = Desk::stocked();
    // Longer than any buffer, so that the failure is met inside the model's own writer.
    let long =
        [("generate grid --energy 1", &[("-o", "uai")][..]), ("generate qap", &[("-o", "mps")])];
    for (line, outputs) in COMMANDS.into_iter().chain(long) {
        let named = |stem: &str, i: usize| format!("{stem}{i}.{}", outputs[i].1);
        let run = |stem: &str, closed: Option<usize>| {
            let path = |i| if closed == Some(i) { "/dev/fd/5".into() } else { named(stem, i) };
            let options = (0..outputs.len()).map(|i| format!(" {} {}", outputs[i].0, path(i)));
            let script =
                format!("$P {line} --quiet {} 5>&1 >/dev/null", options.collect::<String>());
            let output = desk.shell(&script).stdout(closed_pipe()).output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty(), "{script}: {output:?}");
        };
        run("whole", None);
        for closed in 0..outputs.len() {
            run("rest", Some(closed));
            for i in (0..outputs.len()).filter(|&i| i != closed) {
                assert_eq!(desk.read(&named("rest", i)), desk.read(&named("whole", i)), "{line}");
                fs::remove_file(desk.path(&named("rest", i))).unwrap();
            }
        }
        let printed = desk.command(line).stdout(closed_pipe()).output().unwrap();
        assert!(printed.status.success(), "{line}");
    }
}

#[test]
fn a_known_extension_gets_its_format_or_a_refusal() {
    /// An extension, and how a file of that format starts.
    const FORMATS: [(&str, &[&str]); 10] = [
        ("svg", &["<svg"]),
        ("graphml", &["<?xml"]),
        ("GML", &["graph ["]),
        ("net", &["*Vertices"]),
        ("mtx", &["%%MatrixMarket"]),
        ("max", &["p "]),
        ("json", &["{"]),
        ("uai", &["MARKOV"]),
        ("mps", &["NAME"]),
        ("csv", &["vertex,", "variable,", "quantity,", "source,", "0,", "1,"]),
    ];
    for_each_output(|desk, line, _, expected| {
        for extension in ["png", "pdf", "gdf", "xlsx", "feather", "tsv.zip", "tar.gz", "PNG.gz"] {
            desk.assert_refused(&format!("$P {line} x.{extension}"), "cannot write .");
        }
        for (extension, starts) in FORMATS {
            let name = format!("x.{extension}");
            let output = desk.command(&format!("{line} {name}")).output().unwrap();
            if output.status.success() {
                let text = desk.read(&name);
                assert!(
                    starts.iter().any(|start| text.starts_with(start)),
                    "{line} {name}: {text}"
                );
                fs::remove_file(desk.path(&name)).unwrap();
            } else {
                assert_failed(&output, 2, "cannot write .");
                assert!(!desk.has(&name));
            }
        }
        desk.run(&format!("{line} x.anything"));
        assert_eq!(desk.read("x.anything"), expected);
    });
    let desk = Desk::new();
    for line in [
        "cluster lesmis.csv -o x.graphml.gz",
        "hypercluster davis.hyperedges -o x.hif",
        "color lesmis.csv --quotient x.edges",
        "convert lesmis.csv --to matrix -o x.csv",
        "convert lesmis.csv --to gml -o x.gml",
        "convert lesmis.csv --to hyperedges -o x.edges",
        "generate lines -o x.edges",
        "generate lines -o x.hgr",
    ] {
        desk.run(line);
    }
    desk.assert_refused("$P convert lesmis.csv --to gml -o x.edges", "cannot write .edges");
    desk.assert_refused("$P convert lesmis.csv --to gml -o x.csv", "use its extension or .txt");
    desk.assert_refused("$P cluster lesmis.csv -o x.edges", "cannot write .edges");
}

#[test]
fn a_network_is_written_over_itself_only_if_nothing_is_lost() {
    let desk = Desk::new();
    for name in ["a.graphml", "a.gml", "a.net", "a.csv", "a.tsv.gz", "a.mtx", "a.hif"] {
        desk.run(&format!("convert lesmis.csv {name}"));
        let before = desk.files();
        desk.run(&format!("convert {name} {name}"));
        assert!(desk.files() == before, "{name}");
        for options in ["--unweighted", "--numbered names.tsv"] {
            desk.assert_refused(&format!("$P convert {name} {name} {options}"), "is the input");
        }
    }
    desk.run("convert pipes.max a.max");
    for line in ["convert a.max", "cluster a.graphml", "color a.gml", "hypercluster a.hif"] {
        let name = line.split_once(' ').unwrap().1;
        desk.run(&format!("{line} -o other-{name}"));
        desk.run(&format!("{line} -o {name}"));
        assert_eq!(desk.read(name), desk.read(&format!("other-{name}")));
    }
    desk.run("cluster a.graphml -o a.graphml");
    assert!(desk.read("a.graphml").contains("\"community_1\""));

    let graphml = "<graphml><graph edgedefault='undirected'><node id='a'/><node id='b'/>\
                   <edge source='b' target='a'/></graph></graphml>";
    let gml = "graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 1 target 0 ] ]";
    for (name, text, options, is_allowed) in [
        ("b.txt", "b c\na b\n", "", true),
        ("b.txt", "b c\na b\n", "--to edges", true),
        ("b.txt", "source target kind\na b friend\n", "", false),
        ("b.txt", "a b\n", "--to pajek", false),
        ("b.graphml", graphml, "", true),
        ("b.graphml", graphml, "--directed", false),
        ("b.gml", gml, "", true),
        ("b.gml", gml, "--undirected", false),
    ] {
        desk.write(name, text);
        let line = format!("convert {name} {name} {options}");
        match is_allowed {
            true => assert_eq!(
                desk.number(&line, "edges"),
                desk.number(&format!("info {name}"), "edges")
            ),
            false => desk.assert_refused(&format!("$P {line}"), "would lose"),
        }
    }
    desk.write("b.gml", gml);
    desk.assert_refused("$P convert b.gml --to gml >>b.gml", "is the input");
    // Only the main output may take the network's place.
    symlink("b.gml", desk.path("b.svg")).unwrap();
    desk.assert_refused("$P cluster b.gml -o b.gml --plot b.svg", "is the input");
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    for_each_output(|desk, line, extension, _| {
        desk.write(&format!("out.{extension}"), "old");
        let before = desk.files();
        let script = format!("ulimit -f 0; $P {line} out.{extension}");
        assert_failed(&desk.shell(&script).output().unwrap(), 1, "File too large");
        assert!(desk.files() == before, "{script}");
    });
}

/// Starts `script`, and stops it while it has a temporary file.
fn stopped_while_writing(desk: &Desk, script: &str) -> Child {
    let is_writing = || {
        let mut entries = desk.0.path().read_dir().unwrap().flatten();
        entries.any(|entry| {
            entry.file_name().to_string_lossy().starts_with(".partita-")
                && entry.metadata().is_ok_and(|found| found.len() > 0)
        })
    };
    let mut child =
        desk.shell(script).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !is_writing() {
        assert!(child.try_wait().unwrap().is_none(), "{script} ended too soon");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    signal(&child, "STOP");
    child
}

fn resumed_with(child: Child, name: &str) -> Output {
    signal(&child, name);
    signal(&child, "CONT");
    child.wait_with_output().unwrap()
}

#[test]
fn a_signal_during_a_write_leaves_the_old_file_and_nothing_else() {
    let desk = Desk::new();
    desk.run("generate grid --rows 700 --columns 700 -o grid.tsv");
    desk.write("out.gml.gz", "old");
    let before = desk.files();
    for (line, name, status) in [
        ("convert grid.tsv", "INT", (Some(130), None)),
        ("cluster grid.tsv --solver louvain", "INT", (Some(130), None)),
        ("convert grid.tsv", "TERM", (None, Some(15))),
        ("generate grid-1m", "TERM", (None, Some(15))),
    ] {
        let child = stopped_while_writing(&desk, &format!("exec $P {line} -o out.gml.gz"));
        let ended = resumed_with(child, name).status;
        assert_eq!((ended.code(), ended.signal()), status, "{line} {name}");
        assert!(desk.files() == before, "{line} {name}");
    }
    let script = "trap '' HUP; exec $P convert grid.tsv out.gml.gz";
    succeeded(resumed_with(stopped_while_writing(&desk, script), "HUP"));
    assert_eq!(desk.number("info out.gml.gz", "vertices"), 490_000.0);
}

#[test]
fn work_out_of_reach_is_refused_with_the_figure_and_the_remedy() {
    let desk = Desk::new();
    let rows = |row: fn(usize) -> String| (0..30_000).map(row).collect::<String>();
    desk.write("ring.txt", rows(|v| format!("{v} {}\n", (v + 1) % 30_000)));
    desk.write("own.labels", rows(|v| format!("{v} c{v}\n")));
    desk.write("many.labels", rows(|v| format!("{v} c{}\n", v % 10_000)));
    for (line, figure, remedy) in [
        ("embed ring.txt --labels own.labels", "7.2 GB", "give --labels fewer classes"),
        ("embed ring.txt --labels many.labels", "2.4 GB", "--labels with fewer classes"),
        ("embed ring.txt --k 20000", "4.8 GB", "give --k fewer classes"),
        ("embed ring.txt --k 8000", " GB of memory", "lower --k"),
        ("generate flow-grid --rows 40000 --columns 40000", " GB of memory", "a smaller grid"),
        ("generate qap --rows 6 --columns 8", " MB of memory", "fewer --rows"),
        ("generate qap --rows 10 --columns 10", " GB of memory", "fewer --rows"),
    ] {
        let script = format!("ulimit -v 1000000; $P {line} --threads 1 -o out.txt");
        let output = desk.shell(&script).output().unwrap();
        [figure, remedy].iter().for_each(|words| assert_failed(&output, 1, words));
    }
    assert!(!desk.has("out.txt"));
}

#[test]
fn neither_a_log_nor_a_solution_is_replaced_by_accident() {
    let desk = Desk::new();
    desk.write("in.txt", "a b\n");
    desk.write("kept.txt", "history\n");
    let status = |script: &str| desk.shell(script).output().unwrap().status.code();
    let script =
        "$P generate qap --columns 2 -o q.mps && $P lp q.mps --write-reduced s.mps -o kept.txt";
    assert_eq!(status(script), Some(0));
    assert_eq!(status("$P cluster in.txt -o kept.txt 2>> kept.txt"), Some(2));
    assert_eq!(status("grep -q history kept.txt"), Some(0));
}

#[test]
fn running_out_of_memory_is_an_error() {
    let desk = Desk::new();
    let script = "ulimit -v 400000; yes '1 2' | $P cluster - --threads 1 -o out.tsv";
    assert_failed(&desk.shell(script).output().unwrap(), 1, "out of memory");
    assert!(!desk.has("out.tsv"));
}
