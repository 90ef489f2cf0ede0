//! JSON with a list of nodes and one of links, as NetworkX, D3 and Cytoscape write it.

use std::borrow::Cow;
use std::io::{self, Write};

use graph_core::Graph;
use serde_json::value::RawValue;

use super::document::{Document, Usual};
use crate::annotated::Annotated;
use crate::draft::Draft;
use crate::error::{Fault, Parsed, fault, show};
use crate::input::Input;
use crate::json::{self, Fields, spelled};
use crate::numbers::{Shortest, plain_integer};
use crate::{Format, foreign};

/// A vertex or an edge, and where it stands.
type Item<'a> = (Fields<'a>, &'a str);

struct Parser<'a> {
    text: &'a str,
    document: Document<'a>,
}

/// Whether a JSON object is meant as HIF, and not as nodes and links.
pub(crate) fn is_hif(text: &str) -> bool {
    let is_of_hif = |key: &str| ["incidences", "network-type"].contains(&key);
    match serde_json::from_str::<Fields<'_>>(text) {
        Ok(fields) => fields.0.iter().any(|field| is_of_hif(&field.0)),
        Err(_) => text.contains("\"incidences\""),
    }
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<Draft> {
    json::check_nesting(input.text)?;
    let mut lines = input.text.lines().filter(|line| !line.trim_ascii().is_empty()).take(2);
    if [lines.next(), lines.next()].iter().all(|line| {
        line.is_some_and(|line| line.starts_with('{') && line.trim_ascii_end().ends_with('}'))
    }) {
        return Err(foreign::network("JSON Lines"));
    }
    let mut parser = Parser { text: input.text, document: Document::new(Format::NodeLink) };
    let mut top = parser.fields(input.text)?;
    let (nodes, links) = parser.lists(&mut top)?;
    parser.document.directed = match top.take("directed") {
        None | Some("false" | "0") => false,
        Some("true" | "1") => true,
        Some(other) => {
            return Err(fault(
                other,
                format!("directed must be true or false, found {}", show(other)),
            ));
        }
    };
    top.take("multigraph");
    // NetworkX has written the graph's attributes as an object, and before that as a list of pairs.
    for own in
        [top.take("graph"), top.take("data")].into_iter().flatten().filter(|own| *own != "[]")
    {
        let pairs = || serde_json::from_str::<Vec<(Cow<'_, str>, &RawValue)>>(own).ok();
        let fields = pairs().map(|pairs| {
            Fields(pairs.into_iter().map(|(key, value)| (key, value.get())).collect())
        });
        top.0.extend(fields.map_or_else(|| parser.fields(own), Ok)?.0);
    }
    top.keep(&mut parser.document.kept.whole, 0);
    let names = parser.add(nodes, links)?;
    parser.document.finish(Usual { names, weights: &["weight", "value", "capacity"] }, input)
}

impl<'a> Parser<'a> {
    fn fields(&self, object: &'a str) -> Parsed<Fields<'a>> {
        json::parse(object, self.text, "node-link JSON")
    }

    fn items(&mut self, list: Option<&'a str>, is_cytoscape: bool) -> Parsed<Vec<Item<'a>>> {
        let Some(list) = list else { return Ok(Vec::new()) };
        let list: Vec<&RawValue> = json::parse(list, self.text, "node-link JSON")?;
        let item = |object: &'a RawValue| {
            let mut fields = self.fields(object.get())?;
            if is_cytoscape {
                let data = fields
                    .take("data")
                    .ok_or_else(|| fault(object.get(), "this element has no data"))?;
                fields.0.splice(..0, self.fields(data)?.0);
            }
            Ok((fields, object.get()))
        };
        list.into_iter().map(item).collect()
    }

    /// Takes the vertices and the edges out of the outermost object.
    fn lists(&mut self, top: &mut Fields<'a>) -> Parsed<(Vec<Item<'a>>, Vec<Item<'a>>)> {
        if let Some(elements) = top.take("elements") {
            if elements.starts_with('[') {
                let all = self.items(Some(elements), true)?.into_iter();
                return Ok(all.partition(|item| item.0.get("source").is_none()));
            }
            let elements = self.fields(elements)?;
            return Ok((
                self.items(elements.get("nodes"), true)?,
                self.items(elements.get("edges"), true)?,
            ));
        }
        if top.get("adjacency").is_some() {
            return Err(foreign::network("NetworkX's adjacency JSON"));
        }
        if top.get("options").is_some_and(|options| options.contains("\"allowSelfLoops\"")) {
            return Err(foreign::network("graphology's JSON"));
        }
        match (top.take("links"), top.take("edges")) {
            (None, None) => Err(Fault::of_file(
                "this JSON has no \"links\" or \"edges\", as node-link JSON has, and no \"incidences\", as HIF has",
            )),
            (Some(_), Some(second)) => Err(fault(second, "there are both \"links\" and \"edges\"")),
            (links, edges) => {
                Ok((self.items(top.take("nodes"), false)?, self.items(links.or(edges), false)?))
            }
        }
    }

    /// Adds the vertices and edges, and returns the attributes that may hold the names.
    fn add(
        &mut self,
        mut nodes: Vec<Item<'a>>,
        mut links: Vec<Item<'a>>,
    ) -> Parsed<&'static [&'static str]> {
        let ends = links.iter_mut().map(|(fields, at)| {
            let pair = [["source", "target"], ["from", "to"]]
                .into_iter()
                .find(|pair| fields.get(pair[0]).is_some());
            let ends = pair
                .and_then(|[source, target]| Some([fields.take(source)?, fields.take(target)?]));
            ends.ok_or_else(|| fault(at, "this link lacks a source or a target"))
        });
        let ends = ends.collect::<Parsed<Vec<_>>>()?;
        let has = |key: &&str| nodes.iter().all(|node| node.0.get(key).is_some());
        let is_word = |id: &str| plain_integer(&spelled(id)).is_none();
        // In D3's older files, links give the vertices' positions.
        let by_position = !nodes.is_empty()
            && ends.iter().flatten().all(|end| plain_integer(end).is_some())
            && nodes.iter().all(|node| node.0.get("id").is_none_or(is_word))
            && !(ends.is_empty() && has(&"id"));
        let key = ["id", "name"].into_iter().find(has).unwrap_or("id");
        let document = &mut self.document;
        for (position, (fields, at)) in nodes.iter_mut().enumerate() {
            let v = if by_position {
                document.vertex(&position.to_string(), at)?
            } else {
                let id = fields.take(key).ok_or_else(|| fault(at, "this node has no id"))?;
                let v = document.vertex(&spelled(id), at)?;
                json::keep_id(&mut document.kept.vertices, v, id);
                v
            };
            fields.keep(&mut document.kept.vertices, v);
        }
        for ((fields, at), [source, target]) in links.iter().zip(ends) {
            let e = document.edge([&spelled(source), &spelled(target)], None, at);
            fields.keep(&mut document.kept.edges, e);
        }
        if let Some(node) = document.undeclared().filter(|_| !nodes.is_empty()) {
            return Err(fault(node.at, format!("no node has the id {}", show(&node.id))));
        }
        Ok(if by_position { &["id", "name"] } else { &[] })
    }
}

pub(crate) fn write(out: &mut dyn Write, graph: &Graph, network: &Annotated<'_>) -> io::Result<()> {
    let Annotated { names, whole, vertices, edges, .. } = network;
    let id = |v: u32| json::vertex_id(vertices, v, &names.name(v));
    let (directed, multigraph) = (graph.is_directed(), network.has_repeats(graph));
    write!(out, "{{\n  \"directed\": {directed},\n  \"multigraph\": {multigraph},\n  \"graph\": ")?;
    write!(out, "{}", json::object(json::fields(whole, 0, false)))?;
    let node = |v| {
        json::object(
            [format!("\"id\": {}", id(v))].into_iter().chain(json::fields(vertices, v, false)),
        )
    };
    json::write_list(out, "nodes", graph.vertices().map(node))?;
    let links = network.edges(graph).map(|edge| {
        let ends = format!("\"source\": {}, \"target\": {}", id(edge.ends.0), id(edge.ends.1));
        let weight = edge.weight.map(|weight| format!("\"weight\": {}", Shortest(weight)));
        json::object([ends].into_iter().chain(weight).chain(json::fields(edges, edge.item, false)))
    });
    json::write_list(out, "edges", links)?;
    writeln!(out, "\n}}")
}
