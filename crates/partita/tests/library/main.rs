//! The tasks as a Rust program calls them.

mod inputs;
mod named;

use std::collections::BTreeMap;
use std::io;

use partita::{
    Centrality, Cluster, ClusterSolver, Color, Convert, Embed, ErrorKind, Format, Generate,
    Generator, Hypercluster, Info, Labelling, Map, Maxflow, NoteKind, Progress, Reading, Report,
    Score, Source,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn fixture(name: &str) -> String {
    format!("{}/../../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn text(edges: &str) -> Source {
    Source::bytes("edges.txt", edges.to_owned())
}

fn communities(report: &Report) -> BTreeMap<String, u32> {
    let table = report.table().unwrap();
    let names = table.names("vertex").unwrap().into_iter().map(Into::into);
    names.zip(table.integers("community").unwrap().iter().copied()).collect()
}

/// The facts and the written table of a task that must succeed.
fn outcome(result: Result<Report, partita::Error>) -> (serde_json::Value, String) {
    let (report, mut written) = (result.unwrap(), Vec::new());
    report.table().iter().for_each(|table| table.write(&mut written, false).unwrap());
    (report.facts().clone().into(), String::from_utf8(written).unwrap())
}

#[test]
fn every_task_gives_named_results() {
    let path = || text("ann bo\nbo cy\ncy di\n");
    let report = Centrality::new().exact(true).run(path()).unwrap();
    assert_eq!(report.table().unwrap().numbers("betweenness").unwrap(), [0.0, 2.0, 2.0, 0.0]);

    let report = Color::new().quotient(true).run(path()).unwrap();
    assert_eq!(report.table().unwrap().integers("color").unwrap(), [0, 1, 1, 0]);
    assert_eq!(report.further("quotient").unwrap().len(), 2);

    let pipes = text("s a 3\na t 2\n");
    let report = Maxflow::new().source("s").sink("t").run(pipes).unwrap();
    assert_eq!(report.number("upper"), Some(2.0));
    assert_eq!(report.table().unwrap().names("side").unwrap(), ["source", "source", "sink"]);

    let report = Embed::new().k(3..=3).run(fixture("lesmis.csv")).unwrap();
    let table = report.table().unwrap();
    assert_eq!(table.headings(), ["vertex", "community", "z1", "z2", "z3"]);
    let square = |heading| table.numbers(heading).unwrap()[0].powi(2);
    assert!((square("z1") + square("z2") + square("z3") - 1.0).abs() < 1e-6);
    assert!(table.numbers("z4").is_none());
    let mut written = Vec::new();
    table.write(&mut written, true).unwrap();
    let written = String::from_utf8(written).unwrap();
    for (i, heading) in ["z3", "z2", "z1"].into_iter().enumerate() {
        let column = written.lines().skip(1).map(|row| row.rsplit(',').nth(i).unwrap());
        let column: Vec<f64> = column.map(|field| field.parse().unwrap()).collect();
        assert_eq!(column, table.numbers(heading).unwrap());
    }

    let report = Hypercluster::new().run(text("a b c\nx y\nx y z w\n")).unwrap();
    assert_eq!(communities(&report).into_values().collect::<Vec<_>>(), [0, 0, 0, 1, 1, 1, 1]);

    let report = Map::new().evidence(vec![(0, 1)]).run(fixture("triangle.uai")).unwrap();
    assert_eq!(report.facts()["status"], "optimal");
    assert_eq!(report.table().unwrap().integers("label").unwrap()[0], 1);
}

#[test]
fn cluster_takes_objectives_limits_and_earlier_labels() {
    let factions = || text("a b 2\nb c -1\nc d 2\nd e 2\n");
    let signed = Reading::new().negative(partita::Negative::Signed);
    let options = Cluster::new()
        .objective(partita::ClusterObjective::Cpm)
        .resolution(0.5)
        .reading(signed.clone());
    let labels = |options: Cluster| {
        communities(&options.run(factions()).unwrap()).into_values().collect::<Vec<_>>()
    };
    assert_eq!(options.run(factions()).unwrap().number("quality"), Some(4.0));
    assert_eq!(
        labels(options.clone().fixed(Labelling::from_pairs([("c", 5), ("e", 8)])).max_size(2))[2],
        5
    );
    assert_eq!(
        labels(options.clone().warm_start(Labelling::from_pairs([("e", 3)])).keep_ids(true)),
        [4, 4, 3, 3, 3]
    );
    assert_eq!(labels(options.min_size(3)), [0; 5]);
    assert_eq!(labels(Cluster::new().communities(2).reading(signed)), [0, 0, 1, 1, 1]);

    let report = Cluster::new()
        .resolution(partita::Resolution::Auto)
        .split_above(8)
        .run(fixture("karate.edges"))
        .unwrap();
    assert_eq!(
        report.table().unwrap().headings()[..4],
        ["vertex", "community", "level1", "level2"]
    );
    assert!(report.notes().iter().any(|note| note.kind() == NoteKind::Chance));
}

#[test]
fn an_input_is_read_once_for_several_tasks() {
    let read = Info::new().run(fixture("lesmis.csv")).unwrap();
    let (input, task) = (read.input().unwrap(), Cluster::new().solver(ClusterSolver::Louvain));
    assert_eq!(input.names().unwrap().len(), 77);
    let from_file = task.run(fixture("lesmis.csv")).unwrap();
    assert_eq!(communities(&task.run(input).unwrap()), communities(&from_file));

    let drawn = Generate::new().rows(3).columns(4).run(Generator::Grid).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let written = folder.path().join("grid");
    Convert::new().to(Format::Gml).output(&written).run(drawn.input().unwrap()).unwrap();
    assert_eq!(Info::new().run(written).unwrap().number("edges"), Some(17.0));
}

#[test]
fn errors_and_notes_have_kinds_and_name_no_flag() {
    let missing = Cluster::new().run(fixture("missing.txt")).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io(io::ErrorKind::NotFound));

    let clash = Cluster::new().search(2).epsilon(0.5).run(text("a b\n")).unwrap_err();
    assert_eq!(clash.kind(), ErrorKind::Usage);
    assert_eq!(clash.to_string(), "`search` cannot be used with `epsilon`");

    let bad = Cluster::new().run(text("a b 1\nb c\nc d 2\n")).unwrap_err();
    assert_eq!(bad.kind(), ErrorKind::Input);
    assert!(bad.to_string().contains("edges.txt") && !bad.to_string().contains("--"), "{bad}");

    let report = Cluster::new().reading(Reading::new().directed(true)).run(text("a b\n")).unwrap();
    let note = report.notes().last().unwrap();
    assert_eq!((note.kind(), note.is_warning()), (NoteKind::Symmetrized, false));
}

#[test]
fn small_components_are_named_only_where_they_cost_the_evidence() {
    let pairs: String = (0..5).map(|i| format!("a{i},b{i},1\n")).collect();
    let chance = |rows: String| {
        let report = Cluster::new().run(text(&(rows + &pairs))).unwrap();
        report.notes().iter().find(|note| note.kind() == NoteKind::Chance).unwrap().to_string()
    };
    let alone = Cluster::new().run(fixture("lesmis.csv")).unwrap().number("evidence").unwrap();
    let note = chance(std::fs::read_to_string(fixture("lesmis.csv")).unwrap());
    let cause =
        format!("5 small components are the cause: without them the evidence is {alone:.1}");
    assert!(note.ends_with(&cause), "{note}");
    let rows = std::fs::read_to_string(fixture("lesmis.csv")).unwrap() + &pairs;
    let auto = Cluster::new().resolution(partita::Resolution::Auto).run(text(&rows)).unwrap();
    assert!(auto.notes().iter().any(|note| note.to_string().ends_with("evidence: 5 left out")));
    let cliques = (0..15).flat_map(|v| (v / 5 * 5..v).map(move |u| format!("{u} {v}\n")));
    let report = Cluster::new()
        .run(text(&(String::from_iter(cliques) + "1 5\n6 10\n11 0\n20 21\n")))
        .unwrap();
    let note = report.notes().last().unwrap().to_string();
    assert!(
        note.ends_with("a small component is the cause: without it the evidence is 2.6"),
        "{note}"
    );
    let ring = (0..20).map(|v| format!("v{v},v{},1\n", (v + 1) % 20)).collect::<String>();
    assert!(chance(format!("source,target,weight\n{ring}")).ends_with("nats"));
}

#[test]
fn a_cancelled_optimiser_reports_its_best() {
    let progress = Progress::new(|_| std::ops::ControlFlow::Break(()));
    let task = Cluster::new().restarts(10_000_000).progress(progress);
    let report = task.run(fixture("lesmis.csv")).unwrap();
    assert_eq!(report.facts()["interrupted"], true);
    assert_eq!(report.notes().last().unwrap().kind(), NoteKind::Interrupted);
    assert_eq!(report.table().unwrap().len(), 77);
}

#[test]
fn options_are_respelled_but_not_in_the_users_text() {
    let message = r#"`part_size=2` and `q`, not "a `b` \" `c`" nor `A b` in no`such`.csv"#;
    let spelled = partita::frontend::respell(message, |name, value| format!("<{name} {value:?}>"));
    assert_eq!(
        spelled,
        r#"<part_size Some("2")> and <q None>, not "a `b` \" `c`" nor `A b` in no`such`.csv"#
    );
}

proptest! {
    #![proptest_config(Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::default()
    })]

    /// The modularity is computed here from the names, as the definition has it.
    #[test]
    fn names_keep_their_communities_in_any_order_of_rows(
        edges in prop::collection::vec((0..12u8, 1..12u8, 1..5u8), 2..40),
    ) {
        let edges: Vec<_> = (edges.iter())
            .map(|&(u, step, w)| (format!("v{u}"), format!("v{}", (u + step) % 12), f64::from(w)))
            .collect();
        let rows = || edges.iter().map(|(u, v, w)| format!("{u},{v},{w}\n"));
        let table = |rows: String| text(&format!("source,target,weight\n{rows}"));
        let report = Cluster::new().run(table(rows().collect())).unwrap();
        let found = communities(&report);
        let reversed = Cluster::new().run(table(rows().rev().collect())).unwrap();
        prop_assert_eq!(&communities(&reversed), &found);

        let (total, mut volumes) = (edges.iter().map(|edge| edge.2).sum::<f64>(), [0.0; 12]);
        let mut inside = 0.0;
        for (u, v, w) in &edges {
            inside += if found[u] == found[v] { w / total } else { 0.0 };
            [u, v].iter().for_each(|&end| volumes[found[end] as usize] += w / (2.0 * total));
        }
        let modularity = inside - volumes.iter().map(|volume| volume * volume).sum::<f64>();
        let scores = Score::new().labels(Labelling::from_pairs(found)).run(table(rows().collect()));
        for report in [report, scores.unwrap()] {
            prop_assert!((report.number("modularity").unwrap() - modularity).abs() < 1e-12);
        }
    }
}
