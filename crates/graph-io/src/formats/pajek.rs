//! Pajek: `*Vertices`, then sections of edges, arcs, lists or a matrix.

use std::borrow::Cow;
use std::io::{self, Write};

use graph_core::{Graph, memory};

use super::declared::{Declared, name_vertices};
use super::markup::{Escaped, unescaped};
use super::{TrailingWeight, check_total, content_lines};
use crate::draft::{Direction, Draft, MixedEdges};
use crate::error::{Fault, Parsed, fault, show};
use crate::numbers::{Weights, is_number, parse_count, parse_vertex};
use crate::reader::Job;
use crate::{Names, limits};

/// The memory that naming a vertex takes, even one that the file only counts.
const NAMING_BYTES: f64 = 160.0;

#[derive(Clone, Copy, PartialEq)]
enum Section<'a> {
    Top,
    Vertices,
    Pairs {
        directed: bool,
    },
    Lists {
        directed: bool,
    },
    Matrix {
        header: &'a str,
        rows: usize,
    },
    /// A partition or a vector of a project file.
    Skipped,
}

struct Parser<'a> {
    section: Section<'a>,
    vertices: Option<usize>,
    two_mode: bool,
    has_matrix: bool,
    labels: Vec<(u32, Cow<'a, str>, &'a str)>,
    edges: MixedEdges,
    numbers: Weights<'a>,
}

pub(crate) fn read(job: &mut Job<'_>) -> Parsed<Draft> {
    let numbers = Weights::new(job.options);
    let mut parser = Parser {
        section: Section::Top,
        vertices: None,
        two_mode: false,
        has_matrix: false,
        labels: Vec::new(),
        edges: MixedEdges::default(),
        numbers,
    };
    for line in content_lines(job.text) {
        if line.starts_with('*') { parser.open(line, job) } else { parser.add_line(line) }?;
    }
    parser.close()?;
    let n = parser.vertices.ok_or_else(|| Fault::of_file("the *Vertices line is missing"))?;
    parser.numbers.finish(false, job.notes)?;
    let mut draft = if parser.labels.is_empty() {
        parser.edges.into_draft(Names::numbered(1, n), |v| v, job.notes)
    } else {
        let what = format_args!("naming {n} vertices");
        memory::check(NAMING_BYTES * n as f64, what, "declare fewer")?;
        let mut declared: Vec<_> = (1..=n)
            .map(|id| Declared { id: id.to_string().into(), label: None, at: job.text })
            .collect();
        for (v, label, at) in parser.labels {
            let vertex = &mut declared[v as usize];
            vertex.at = at;
            if vertex.label.replace(label).is_some() {
                return Err(fault(at, format!("vertex {} is declared twice", v + 1)));
            }
        }
        let (names, vertices) = name_vertices(job.text, &declared, job.notes)?;
        parser.edges.into_draft(names, |v| vertices[v as usize], job.notes)
    };
    if parser.has_matrix {
        draft.direction = Direction::AsListed;
    }
    Ok(draft)
}

impl<'a> Parser<'a> {
    fn open(&mut self, line: &'a str, job: &mut Job<'_>) -> Parsed<()> {
        self.close()?;
        let mut words = line.split_ascii_whitespace();
        let keyword = words.next().unwrap_or_default().to_lowercase();
        self.section = match (&*keyword, self.vertices) {
            ("*network", None) => Section::Top,
            ("*vertices", _) if self.section == Section::Skipped => Section::Skipped,
            ("*network" | "*vertices", Some(_)) => {
                return Err(fault(
                    line,
                    "a second network starts here; save each in a file of its own",
                ));
            }
            ("*vertices", None) => {
                let n = parse_count(words.next(), line, "the number of vertices")?;
                limits::check_declared(n, line, job.text)?;
                (self.vertices, self.two_mode) = (Some(n), words.next().is_some());
                Section::Vertices
            }
            (_, None) => return Err(fault(line, "expected *Vertices first")),
            ("*edges" | "*arcs", _) => Section::Pairs { directed: keyword == "*arcs" },
            ("*edgeslist" | "*arcslist", _) => Section::Lists { directed: keyword == "*arcslist" },
            ("*matrix", _) if self.two_mode => {
                return Err(fault(
                    line,
                    "a two-mode matrix is not read; save the network with *Edges",
                ));
            }
            ("*matrix", _) => Section::Matrix { header: line, rows: 0 },
            ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", _) => {
                job.notes.push(format!("ignored {}", show(line)));
                Section::Skipped
            }
            _ => return Err(fault(line, format!("unknown section {}", show(&keyword)))),
        };
        Ok(())
    }

    fn close(&mut self) -> Parsed<()> {
        let Section::Matrix { header, rows } = self.section else { return Ok(()) };
        self.has_matrix = true;
        check_total(header, self.vertices.unwrap_or(0), rows, "row")
    }

    fn add_line(&mut self, line: &'a str) -> Parsed<()> {
        let n = self.vertices.unwrap_or(0);
        let mut words = line.split_ascii_whitespace();
        match &mut self.section {
            Section::Top => return Err(fault(line, "expected *Vertices first")),
            Section::Skipped => {}
            Section::Vertices => {
                let id = words.next().unwrap_or_default();
                self.labels.push((
                    parse_vertex(Some(id), line, n)?,
                    label(line[id.len()..].trim_ascii_start())?,
                    line,
                ));
            }
            Section::Pairs { directed } => {
                let edge =
                    (parse_vertex(words.next(), line, n)?, parse_vertex(words.next(), line, n)?);
                // Words such as `c Blue` say how the edge is drawn.
                let is_weight = |word: &&str| {
                    !word.starts_with(['[', '%'])
                        && (is_number(word)
                            || word.parse::<f64>().is_ok()
                            || !word.starts_with(char::is_alphabetic))
                };
                let weight = words
                    .next()
                    .filter(is_weight)
                    .map(|word| self.numbers.parse(word, line))
                    .transpose()?;
                self.edges.push(edge, weight, *directed);
            }
            Section::Lists { directed } => {
                let u = parse_vertex(words.next(), line, n)?;
                for word in words {
                    self.edges.push((u, parse_vertex(Some(word), line, n)?), None, *directed);
                }
            }
            Section::Matrix { rows, .. } => {
                if words.clone().count() != n || *rows >= n {
                    return Err(fault(
                        line,
                        format!("the matrix must have {n} rows of {n} entries"),
                    ));
                }
                for (v, word) in (0..).zip(words) {
                    if let Some(weight) = self.numbers.parse_entry(word, line)? {
                        self.edges.push((*rows as u32, v), Some(weight), true);
                    }
                }
                *rows += 1;
            }
        }
        Ok(())
    }
}

/// The label at the start of `rest`. A quote closes it only before a blank, because networkx
/// leaves the quotes within a name as they are.
fn label(rest: &str) -> Parsed<Cow<'_, str>> {
    let Some(inner) = rest.strip_prefix('"') else {
        return Ok(unescaped(rest.split_ascii_whitespace().next().unwrap_or_default()));
    };
    let closes = |&at: &usize| inner[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let mut quotes = inner.match_indices('"').map(|(at, _)| at).enumerate();
    let balanced = quotes.clone().find(|(before, at)| before % 2 == 0 && closes(at));
    let (_, end) = balanced
        .or_else(|| quotes.find(|(_, at)| closes(at)))
        .ok_or_else(|| fault(rest, "the label's quote is not closed"))?;
    let label = unescaped(&inner[..end]);
    Ok(if inner[..end].contains("\\\"") { label.replace("\\\"", "\"").into() } else { label })
}

pub(crate) fn write(mut out: impl Write, graph: &Graph, names: &Names) -> io::Result<()> {
    writeln!(out, "*Vertices {}", graph.vertex_count())?;
    graph
        .vertices()
        .try_for_each(|v| writeln!(out, "{} \"{}\"", v + 1, Escaped::Pajek(&names.name(v))))?;
    writeln!(out, "{}", if graph.is_directed() { "*Arcs" } else { "*Edges" })?;
    graph.edges().try_for_each(|(u, v, weight)| {
        writeln!(out, "{} {}{}", u + 1, v + 1, TrailingWeight::of(graph, weight))
    })
}
