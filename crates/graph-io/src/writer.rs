//! The options for writing, and what each format loses.

use std::borrow::Cow;
use std::io::{self, Write};

use graph_core::{Graph, Hypergraph};

use crate::error::count;
use crate::formats::{dimacs, gml, graphml, hif, hmetis, matrix_market, metis, pajek};
use crate::{Format, Labels, Names, TableWriter, table};

/// Beyond this many vertices an adjacency matrix takes gigabytes.
const MATRIX_VERTICES: usize = 30_000;

/// Writes graphs and hypergraphs. Each call returns, in sentences for people, what the format
/// could not hold.
#[derive(Debug, Clone)]
#[must_use]
pub struct Writer {
    format: Format,
    csv: bool,
    terminals: Option<(u32, u32)>,
    attributes: Vec<Attribute>,
}

/// A value for some or all vertices.
#[derive(Debug, Clone)]
pub(crate) struct Attribute {
    pub(crate) name: String,
    pub(crate) labels: Labels,
}

impl Attribute {
    pub(crate) fn value(&self, v: u32) -> Option<Cow<'_, str>> {
        self.labels.labels()[v as usize].map(|class| self.labels.classes().name(class))
    }

    /// Whether every value fits the 32-bit integers of GraphML and GML.
    pub(crate) fn is_integer(&self) -> bool {
        let classes = self.labels.classes();
        classes.is_empty()
            || classes
                .integer(classes.len() as u32 - 1)
                .is_some_and(|largest| i32::try_from(largest).is_ok())
    }
}

impl Writer {
    /// A writer of `format`.
    pub fn new(format: Format) -> Self {
        Self { format, csv: false, terminals: None, attributes: Vec::new() }
    }

    /// Whether tables have commas. Default: tabs.
    pub fn csv(self, csv: bool) -> Self {
        Self { csv, ..self }
    }

    /// The source and the sink, which make DIMACS output a max-flow problem.
    pub fn terminals(self, source: u32, sink: u32) -> Self {
        Self { terminals: Some((source, sink)), ..self }
    }

    /// Adds a vertex attribute, such as a [`Partition`](crate::Partition) under the name
    /// `community`. GraphML, GML and HIF hold attributes. The name must be ASCII letters, digits and
    /// underscores, and start with a letter.
    pub fn attribute(mut self, name: impl Into<String>, labels: impl Into<Labels>) -> Self {
        self.attributes.push(Attribute { name: name.into(), labels: labels.into() });
        self
    }

    /// Writes a graph to `out`, which should be buffered. In a hypergraph format, each edge
    /// becomes a hyperedge of size 2.
    pub fn write_graph(
        &self,
        mut out: impl Write,
        graph: &Graph,
        names: &Names,
    ) -> io::Result<Vec<String>> {
        let out: &mut dyn Write = &mut out;
        let mut losses = self.check(graph.vertex_count(), names)?;
        let undirected_only = self.format == Format::Metis || self.format.is_hypergraph();
        if graph.is_directed() && undirected_only {
            losses
                .push(format!("{} has no direction, so arcs became undirected edges", self.format));
        }
        match self.format {
            Format::Edges => {
                let mut touched = vec![false; names.len()];
                graph.edges().for_each(|(u, v, _)| {
                    (touched[u as usize], touched[v as usize]) = (true, true)
                });
                self.note_isolated(
                    touched.iter().filter(|touched| !**touched).count(),
                    &mut losses,
                );
                table::edges::write(&mut TableWriter::new(out, self.csv), graph, names)
            }
            Format::Matrix if names.len() > MATRIX_VERTICES => Err(invalid(format!(
                "a matrix is limited to {MATRIX_VERTICES} vertices; mtx is its sparse form"
            ))),
            Format::Matrix => {
                table::matrix::write(&mut TableWriter::new(out, self.csv), graph, names)
            }
            Format::MatrixMarket => matrix_market::write(out, graph),
            Format::Metis => metis::write(out, &graph.to_undirected()),
            Format::Gml => gml::write(out, graph, names, &self.attributes),
            Format::GraphMl => graphml::write(out, graph, names, &self.attributes),
            Format::Pajek => pajek::write(out, graph, names),
            Format::Dimacs => dimacs::write(out, graph, self.terminals),
            _ => self.write_hyperedges(
                out,
                &as_hypergraph(&graph.to_undirected()).map_err(invalid)?,
                names,
                &mut losses,
            ),
        }?;
        if matches!(self.format, Format::Matrix | Format::MatrixMarket)
            && graph.weights().is_some_and(|weights| weights.contains(&0.0))
        {
            losses.push("in a matrix, an edge of weight 0 is no edge".into());
        }
        Ok(losses)
    }

    /// Writes a hypergraph to `out`, which should be buffered. The format must be one for hypergraphs.
    pub fn write_hypergraph(
        &self,
        mut out: impl Write,
        hypergraph: &Hypergraph,
        names: &Names,
    ) -> io::Result<Vec<String>> {
        let mut losses = self.check(hypergraph.vertex_count(), names)?;
        self.write_hyperedges(&mut out, hypergraph, names, &mut losses)?;
        Ok(losses)
    }

    fn write_hyperedges(
        &self,
        out: &mut dyn Write,
        hypergraph: &Hypergraph,
        names: &Names,
        losses: &mut Vec<String>,
    ) -> io::Result<()> {
        if matches!(self.format, Format::Hyperedges | Format::Incidence) {
            self.note_isolated(
                hypergraph.vertices().filter(|&v| hypergraph.incident(v).is_empty()).count(),
                losses,
            );
        }
        if self.format == Format::Hyperedges && hypergraph.is_weighted() {
            losses.push("hyperedges has no weights, so they were left out; incidence, hmetis and hif keep them".into());
        }
        match self.format {
            Format::Hyperedges => {
                table::hyperedges::write(&mut TableWriter::new(out, self.csv), hypergraph, names)
            }
            Format::Incidence => {
                table::incidence::write(&mut TableWriter::new(out, self.csv), hypergraph, names)
            }
            Format::HMetis => hmetis::write(out, hypergraph),
            Format::Hif => hif::write(out, hypergraph, names, &self.attributes),
            format => Err(invalid(format!(
                "{format} cannot hold a hypergraph; use hyperedges, incidence, hmetis or hif"
            ))),
        }
    }

    /// Checks the arguments against each other, and lists the losses that graphs and hypergraphs share.
    fn check(&self, vertices: usize, names: &Names) -> io::Result<Vec<String>> {
        let mut lengths = self
            .attributes
            .iter()
            .map(|attribute| attribute.labels.labels().len())
            .chain([names.len()]);
        if let Some(length) = lengths.find(|&length| length != vertices) {
            return Err(invalid(format!(
                "there are {length} names or labels for {}",
                count(vertices, "vertex")
            )));
        }
        if self
            .terminals
            .is_some_and(|(source, sink)| source == sink || source.max(sink) as usize >= vertices)
        {
            return Err(invalid("the source and the sink must be two different vertices"));
        }
        let is_word = |name: &str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        if let Some(attribute) = self.attributes.iter().find(|attribute| !is_word(&attribute.name))
        {
            return Err(invalid(format!(
                "an attribute's name must be a word of ASCII letters and digits, found {:?}",
                attribute.name
            )));
        }
        let format = self.format;
        let numbered = matches!(
            format,
            Format::MatrixMarket | Format::Metis | Format::Dimacs | Format::HMetis
        );
        let losses = [
            (
                numbered && *names != Names::numbered(1, vertices),
                "has no names, so the vertices were numbered from 1 in the order of their names",
            ),
            (
                !self.attributes.is_empty() && !format.has_attributes(),
                "has no attributes, so the labels were left out",
            ),
            (
                self.terminals.is_some() && format != Format::Dimacs,
                "has no source and sink, so they were left out",
            ),
        ];
        Ok(losses.iter().filter(|loss| loss.0).map(|loss| format!("{format} {}", loss.1)).collect())
    }

    fn note_isolated(&self, isolated: usize, losses: &mut Vec<String>) {
        if isolated > 0 {
            losses.push(format!(
                "{} cannot hold a vertex on its own: {} left out",
                self.format,
                count(isolated, "isolated vertex")
            ));
        }
    }
}

fn as_hypergraph(graph: &Graph) -> Result<Hypergraph, graph_core::Error> {
    let hypergraph =
        Hypergraph::from_hyperedges(graph.vertex_count(), graph.edges().map(|(u, v, _)| [u, v]))?;
    match graph.is_weighted() {
        true => hypergraph.with_weights(graph.edges().map(|(_, _, weight)| weight).collect()),
        false => Ok(hypergraph),
    }
}

fn invalid(reason: impl ToString) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, reason.to_string())
}
