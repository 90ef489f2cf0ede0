//! METIS: a line of counts, then one line of neighbours for each vertex, blank if it has none.

use std::io::{self, Write};

use graph_core::Graph;

use super::words::{TrailingWeight, WholeWeights, check_end, check_total};
use crate::draft::{Draft, alone};
use crate::error::{Fault, Parsed, count, fault, show};
use crate::input::Input;
use crate::lines::content_lines;
use crate::numbers::{Weights, parse_count, parse_vertex};
use crate::{Format, Names, Reader, limits};

struct Header<'a> {
    line: &'a str,
    vertices: usize,
    edges: usize,
    /// How many sizes and weights of the vertex itself start each line.
    leading: usize,
    weighted: bool,
}

impl<'a> Header<'a> {
    fn parse(text: &'a str) -> Parsed<Self> {
        let line = content_lines(text)
            .next()
            .ok_or_else(|| Fault::of_file("the line of counts is missing"))?;
        let mut words = line.split_ascii_whitespace();
        let vertices = parse_count(words.next(), line, "the number of vertices")?;
        let edges = parse_count(words.next(), line, "the number of edges")?;
        limits::check_declared(vertices, line, text)?;
        let code = words.next().unwrap_or("0");
        if code.len() > 3 || code.contains(|c| c != '0' && c != '1') {
            return Err(fault(
                line,
                format!("the format code must be up to three digits 0 or 1, found {}", show(code)),
            ));
        }
        let flag = |place: usize| code.bytes().rev().nth(place) == Some(b'1');
        let constraints =
            parse_count(words.next().or(Some("1")), line, "the number of vertex weights")?;
        check_end(words)?;
        let leading = (if flag(1) { constraints } else { 0 }).saturating_add(flag(2).into());
        Ok(Self { line, vertices, edges, leading, weighted: flag(0) })
    }
}

/// Whether a file named `.graph` is METIS, sound or not, rather than an edge list.
pub(crate) fn has_shape(text: &str) -> bool {
    let mut widths =
        content_lines(text).skip(1).take(200).map(|line| line.split_ascii_whitespace().count());
    let first = widths.next();
    Header::parse(text).is_ok()
        && (widths.any(|width| Some(width) != first)
            || !matches!(first, None | Some(2 | 3))
            || fits(text))
}

/// Whether the text is sound METIS with edges. An edge list fails this within a few lines.
pub(crate) fn fits(text: &str) -> bool {
    read(&mut Input { text, options: &Reader::new(), notes: &mut Vec::new() })
        .is_ok_and(|draft| draft.edges.iter().any(|(u, v)| u != v))
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<Draft> {
    let header = Header::parse(input.text)?;
    let (mut edges, mut weights) = (Vec::new(), Vec::new());
    let mut numbers = Weights::new(input.options);
    let below = input.text.lines().skip_while(|line| content_lines(line).next().is_none()).skip(1);
    for (u, line) in
        below.filter(|line| !line.trim_ascii_start().starts_with(['%', '#'])).enumerate()
    {
        if u >= header.vertices && !line.trim_ascii().is_empty() {
            return Err(fault(
                line,
                format!(
                    "there are more than the declared {} vertices; a blank line counts as one",
                    header.vertices
                ),
            ));
        }
        let mut words = line.split_ascii_whitespace().skip(header.leading);
        while let Some(word) = words.next() {
            edges.push((u as u32, parse_vertex(Some(word), line, header.vertices)?));
            if header.weighted {
                let weight =
                    words.next().ok_or_else(|| fault(line, "the last neighbour has no weight"))?;
                weights.push(numbers.parse(weight, line)?);
            }
        }
        if edges.len() / 2 > header.edges {
            return Err(fault(
                line,
                format!("there are more than the declared {} edges", header.edges),
            ));
        }
    }
    numbers.finish(false, input.notes)?;
    let loops = edges.iter().filter(|(u, v)| u == v).count();
    let links = edges.len() - loops;
    check_total(header.line, header.edges, links / 2 + loops, "edge")?;
    let draft = Draft {
        names: Names::numbered(1, header.vertices),
        edges,
        weights: header.weighted.then_some(weights),
        ..Draft::default()
    };
    if links > 0 && !draft.is_mirrored(&mut alone) {
        return Err(fault(
            header.line,
            "METIS lists each edge at both its ends with the same weight, but this file does not",
        ));
    }
    if header.leading > 0 {
        input.notes.push("ignored the vertices' own weights".into());
    }
    Ok(draft)
}

/// `graph` must be undirected.
pub(crate) fn write(
    out: &mut dyn Write,
    graph: &Graph,
    losses: &mut Vec<String>,
) -> io::Result<()> {
    let weights: Vec<_> = graph.edges().filter(|(u, v, _)| u != v).map(|edge| edge.2).collect();
    let whole = WholeWeights::new(weights.iter().copied(), Format::Metis, losses)?;
    if weights.len() < graph.edge_count() {
        let loops = count(graph.edge_count() - weights.len(), "self-loop");
        losses.push(format!("metis has no loops: {loops} left out"));
    }
    let code = if graph.is_weighted() { " 1" } else { "" };
    writeln!(out, "{} {}{code}", graph.vertex_count(), weights.len())?;
    for u in graph.vertices() {
        for (i, (v, weight)) in graph.weighted_neighbors(u).filter(|arc| arc.0 != u).enumerate() {
            let weight = TrailingWeight::of(graph, whole.of(weight));
            write!(out, "{}{}{weight}", if i == 0 { "" } else { " " }, v + 1)?;
        }
        writeln!(out)?;
    }
    Ok(())
}
