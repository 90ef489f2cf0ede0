//! GEXF, Gephi's format, from version 1.1 to 1.3. Time is ignored, and hierarchies are flattened.

use std::io::{self, Write};

use foldhash::{HashMap, HashSet};
use graph_core::Graph;

use super::document::{Document, Usual};
use super::markup::Escaped;
use super::xml::{self, Element, Xml};
use crate::Format;
use crate::annotated::Annotated;
use crate::draft::Draft;
use crate::error::{Fault, Parsed, fault, listed, show};
use crate::input::Input;
use crate::numbers::{Shortest, plain_integer};
use crate::records::{Kind, Records};

const TYPES: [(&str, bool); 3] = [("undirected", false), ("directed", true), ("mutual", false)];
/// What `<meta>` may say of the network.
const META: [&str; 3] = ["creator", "keywords", "description"];
const MODIFIED: &str = "lastmodifieddate";
/// The attributes of elements that exist only at some times.
const TIMES: [&str; 5] = ["start", "end", "startopen", "endopen", "timestamp"];

/// An attribute's title, and its type as written.
type Declaration = (String, String);

struct Parser<'a> {
    xml: Xml<'a>,
    /// By whether they are for edges, and by their ids.
    attributes: [HashMap<String, Declaration>; 2],
    document: Document<'a>,
    /// The attribute that would be the weight.
    weight: Option<&'a str>,
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<Draft> {
    let (xml, root) = Xml::root(input.text)?;
    if root.name() != "gexf" {
        return Err(fault(root.at, "this XML is not GEXF: it must start with a <gexf> element"));
    }
    let options = input.options;
    let weight =
        (!options.unweighted).then(|| options.weight_column.as_deref().unwrap_or("weight"));
    let document = Document::new(Format::Gexf);
    let mut parser = Parser { xml, attributes: Default::default(), document, weight };
    let mut has_graph = false;
    while let Some(child) = parser.xml.child()? {
        match child.name() {
            "meta" => parser.meta(&child)?,
            "graph" if has_graph => return Err(xml::second_graph(&child)),
            "graph" => {
                has_graph = true;
                parser.document.directed = child.flag("defaultedgetype", &TYPES)?.unwrap_or(false);
                let is_dynamic = child.get("mode")?.is_some_and(|mode| mode != "static");
                if is_dynamic {
                    input.notes.push(
                        "the graph changes over time, and all its times were read as one".into(),
                    );
                }
                let is_named = child.get("name")?.is_some_and(|name| !name.is_empty());
                let known = [
                    "defaultedgetype",
                    "idtype",
                    if is_dynamic { "" } else { "mode" },
                    if is_named { "" } else { "name" },
                ];
                child.keep_others(&known, &mut parser.document.kept.whole, 0)?;
                parser.lists()?;
            }
            _ => parser.pass_over()?,
        }
    }
    let Parser { xml, mut document, .. } = parser;
    (document.kept.root, document.kept.has_remarks) = (root.raw_attributes().into(), xml.end()?);
    if !has_graph {
        return Err(Fault::of_file("there is no <graph> element"));
    }
    // Ids that only count the edges are given again when they are written.
    let edges = &mut document.kept.edges;
    let ids = edges.column("id", document.kept.ends.len());
    let are_own = edges.keys.iter().all(|key| key.is_own || key.name != "id");
    if are_own && ids.iter().zip(0..).all(|(id, e)| id.and_then(plain_integer) == Some(e)) {
        *edges = edges.without("id");
    }
    document.finish(Usual { names: &[], weights: &["weight", "capacity"] }, input)
}

impl<'a> Parser<'a> {
    fn pass_over(&mut self) -> Parsed<()> {
        self.document.kept.drop("elements that GEXF does not define");
        self.xml.content().map(drop)
    }

    fn meta(&mut self, element: &Element<'a>) -> Parsed<()> {
        if let Some(date) = element.get(MODIFIED)? {
            self.document.kept.whole.add(0, MODIFIED, Kind::Text, false, &date);
        }
        while let Some(child) = self.xml.child()? {
            let (kind, text) = self.xml.content()?;
            self.document.kept.whole.add(0, child.name(), kind, false, &text);
        }
        Ok(())
    }

    /// The children of `<graph>`, `<nodes>` or `<edges>`.
    fn lists(&mut self) -> Parsed<()> {
        while let Some(child) = self.xml.child()? {
            let document = &mut self.document;
            match child.name() {
                "attributes" => self.declare(&child)?,
                "nodes" | "edges" => self.lists()?,
                "node" => {
                    let v = document.vertex(&child.required("id")?, child.at)?;
                    child.keep_others(&["id"], &mut document.kept.vertices, v)?;
                    self.values(false, v)?;
                }
                "edge" => {
                    // NetworkX writes an attribute "type" here, whatever it says.
                    let directed = child.flag("type", &TYPES).ok().flatten();
                    let ends = [child.required("source")?, child.required("target")?];
                    let e = document.edge([&ends[0], &ends[1]], directed, child.at);
                    child.keep_others(
                        &["source", "target", "type", "weight"],
                        &mut document.kept.edges,
                        e,
                    )?;
                    if let Some(kind) = child.get("type")?.filter(|_| directed.is_none()) {
                        document.kept.edges.add(e, "type", Kind::Text, false, &kind);
                    }
                    if let Some(weight) = child.get("weight")? {
                        document.kept.edges.add(e, "weight", Kind::Real, false, &weight);
                    }
                    self.values(true, e)?;
                }
                _ => self.pass_over()?,
            }
        }
        Ok(())
    }

    fn records(&mut self, of_edges: bool) -> &mut Records {
        if of_edges { &mut self.document.kept.edges } else { &mut self.document.kept.vertices }
    }

    fn declare(&mut self, element: &Element<'a>) -> Parsed<()> {
        let of_edges = element.flag("class", &[("node", false), ("edge", true)])?.unwrap_or(false);
        while let Some(attribute) = self.xml.child()? {
            let (id, kind) =
                (attribute.required("id")?, attribute.get("type")?.unwrap_or_default());
            let title = attribute.get("title")?.unwrap_or_else(|| id.clone());
            while let Some(child) = self.xml.child()? {
                match (child.name(), self.xml.content()?) {
                    ("default", (Kind::Text, text)) => {
                        self.records(of_edges).set_default(&title, xml::kind(&kind), &text)
                    }
                    _ => self.document.kept.drop("lists of allowed values"),
                }
            }
            self.attributes[usize::from(of_edges)].insert(id.into(), (title.into(), kind.into()));
        }
        Ok(())
    }

    /// The children of a vertex or an edge.
    fn values(&mut self, of_edges: bool, item: u32) -> Parsed<()> {
        let mut timed = HashSet::default();
        while let Some(child) = self.xml.child()? {
            match child.name() {
                "attvalues" => {
                    while let Some(value) = self.xml.child()? {
                        self.value(&value, of_edges, item, &mut timed)?;
                    }
                }
                "nodes" | "edges" => {
                    self.document.kept.drop("groups of vertices");
                    self.lists()?;
                }
                // Colors, positions and spells.
                name => {
                    let markup = self.xml.whole(&child)?;
                    self.records(of_edges).add(item, name, Kind::Nested, true, markup);
                }
            }
        }
        Ok(())
    }

    /// An `<attvalue>`. `timed` has the titles that hold for some time only, and have had a value.
    fn value(
        &mut self,
        element: &Element<'a>,
        of_edges: bool,
        item: u32,
        timed: &mut HashSet<String>,
    ) -> Parsed<()> {
        self.xml.content()?;
        let id = element.get("for")?.map_or_else(|| element.required("id"), Ok)?;
        let declared = self.attributes[usize::from(of_edges)].get(&*id).cloned();
        let (title, kind) = declared.unwrap_or_else(|| (id.into(), String::new()));
        if TIMES.iter().any(|time| element.get(time).is_ok_and(|found| found.is_some())) {
            self.document.kept.drop("changes of values over time");
            if !timed.insert(title.clone()) {
                if of_edges && self.weight.is_some_and(|weight| weight.eq_ignore_ascii_case(&title))
                {
                    let reason = "this edge's weight changes over time; export one time, or pass `unweighted=true`";
                    return Err(fault(element.at, reason));
                }
                return Ok(());
            }
        }
        let records = self.records(of_edges);
        let key = records.add(item, &title, xml::kind(&kind), false, &element.required("value")?);
        if let Some(key) = key.filter(|_| xml::kind(&kind) == Kind::Text) {
            records.keys[key as usize].declaration = kind;
        }
        Ok(())
    }
}

pub(crate) fn write(
    out: &mut dyn Write,
    graph: &Graph,
    network: &Annotated<'_>,
    losses: &mut Vec<String>,
) -> io::Result<()> {
    let Annotated { names, whole, vertices, edges, kept, .. } = network;
    let is_native = kept.format == Some(Format::Gexf);
    let usual = "xmlns=\"http://www.gexf.net/1.2draft\" version=\"1.2\"";
    xml::write_start(out, network, "gexf", usual, is_native)?;
    write_meta(out, whole, losses)?;
    let direction = if graph.is_directed() { "directed" } else { "undirected" };
    write!(out, "  <graph defaultedgetype=\"{direction}\"")?;
    xml::write_own(out, whole, 0, &["id"])?;
    writeln!(out, ">")?;
    // Gephi shows the labels, so a foreign attribute of that name becomes them.
    let is_label = |name: &str, kind| !is_native && name == "label" && kind == Kind::Text;
    write_attributes(out, vertices, "node", is_label)?;
    write_attributes(out, edges, "edge", is_label)?;
    writeln!(out, "    <nodes>")?;
    for v in graph.vertices() {
        let name = names.name(v);
        write!(out, "      <node id=\"{}\"", Escaped::Xml(&name))?;
        write_rest(out, vertices, v, Some(&name), is_label, "node")?;
    }
    writeln!(out, "    </nodes>\n    <edges>")?;
    let id = |item| {
        edges.of(item).find(|(_, key, _)| key.is_own && key.name == "id").map(|value| value.2)
    };
    let mut ids = HashSet::default();
    let has_ids = network.edges(graph).all(|edge| id(edge.item).is_some_and(|id| ids.insert(id)));
    if !has_ids && edges.keys.iter().any(|key| key.is_own && key.name == "id") {
        losses.push("gexf needs a different id for each edge, so they were numbered".into());
    }
    for (i, edge) in network.edges(graph).enumerate() {
        let (source, target) = (names.name(edge.ends.0), names.name(edge.ends.1));
        match id(edge.item).filter(|_| has_ids) {
            Some(id) => write!(out, "      <edge id=\"{}\"", Escaped::Xml(id)),
            None => write!(out, "      <edge id=\"{i}\""),
        }?;
        write!(out, " source=\"{}\" target=\"{}\"", Escaped::Xml(&source), Escaped::Xml(&target))?;
        if let Some(weight) = edge.weight {
            write!(out, " weight=\"{}\"", Shortest(weight))?;
        }
        write_rest(out, edges, edge.item, None, is_label, "edge")?;
    }
    writeln!(out, "    </edges>\n  </graph>\n</gexf>")
}

fn write_meta(out: &mut dyn Write, whole: &Records, losses: &mut Vec<String>) -> io::Result<()> {
    let values =
        || whole.of(0).filter(|(_, key, _)| !key.is_own).map(|(_, key, text)| (&*key.name, text));
    let others = values().filter(|(name, _)| !META.contains(name) && *name != MODIFIED);
    let others: Vec<_> = others.map(|(name, _)| show(name)).collect();
    if !others.is_empty() {
        losses.push(format!(
            "gexf has no attributes of the whole graph, so it lacks {}",
            listed(&others)
        ));
    }
    if values().count() == others.len() {
        return Ok(());
    }
    write!(out, "  <meta")?;
    if let Some((name, date)) = values().find(|(name, _)| *name == MODIFIED) {
        write!(out, " {name}=\"{}\"", Escaped::Xml(date))?;
    }
    write!(out, ">")?;
    for (name, text) in values().filter(|(name, _)| META.contains(name)) {
        write!(out, "<{name}>{}</{name}>", Escaped::Xml(text))?;
    }
    writeln!(out, "</meta>")
}

fn write_attributes(
    out: &mut dyn Write,
    records: &Records,
    class: &str,
    is_label: impl Fn(&str, Kind) -> bool,
) -> io::Result<()> {
    let keys = records.keys.iter().zip(xml::types(records, "integer")).enumerate();
    let mut keys =
        keys.filter(|(_, (key, _))| !key.is_own && !is_label(&key.name, key.kind)).peekable();
    if keys.peek().is_none() {
        return Ok(());
    }
    writeln!(out, "    <attributes class=\"{class}\" mode=\"static\">")?;
    for (i, (key, kind)) in keys {
        let kind = Escaped::Xml(if key.declaration.is_empty() { kind } else { &key.declaration });
        write!(
            out,
            "      <attribute id=\"{i}\" title=\"{}\" type=\"{kind}\"",
            Escaped::Xml(&key.name)
        )?;
        match &key.default {
            Some(default) => {
                writeln!(out, "><default>{}</default></attribute>", Escaped::Xml(default))
            }
            None => writeln!(out, "/>"),
        }?;
    }
    writeln!(out, "    </attributes>")
}

/// The rest of the `element` of `item`, whose label is its `name` unless it has another.
fn write_rest(
    out: &mut dyn Write,
    records: &Records,
    item: u32,
    name: Option<&str>,
    is_label: impl Fn(&str, Kind) -> bool,
    element: &str,
) -> io::Result<()> {
    let values = records.of(item);
    let label = values.clone().find(|(_, key, _)| {
        is_label(&key.name, key.kind) || key.is_own && key.name == "label" && key.kind == Kind::Text
    });
    if let Some(label) = label.map(|value| value.2).or(name) {
        write!(out, " label=\"{}\"", Escaped::Xml(label))?;
    }
    xml::write_own(out, records, item, &["id", "label"])?;
    let mut plain = values
        .clone()
        .filter(|(_, key, _)| !key.is_own && !is_label(&key.name, key.kind))
        .peekable();
    let mut nested = values.filter(|(_, key, _)| key.is_own && key.kind == Kind::Nested).peekable();
    if plain.peek().is_none() && nested.peek().is_none() {
        return writeln!(out, "/>");
    }
    write!(out, ">")?;
    if plain.peek().is_some() {
        write!(out, "<attvalues>")?;
        for (i, _, text) in plain {
            write!(out, "<attvalue for=\"{i}\" value=\"{}\"/>", Escaped::Xml(text))?;
        }
        write!(out, "</attvalues>")?;
    }
    nested.try_for_each(|(_, _, markup)| write!(out, "{markup}"))?;
    writeln!(out, "</{element}>")
}
