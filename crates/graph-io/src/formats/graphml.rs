//! GraphML. Nested graphs are flattened.

use std::io::{self, Write};

use foldhash::HashMap;
use graph_core::Graph;

use super::document::{Document, Usual};
use super::markup::{Escaped, unescaped};
use super::xml::{self, Element, Xml};
use crate::Format;
use crate::annotated::Annotated;
use crate::draft::Draft;
use crate::error::{Fault, Parsed, fault};
use crate::input::Input;
use crate::numbers::{Shortest, plain_integer};
use crate::records::{Kind, Records};

/// What has data.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Root,
    Graph,
    Node(u32),
    Edge(u32),
}

/// What a `<key>` declares.
#[derive(Clone)]
struct Declaration {
    name: String,
    kind: Kind,
    /// Whether yEd keeps its drawing under it.
    is_yed: bool,
}

struct Parser<'a> {
    xml: Xml<'a>,
    keys: HashMap<String, Declaration>,
    document: Document<'a>,
    /// The vertices' labels in yEd's drawing.
    drawn_labels: Vec<(u32, String)>,
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<Draft> {
    let (xml, root) = Xml::root(input.text)?;
    if root.name() != "graphml" {
        return Err(fault(
            root.at,
            "this XML is not GraphML: it must start with a <graphml> element",
        ));
    }
    let document = Document::new(Format::GraphMl);
    let mut parser = Parser { xml, keys: HashMap::default(), document, drawn_labels: Vec::new() };
    let mut has_graph = false;
    while let Some(child) = parser.xml.child()? {
        match child.name() {
            "key" => parser.key(&child)?,
            "graph" if has_graph => return Err(xml::second_graph(&child)),
            "graph" => {
                has_graph = true;
                child.keep_others(&["edgedefault"], &mut parser.document.kept.whole, 0)?;
                parser.document.directed = parser.graph(&child, true)?;
            }
            _ => parser.other(&child, Owner::Root)?,
        }
    }
    let Parser { xml, mut document, drawn_labels, .. } = parser;
    (document.kept.root, document.kept.has_remarks) = (root.raw_attributes().into(), xml.end()?);
    if !has_graph {
        return Err(Fault::of_file("there is no <graph> element"));
    }
    if !document.kept.vertices.has("label") {
        for (v, label) in drawn_labels {
            document.kept.vertices.add(v, "label", Kind::Text, false, &label);
        }
    }
    // igraph numbers its nodes n0, n1, … and keeps their names in an attribute.
    let is_igraph = document.ids().all(|id| id.strip_prefix('n').and_then(plain_integer).is_some());
    let names: &[&str] =
        if is_igraph && document.kept.vertices.has("name") { &["name"] } else { &[] };
    document.finish(Usual { names, weights: &["weight", "capacity"] }, input)
}

impl<'a> Parser<'a> {
    fn key(&mut self, element: &Element<'a>) -> Parsed<()> {
        let (id, yed) = (element.get("id")?.unwrap_or_default(), element.get("yfiles.type")?);
        let is_yed = yed.is_some();
        let name = yed.or(element.get("attr.name")?).unwrap_or_else(|| id.clone()).into_owned();
        let kind = xml::kind(&element.get("attr.type")?.unwrap_or_default());
        let domain = element.get("for")?.unwrap_or("all".into());
        while let Some(child) = self.xml.child()? {
            let (found, text) = self.xml.content()?;
            let kept = &mut self.document.kept;
            if child.name() != "default" || found == Kind::Nested {
                kept.drop("descriptions and other elements");
                continue;
            }
            for (of, records) in [
                ("node", &mut kept.vertices),
                ("edge", &mut kept.edges),
                ("graph", &mut kept.whole),
            ] {
                if domain == of || domain == "all" {
                    records.set_default(&name, kind, &text);
                }
            }
        }
        self.keys.insert(id.into(), Declaration { name, kind, is_yed });
        Ok(())
    }

    /// Returns whether the graph's edges are directed by default.
    fn graph(&mut self, element: &Element<'a>, is_outermost: bool) -> Parsed<bool> {
        const DEFAULTS: [(&str, bool); 4] =
            [("undirected", false), ("directed", true), ("0", false), ("1", true)];
        const FLAGS: [(&str, bool); 4] =
            [("false", false), ("true", true), ("0", false), ("1", true)];
        let directed = element.flag("edgedefault", &DEFAULTS)?.unwrap_or(false);
        while let Some(child) = self.xml.child()? {
            let document = &mut self.document;
            let owner = match child.name() {
                "node" => {
                    let v = document.vertex(&child.required("id")?, child.at)?;
                    child.keep_others(&["id"], &mut document.kept.vertices, v)?;
                    Owner::Node(v)
                }
                "edge" => {
                    let ends = [child.required("source")?, child.required("target")?];
                    let directed = child.flag("directed", &FLAGS)?.unwrap_or(directed);
                    let e = document.edge([&ends[0], &ends[1]], Some(directed), child.at);
                    let known = ["source", "target", "directed", "sourceport", "targetport"];
                    child.keep_others(&known, &mut document.kept.edges, e)?;
                    Owner::Edge(e)
                }
                "hyperedge" => {
                    return Err(fault(
                        child.at,
                        "GraphML's hyperedges are not read; save the hypergraph as HIF",
                    ));
                }
                _ if is_outermost => {
                    self.other(&child, Owner::Graph)?;
                    continue;
                }
                _ => {
                    self.xml.content()?;
                    continue;
                }
            };
            while let Some(inner) = self.xml.child()? {
                self.other(&inner, owner)?;
            }
        }
        Ok(directed)
    }

    /// An element that is no key, vertex or edge.
    fn other(&mut self, element: &Element<'a>, owner: Owner) -> Parsed<()> {
        let (what, parsed) = match element.name() {
            "data" => return self.data(element, owner),
            "graph" => ("groups of vertices", self.graph(element, false).map(drop)),
            "node" | "edge" => {
                return Err(fault(element.at, "this element stands outside a <graph>"));
            }
            "port" => ("ports", self.xml.content().map(drop)),
            _ => ("descriptions and other elements", self.xml.content().map(drop)),
        };
        self.document.kept.drop(what);
        parsed
    }

    fn data(&mut self, element: &Element<'a>, owner: Owner) -> Parsed<()> {
        let (id, (found, text)) = (element.required("key")?, self.xml.content()?);
        let declared = self.keys.get(&*id);
        let (name, kind) = declared.map_or((&*id, Kind::Text), |key| (&*key.name, key.kind));
        let is_yed = declared.is_some_and(|key| key.is_yed);
        let kept = &mut self.document.kept;
        let (records, item) = match owner {
            Owner::Root | Owner::Graph => (&mut kept.whole, 0),
            Owner::Node(v) => (&mut kept.vertices, v),
            Owner::Edge(e) => (&mut kept.edges, e),
        };
        let kind = if found == Kind::Nested { found } else { kind };
        // The root's data is told from the graph's by being markup of the format's own.
        let is_own = owner == Owner::Root && kind == Kind::Nested;
        if let Some(key) = records.add(item, name, kind, is_own, &text).filter(|_| is_yed) {
            records.keys[key as usize].declaration = "yfiles.type".into();
        }
        if let (Owner::Node(v), Kind::Nested) = (owner, kind) {
            self.drawn_labels.extend(drawn_label(&text).map(|label| (v, label)));
        }
        Ok(())
    }
}

/// The text of the first label in a vertex that yEd drew.
fn drawn_label(markup: &str) -> Option<String> {
    let (tag, rest) = markup.split_once(":NodeLabel")?.1.split_once('>')?;
    let text = match rest.strip_prefix("<![CDATA[") {
        Some(data) => data.split_once("]]>")?.0.into(),
        None => unescaped(rest.split('<').next()?.trim()),
    };
    (!tag.ends_with('/') && !text.is_empty()).then(|| text.into())
}

pub(crate) fn write(out: &mut dyn Write, graph: &Graph, network: &Annotated<'_>) -> io::Result<()> {
    let Annotated { names, whole, vertices, edges, kept, .. } = network;
    let namespace = "xmlns=\"http://graphml.graphdrawing.org/xmlns\"";
    xml::write_start(out, network, "graphml", namespace, kept.format == Some(Format::GraphMl))?;
    write_keys(out, vertices, 'd', "node")?;
    if network.is_weighted(graph) {
        writeln!(
            out,
            "  <key id=\"weight\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\"/>"
        )?;
    }
    write_keys(out, edges, 'e', "edge")?;
    write_keys(out, whole, 'g', "graph")?;
    let direction = if graph.is_directed() { "directed" } else { "undirected" };
    write!(out, "  <graph edgedefault=\"{direction}\"")?;
    // These count the elements, and say in which order they stand.
    xml::write_own(out, whole, 0, &["parse.nodes", "parse.edges", "parse.order", "parse.nodeids"])?;
    write!(out, ">")?;
    write_data(out, whole, 0, 'g', false)?;
    for v in graph.vertices() {
        write!(out, "\n    <node id=\"{}\"", Escaped::Xml(&names.name(v)))?;
        xml::write_own(out, vertices, v, &[])?;
        write!(out, ">")?;
        write_data(out, vertices, v, 'd', false)?;
        write!(out, "</node>")?;
    }
    for edge in network.edges(graph) {
        let (source, target) = (names.name(edge.ends.0), names.name(edge.ends.1));
        write!(
            out,
            "\n    <edge source=\"{}\" target=\"{}\"",
            Escaped::Xml(&source),
            Escaped::Xml(&target)
        )?;
        xml::write_own(out, edges, edge.item, &[])?;
        if edge.weight.is_none() && edges.of(edge.item).all(|value| value.1.is_own) {
            write!(out, "/>")?;
            continue;
        }
        write!(out, ">")?;
        if let Some(weight) = edge.weight {
            write!(out, "<data key=\"weight\">{}</data>", Shortest(weight))?;
        }
        write_data(out, edges, edge.item, 'e', false)?;
        write!(out, "</edge>")?;
    }
    write!(out, "\n  </graph>")?;
    write_data(out, whole, 0, 'g', true)?;
    writeln!(out, "\n</graphml>")
}

/// The keys' ids are a `letter` and their numbers.
fn write_keys(
    out: &mut dyn Write,
    records: &Records,
    letter: char,
    domain: &str,
) -> io::Result<()> {
    for (i, (key, kind)) in records.keys.iter().zip(xml::types(records, "int")).enumerate() {
        let (name, domain) = (Escaped::Xml(&key.name), if key.is_own { "graphml" } else { domain });
        if key.is_own && key.kind != Kind::Nested {
            continue;
        }
        write!(out, "  <key id=\"{letter}{i}\" for=\"{domain}\" ")?;
        match &*key.declaration {
            "" => write!(out, "attr.name=\"{name}\" attr.type=\"{kind}\""),
            declaration => write!(out, "{declaration}=\"{name}\""),
        }?;
        match &key.default {
            Some(default) => writeln!(out, "><default>{}</default></key>", Escaped::Xml(default)),
            None => writeln!(out, "/>"),
        }?;
    }
    Ok(())
}

fn write_data(
    out: &mut dyn Write,
    records: &Records,
    item: u32,
    letter: char,
    of_root: bool,
) -> io::Result<()> {
    for (i, key, text) in records.of(item).filter(|value| value.1.is_own == of_root) {
        match key.kind {
            Kind::Nested => write!(out, "<data key=\"{letter}{i}\">{text}</data>")?,
            _ if of_root => {}
            _ => write!(out, "<data key=\"{letter}{i}\">{}</data>", Escaped::Xml(text))?,
        }
    }
    Ok(())
}
