//! GML: nested lists of keys and values.

use std::borrow::Cow;
use std::io::{self, Write};

use graph_core::Graph;

use super::document::{Document, Usual};
use super::markup::{Escaped, unescaped};
use crate::annotated::Annotated;
use crate::draft::Draft;
use crate::error::{Fault, Parsed, fault, show};
use crate::input::Input;
use crate::numbers::{Shortest, spelled_integer};
use crate::records::{Kind, Records};
use crate::{Format, limits};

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

    /// Reads to the end of the list that opened at `open` within `depth` others, and returns what
    /// stands between its brackets.
    fn list(&mut self, open: &'a str, depth: usize) -> Parsed<&'a str> {
        limits::check_depth(depth, open)?;
        let rest = self.0;
        while let Some((key, value)) = self.pair(Some(open))? {
            if value == "[" {
                self.list(key, depth + 1)?;
            }
        }
        Ok(&rest[..rest.len() - self.0.len() - 1])
    }

    /// The keys and values of a vertex or an edge, which opened at `open`.
    fn record(&mut self, open: &'a str) -> Parsed<Record<'a>> {
        let mut record = Vec::new();
        while let Some((key, value)) = self.pair(Some(open))? {
            record.push((key, self.value(key, value)?));
        }
        Ok(Record(record))
    }

    /// The value that starts with `token`.
    fn value(&mut self, key: &'a str, token: &'a str) -> Parsed<(Kind, &'a str)> {
        Ok(match token.as_bytes() {
            b"[" => (Kind::Nested, self.list(key, 2)?),
            [b'"', ..] => (Kind::Text, &token[1..token.len() - 1]),
            _ => (Kind::Integer, token),
        })
    }
}

struct Record<'a>(Vec<(&'a str, (Kind, &'a str))>);

impl<'a> Record<'a> {
    /// Removes a key, and returns its value.
    fn take(&mut self, key: &str) -> Option<&'a str> {
        let is_it = |(found, (kind, _)): &(&str, (Kind, &str))| {
            found.eq_ignore_ascii_case(key) && *kind != Kind::Nested
        };
        self.0.iter().position(is_it).map(|i| self.0.remove(i).1.1)
    }

    fn id(&mut self, key: &str, at: &str) -> Parsed<Cow<'a, str>> {
        let value = self.take(key).ok_or_else(|| fault(at, format!("this {at} has no {key}")))?;
        Ok(spelled_integer(value).unwrap_or_else(|| unescaped(value)))
    }

    fn keep(self, records: &mut Records, item: u32) {
        for (key, (kind, value)) in self.0 {
            let value = if kind == Kind::Nested { value.into() } else { unescaped(value) };
            records.add(item, key, kind, false, &value);
        }
    }
}

fn parse_flag(value: &str) -> Parsed<bool> {
    match &*value.trim_matches('"').to_ascii_lowercase() {
        "1" | "1.0" | "true" => Ok(true),
        "0" | "0.0" | "false" => Ok(false),
        _ => Err(fault(value, format!("directed must be 0 or 1, found {}", show(value)))),
    }
}

fn parse_graph<'a>(tokens: &mut Tokens<'a>, open: &'a str) -> Parsed<Document<'a>> {
    let mut document = Document::new(Format::Gml);
    while let Some((at, value)) = tokens.pair(Some(open))? {
        match (&*at.to_ascii_lowercase(), value) {
            ("directed", _) => document.directed = parse_flag(value)?,
            ("multigraph", "0" | "1") => {}
            ("node", "[") => {
                let mut record = tokens.record(at)?;
                let v = document.vertex(&record.id("id", at)?, at)?;
                record.keep(&mut document.kept.vertices, v);
            }
            ("edge", "[") => {
                let mut record = tokens.record(at)?;
                let ends = [record.id("source", at)?, record.id("target", at)?];
                let directed = record.take("directed").map(parse_flag).transpose()?;
                let e = document.edge([&ends[0], &ends[1]], directed, at);
                record.keep(&mut document.kept.edges, e);
            }
            _ => Record(vec![(at, tokens.value(at, value)?)]).keep(&mut document.kept.whole, 0),
        }
    }
    match document.undeclared() {
        Some(node) => Err(fault(node.at, format!("no node has the id {}", show(&node.id)))),
        None => Ok(document),
    }
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<Draft> {
    let (mut tokens, mut document) = (Tokens(input.text), None);
    // Outside strings, "#" can only start a comment.
    let mut has_remarks = input.text.split('"').step_by(2).any(|outside| outside.contains('#'));
    while let Some((key, value)) = tokens.pair(None)? {
        match (key.eq_ignore_ascii_case("graph"), value) {
            (true, "[") if document.is_some() => {
                return Err(fault(
                    key,
                    "a second graph starts here; save each in a file of its own",
                ));
            }
            (true, "[") => document = Some(parse_graph(&mut tokens, key)?),
            _ => has_remarks = tokens.value(key, value).map(|_| true)?,
        }
    }
    let mut document = document.ok_or_else(|| Fault::of_file("there is no \"graph [ … ]\""))?;
    document.kept.has_remarks = has_remarks;
    document.finish(
        Usual { names: &["label", "name"], weights: &["weight", "value", "capacity"] },
        input,
    )
}

pub(crate) fn write(out: &mut dyn Write, graph: &Graph, network: &Annotated<'_>) -> io::Result<()> {
    write!(out, "graph [\n  directed {}", u8::from(graph.is_directed()))?;
    if network.has_repeats(graph) {
        write!(out, "\n  multigraph 1")?;
    }
    write_values(out, &network.whole, 0, "\n  ")?;
    for v in graph.vertices() {
        write!(out, "\n  node [ id {v} label \"{}\"", Escaped::Gml(&network.names.name(v)))?;
        write_values(out, &network.vertices, v, " ")?;
        write!(out, " ]")?;
    }
    for edge in network.edges(graph) {
        write!(out, "\n  edge [ source {} target {}", edge.ends.0, edge.ends.1)?;
        if let Some(weight) = edge.weight {
            // GML's integers have 32 bits, so a larger weight must look like a real.
            let is_large = weight.fract() == 0.0 && (2e9..1e16).contains(&weight.abs());
            write!(out, " weight {}{}", Shortest(weight), if is_large { ".0" } else { "" })?;
        }
        write_values(out, &network.edges, edge.item, " ")?;
        write!(out, " ]")?;
    }
    writeln!(out, "\n]")
}

fn write_values(out: &mut dyn Write, records: &Records, item: u32, before: &str) -> io::Result<()> {
    records.of(item).try_for_each(|(_, key, text)| {
        write!(out, "{before}{} ", key.name)?;
        match (key.kind, text) {
            (Kind::Text, _) => write!(out, "\"{}\"", Escaped::Gml(text)),
            (Kind::Nested, _) => write!(out, "[{text}]"),
            (Kind::Boolean, _) => write!(out, "{}", u8::from(text == "true")),
            (_, "NaN") => write!(out, "NAN"),
            (_, "INF") => write!(out, "+INF"),
            _ => write!(out, "{text}"),
        }
    })
}
