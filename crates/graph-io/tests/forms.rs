//! Files as people save them: each is read rightly, or refused with the cause.

mod common;

use std::io::Write;

use common::shown;
use graph_io::*;

fn read(name: &str, content: impl Into<Vec<u8>>) -> Result<GraphFile, Error> {
    read_graph(Source::bytes(name, content))
}

#[test]
fn files_from_networkx_pandas_and_scipy_hold_the_same_network() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/saved")).unwrap();
    let paths: Vec<_> =
        files.map(|file| file.unwrap().path()).filter(|path| !path.ends_with("make.py")).collect();
    assert_eq!(paths.len(), 20);
    for path in paths {
        let (graph, names) = read_graph(&path).unwrap().into_parts();
        let squares: f64 = graph.vertices().map(|v| graph.strength(v).powi(2)).sum();
        let found = (
            graph.vertex_count(),
            graph.edge_count(),
            graph.total_weight(),
            squares,
            graph.is_directed(),
        );
        assert_eq!(found, (11, 12, 10.0, 98.75, false), "{path:?}");
        if names.find("007").is_some() {
            let awkward = [
                "Napoléon, l'Empereur",
                "Mgr \"Bienvenu\" Myriel",
                "Mme <Magloire> & Cie",
                "NA",
                "7",
                "=1+1",
            ];
            assert!(awkward.iter().all(|name| names.find(name).is_some()), "{path:?}: {names:?}");
        }
    }
}

#[test]
fn each_form_has_its_meaning() {
    for (name, text, expected) in [
        ("a", "# Directed graph: x\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "1>2 2>3"),
        ("a", "% asym posweighted\n% 2 3 3\n1 2 4 1100000000\n2 3 5 1100000001\n", "1>2:4 2>3:5"),
        ("a", "% bip unweighted\n1 1\n1 2\n", "L1-R1 L1-R2"),
        ("a", "1 1000000000000\n", "1-1000000000000"),
        ("a", "007 7\nNA null\nNA 7\n", "7-007 7-NA NA-null"),
        ("a", "1.0 2.0\n2 3\n", "1-2 2-3"),
        ("a", "1 2 3\n2 1 3\n2 3 1\n3 2 1\n", "1-2:3 2-3:1"),
        ("a", "1 2 3\n1 2 4\n2 3 1\n", "1-2:7 2-3:1"),
        ("a.csv", "FROM;TO;WEIGHT\n\"a;1\";b;1,5\n\n", "a;1-b:1.5"),
        ("a.csv", "source,target,timestamp\na,b,1700000000\n", "a-b"),
        ("a.csv", "Source,Target,Type\na,b,Directed\n", "a>b"),
        ("a", "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n3 1\n", "1>2 3>1"),
        ("a", "%%MatrixMarket\u{a0}matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "1-2"),
        ("a.csv", "Details,Values\nfrom,to\n1,2\n", "1-2"),
        ("a.graph", "3 2 1\n2 5\n1 5 3 7\n2 7\n", "1-2:5 2-3:7"),
        ("a", "*Vertices 2\n1 \"a b\"\n2 c\n*Arcs\n2 1 0.5\n", "c>a b:0.5"),
        ("a", "c x\np max 3 2\nn 1 s\nn 3 t\na 1 2 0.1\na 2 3 4\n", "1>2:0.1 2>3:4"),
        ("a", "graph [ directed 1 node [ id 4 ] node [ id 9 ] edge [ source 9 target 4 ] ]", "9>4"),
    ] {
        assert_eq!(shown(&read(name, text).unwrap()), expected, "{text}");
    }
}

#[test]
fn assumptions_are_told() {
    for (text, word) in [
        ("1 2\n2 1\n", "both ways"),
        ("from,to\nA B,c\nc,a\u{a0}b\n", "look alike"),
        ("1 2\n1 2\n2 3\n", "repeated"),
        ("from,to,time\n1,2,5\n", "time"),
    ] {
        assert!(read("a", text).unwrap().notes().iter().any(|note| note.contains(word)), "{text}");
    }
}

#[test]
fn bad_files_are_refused_with_the_cause() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all("1 2\n".repeat(1000).as_bytes()).unwrap();
    let gzip = gzip.finish().unwrap();
    assert_eq!(shown(&read("a", gzip.clone()).unwrap()), "1-2");
    let nested = format!("graph [ {}", "a [ ".repeat(500));
    for (content, words) in [
        (&b"1 2\n3\n4 5\n"[..], "line 2"),
        (b"1 2 1\n2 3 NaN\n", "line 2"),
        (b",a,b,c,d\nA,0,1,0,1\nb,1,0,1,0\nc,0,1,0,1\nd,1,0,1,0\n", "row \"A\" has no column"),
        (b",a,b,c,d\na,0,1,0,1\nb,1,0,n/a,0\nc,0,1,0,1\nd,1,0,1,0\n", "line 3"),
        (b"", "empty"),
        (b"source,target\n", "no edges"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (&gzip[..gzip.len() - 9], "truncated"),
        (nested.as_bytes(), "128"),
        (b"p max 4000000000 1\n", "limit"),
        (b"p max 2 2\nn 1 s\nn 2 t\na 1 2 1\n", "2 arcs"),
        (
            b"%%MatrixMarket matrix coordinate real general\n2 2 999999999999\n1 2 1\n",
            "999999999999",
        ),
    ] {
        let message = read("bad.txt", content).unwrap_err().to_string();
        assert!(message.contains("bad.txt") && message.contains(words), "{message}");
    }
    let positive = Reader::new().weight_range(WeightRange::NonNegative);
    assert!(
        positive
            .read_graph(Source::bytes("a", "1 2 1\n2 3 -1\n"))
            .unwrap_err()
            .to_string()
            .contains("line 2")
    );
}

#[test]
fn hypergraphs_come_in_four_formats() {
    let hif = r#"{"incidences": [{"edge": "x", "node": 1}, {"edge": "x", "node": 2}, {"edge": "x", "node": 3},
                                 {"edge": 1, "node": 3}, {"edge": 1, "node": 4}]}"#;
    for (name, text) in [
        ("a", "1,2,3\n4,3\n"),
        ("a", "node,edge\n1,x\n2,x\n3,x\n3,y\n4,y\n"),
        ("a.hgr", "2 4\n1 2 3\n3 4\n"),
        ("a", hif),
    ] {
        let file = read_hypergraph(Source::bytes(name, text)).unwrap();
        let members: Vec<_> = file.hypergraph().hyperedges().map(|edge| edge.0).collect();
        assert_eq!(members, [&[0, 1, 2][..], &[2, 3]], "{text}");
    }
    let mixed = r#"{"incidences": [{"edge": 1, "node": 2}, {"edge": 1, "node": "2"}]}"#;
    assert_eq!(read_hypergraph(Source::bytes("a", mixed)).unwrap().names().len(), 2);
    assert!(
        read_hypergraph(Source::bytes("a", r#"{"incidences": [{"edge": 1}]}"#))
            .unwrap_err()
            .to_string()
            .contains("node")
    );
}

#[test]
fn labels_must_belong_to_vertices() {
    let (names, text) = (Names::new(["a", "b", "c"]), "vertex,community\nb,x\nd,y\na,y\n");
    let message = read_labels(Source::bytes("l", text), &names).unwrap_err().to_string();
    assert!(message.contains("line 3") && message.contains("`ignore_unknown=true`"), "{message}");
    let labels =
        Reader::new().ignore_unknown(true).read_labels(Source::bytes("l", text), &names).unwrap();
    assert_eq!(labels.labels(), [Some(1), Some(0), None]);
    assert!(labels.to_partition().is_err());
}

#[test]
fn negative_weights_go_before_repeats_are_merged() {
    let reader = |rule| Reader::new().weight_range(WeightRange::NonNegative).negative(rule);
    for (name, text, dropped, absolute) in [
        ("g.txt", "a b 2\na b -3\nb c -4\n", "a-b:2 c", "a-b:5 b-c:4"),
        ("g.max", "p max 3 2\nn 1 s\nn 3 t\na 1 2 2\na 2 3 -4\n", "1>2:2 3", "1>2:2 2>3:4"),
    ] {
        for (rule, edges) in [(NegativeWeights::Drop, dropped), (NegativeWeights::Abs, absolute)] {
            let file = reader(rule).read_graph(Source::bytes(name, text)).unwrap();
            assert_eq!((&*shown(&file), file.names().len()), (edges, 3));
            assert!(file.notes().iter().any(|note| note.contains("of negative weight")));
        }
    }
    let text = "3 4 1\n2 1 2\n-1 2 3 4\n3 3 4\n";
    let file = reader(NegativeWeights::Drop)
        .format(Format::HMetis)
        .read_hypergraph(Source::bytes("h", text))
        .unwrap();
    assert_eq!(
        file.hypergraph().hyperedges().collect::<Vec<_>>(),
        [(&[0, 1][..], 2.0), (&[2, 3], 3.0)]
    );
}

#[test]
fn a_name_of_many_lines_does_not_decide_the_separator() {
    let name = "\"a,1\nb,2\nc,3\nd,4\ne,5\"";
    let text = format!("\tAna\t{name}\nAna\t0\t2\n{name}\t2\t0\n");
    let file = Reader::new().format(Format::Matrix).read_graph(Source::bytes("m", text)).unwrap();
    assert_eq!(file.graph().edges().collect::<Vec<_>>(), [(0, 1, 2.0)]);
}
