//! DIMACS: a problem line (`p max`, `p sp`, `p edge` or `p col`), terminals, and arcs or edges.

use std::io::{self, Write};

use graph_core::Graph;

use super::words::{TrailingWeight, check_end, check_total};
use crate::draft::{Direction, Draft};
use crate::error::{Fault, Parsed, fault, show};
use crate::input::Input;
use crate::lines::{line_at, trimmed};
use crate::numbers::{Shortest, Weights, leading_integer, parse_count, parse_vertex};
use crate::{Names, limits};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Flow,
    Paths,
    Edges,
}

struct Problem<'a> {
    line: &'a str,
    kind: Kind,
    vertices: usize,
    declared: usize,
    edges: Vec<(u32, u32)>,
    weights: Vec<f64>,
    numbers: Weights<'a>,
    /// The source and the sink.
    terminals: [Option<u32>; 2],
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<Draft> {
    let text = input.text;
    let mut problem: Option<Problem<'_>> = None;
    let mut at = 0;
    while at < text.len() {
        if let Some(next) =
            problem.as_mut().and_then(|problem| problem.plain_arc(text.as_bytes(), at))
        {
            at = next;
            continue;
        }
        let whole = line_at(text, at);
        at += whole.len() + 1;
        let line = trimmed(whole);
        if line.is_empty() || line.starts_with(['c', 'C', '%', '#']) {
            continue;
        }
        match &mut problem {
            Some(problem) => problem.add_line(line)?,
            None => problem = Some(Problem::parse(line, input)?),
        }
    }
    problem
        .ok_or_else(|| Fault::of_file("the problem line, such as \"p max 4 5\", is missing"))?
        .finish(input.notes)
}

impl<'a> Problem<'a> {
    fn parse(line: &'a str, input: &Input<'a>) -> Parsed<Self> {
        let mut words = line.split_ascii_whitespace();
        if !matches!(words.next(), Some("p" | "P")) {
            return Err(fault(
                line,
                format!("expected the problem line, such as \"p max 4 5\", found {}", show(line)),
            ));
        }
        let kind = match &*words.next().unwrap_or_default().to_lowercase() {
            "max" => Kind::Flow,
            "sp" => Kind::Paths,
            "edge" | "edges" | "col" => Kind::Edges,
            other => {
                return Err(fault(
                    line,
                    format!("the problem must be max, sp, edge or col, found {}", show(other)),
                ));
            }
        };
        let vertices = parse_count(words.next(), line, "the number of vertices")?;
        let declared = parse_count(words.next(), line, "the number of arcs")?;
        check_end(words)?;
        limits::check_declared(vertices, line, input.text)?;
        let room = declared.min(input.text.len() / 6);
        let (edges, weights) = (
            Vec::with_capacity(room),
            Vec::with_capacity(if kind == Kind::Edges { 0 } else { room }),
        );
        Ok(Self {
            line,
            kind,
            vertices,
            declared,
            edges,
            weights,
            numbers: Weights::new(input.options),
            terminals: [None; 2],
        })
    }

    /// Takes a line of the usual shape, `a 1 2 3`, and returns where the next one starts.
    #[inline]
    fn plain_arc(&mut self, bytes: &[u8], at: usize) -> Option<usize> {
        let field = |at: usize, after: u8| {
            leading_integer(bytes, at)
                .filter(|&(value, end)| value > 0 && bytes.get(end) == Some(&after))
        };
        if self.kind == Kind::Edges || !bytes[at..].starts_with(b"a ") {
            return None;
        }
        let (u, end) = field(at + 2, b' ')?;
        let (v, end) = field(end + 1, b' ')?;
        let (weight, end) = field(end + 1, b'\n').filter(|_| u.max(v) <= self.vertices as u64)?;
        self.edges.push((u as u32 - 1, v as u32 - 1));
        self.weights.push(weight as f64);
        Some(end + 1)
    }

    fn add_line(&mut self, line: &'a str) -> Parsed<()> {
        let mut words = line.split_ascii_whitespace();
        match (words.next().unwrap_or_default(), self.kind) {
            ("a" | "A", Kind::Flow | Kind::Paths) | ("e" | "E", Kind::Edges) => {
                self.edges.push((
                    parse_vertex(words.next(), line, self.vertices)?,
                    parse_vertex(words.next(), line, self.vertices)?,
                ));
                self.add_weight(words.next(), line)?;
            }
            ("n" | "N", Kind::Flow) => {
                let vertex = parse_vertex(words.next(), line, self.vertices)?;
                self.add_terminal(vertex, words.next(), line)?;
            }
            // The weight of a vertex.
            ("n" | "N", Kind::Edges) => return Ok(()),
            ("p" | "P", _) => return Err(fault(line, "there is a second problem line")),
            (other, _) => {
                return Err(fault(
                    line,
                    format!("a line cannot start with {} in this kind of problem", show(other)),
                ));
            }
        }
        check_end(words)
    }

    fn add_weight(&mut self, field: Option<&str>, line: &'a str) -> Parsed<()> {
        if let Some(field) = field {
            if self.kind == Kind::Flow
                && !self.numbers.has_remedy()
                && field.replacen(',', ".", 1).parse().is_ok_and(|capacity: f64| capacity < 0.0)
            {
                return Err(fault(line, format!("the capacity {} is negative", show(field))));
            }
            self.weights.push(self.numbers.parse(field, line)?);
        }
        match self.kind {
            _ if self.weights.len() == self.edges.len() => Ok(()),
            Kind::Edges if self.weights.is_empty() => Ok(()),
            Kind::Edges => Err(fault(line, "either every edge has a weight or none has")),
            Kind::Flow => Err(fault(line, "the arc's capacity is missing")),
            Kind::Paths => Err(fault(line, "the arc's length is missing")),
        }
    }

    fn add_terminal(&mut self, vertex: u32, role: Option<&str>, line: &str) -> Parsed<()> {
        let (which, name) = match role {
            Some("s" | "S") => (0, "source"),
            Some("t" | "T") => (1, "sink"),
            _ => {
                return Err(fault(
                    line,
                    "a terminal must be marked s for the source or t for the sink",
                ));
            }
        };
        if self.terminals[which].replace(vertex).is_some() {
            return Err(fault(line, format!("there is a second {name}")));
        }
        if self.terminals[0] == self.terminals[1] {
            return Err(fault(
                line,
                format!("the source and the sink are the same vertex, {}", vertex + 1),
            ));
        }
        Ok(())
    }

    fn finish(self, notes: &mut Vec<String>) -> Parsed<Draft> {
        check_total(
            self.line,
            self.declared,
            self.edges.len(),
            if self.kind == Kind::Edges { "edge" } else { "arc" },
        )?;
        self.numbers.finish(false, notes)?;
        let terminals = match self.terminals {
            [Some(_), None] => return Err(fault(self.line, "the file names a source but no sink")),
            [None, Some(_)] => return Err(fault(self.line, "the file names a sink but no source")),
            [source, sink] => source.zip(sink),
        };
        Ok(Draft {
            names: Names::numbered(1, self.vertices),
            edges: self.edges,
            weights: Some(self.weights).filter(|weights| !weights.is_empty()),
            direction: if self.kind == Kind::Edges {
                Direction::Undirected
            } else {
                Direction::Directed
            },
            terminals,
            ..Draft::default()
        })
    }
}

pub(crate) fn write(
    mut out: impl Write,
    graph: &Graph,
    terminals: Option<(u32, u32)>,
) -> io::Result<()> {
    let (n, arcs) = (graph.vertex_count(), graph.targets().len());
    match terminals {
        Some((source, sink)) => {
            writeln!(out, "p max {n} {arcs}\nn {} s\nn {} t", source + 1, sink + 1)?
        }
        None if graph.is_directed() => writeln!(out, "p sp {n} {arcs}")?,
        None => {
            writeln!(out, "p edge {n} {}", graph.edge_count())?;
            return graph.edges().try_for_each(|(u, v, weight)| {
                writeln!(out, "e {} {}{}", u + 1, v + 1, TrailingWeight::of(graph, weight))
            });
        }
    }
    for u in graph.vertices() {
        graph.weighted_neighbors(u).try_for_each(|(v, weight)| {
            writeln!(out, "a {} {} {}", u + 1, v + 1, Shortest(weight))
        })?;
    }
    Ok(())
}
