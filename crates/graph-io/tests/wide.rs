//! One row of very many members, in every format that has rows. Reading the row again for each
//! member would take minutes.

use graph_io::*;

const MEMBERS: usize = 200_000;

fn joined(separator: &str, member: impl Fn(usize) -> String) -> String {
    (1..=MEMBERS).map(member).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_wide_hyperedge_is_read() {
    let (numbers, n) = (joined(" ", |v| v.to_string()), MEMBERS);
    let incidences = joined(",", |v| format!("{{\"edge\":0,\"node\":{v}}}"));
    for (name, text) in [
        ("numbers.txt", numbers.clone()),
        ("words.csv", joined(",", |v| format!("author {v}"))),
        ("quoted.csv", joined(",", |v| format!("\"a{v}\""))),
        ("padded.tsv", joined("\t", |v| format!("a{v}")) + &"\t".repeat(n)),
        ("braces.csv", joined(",", |v| format!("{{'a{v}'}}"))),
        ("one.hgr", format!("1 {n}\n{numbers}\n")),
        ("one.hif", format!("{{\"incidences\":[{incidences}]}}")),
    ] {
        let file = read_hypergraph(Source::bytes(name, text)).unwrap();
        let found = file.hypergraph();
        let sizes = (found.hyperedge_count(), found.vertex_count(), found.incidence_count());
        assert_eq!(sizes, (1, n, n), "{name}");
    }
}

#[test]
fn a_star_on_one_line_is_read() {
    let (leaves, n) = (joined(" ", |v| (v + 1).to_string()), MEMBERS + 1);
    let gml = joined(" ", |v| format!("node [ id {v} ] edge [ source 0 target {v} ]"));
    let xml = joined("", |v| format!("<node id='{v}'/><edge source='0' target='{v}'/>"));
    for (name, text) in [
        ("star.metis", format!("{n} {MEMBERS}\n{leaves}\n{}", "1\n".repeat(MEMBERS))),
        ("star.net", format!("*Vertices {n}\n*Edgeslist\n1 {leaves}\n")),
        ("star.gml", format!("graph [ node [ id 0 ] {gml} ]")),
        (
            "star.graphml",
            format!(
                "<graphml><graph edgedefault='undirected'><node id='0'/>{xml}</graph></graphml>"
            ),
        ),
    ] {
        let file = read_graph(Source::bytes(name, text)).unwrap();
        let found = file.graph();
        assert_eq!(
            (found.vertex_count(), found.edge_count(), found.degree(0)),
            (n, MEMBERS, MEMBERS),
            "{name}"
        );
    }
}
