//! Whether a network may be written over the file that it was read from.

use graph_io::{Reader, Source};

/// Each of `kept` must hold nothing but the network that `reader` finds, and each of `lost` more.
fn check<S: AsRef<str>>(reader: Reader, name: &str, kept: &[S], lost: &[S]) {
    for (texts, expected) in [(kept, true), (lost, false)] {
        for text in texts.iter().map(S::as_ref) {
            let source = || Source::bytes(name, text);
            let network = reader.read_network(source()).unwrap();
            assert_eq!(network.is_all_of(&reader.read_text(source()).unwrap()), expected, "{text}");
        }
    }
}

#[test]
fn a_table_must_keep_every_line() {
    let lost = ["b a\n", "a b\na b\n", "source target kind\na b friend\n", "# Spring\na b\n"];
    check(Reader::new(), "b.txt", &["b c\na b\n", "a,\"b\"\n\nb,c\n"], &lost);
    check(Reader::new().unweighted(true), "b.txt", &["a b\n"], &["a b 2\n"]);
    let lost = ["a b\na b\n", "a b\na b\na b\n"];
    check(Reader::new().repeats(graph_io::Repeats::Min), "b.txt", &["a b\n"], &lost);
    check(Reader::new(), "b.hyperedges", &["a b c\na b c\n"], &["a b c a\n"]);
    let network = "p max 2 1\nn 1 s\nn 2 t\na 1 2 3\n";
    check(Reader::new(), "b.max", &[network], &[&format!("c Spring\n{network}")]);
}

#[test]
fn graphml_must_keep_every_element_and_attribute() {
    let file = |keys: &str, graph: &str| {
        format!(
            "<graphml>{keys}<graph id='G' edgedefault='undirected'><node id='a'/><node id='b'/>\
             <edge source='b' target='a'/>{graph}</graph></graphml>"
        )
    };
    let weight = "<key id='w' for='edge' attr.name='weight'/>";
    let edge = "<edge source='a' target='a'><data key='w'>2</data></edge>";
    let (plain, weighted) = (file("", ""), file(weight, edge));
    let directed = plain.replace("undirected", "directed");
    let kept = [
        &plain,
        &weighted,
        &directed,
        &format!("<?xml version='1.0'?>\n{plain}"),
        &plain.replace("'G'", "'Spring'"),
        &file("<key id='age' for='edge'/>", edge),
        &file(weight, &format!("{edge}<data key='x'>1</data>")),
        &file("", "<node id='c' color='red'/>"),
        &file("", "<edge source='b' target='a'/>"),
    ];
    let lost = [
        &file("", "<!-- Spring -->"),
        &file("", "<node id='c'>Spring</node>"),
        &weighted.replace(">2<", ">1700000000123456789<"),
        &weighted.replace(">2<", ">0.1234567890123456789<"),
        &weighted.replace(">2<", ">2</data><data key='w'>3<"),
        &file("", "<desc>Spring</desc>"),
        &file("", "<node id='c'><graph/></node>"),
    ];
    check(Reader::new(), "b.graphml", &kept, &lost);
    for (reader, kept, lost) in [
        (Reader::new().directed(true), &directed, &plain),
        (Reader::new().directed(false), &plain, &directed),
        (Reader::new().unweighted(true), &plain, &weighted),
    ] {
        check(reader, "b.graphml", &[kept], &[lost]);
    }
    let lengths = weighted.replace("weight", "km");
    check(Reader::new().weight_column("km"), "b.graphml", &[lengths], &[]);
}

#[test]
fn gml_must_keep_every_key() {
    let file = |graph: &str| {
        format!(
            "graph [ node [ id 0 label \"a#\" ] node [ id 1 ] edge [ source 1 target 0 ] {graph} ]"
        )
    };
    let weighted = "edge [ source 0 target 0 weight 2 ]";
    let kept = [
        "",
        "directed 1",
        weighted,
        "node [ id 9606 label \"c\" age 7 ]",
        "edge [ source 1 target 0 ]",
    ];
    let lost = [
        "# Spring\n",
        "edge [ source 0 target 0 weight 2 weight 5 ]",
        "edge [ source 0 target 0 weight 1700000000123456789 ]",
        "node [ id 2 label \"a#\" ]",
        "node [ id 2 label \"b\" label \"c\" ]",
    ];
    check(Reader::new(), "b.gml", &kept.map(file), &lost.map(file));
    check(Reader::new().directed(false), "b.gml", &[file("")], &[file("directed 1")]);
    check(Reader::new().unweighted(true), "b.gml", &[file("")], &[file(weighted)]);
}
