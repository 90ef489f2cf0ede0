//! The options for writing, and what each format loses.

use std::io::{self, Write};
use std::sync::Arc;

use graph_core::{Graph, Hypergraph};

use crate::annotated::{Annotated, worth_telling};
use crate::error::{count, listed};
use crate::formats::{
    dimacs, gexf, gml, graphml, hif, hmetis, matrix_market, metis, node_link, pajek,
};
use crate::kept::Kept;
use crate::{Dialect, Format, Labels, Names, Network, TableWriter, table};

/// Beyond this many vertices an adjacency matrix takes gigabytes.
const MATRIX_VERTICES: usize = 30_000;

/// Writes graphs and hypergraphs. Each call returns, in sentences for people, what the format
/// could not hold.
#[derive(Debug, Clone)]
#[must_use]
pub struct Writer {
    format: Format,
    dialect: Dialect,
    terminals: Option<(u32, u32)>,
    attributes: Vec<(String, Labels)>,
    kept: Arc<Kept>,
}

impl Writer {
    /// A writer of `format`.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            dialect: Dialect::Tsv,
            terminals: None,
            attributes: Vec::new(),
            kept: Arc::default(),
        }
    }

    /// Whether tables have commas. Default: tabs.
    pub fn csv(self, csv: bool) -> Self {
        self.dialect(if csv { Dialect::Csv } else { Dialect::Tsv })
    }

    /// How tables are stored. Default: with tabs.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// What else the network's file held. Shared by the Partita crates, and not part of the stable API.
    #[doc(hidden)]
    pub fn keep(self, kept: &Arc<Kept>) -> Self {
        Self { kept: Arc::clone(kept), ..self }
    }

    /// The source and the sink, which make DIMACS output a max-flow problem.
    pub fn terminals(self, source: u32, sink: u32) -> Self {
        Self { terminals: Some((source, sink)), ..self }
    }

    /// Adds a vertex attribute, such as a [`Partition`](crate::Partition) under the name
    /// `community`. See [`Format::has_attributes`]. The name must be ASCII letters, digits and
    /// underscores, and start with a letter.
    pub fn attribute(mut self, name: impl Into<String>, labels: impl Into<Labels>) -> Self {
        self.attributes.push((name.into(), labels.into()));
        self
    }

    /// Writes a network that was read to `out`, which should be buffered, with the attributes, ids
    /// and metadata of its file.
    pub fn write_network(&self, out: impl Write, network: &Network) -> io::Result<Vec<String>> {
        let writer = self.clone().keep(network.kept());
        match network {
            Network::Graph(file) => Self { terminals: self.terminals.or(file.terminals), ..writer }
                .write_graph(out, &file.graph, &file.names),
            Network::Hypergraph(file) => {
                writer.write_hypergraph(out, &file.hypergraph, &file.names)
            }
        }
    }

    /// Writes a graph to `out`, which should be buffered. In a hypergraph format, each edge
    /// becomes a hyperedge of size 2.
    pub fn write_graph(
        &self,
        mut out: impl Write,
        graph: &Graph,
        names: &Names,
    ) -> io::Result<Vec<String>> {
        let (out, format): (&mut dyn Write, _) = (&mut out, self.format);
        if format.is_hypergraph() {
            let hypergraph = as_hypergraph(&graph.to_undirected()).map_err(invalid)?;
            let writer = self.clone().keep(&self.kept.of_vertices().into());
            let losses = writer.write_hypergraph(out, &hypergraph, names)?;
            return Ok(self.graph_losses(graph).into_iter().chain(losses).collect());
        }
        let mut losses = self.check(graph.vertex_count(), names)?;
        losses.extend(self.graph_losses(graph));
        match format {
            Format::Edges => {
                let mut touched = vec![false; names.len()];
                graph.edges().for_each(|(u, v, _)| {
                    (touched[u as usize], touched[v as usize]) = (true, true)
                });
                self.note_isolated(
                    touched.iter().filter(|touched| !**touched).count(),
                    &mut losses,
                );
                self.write_table(out, |table| table::edges::write(table, graph, names))
            }
            Format::Matrix if names.len() > MATRIX_VERTICES => Err(invalid(format!(
                "a matrix is limited to {MATRIX_VERTICES} vertices; mtx is its sparse form"
            ))),
            Format::Matrix => {
                self.write_table(out, |table| table::matrix::write(table, graph, names))
            }
            Format::AdjacencyList => {
                self.write_table(out, |table| table::neighbours::write_list(table, graph, names))
            }
            Format::Sif => table::neighbours::write_sif(out, graph, names),
            Format::MatrixMarket => matrix_market::write(out, graph),
            Format::Metis => metis::write(out, &graph.to_undirected(), &mut losses),
            Format::Pajek => pajek::write(out, graph, names),
            Format::Dimacs => dimacs::write(out, graph, self.terminals),
            Format::TwoMode => {
                Err(invalid("two-mode is only read; edges and incidence hold the same"))
            }
            _ => {
                let network =
                    Annotated::new(format, names, &self.kept, &self.attributes, &mut losses);
                network.note_merged(graph, &mut losses);
                match format {
                    Format::Gml => gml::write(out, graph, &network),
                    Format::Gexf => gexf::write(out, graph, &network, &mut losses),
                    Format::NodeLink => node_link::write(out, graph, &network),
                    _ => graphml::write(out, graph, &network),
                }
            }
        }?;
        Ok(losses)
    }

    /// What the format loses of a graph's directions and weights.
    fn graph_losses(&self, graph: &Graph) -> Vec<String> {
        let (format, weights) = (self.format, graph.weights().unwrap_or_default());
        let is_list = matches!(format, Format::Sif | Format::AdjacencyList);
        self.told([
            (
                graph.is_directed() && (format == Format::Metis || format.is_hypergraph()),
                "has no direction, so arcs became undirected edges",
            ),
            (
                graph.is_directed() && is_list,
                "does not say that it is directed; read it with `directed=true`",
            ),
            (graph.is_weighted() && is_list, "has no weights, so they were left out"),
            (
                matches!(format, Format::Matrix | Format::MatrixMarket) && weights.contains(&0.0),
                "has no edge of weight 0, which reads as none",
            ),
        ])
    }

    /// The losses that apply, each after the format's name.
    fn told<const N: usize>(&self, losses: [(bool, &str); N]) -> Vec<String> {
        losses
            .iter()
            .filter(|loss| loss.0)
            .map(|loss| format!("{} {}", self.format, loss.1))
            .collect()
    }

    fn write_table<W: Write>(
        &self,
        out: W,
        rows: impl FnOnce(&mut TableWriter<W>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut table = TableWriter::with_dialect(out, self.dialect);
        rows(&mut table)?;
        table.finish()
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
                self.write_table(out, |table| table::hyperedges::write(table, hypergraph, names))
            }
            Format::Incidence => self.write_table(out, |table| {
                table::incidence::write(table, hypergraph, names, &self.kept)
            }),
            Format::HMetis => hmetis::write(out, hypergraph, losses),
            Format::Hif => {
                let network =
                    Annotated::new(self.format, names, &self.kept, &self.attributes, losses);
                hif::write(out, hypergraph, &network)
            }
            format => Err(invalid(format!(
                "{format} cannot hold a hypergraph; use hyperedges, incidence, hmetis or hif"
            ))),
        }
    }

    /// Checks the arguments against each other, and lists the losses that graphs and hypergraphs share.
    fn check(&self, vertices: usize, names: &Names) -> io::Result<Vec<String>> {
        let mut lengths =
            self.attributes.iter().map(|attribute| attribute.1.labels().len()).chain([names.len()]);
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
        if let Some(attribute) = self.attributes.iter().find(|attribute| !is_word(&attribute.0)) {
            return Err(invalid(format!(
                "an attribute's name must be a word of ASCII letters and digits, found {:?}",
                attribute.0
            )));
        }
        let format = self.format;
        if self.dialect == Dialect::Parquet
            && !matches!(format, Format::Edges | Format::Incidence | Format::Matrix)
        {
            return Err(invalid(format!("Parquet holds edges, incidence or matrix, not {format}")));
        }
        let numbered = matches!(
            format,
            Format::MatrixMarket | Format::Metis | Format::Dimacs | Format::HMetis
        );
        let (attributes, has_none) = (worth_telling(&self.kept, names), !format.has_attributes());
        Ok(self.told([
            (
                has_none && !attributes.is_empty(),
                &format!("has no attributes, so it lacks {}", listed(&attributes)),
            ),
            (
                has_none && !self.kept.dropped.is_empty(),
                &format!("lacks the input's {}", self.kept.dropped.join(", ")),
            ),
            (
                has_none && format != Format::Incidence && self.kept.has_named_hyperedges(),
                "has no names for hyperedges, so they were left out",
            ),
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
        ]))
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
