//! GraphML, on `quick-xml`. Nested graphs are flattened, and no entity is ever expanded or fetched.

use std::io::{self, Write};

use foldhash::HashMap;
use graph_core::Graph;
use quick_xml::events::{BytesStart, Event};

use super::declared::{Declared, name_vertices};
use super::markup::{Escaped, reference};
use crate::draft::{Direction, Draft, MixedEdges};
use crate::error::{Fault, Parsed, count, fault, show};
use crate::numbers::{Shortest, Weights, plain_integer};
use crate::reader::Job;
use crate::writer::Attribute;
use crate::{Names, Reader, limits};

/// An open element.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    Graph {
        directed: bool,
    },
    Node(u32),
    Edge {
        ends: (u32, u32),
        directed: bool,
        weight: Option<f64>,
    },
    WeightKey,
    /// An element whose text is a weight, or the default weight.
    Weight,
    /// An element whose text is a vertex's name.
    Name,
    Other,
}

struct Parser<'a, 'o> {
    options: &'o Reader,
    open: Vec<Element>,
    content: String,
    /// networkx declares one key for each type of number.
    weight_keys: Vec<String>,
    name_key: Option<String>,
    has_other_numbers: bool,
    default_weight: Option<f64>,
    /// The outermost graph's direction, once it has started.
    directed: Option<bool>,
    positions: HashMap<String, u32>,
    nodes: Vec<Declared<'a>>,
    declared: Vec<bool>,
    edges: MixedEdges,
    numbers: Weights<'a>,
}

pub(crate) fn read(job: &mut Job<'_>) -> Parsed<Draft> {
    let text = job.text;
    let place =
        |position: u64| (0..=position as usize).rev().find_map(|at| text.get(at..)).unwrap_or(text);
    let mut xml = quick_xml::Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    let mut parser = Parser::new(job.options);
    loop {
        let at = place(xml.buffer_position());
        let event = xml.read_event().map_err(|error| {
            fault(place(xml.error_position()), format!("the XML is not well formed: {error}"))
        })?;
        let wanted = matches!(parser.open.last(), Some(Element::Weight | Element::Name));
        match event {
            Event::Start(tag) => parser.start(&tag, at)?,
            Event::End(_) => parser.end(at)?,
            Event::Text(piece) if wanted => {
                parser.content.push_str(&String::from_utf8_lossy(&piece))
            }
            Event::CData(piece) if wanted => {
                parser.content.push_str(&String::from_utf8_lossy(&piece))
            }
            Event::GeneralRef(name) if wanted => {
                let name = String::from_utf8_lossy(&name);
                parser.content.push(
                    reference(&name)
                        .ok_or_else(|| fault(at, format!("unknown entity {}", show(&name))))?,
                );
            }
            Event::Eof if parser.open.is_empty() => return parser.finish(text, job.notes),
            Event::Eof => {
                return Err(fault(at, "the file ends inside an element; it may be truncated"));
            }
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str, at: &str) -> Parsed<Option<String>> {
    let malformed =
        |error: &dyn std::fmt::Display| fault(at, format!("the XML is not well formed: {error}"));
    let Some(found) = tag.try_get_attribute(name).map_err(|error| malformed(&error))? else {
        return Ok(None);
    };
    Ok(Some(found.unescape_value().map_err(|error| malformed(&error))?.into_owned()))
}

/// An attribute that is one of the words `no` and `yes`.
fn flag(tag: &BytesStart<'_>, name: &str, [no, yes]: [&str; 2], at: &str) -> Parsed<Option<bool>> {
    let parse = |value: String| match &*value.to_ascii_lowercase() {
        word if word == yes || word == "1" => Ok(true),
        word if word == no || word == "0" => Ok(false),
        _ => Err(fault(at, format!("{name} must be {no} or {yes}, found {}", show(&value)))),
    };
    attribute(tag, name, at)?.map(parse).transpose()
}

impl<'a, 'o> Parser<'a, 'o> {
    fn new(options: &'o Reader) -> Self {
        Self {
            options,
            open: Vec::new(),
            content: String::new(),
            weight_keys: Vec::new(),
            name_key: None,
            has_other_numbers: false,
            default_weight: None,
            directed: None,
            positions: HashMap::default(),
            nodes: Vec::new(),
            declared: Vec::new(),
            edges: MixedEdges::default(),
            numbers: Weights::new(options),
        }
    }

    fn start(&mut self, tag: &BytesStart<'_>, at: &'a str) -> Parsed<()> {
        if self.open.len() >= limits::NESTING {
            return Err(fault(
                at,
                format!("elements are nested deeper than the limit of {}", limits::NESTING),
            ));
        }
        let element = match (tag.local_name().as_ref(), self.open.last().copied()) {
            (b"graphml", None) => Element::Root,
            (b"gexf", None) => return Err(fault(at, "this is GEXF; export the graph as GraphML")),
            (_, None) => {
                return Err(fault(
                    at,
                    "this XML is not GraphML: it must start with a <graphml> element",
                ));
            }
            (b"key", Some(Element::Root)) => self.key(tag, at)?,
            (b"default", Some(Element::WeightKey)) => Element::Weight,
            (
                b"graph",
                Some(parent @ (Element::Root | Element::Node(_) | Element::Edge { .. })),
            ) => {
                let directed =
                    flag(tag, "edgedefault", ["undirected", "directed"], at)?.unwrap_or(false);
                if parent == Element::Root && self.directed.replace(directed).is_some() {
                    return Err(fault(
                        at,
                        "a second graph starts here; save each in a file of its own",
                    ));
                }
                Element::Graph { directed }
            }
            (b"node", Some(Element::Graph { .. })) => {
                let v = self.vertex(tag, "id", at)?;
                if std::mem::replace(&mut self.declared[v as usize], true) {
                    return Err(fault(
                        at,
                        format!("the id {} is declared twice", show(&self.nodes[v as usize].id)),
                    ));
                }
                Element::Node(v)
            }
            (b"edge", Some(Element::Graph { directed })) => Element::Edge {
                ends: (self.vertex(tag, "source", at)?, self.vertex(tag, "target", at)?),
                directed: flag(tag, "directed", ["false", "true"], at)?.unwrap_or(directed),
                weight: self.default_weight,
            },
            (b"hyperedge", Some(Element::Graph { .. })) => {
                return Err(fault(
                    at,
                    "GraphML's hyperedges are not read; save the hypergraph as HIF",
                ));
            }
            (b"data", Some(Element::Edge { .. }))
                if attribute(tag, "key", at)?
                    .is_some_and(|key| self.weight_keys.contains(&key)) =>
            {
                Element::Weight
            }
            (b"data", Some(Element::Node(_)))
                if self.name_key.is_some() && attribute(tag, "key", at)? == self.name_key =>
            {
                Element::Name
            }
            _ => Element::Other,
        };
        self.content.clear();
        self.open.push(element);
        Ok(())
    }

    fn key(&mut self, tag: &BytesStart<'_>, at: &str) -> Parsed<Element> {
        let id = attribute(tag, "id", at)?.unwrap_or_default();
        let name = attribute(tag, "attr.name", at)?.unwrap_or_else(|| id.clone());
        let domain = attribute(tag, "for", at)?.unwrap_or_else(|| "all".into());
        if name == "name" && domain == "node" {
            self.name_key = Some(id);
        } else if matches!(&*domain, "edge" | "all") && !self.options.unweighted {
            if name.eq_ignore_ascii_case(self.options.weight_column.as_deref().unwrap_or("weight"))
            {
                self.weight_keys.push(id);
                return Ok(Element::WeightKey);
            }
            self.has_other_numbers |= matches!(
                attribute(tag, "attr.type", at)?.as_deref(),
                Some("int" | "long" | "float" | "double")
            );
        }
        Ok(Element::Other)
    }

    /// The position of the vertex whose id is in the attribute `name`.
    fn vertex(&mut self, tag: &BytesStart<'_>, name: &str, at: &'a str) -> Parsed<u32> {
        let id = attribute(tag, name, at)?
            .ok_or_else(|| fault(at, format!("this element has no {name}")))?;
        Ok(*self.positions.entry(id).or_insert_with_key(|id| {
            self.nodes.push(Declared { id: id.clone().into(), label: None, at });
            self.declared.push(false);
            self.nodes.len() as u32 - 1
        }))
    }

    fn end(&mut self, at: &'a str) -> Parsed<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Element::Edge { ends, directed, weight }), _) => {
                self.edges.push(ends, weight, directed)
            }
            (Some(Element::Name), Some(Element::Node(v))) => {
                self.nodes[*v as usize].label = Some(self.content.clone().into())
            }
            (Some(Element::Weight), Some(Element::Edge { weight, .. })) => {
                *weight = Some(self.numbers.parse(self.content.trim(), at)?)
            }
            (Some(Element::Weight), _) => {
                self.default_weight = Some(self.numbers.parse(self.content.trim(), at)?)
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self, text: &str, notes: &mut Vec<String>) -> Parsed<Draft> {
        let directed =
            self.directed.ok_or_else(|| Fault::of_file("there is no <graph> element"))?;
        self.numbers.finish(false, notes)?;
        match &self.options.weight_column {
            _ if !self.weight_keys.is_empty() || self.options.unweighted => {}
            Some(given) => {
                return Err(Fault::of_file(format!("the edges have no attribute {given:?}")));
            }
            None if self.has_other_numbers => notes.push(
                "ignored the edges' attributes (`weight_column` reads one as the weight)".into(),
            ),
            None => {}
        }
        if let Some(first) = self.declared.iter().position(|declared| !declared) {
            let missing =
                count(self.declared.iter().filter(|declared| !**declared).count(), "vertex");
            notes.push(format!(
                "{missing} without a <node> added, such as {}",
                show(&self.nodes[first].id)
            ));
        }
        // igraph numbers its nodes n0, n1, … and keeps their names in an attribute.
        if !self
            .nodes
            .iter()
            .all(|node| node.id.strip_prefix('n').and_then(plain_integer).is_some())
        {
            self.nodes.iter_mut().for_each(|node| node.label = None);
        }
        let (names, vertices) = name_vertices(text, &self.nodes, notes)?;
        let mut draft = self.edges.into_draft(names, |position| vertices[position as usize], notes);
        if directed && draft.edges.is_empty() {
            draft.direction = Direction::Directed;
        }
        Ok(draft)
    }
}

/// Whether `text`, from which `graph` was read, has nothing that [`write`] would leave out.
pub(crate) fn holds_only(text: &str, graph: &Graph) -> bool {
    let direction: &[u8] = if graph.is_directed() { b"directed" } else { b"undirected" };
    let is_kept = |element: &[u8], name: &[u8], value: &[u8]| match (element, name) {
        (b"graphml", _) | (b"node", b"id") | (b"edge", b"source" | b"target") => true,
        (b"key", b"id" | b"attr.type") | (b"data", b"key") => graph.is_weighted(),
        (b"key", b"for") => value == b"edge",
        (b"key", b"attr.name") => value == b"weight",
        (b"graph", b"edgedefault") => value == direction,
        // What most tools call a graph that has no name.
        (b"graph", b"id") => value == b"G",
        _ => false,
    };
    let mut xml = quick_xml::Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    let (mut graphs, mut edges, mut weight_keys, mut starts_edge) = (0, 0, Vec::new(), false);
    let mut in_weight = false;
    loop {
        let tag = match xml.read_event() {
            Ok(Event::Start(tag)) => tag,
            Ok(Event::End(_)) => {
                (starts_edge, in_weight) = (false, false);
                continue;
            }
            Ok(Event::Decl(_)) => continue,
            Ok(Event::Text(text)) => match String::from_utf8_lossy(&text).trim() {
                "" => continue,
                weight if in_weight && crate::numbers::fits_f64(weight) => continue,
                _ => return false,
            },
            Ok(Event::Eof) => return graphs == 1 && edges == graph.edge_count(),
            _ => return false,
        };
        let (element, value) =
            (tag.name().into_inner(), |name| attribute(&tag, name, text).ok()?);
        match element {
            b"graph" => graphs += 1,
            b"edge" => edges += 1,
            b"key" if value("attr.name").is_some() => weight_keys.push(value("id")),
            b"data" if starts_edge && weight_keys.contains(&value("key")) => {}
            b"graphml" | b"node" => {}
            _ => return false,
        }
        (starts_edge, in_weight) = (element == b"edge", element == b"data");
        let mut attributes = tag.attributes();
        if !attributes.all(|found| found.is_ok_and(|a| is_kept(element, a.key.as_ref(), &a.value)))
        {
            return false;
        }
    }
}

pub(crate) fn write(
    mut out: impl Write,
    graph: &Graph,
    names: &Names,
    attributes: &[Attribute],
) -> io::Result<()> {
    let is_forbidden = |c: char| {
        (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    let mut texts = attributes
        .iter()
        .flat_map(|attribute| attribute.labels.classes().texts())
        .chain(names.texts());
    if let Some(text) = texts.find(|text| text.contains(is_forbidden)) {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("the name {} has a character that XML cannot hold", show(text)),
        ));
    }
    writeln!(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">"
    )?;
    for (i, attribute) in attributes.iter().enumerate() {
        let kind = if attribute.is_integer() { "int" } else { "string" };
        writeln!(
            out,
            "  <key id=\"d{i}\" for=\"node\" attr.name=\"{}\" attr.type=\"{kind}\"/>",
            attribute.name
        )?;
    }
    if graph.is_weighted() {
        writeln!(
            out,
            "  <key id=\"weight\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\"/>"
        )?;
    }
    writeln!(
        out,
        "  <graph edgedefault=\"{}\">",
        if graph.is_directed() { "directed" } else { "undirected" }
    )?;
    for v in graph.vertices() {
        write!(out, "    <node id=\"{}\">", Escaped::Xml(&names.name(v)))?;
        for (i, value) in attributes
            .iter()
            .enumerate()
            .filter_map(|(i, attribute)| Some((i, attribute.value(v)?)))
        {
            write!(out, "<data key=\"d{i}\">{}</data>", Escaped::Xml(&value))?;
        }
        writeln!(out, "</node>")?;
    }
    for (u, v, weight) in graph.edges() {
        write!(
            out,
            "    <edge source=\"{}\" target=\"{}\"",
            Escaped::Xml(&names.name(u)),
            Escaped::Xml(&names.name(v))
        )?;
        match graph.is_weighted() {
            true => writeln!(out, "><data key=\"weight\">{}</data></edge>", Shortest(weight))?,
            false => writeln!(out, "/>")?,
        }
    }
    writeln!(out, "  </graph>\n</graphml>")
}
