//! What a file has besides its network is written back, or named as lost.

mod common;

use common::{refusal, shown};
use graph_io::*;
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

fn network(reader: &Reader, text: &str) -> Network {
    reader.read_network(Source::bytes("input", text)).unwrap()
}

/// The text, and the losses in one.
fn written(writer: Writer, network: &Network) -> (String, String) {
    let mut text = Vec::new();
    let losses = writer.write_network(&mut text, network).unwrap();
    (String::from_utf8(text).unwrap(), losses.join("\n"))
}

fn converted(text: &str, format: Format) -> (String, String) {
    written(Writer::new(format), &network(&Reader::new(), text))
}

fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part} in {text}"));
}

/// An object in which each key has values of one type.
fn values() -> impl Strategy<Value = serde_json::Map<String, Value>> {
    let text = select(&["", " a b ", "<é&\"'>", "x\ny\t", "&amp;", "007", "节点", "\\"][..]);
    let field = prop_oneof![
        text.prop_map(|text| ("text", json!(text))),
        any::<i64>().prop_map(|whole| ("whole", json!(whole))),
        any::<f64>()
            .prop_filter("finite", |real| real.is_finite())
            .prop_map(|real| ("real", json!(real))),
    ];
    vec(field, 0..4)
        .prop_map(|fields| fields.into_iter().map(|(key, value)| (key.into(), value)).collect())
}

fn with(mut values: serde_json::Map<String, Value>, more: Value) -> Value {
    values.extend(more.as_object().unwrap().clone());
    values.into()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn attributes_survive_any_chain_of_formats(
        nodes in vec(values(), 4), edges in vec((0..4usize, 0..4usize, proptest::option::of(1..9u8), values()), 0..8), directed: bool,
        chain in vec(select(&[Format::GraphMl, Format::Gml, Format::Gexf, Format::NodeLink][..]), 1..4),
    ) {
        let ids = [json!(7), json!("007"), json!("a <b>"), json!("é")];
        let nodes: Vec<_> = nodes.into_iter().zip(&ids).map(|(values, id)| with(values, json!({"id": id}))).collect();
        let edge = |(u, v, weight, mut values): (usize, usize, Option<u8>, serde_json::Map<_, _>)| {
            values.extend(weight.map(|weight| ("weight".into(), json!(f64::from(weight) + 0.5))));
            with(values, json!({"source": ids[u], "target": ids[v]}))
        };
        let edges: Vec<_> = edges.into_iter().map(edge).collect();
        let mut text = json!({"directed": directed, "nodes": nodes, "edges": edges}).to_string();
        for format in chain.into_iter().chain([Format::NodeLink]) {
            let losses;
            (text, losses) = converted(&text, format);
            prop_assert_eq!(losses, "", "{}", text);
        }
        let copy: Value = serde_json::from_str(&text).unwrap();
        prop_assert_eq!((&copy["nodes"], &copy["edges"], &copy["directed"]), (&json!(nodes), &json!(edges), &json!(directed)));
    }

    #[test]
    fn hif_is_written_back_as_it_was(
        nodes in vec(values(), 4), edges in vec(values(), 3), metadata in values(),
        pairs in btree_map((0..3usize, 0..4usize), values(), 1..8),
    ) {
        let (ids, edge_ids) = ([json!(2), json!("2"), json!(-1), json!("a")], [json!("1"), json!(1), json!("x y")]);
        let attrs = |mut values: serde_json::Map<String, Value>| {
            values.insert("list".into(), json!([true, null, {"a": 1}]));
            values
        };
        let file = json!({
            "network-type": "directed",
            "metadata": attrs(metadata),
            "nodes": nodes.into_iter().zip(&ids).map(|(values, id)| json!({"node": id, "weight": 2, "attrs": attrs(values)})).collect::<Value>(),
            "edges": edges.into_iter().zip(&edge_ids).map(|(values, id)| json!({"edge": id, "weight": 0.5, "attrs": attrs(values)})).collect::<Value>(),
            "incidences": pairs.into_iter().map(|((e, v), values)| json!({"edge": edge_ids[e], "node": ids[v], "direction": "head", "attrs": attrs(values)})).collect::<Value>(),
        });
        let (text, losses) = converted(&file.to_string(), Format::Hif);
        let copy: Value = serde_json::from_str(&text).unwrap();
        prop_assert_eq!((&*losses, &copy["metadata"], &copy["network-type"]), ("", &file["metadata"], &file["network-type"]));
        for list in ["nodes", "edges", "incidences"] {
            let (found, expected) = (copy[list].as_array().unwrap(), file[list].as_array().unwrap());
            prop_assert!(found.len() == expected.len() && expected.iter().all(|item| found.contains(item)), "{}", text);
        }
    }
}

const GRAPHML: &str = r#"<graphml xmlns:y="urn:y">
<key id="a" for="node" attr.name="my club" attr.type="string"><default>none</default></key>
<key id="b" for="node" attr.name="community" attr.type="int"/><key id="c" for="node" yfiles.type="nodegraphics"/>
<key id="d" for="edge" attr.name="km" attr.type="double"/><key id="e" for="edge" attr.name="weight" attr.type="long"/>
<key id="f" for="graph" attr.name="year" attr.type="boolean"/>
<graph edgedefault="undirected"><data key="f">True</data>
<node id="p"><data key="b">5</data><data key="c"><y:Shape x="1"><y:NodeLabel>Ana</y:NodeLabel></y:Shape></data></node>
<node id="q"><data key="a">red</data><port name="n"/></node>
<edge id="one" source="q" target="p"><data key="d">3</data><data key="e">2</data></edge>
<edge id="two" source="p" target="q"><data key="d">4</data><data key="e">2</data></edge></graph></graphml>"#;

#[test]
fn markup_stays_in_its_own_format() {
    let (text, losses) = converted(GRAPHML, Format::GraphMl);
    assert_has(
        &text,
        &[
            "xmlns:y=\"urn:y\"",
            "yfiles.type=\"nodegraphics\"",
            "<y:Shape x=\"1\">",
            "<default>none<",
            "id=\"two\"",
        ],
    );
    assert_eq!(losses, "the output lacks the input's ports");
    let (text, losses) = converted(GRAPHML, Format::Gml);
    assert_has(
        &text,
        &[
            "multigraph 1",
            "year 1",
            "my_club \"none\"",
            "my_club \"red\"",
            "weight 2 id \"two\" km 4.0",
        ],
    );
    assert_has(
        &losses,
        &["\"nodegraphics\"", "\"my club\" was written as \"my_club\"", "no booleans"],
    );
    assert_has(&converted(GRAPHML, Format::Gexf).1, &["lacks \"year\""]);
    assert_has(&converted(GRAPHML, Format::Pajek).1, &["no attributes", "\"my club\"", "ports"]);

    let gexf = "<gexf xmlns:viz='urn:v' version='1.3'><meta><creator>me</creator></meta><graph><nodes><node id='0' label='Ana'>\
        <viz:size value='3'/></node></nodes><edges><edge id='x' source='0' target='0' kind='k'/></edges></graph></gexf>";
    let (text, losses) = converted(gexf, Format::Gexf);
    assert_has(
        &text,
        &[
            "version='1.3'",
            "<creator>me<",
            "label=\"Ana\"><viz:size value='3'/>",
            "<edge id=\"x\"",
            "kind=\"k\"",
        ],
    );
    assert_eq!((&*losses, text.matches("version=").count()), ("", 2));
    let gml = "graph [ node [ id 40 label \"a\" graphics [ x 1 ] tag 1 tag 2 ] ]";
    assert_has(
        &converted(gml, Format::Gml).0,
        &["graphics [ x 1 ] tag 1 tag 2 original_id \"40\""],
    );
    assert_has(&converted(gml, Format::GraphMl).1, &["\"graphics\", \"tag\""]);
}

#[test]
fn a_result_displaces_nothing() {
    let writer = Writer::new(Format::NodeLink).attribute("community", &Partition::new(vec![0, 1]));
    let (text, losses) = written(writer, &network(&Reader::new().weight_column("km"), GRAPHML));
    assert_has(
        &text,
        &[
            "\"community_1\": 5",
            "\"community\": 1",
            "\"weight\": 3, \"id\": \"one\", \"km\": 3.0, \"weight_1\": 2",
        ],
    );
    assert_has(
        &losses,
        &["\"community\" was written as \"community_1\"", "\"weight\" was written as \"weight_1\""],
    );
}

#[test]
fn options_change_what_is_written() {
    for (reader, edges, loss) in [
        (Reader::new(), "p-q:4", "ports"),
        (Reader::new().unweighted(true), "p-q", "weight_1"),
        (Reader::new().repeats(Repeats::Max), "p-q:2", "1 merged or dropped edge"),
        (Reader::new().directed(true), "p>q:4 q>p:4", "ports"),
        (Reader::new().name_attribute("LABEL"), "Ana-q:4", "ports"),
    ] {
        let (text, losses) = written(Writer::new(Format::GraphMl), &network(&reader, GRAPHML));
        assert_eq!(shown(&read_graph(Source::bytes("copy", text)).unwrap()), edges);
        assert_has(&losses, &[loss]);
    }
}

#[test]
fn names_from_an_attribute() {
    let named = |attribute: &str, text: &str| {
        Reader::new().name_attribute(attribute).read_network(Source::bytes("input", text))
    };
    let gml =
        "graph [\nnode [ id 1 label \"a\" club \"x\" ]\nnode [ id 2 label \"b\" club \"x\" ] ]";
    assert_eq!(*named("id", gml).unwrap().names(), Names::numbered(1, 2));
    assert!(
        refusal(named("club", gml))
            .contains("line 3: `name_attribute` gives two vertices the name \"x\"")
    );
    assert!(refusal(named("age", gml)).contains("no attribute \"age\", only \"label\", \"club\""));
    let hif = r#"{"nodes": [{"node": 1, "attrs": {"name": "z"}}, {"node": 2, "attrs": {"name": "y"}}], "incidences": [{"edge": 0, "node": 1}]}"#;
    let (text, _) = written(Writer::new(Format::Hif), &named("name", hif).unwrap());
    assert_has(
        &text,
        &["{\"edge\": 0, \"node\": \"z\"}", "\"name\": \"y\", \"original_id\": \"2\""],
    );
}

#[test]
fn metis_gets_positive_integers() {
    let (text, losses) = converted("a b 0.3333333333333333\nb c 1e-30\n", Format::Metis);
    assert_eq!(text, "3 2 1\n2 333333333\n1 333333333 3 1\n2 1\n");
    assert_has(&losses, &["multiplied by 1000000000 and rounded"]);
    assert_eq!(converted("node,edge,weight\n1,x,0.5\n", Format::HMetis).0, "1 1 1\n5 1\n");
    let zero = network(&Reader::new(), "a b 0\n");
    assert!(Writer::new(Format::Metis).write_network(Vec::new(), &zero).is_err());
}
