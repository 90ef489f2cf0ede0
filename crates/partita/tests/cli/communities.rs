//! The options of `cluster`, and negative weights in every command.

use std::collections::HashMap;
use std::fmt::Write;

use approx::assert_abs_diff_eq;

use crate::{Desk, assert_failed};

/// Two triangles and the edge between them.
const TRIANGLES: &str = "a b\nb c\na c\nc d\nd e\ne f\nd f\n";

/// The cells under `heading`, joined by spaces.
fn column(table: &str, heading: &str) -> String {
    let mut rows = table.lines().map(|line| line.split('\t'));
    let index = rows.next().unwrap().position(|cell| cell == heading).unwrap();
    rows.map(|mut row| row.nth(index).unwrap()).collect::<Vec<_>>().join(" ")
}

fn sizes(table: &str) -> Vec<usize> {
    let (labels, mut sizes) = (column(table, "community"), HashMap::new());
    labels.split(' ').for_each(|label| *sizes.entry(label).or_default() += 1);
    sizes.into_values().collect()
}

fn warnings(desk: &Desk, line: &str) -> String {
    String::from_utf8(desk.command(&format!("{line} --quiet")).output().unwrap().stderr).unwrap()
}

#[test]
fn objectives_have_their_values_in_cluster_and_in_score() {
    let desk = Desk::new();
    desk.write("g.txt", TRIANGLES);
    desk.write("signed.txt", TRIANGLES.replace('\n', " 1\n").replace("c d 1", "c d -1"));
    desk.write("weights.csv", "vertex,weight\na,2\nb,1\nc,1\nd,1\ne,1\nf,0.5\n");
    for (input, flags, key, value) in [
        ("g.txt", "--objective cpm --resolution 0.25", "cpm", 4.5),
        (
            "g.txt",
            "--objective cpm --resolution 0.25 --vertex-weights weights.csv",
            "cpm",
            6.0 - 7.875 / 4.0,
        ),
        (
            "g.txt",
            "--objective directed --directed",
            "directed_modularity",
            6.0 / 7.0 - 24.0 / 49.0,
        ),
        ("signed.txt", "--negative signed", "modularity", 0.5),
        ("signed.txt", "--negative drop", "modularity", 0.5),
        ("signed.txt", "--negative abs", "modularity", 5.0 / 14.0),
    ] {
        let found = desk.json(&format!("cluster {input} {flags} -o out.tsv"));
        assert_eq!(column(&desk.read("out.tsv"), "community"), "0 0 0 1 1 1", "{flags}");
        assert_abs_diff_eq!(found["quality"].as_f64().unwrap(), value, epsilon = 1e-12);
        let scored = desk.json(&format!("score {input} out.tsv {flags}"));
        assert_eq!(scored[key], found["quality"], "{flags}");
        assert!(["quality", "modularity", "evidence"].iter().all(|key| scored[key] == found[key]));
    }
}

#[test]
fn negative_weights_are_dropped_or_made_positive_for_every_command() {
    let desk = Desk::new();
    desk.write("signed.txt", "s a 3\na t 2\ns t -5\n");
    desk.write("drop.txt", "s a 3\na t 2\n");
    desk.write("abs.txt", "s a 3\na t 2\ns t 5\n");
    for line in [
        "embed {} --k 2",
        "hypercluster {} --format edges",
        "centrality {} --exact",
        "maxflow {} --source s --sink t",
    ] {
        let on = |input: &str| line.replace("{}", input);
        assert_failed(&desk.command(&on("signed.txt")).output().unwrap(), 1, "--negative");
        assert_failed(
            &desk.command(&on("signed.txt --negative signed")).output().unwrap(),
            2,
            "--negative drop",
        );
        for rule in ["drop", "abs"] {
            assert_eq!(
                desk.run(&on(&format!("signed.txt --negative {rule}"))),
                desk.run(&on(&format!("{rule}.txt")))
            );
        }
    }
}

#[test]
fn the_scale_is_chosen_or_asked_for() {
    let (desk, mut ring) = (Desk::new(), String::new());
    let cliques = (0..150).flat_map(|v| (v / 5 * 5..v).map(move |u| (u, v)));
    let links = (0..30).map(|c| (5 * c, (5 * c + 6) % 150));
    cliques.chain(links).for_each(|(u, v)| writeln!(ring, "{u} {v}").unwrap());
    desk.write("ring.txt", ring);
    let found = desk.json("cluster ring.txt --resolution auto --plot profile.svg");
    assert!(found["communities"] == 30 && desk.read("profile.svg").contains("Evidence"));
    assert!(
        found["candidates"]
            .as_array()
            .unwrap()
            .iter()
            .any(|tried| tried["resolution"] == found["resolution"])
    );
    assert_eq!(warnings(&desk, "cluster ring.txt --resolution auto"), "");
    assert_eq!(sizes(&desk.run("cluster ring.txt --communities 7")).len(), 7);
    assert!(warnings(&desk, "cluster ring.txt --communities 151").contains("there are 150"));

    desk.run("generate regular --vertices 1000 --degree 6 -o random.tsv");
    for line in ["cluster random.tsv", "cluster random.tsv --resolution auto"] {
        assert!(desk.number(line, "evidence") < 0.0 && warnings(&desk, line).contains("chance"));
    }
    assert!(desk.json("cluster karate.edges")["notes"].to_string().contains("chance"));
}

#[test]
fn sizes_are_bounded_and_levels_are_columns() {
    let desk = Desk::new();
    assert!(sizes(&desk.run("cluster lesmis.csv --max-size 8")).iter().all(|&size| size <= 8));
    assert!(sizes(&desk.run("cluster lesmis.csv --min-size 15")).iter().all(|&size| size >= 15));
    desk.write("g.txt", format!("{TRIANGLES}x y\n"));
    assert_eq!(desk.number("cluster g.txt --min-size 3", "undersized"), 1.0);
    assert!(warnings(&desk, "cluster g.txt --min-size 3").contains("\"x\""));

    for flags in ["--levels", "--split-above 10"] {
        let found = desk.json(&format!("cluster lesmis.csv {flags} -o out.tsv"));
        let (table, counts) =
            (desk.read("out.tsv"), found["level_communities"].as_array().unwrap());
        assert!(table.starts_with("vertex\tcommunity\tlevel1\tlevel2"));
        assert_eq!(column(&table, "level1"), column(&desk.run("cluster lesmis.csv"), "community"));
        assert_eq!(
            desk.json("score lesmis.csv out.tsv --label-columns vertex,level2")["communities"],
            counts[1]
        );
        desk.run(&format!("cluster lesmis.csv {flags} -o out.graphml"));
        assert!(desk.read("out.graphml").contains("attr.name=\"level2\""));
    }
}

#[test]
fn updates_keep_labels_of_any_kind() {
    let desk = Desk::new();
    desk.write("g.txt", format!("{TRIANGLES}x y\n"));
    desk.write("numbers.txt", "a 7\nb 7\nd 3\ne 3\nf 7\n");
    desk.write("words.txt", "vertex community\na left\nd right\n");
    desk.write("held.txt", "a 1\nx 1\n");
    for (flags, labels) in [
        ("--warm-start numbers.txt", "0 0 0 1 1 1 2 2"),
        ("--warm-start numbers.txt --keep-ids", "7 7 7 3 3 3 8 8"),
        ("--warm-start words.txt --keep-ids", "left left left right right right 0 0"),
        ("--fixed held.txt", "1 1 1 2 2 2 1 1"),
        ("--fixed held.txt --warm-start words.txt --keep-ids", "1 1 1 right right right 1 1"),
    ] {
        assert_eq!(
            column(&desk.run(&format!("cluster g.txt {flags}")), "community"),
            labels,
            "{flags}"
        );
    }
    desk.run("cluster g.txt --fixed words.txt -o out.gml");
    assert!(desk.read("out.gml").contains("community \"right\""));
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    let desk = Desk::new();
    desk.write("some.txt", "1 2\n");
    for (line, status, words) in [
        ("cluster absent --solver cnm --max-size 4", 2, "--max-size needs --solver leiden"),
        ("cluster absent --solver gn --negative signed", 2, "--negative signed needs"),
        (
            "cluster absent --communities 3 --resolution 2",
            2,
            "--communities cannot be used with --resolution",
        ),
        ("cluster absent --keep-ids", 2, "--warm-start"),
        ("cluster absent --negative drop --unweighted", 2, "--unweighted"),
        ("cluster absent --hosts h --process 0 --objective directed", 2, "--objective directed"),
        ("cluster absent --hosts h --process 0 --negative signed", 2, "--negative signed"),
        ("cluster absent --hosts h --process 0 --shard-output", 2, "--shard-output needs"),
        ("cluster absent --hosts h --process 0 --resolution auto", 2, "--resolution auto"),
        ("cluster absent --hosts h --process 0 --max-size 5", 2, "--max-size"),
        ("cluster karate.edges --objective directed", 2, "--directed"),
        ("cluster karate.edges --objective cpm --vertex-weights some.txt", 1, "needs a number"),
        ("cluster karate.edges --fixed some.txt -o some.txt", 2, "some.txt"),
        ("score karate.edges karate.labels --objective directed", 2, "--directed"),
    ] {
        assert_failed(&desk.command(line).output().unwrap(), status, words);
    }
}

#[test]
fn the_search_improves_the_result_and_counts_its_generations() {
    let desk = Desk::new();
    desk.json("generate barabasi-albert --vertices 500 --degree 2 -o g.tsv");
    let (usual, found) = (desk.json("cluster g.tsv"), desk.json("cluster g.tsv --generations 4"));
    assert!(found["modularity"].as_f64() > usual["modularity"].as_f64());
    assert!(found["generations"] == 4 && usual.get("generations").is_none());
    let timed = desk.json("cluster g.tsv --time-limit 0.2");
    assert!(timed["modularity"].as_f64() >= usual["modularity"].as_f64());
    assert!(timed["generations"].is_u64() && timed["interrupted"] == false);
    let refusal = warnings(&desk, "cluster g.tsv --time-limit 1 --restarts 2");
    assert!(refusal.contains("--time-limit cannot be used with --restarts"), "{refusal}");
}

#[test]
fn a_new_community_never_takes_the_id_of_one_that_has_gone() {
    let desk = Desk::new();
    desk.write("g.txt", "a b\nb c\na c\np q\n");
    for (kept, gone, new) in [("0", "5", "6"), ("-1", "7", "8"), ("one", "two", "0")] {
        desk.write(
            "old.csv",
            format!("vertex,community\na,{kept}\nb,{kept}\nc,{kept}\nx,{gone}\n"),
        );
        desk.json("cluster g.txt --warm-start old.csv --keep-ids --ignore-unknown -o out.tsv");
        assert_eq!(
            column(&desk.read("out.tsv"), "community"),
            [kept, kept, kept, new, new].join(" ")
        );
    }
}

#[test]
fn vertex_weights_are_the_column_headed_so() {
    let desk = Desk::new();
    desk.write("g.txt", "a b\n");
    desk.write("both.csv", "vertex,community,weight\na,0,5\nb,0,5\n");
    let scored = desk.json("score g.txt both.csv --objective cpm --vertex-weights both.csv");
    assert_eq!(scored["quality"], 1.0 - 45.0);
    desk.write("bad.csv", "vertex,weight\na,1\nb,-1\n");
    let refusal = warnings(&desk, "cluster g.txt --objective cpm --vertex-weights bad.csv");
    assert!(refusal.contains("\"b\" needs a number"), "{refusal}");
}

#[test]
fn an_objective_that_shatters_is_named_and_the_two_section_mends_it() {
    let desk = Desk::new();
    // Two teams of three, and a visitor from outside at each meeting.
    let meeting = |i: usize| format!("a{0} b{0} c{0} guest{i}\n", i % 2);
    desk.write("meetings.hyperedges", (0..30).map(meeting).collect::<String>());
    let run = |objective: &str| {
        let line = format!("hypercluster meetings.hyperedges --quiet --objective {objective}");
        String::from_utf8(desk.command(&line).output().unwrap().stderr).unwrap()
    };
    assert!(run("majority").contains("shatters the hypergraph"), "{}", run("majority"));
    assert!(!run("two-section").contains("shatters"));
    let found = desk.json("hypercluster meetings.hyperedges --objective two-section -o out.tsv");
    let scores = desk.json("score meetings.hyperedges out.tsv");
    let gap = found["modularity"].as_f64().unwrap() - scores["two_section"].as_f64().unwrap();
    assert!(gap.abs() < 1e-12 && found["communities"] == 2, "{found}");
}
