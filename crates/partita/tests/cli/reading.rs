//! Files as people save them, and as earlier releases wrote them.

use serde_json::{Value, json};

use self::Outcome::{Facts, Note, Prints, Refused, Warning, Writes};
use super::{Desk, assert_failed};

enum Outcome {
    /// The JSON has these values.
    Facts(Value),
    /// The notes have these words.
    Note(&'static str),
    /// Standard error has them, even with `--quiet`.
    Warning(&'static str),
    Refused(&'static str),
    /// Standard output has this text.
    Prints(&'static str),
    /// The file has each of these texts.
    Writes(&'static str, &'static [&'static str]),
}

fn sized(vertices: u32, edges: u32, total_weight: f64) -> Outcome {
    Facts(
        json!({"vertices": vertices, "edges": edges, "total_weight": total_weight, "directed": false}),
    )
}

fn hyper(vertices: u32, hyperedges: u32) -> Outcome {
    Facts(json!({"vertices": vertices, "hyperedges": hyperedges}))
}

fn scored(modularity: f64) -> Outcome {
    Facts(json!({"communities": 2, "modularity": modularity}))
}

/// The right outcomes of a line of `expected.tsv`.
fn outcomes(line: &str) -> Vec<Outcome> {
    let (plain, weighted) = (sized(6, 7, 7.0), sized(6, 7, 14.0));
    let mut words = line.split(' ');
    let (command, file) = (words.next().unwrap(), words.next().unwrap());
    vec![match file {
        "cytoscape.sif"
        | "triples.tsv"
        | "neo4j.csv"
        | "biogrid.tab3.txt"
        | "nx.adjlist"
        | "pd-bool.csv"
        | "nr-commented-size.mtx" => plain,
        "nr-no-banner.mtx" | "nx.gexf" | "edges.xlsx" | "node-link.json" | "cy.cyjs"
        | "r-v.csv" | "r-dots.csv" | "pd-noindex.csv" | "r-na-diag.csv" | "np-matrix.txt"
        | "edges.parquet" | "e.zip" | "e.csv.bz2" => weighted,
        "r-melt.csv" => return vec![weighted, scored(0.463648)],
        "sif-multi.sif" => Facts(json!({"vertices": 7, "edges": 7, "isolated": 1})),
        "wide-two-mode.csv" if command == "cluster" => sized(12, 13, 13.0),
        "wide-two-mode.csv" => hyper(4, 8),
        "gephi-adjlist.csv" => Refused("--format adjlist"),
        "tuples.txt" => Refused("bracket"),
        "graph.txt" if line.ends_with("nodes-dept.csv") => Refused("--label-columns"),
        "graph.txt" => scored(0.357143),
        "named.net" => scored(-0.125),
        "streets.graphml" => Warning("\"length\""),
        "string-links.txt" => sized(6, 7, 2800.0),
        "string-web.tsv" => sized(6, 7, 2.8),
        "ijx.csv" => sized(4, 4, 1.85),
        "triples-hrt.tsv" => Prints("type\nAna\tBen\t"),
        "sociopatterns.txt" => Refused("--columns"),
        "out.konect-bip" => hyper(3, 4),
        "papers-q.csv" => hyper(6, 3),
        "biadjacency.csv" | "rect.mtx" => hyper(6, 4),
        "x-simplices.txt" => Refused("nverts"),
        "corr-abs-ulp.csv" => return vec![sized(6, 21, 11.763103), Note("diagonal")],
        "corr.csv" => return vec![Refused("--negative"), Refused("diagonal")],
        "relations.net" => Note("2 relations were merged"),
        "gephi-fr.csv" => Facts(json!({"vertices": 6, "edges": 7, "directed": true})),
        "igraph.lgl" => Refused("LGL"),
        "simple.gdf" => Refused("GDF"),
        "ucinet.dl" => Refused("UCINET DL"),
        "a.npz" => Refused("npz"),
        "e.tar.gz" => Refused("tar archive"),
        "yed.graphml" => return vec![Note("--name-attribute label"), Prints("n0\t")],
        "cytoscape.graphml" => return vec![Note("--name-attribute name"), Prints("80\t")],
        "two-ids.hif" => Writes("out.hif", &["\"node\": 2}", "\"node\": \"2\"}"]),
        "case.hif" => return vec![hyper(4, 2), Note("look alike")],
        "description.net" => sized(3, 2, 2.0),
        "partition-first.paj" => {
            Facts(json!({"vertices": 3, "edges": 2, "total_weight": 2.5, "directed": true}))
        }
        "two-mode-matrix.net" => sized(5, 4, 4.0),
        "nan-weights.graphml" => Refused("--unweighted"),
        "attrs.graphml" => {
            Writes("out.graphml", &["\"club\"", ">blue<", "\"label\"", ">Ann<", "\"community\""])
        }
        "names.hif" => Writes(
            "out.hif",
            &[
                "\"paper1\", \"attrs\": {\"year\": 2020}",
                "\"paper2\"",
                "{\"age\": 3}",
                "{\"name\": \"x\"}",
            ],
        ),
        "capacity.graphml" => Facts(json!({"lower": 5, "upper": 5})),
        "parallel.graphml" => Facts(json!({"lower": 8, "upper": 8})),
        "metis-fractional.txt" => {
            return vec![
                Warning("positive integers"),
                Writes("out.graph", &["3 2 1\n2 50\n1 50 3 225\n2 225\n"]),
            ];
        }
        "metis-loop.txt" => {
            return vec![Warning("1 self-loop"), Writes("out.graph", &["3 2\n2\n1 3\n2\n"])];
        }
        "entity.gml" => Prints("A&B\tRené"),
        "pajek-negative-list.net" => Prints("1\t2\tDirected\n1\t3\tDirected\n"),
        _ => panic!("no outcome for {line}"),
    }]
}

fn check(desk: &Desk, line: &str, outcome: Outcome) {
    let run = |more: &str| desk.command(&format!("{line} {more}")).output().unwrap();
    let has = |text: &[u8], words: &str| {
        let text = String::from_utf8_lossy(text);
        assert!(text.contains(words), "{line}: {words:?} in {text}");
    };
    match outcome {
        Facts(expected) => {
            let facts = desk.json(line);
            for (key, value) in expected.as_object().unwrap() {
                // Only `info` adds the weights up, and it must read the file alike.
                let of_info =
                    || desk.json(&format!("info {}", line.split_once(' ').unwrap().1))[key].clone();
                let found = facts.get(key).cloned().unwrap_or_else(of_info);
                let is_near =
                    found.as_f64().zip(value.as_f64()).is_some_and(|(a, b)| (a - b).abs() < 1e-6);
                assert!(is_near || found == *value, "{line}: {key} is {found}, not {value}");
            }
        }
        Note(words) => has(desk.json(line)["notes"].to_string().as_bytes(), words),
        Warning(words) => has(&run("--quiet").stderr, words),
        Refused(words) => assert_failed(&run(""), 1, words),
        Prints(text) => has(desk.run(line).as_bytes(), text),
        Writes(file, texts) => {
            desk.run(line);
            texts.iter().for_each(|text| has(desk.read(file).as_bytes(), text));
        }
    }
}

#[test]
fn each_case_has_its_right_result() {
    let desk = Desk::with("tests/cases/reading");
    let expected = desk.read("expected.tsv");
    let lines: Vec<_> =
        expected.lines().skip(1).map(|row| row.split('\t').next().unwrap()).collect();
    assert_eq!(lines.len(), 67);
    for line in lines {
        outcomes(line).into_iter().for_each(|outcome| check(&desk, line, outcome));
    }
}

#[test]
fn the_option_that_a_message_names_settles_it() {
    let desk = Desk::with("tests/cases/reading");
    for (line, outcome) in [
        ("cluster gephi-adjlist.csv --format adjlist", sized(6, 7, 7.0)),
        ("cluster sociopatterns.txt --columns 2,3", sized(6, 7, 7.0)),
        ("score graph.txt nodes-dept.csv --label-columns Id,department", scored(0.357143)),
        ("centrality streets.graphml --exact --weight-column length", Prints("\n2\t2\n")),
        ("cluster yed.graphml --name-attribute label", Prints("Ana\t0\nBen\t")),
        ("cluster cytoscape.graphml --name-attribute name", Prints("Ana\t0\nBen\t")),
        ("cluster nan-weights.graphml --unweighted", sized(3, 2, 2.0)),
        ("cluster corr.csv --negative drop", Facts(json!({"edges": 17}))),
        ("info biadjacency.csv --format incidence", Facts(json!({"incidences": 12}))),
        ("info rect.mtx --format incidence", Facts(json!({"incidences": 12}))),
        ("info wide-two-mode.csv --format incidence", Facts(json!({"incidences": 13}))),
        ("cluster edges.xlsx --sheet 1", sized(6, 7, 14.0)),
        ("cluster edges.xlsx --sheet Spring", Refused("no \"Spring\"")),
        ("cluster graph.txt --sheet 1", Refused("--sheet is for workbooks")),
        ("cluster graph.txt --name-attribute label", Refused("--name-attribute is for")),
    ] {
        check(&desk, line, outcome);
    }
}

#[test]
fn every_table_can_be_parquet() {
    let desk = Desk::with("tests/cases/reading");
    desk.run("convert nx.gexf graph.parquet");
    desk.run("cluster graph.parquet -o parts.parquet");
    check(&desk, "score graph.parquet parts.parquet", scored(0.463648));
    desk.run("convert names.hif papers.parquet");
    check(
        &desk,
        "convert papers.parquet - --to incidence",
        Prints("a\tpaper1\nb\tpaper1\nb\tpaper2"),
    );
    assert_failed(
        &desk.command("convert names.hif a.parquet --to hif").output().unwrap(),
        2,
        ".parquet",
    );
}

/// Version 1 of the result tables and written networks.
#[test]
fn what_the_first_release_wrote_is_read_whole() {
    let desk = Desk::with("tests/cases/stored");
    let edges = desk.run("convert names.csv -");
    let networks = [
        "network.csv",
        "network.csv.gz",
        "network.tsv",
        "network.gml",
        "network.graphml",
        "network.net",
        "annotated.graphml",
    ];
    for network in networks {
        check(&desk, &format!("info {network}"), sized(6, 7, 12.6));
        assert_eq!(desk.run(&format!("convert {network} -")), edges, "{network}");
        for labels in ["communities.csv", "communities.tsv", "embedding.csv"] {
            check(
                &desk,
                &format!("score {network} {labels}"),
                Facts(json!({"modularity": 0.414462081})),
            );
        }
    }
    check(&desk, "info network.mtx", sized(6, 7, 12.6));
    check(
        &desk,
        "info annotated.hif",
        Facts(json!({"vertices": 6, "hyperedges": 3, "incidences": 8})),
    );
    for (file, copy) in [("annotated.graphml", "copy.graphml"), ("annotated.hif", "copy.hif")] {
        desk.run(&format!("convert {file} {copy}"));
        assert_eq!(desk.read(copy).replace(" ", ""), desk.read(file).replace(" ", ""));
    }
}
