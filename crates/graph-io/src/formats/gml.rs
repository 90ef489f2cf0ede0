//! GML: nested lists of keys and values.

use std::borrow::Cow;
use std::io::{self, Write};

use foldhash::{HashMap, HashSet};
use graph_core::Graph;

use super::declared::{Declared, name_vertices};
use super::markup::{Escaped, unescaped};
use crate::draft::{Direction, Draft, MixedEdges};
use crate::error::{Fault, Parsed, fault, show};
use crate::numbers::{Shortest, Weights, is_number, spelled_integer};
use crate::reader::Job;
use crate::writer::Attribute;
use crate::{Names, limits};

/// The text not yet read.
struct Tokens<'a>(&'a str);

impl<'a> Tokens<'a> {
    /// A bracket, a word, or a string with its quotes.
    fn next(&mut self) -> Parsed<Option<&'a str>> {
        let mut rest = self.0.trim_start();
        while rest.starts_with('#') {
            rest =
                rest.split_once('\n').map_or(&rest[rest.len()..], |(_, below)| below.trim_start());
        }
        let length = match rest.as_bytes() {
            [] => return Ok(None),
            [b'[' | b']', ..] => 1,
            [b'"', inner @ ..] => {
                2 + memchr::memchr(b'"', inner)
                    .ok_or_else(|| fault(rest, "the string's quote is not closed"))?
            }
            _ => rest
                .find(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"'))
                .unwrap_or(rest.len()),
        };
        let token;
        (token, self.0) = rest.split_at(length);
        Ok(Some(token))
    }

    /// The next key and value of the list that opened at `open`, or of the file. A value `[` opens a list.
    fn pair(&mut self, open: Option<&'a str>) -> Parsed<Option<(&'a str, &'a str)>> {
        let key = match (self.next()?, open) {
            (None, None) | (Some("]"), Some(_)) => return Ok(None),
            (None, Some(open)) => {
                return Err(fault(open, "this list is not closed; the file may be truncated"));
            }
            (Some(key), _) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => key,
            (Some(other), _) => {
                return Err(fault(other, format!("expected a key, found {}", show(other))));
            }
        };
        let value = self.next()?.filter(|&value| value != "]");
        Ok(Some((
            key,
            value.ok_or_else(|| fault(key, format!("the key {} has no value", show(key))))?,
        )))
    }

    /// Reads to the end of the list that opened at `open`, keeping the values that are no lists.
    fn record(&mut self, open: &'a str, record: &mut Record<'a>) -> Parsed<()> {
        record.0.clear();
        let mut opened = vec![open];
        while let Some(&innermost) = opened.last() {
            match self.pair(Some(innermost))? {
                None => drop(opened.pop()),
                Some((key, "[")) if opened.len() >= limits::NESTING => {
                    return Err(fault(
                        key,
                        format!("lists are nested deeper than the limit of {}", limits::NESTING),
                    ));
                }
                Some((key, "[")) => opened.push(key),
                Some(pair) if opened.len() == 1 => record.0.push(pair),
                Some(_) => {}
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Record<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Record<'a> {
    /// A key's value, without its quotes.
    fn get(&self, key: &str) -> Option<&'a str> {
        self.0
            .iter()
            .find(|(found, _)| found.eq_ignore_ascii_case(key))
            .map(|(_, value)| value.trim_matches('"'))
    }

    fn id(&self, key: &str, at: &str) -> Parsed<Cow<'a, str>> {
        let value = self.get(key).ok_or_else(|| fault(at, format!("this {at} has no {key}")))?;
        Ok(spelled_integer(value).unwrap_or_else(|| unescaped(value)))
    }
}

struct Edge<'a> {
    at: &'a str,
    ends: [Cow<'a, str>; 2],
    /// The value under each of the keys that may hold the weight.
    weights: [Option<&'a str>; 2],
    directed: Option<bool>,
}

#[derive(Default)]
struct Contents<'a> {
    nodes: Vec<Declared<'a>>,
    edges: Vec<Edge<'a>>,
    directed: bool,
    has_other_numbers: bool,
}

impl<'a> Contents<'a> {
    fn parse(tokens: &mut Tokens<'a>, open: &'a str, weight_keys: [&str; 2]) -> Parsed<Self> {
        let (mut contents, mut record) = (Self::default(), Record::default());
        while let Some((at, value)) = tokens.pair(Some(open))? {
            if value == "[" {
                tokens.record(at, &mut record)?;
            }
            match (&*at.to_ascii_lowercase(), value) {
                ("directed", _) => contents.directed = parse_flag(value)?,
                ("node", "[") => {
                    let label = record.get("label").or(record.get("name")).map(unescaped);
                    contents.nodes.push(Declared { id: record.id("id", at)?, label, at });
                }
                ("edge", "[") => {
                    let is_other =
                        |key: &str| !matches!(key, "source" | "target" | "id" | "key" | "directed");
                    contents.has_other_numbers |=
                        record.0.iter().any(|(key, value)| is_other(key) && is_number(value));
                    let (ends, weights) = (
                        [record.id("source", at)?, record.id("target", at)?],
                        weight_keys.map(|key| record.get(key)),
                    );
                    contents.edges.push(Edge {
                        at,
                        ends,
                        weights,
                        directed: record.get("directed").map(parse_flag).transpose()?,
                    });
                }
                _ => {}
            }
        }
        Ok(contents)
    }
}

fn parse_flag(value: &str) -> Parsed<bool> {
    match &*value.trim_matches('"').to_ascii_lowercase() {
        "1" | "1.0" | "true" => Ok(true),
        "0" | "0.0" | "false" => Ok(false),
        _ => Err(fault(value, format!("directed must be 0 or 1, found {}", show(value)))),
    }
}

fn parse_file<'a>(text: &'a str, weight_keys: [&str; 2]) -> Parsed<Contents<'a>> {
    let (mut tokens, mut contents) = (Tokens(text), None);
    while let Some((key, value)) = tokens.pair(None)? {
        match (key.eq_ignore_ascii_case("graph"), value) {
            (true, "[") if contents.is_some() => {
                return Err(fault(
                    key,
                    "a second graph starts here; save each in a file of its own",
                ));
            }
            (true, "[") => contents = Some(Contents::parse(&mut tokens, key, weight_keys)?),
            (false, "[") => tokens.record(key, &mut Record::default())?,
            _ => {}
        }
    }
    contents.ok_or_else(|| Fault::of_file("there is no \"graph [ … ]\""))
}

pub(crate) fn read(job: &mut Job<'_>) -> Parsed<Draft> {
    let options = job.options;
    let keys = options.weight_column.as_deref().map_or(["weight", "value"], |given| [given; 2]);
    let Contents { nodes, edges: listed, directed, has_other_numbers } =
        parse_file(job.text, keys)?;
    let chosen = (0..2)
        .find(|&k| !options.unweighted && listed.iter().any(|edge| edge.weights[k].is_some()));
    match chosen {
        None if options.unweighted => {}
        None if options.weight_column.is_some() => {
            return Err(Fault::of_file(format!("the edges have no attribute {:?}", keys[0])));
        }
        None if has_other_numbers => job
            .notes
            .push("ignored the edges' attributes (`weight_column` reads one as the weight)".into()),
        Some(1) => job.notes.push(
            "the edges' \"value\" was read as the weight (`unweighted=true` ignores it)".into(),
        ),
        _ => {}
    }
    let mut positions = HashMap::default();
    for (position, node) in (0u32..).zip(&nodes) {
        if positions.insert(&*node.id, position).is_some() {
            return Err(fault(node.at, format!("the id {} is declared twice", show(&node.id))));
        }
    }
    let (mut edges, mut numbers) = (MixedEdges::default(), Weights::new(options));
    for edge in &listed {
        let position = |id: &str| {
            positions
                .get(id)
                .copied()
                .ok_or_else(|| fault(edge.at, format!("no node has the id {}", show(id))))
        };
        let weight = chosen
            .and_then(|k| edge.weights[k])
            .map(|field| numbers.parse(field, field))
            .transpose()?;
        edges.push(
            (position(&edge.ends[0])?, position(&edge.ends[1])?),
            weight,
            edge.directed.unwrap_or(directed),
        );
    }
    numbers.finish(false, job.notes)?;
    let (names, vertices) = name_vertices(job.text, &nodes, job.notes)?;
    let mut draft = edges.into_draft(names, |position| vertices[position as usize], job.notes);
    if directed && listed.is_empty() {
        draft.direction = Direction::Directed;
    }
    Ok(draft)
}

/// Whether `text`, from which `graph` was read, has nothing that [`write`] would leave out.
pub(crate) fn holds_only(text: &str, graph: &Graph, names: &Names) -> bool {
    let (mut tokens, mut lists) = (Tokens(text), Vec::new());
    let (mut edges, mut directed, mut labels) = (0, false, HashSet::default());
    let is_name = |value: &str| names.find(&unescaped(value.trim_matches('"'))).is_some();
    let (mut nodes, mut first_id, mut has_weight) = (0, None, false);
    // Outside strings, "#" can only start a comment.
    let has_comment = text.split('"').step_by(2).any(|outside| outside.contains('#'));
    while let Ok(pair) = tokens.pair(lists.last().copied()) {
        match (&lists[..], pair) {
            ([], None) => {
                return !has_comment
                    && edges == graph.edge_count()
                    && directed == graph.is_directed();
            }
            (_, None) => drop(lists.pop()),
            ([], Some((key @ "graph", "["))) | ([_], Some((key @ ("node" | "edge"), "["))) => {
                edges += usize::from(key == "edge");
                nodes += usize::from(key == "node");
                has_weight = false;
                lists.push(key);
            }
            ([_], Some(("directed", value))) => directed = parse_flag(value).is_ok_and(|yes| yes),
            // An id that only counts the vertices says nothing of its own.
            ([_, "node"], Some(("id", id)))
                if id.parse().is_ok_and(|id: usize| {
                    let first = *first_id.get_or_insert(id);
                    first <= 1 && id == first + nodes - 1
                }) || is_name(id) => {}
            ([_, "node"], Some(("label", label))) if is_name(label) && labels.insert(label) => {}
            ([_, "edge"], Some(("source" | "target", _))) => {}
            ([_, "edge"], Some(("weight", weight)))
                if graph.is_weighted() && !has_weight && crate::numbers::fits_f64(weight) =>
            {
                has_weight = true
            }
            _ => break,
        }
    }
    false
}

pub(crate) fn write(
    mut out: impl Write,
    graph: &Graph,
    names: &Names,
    attributes: &[Attribute],
) -> io::Result<()> {
    writeln!(out, "graph [\n  directed {}", u8::from(graph.is_directed()))?;
    for v in graph.vertices() {
        write!(out, "  node [ id {v} label \"{}\"", Escaped::Gml(&names.name(v)))?;
        for attribute in attributes {
            let quote = if attribute.is_integer() { "" } else { "\"" };
            if let Some(value) = attribute.value(v) {
                write!(out, " {} {quote}{}{quote}", attribute.name, Escaped::Gml(&value))?;
            }
        }
        writeln!(out, " ]")?;
    }
    for (u, v, weight) in graph.edges() {
        write!(out, "  edge [ source {u} target {v}")?;
        if graph.is_weighted() {
            // GML's integers have 32 bits, so a larger weight must look like a real.
            let point = if weight.fract() == 0.0 && (2e9..1e16).contains(&weight.abs()) {
                ".0"
            } else {
                ""
            };
            write!(out, " weight {}{point}", Shortest(weight))?;
        }
        writeln!(out, " ]")?;
    }
    writeln!(out, "]")
}
