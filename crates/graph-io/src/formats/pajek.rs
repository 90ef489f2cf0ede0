//! Pajek: `*Vertices`, then sections of edges, arcs, lists or a matrix.

use std::borrow::Cow;
use std::io::{self, Write};

use graph_core::{Graph, memory};

use super::declared::{Declared, name_vertices};
use super::markup::{Escaped, unescaped};
use super::words::{TrailingWeight, check_total};
use crate::draft::{Direction, Draft, MixedEdges};
use crate::error::{Fault, Parsed, fault, show};
use crate::input::Input;
use crate::lines::content_lines;
use crate::numbers::{Weights, is_number, parse_count, parse_vertex};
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
    /// The number of vertices in the first of two modes.
    first_mode: Option<usize>,
    /// The headings of the sections that number their relation.
    relations: Vec<&'a str>,
    has_matrix: bool,
    has_edge_section: bool,
    labels: Vec<(u32, Cow<'a, str>, &'a str)>,
    edges: MixedEdges,
    numbers: Weights<'a>,
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<Draft> {
    let numbers = Weights::new(input.options);
    let mut parser = Parser {
        section: Section::Top,
        vertices: None,
        first_mode: None,
        relations: Vec::new(),
        has_matrix: false,
        has_edge_section: false,
        labels: Vec::new(),
        edges: MixedEdges::default(),
        numbers,
    };
    for line in content_lines(input.text) {
        if line.starts_with('*') { parser.open(line, input) } else { parser.add_line(line) }?;
    }
    parser.close()?;
    let n = parser.vertices.ok_or_else(|| Fault::of_file("the *Vertices line is missing"))?;
    parser.numbers.finish(false, input.notes)?;
    if !parser.has_edge_section
        && parser.labels.iter().all(|label| label.1.is_empty())
        && !parser.labels.is_empty()
    {
        return Err(Fault::of_file("this is a partition or a vector of Pajek's, not a network"));
    }
    parser.relations.sort_unstable();
    parser.relations.dedup();
    if parser.relations.len() > 1 {
        input
            .notes
            .push(format!("{} relations were merged into one graph", parser.relations.len()));
    }
    let (names, numbering) = if parser.labels.is_empty() {
        (Names::numbered(1, n), Vec::new())
    } else {
        let what = format_args!("naming {n} vertices");
        memory::check(NAMING_BYTES * n as f64, what, "declare fewer")?;
        let mut declared: Vec<_> = (1..=n)
            .map(|id| Declared { id: id.to_string().into(), label: None, at: input.text })
            .collect();
        for (v, label, at) in parser.labels {
            let vertex = &mut declared[v as usize];
            vertex.at = at;
            if vertex.label.replace(label).is_some() {
                return Err(fault(at, format!("vertex {} is declared twice", v + 1)));
            }
        }
        name_vertices(input.text, &declared, false, input.notes)?
    };
    let vertex = |v: u32| numbering.get(v as usize).copied().unwrap_or(v);
    let mut draft = parser.edges.into_draft(names, vertex, input.notes);
    if parser.has_matrix && parser.first_mode.is_none() {
        draft.direction = Direction::AsListed;
    }
    if let Some(first) = parser.first_mode {
        let mut modes = vec![[false, true]; n];
        (0..first as u32).for_each(|v| modes[vertex(v) as usize] = [true, false]);
        let joins_modes = |&(u, v): &(u32, u32)| modes[u as usize] != modes[v as usize];
        draft.modes = draft.edges.iter().all(joins_modes).then_some(modes);
    }
    Ok(Draft { names: draft.names.with_numbering(numbering), ..draft })
}

impl<'a> Parser<'a> {
    fn open(&mut self, line: &'a str, input: &mut Input<'_>) -> Parsed<()> {
        self.close()?;
        let mut words = line.split_ascii_whitespace();
        let keyword = words.next().unwrap_or_default().to_lowercase();
        let relation = line.split_once(':').filter(|(section, _)| !section.contains('"'));
        let relation = relation.and_then(|(_, rest)| rest.split_ascii_whitespace().next());
        self.relations.extend(relation.filter(|word| is_number(word)));
        self.section = match (&*keyword, self.vertices) {
            ("*description", _) => self.section,
            ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", _) => {
                input.notes.push(format!("ignored {}", show(line)));
                Section::Skipped
            }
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
                limits::check_declared(n, line, input.text)?;
                let first = words.next().and_then(|word| word.parse().ok());
                (self.vertices, self.first_mode) =
                    (Some(n), first.filter(|first| (1..n).contains(first)));
                Section::Vertices
            }
            (_, None) => return Err(fault(line, "expected *Vertices first")),
            ("*edges" | "*arcs", _) => Section::Pairs { directed: keyword == "*arcs" },
            ("*edgeslist" | "*arcslist", _) => Section::Lists { directed: keyword == "*arcslist" },
            ("*matrix", _) => Section::Matrix { header: line, rows: 0 },
            _ => return Err(fault(line, format!("unknown section {}", show(&keyword)))),
        };
        self.has_edge_section |=
            !matches!(self.section, Section::Top | Section::Vertices | Section::Skipped);
        Ok(())
    }

    fn close(&mut self) -> Parsed<()> {
        let Section::Matrix { header, rows } = self.section else { return Ok(()) };
        self.has_matrix = true;
        check_total(header, self.first_mode.or(self.vertices).unwrap_or(0), rows, "row")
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
                // A minus only says that the line is drawn dotted.
                let mut words = words.map(|word| word.strip_prefix('-').unwrap_or(word));
                let u = parse_vertex(words.next(), line, n)?;
                for word in words {
                    self.edges.push((u, parse_vertex(Some(word), line, n)?), None, *directed);
                }
            }
            Section::Matrix { rows, .. } => {
                let (height, left) = (self.first_mode.unwrap_or(n), self.first_mode.unwrap_or(0));
                if words.clone().count() != n - left || *rows >= height {
                    let reason =
                        format!("the matrix must have {height} rows of {} entries", n - left);
                    return Err(fault(line, reason));
                }
                for (v, word) in (left as u32..).zip(words) {
                    if let Some(weight) = self.numbers.parse_entry(word, line)? {
                        self.edges.push((*rows as u32, v), Some(weight), left == 0);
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
