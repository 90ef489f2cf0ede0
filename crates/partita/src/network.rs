//! A graph or hypergraph with its vertices' names.

use std::io::{self, Write};
use std::sync::Arc;

use graph_core::{Graph, Hypergraph};
use graph_io::arrays::{Edges, Hyperedges, Kept, merged_otherwise};
use graph_io::{Format, Names, Writer};

use crate::Reading;
use crate::arrays::Arrays;
use crate::choices::Choice;
use crate::error::{Error, Result};
use crate::options::{With, is_on};

#[derive(Debug)]
pub(crate) enum Shape {
    Graph(Graph),
    Hypergraph(Hypergraph),
}

#[derive(Debug)]
pub(crate) struct Network {
    pub(crate) shape: Shape,
    pub(crate) names: Arc<Names>,
    /// Whether it came from a list of edges that declares no direction.
    pub(crate) is_table: bool,
    /// The source and the sink of a flow.
    pub(crate) terminals: Option<(u32, u32)>,
    /// How it was understood.
    pub(crate) notes: Vec<String>,
    /// What else its file held.
    pub(crate) kept: Arc<Kept>,
}

impl Network {
    /// With the names 0, 1, 2 and so on.
    pub(crate) fn numbered(shape: Shape) -> Self {
        let count = match &shape {
            Shape::Graph(graph) => graph.vertex_count(),
            Shape::Hypergraph(hypergraph) => hypergraph.vertex_count(),
        };
        let names = Arc::new(Names::numbered(0, count));
        Self {
            shape,
            names,
            is_table: false,
            terminals: None,
            notes: Vec::new(),
            kept: Arc::default(),
        }
    }

    pub(crate) fn from_read(read: graph_io::Network) -> Result<Self> {
        let (format, notes, kept) = (read.format(), read.notes().to_vec(), Arc::clone(read.kept()));
        let (shape, names, terminals) = match read {
            graph_io::Network::Graph(file) => {
                let (terminals, (graph, names)) = (file.terminals(), file.into_parts());
                (Shape::Graph(graph), names, terminals)
            }
            graph_io::Network::Hypergraph(file) => {
                let (hypergraph, names) = file.into_parts();
                (Shape::Hypergraph(hypergraph), names, None)
            }
            _ => return Err(Error::input("this is neither a graph nor a hypergraph")),
        };
        let is_table = matches!(format, Format::Edges | Format::Sif | Format::AdjacencyList);
        Ok(Self { shape, names: Arc::new(names), is_table, terminals, notes, kept })
    }

    /// Refuses the options that needed what reading has discarded.
    pub(crate) fn check_reading(&self, reading: &Reading) -> Result<()> {
        let repeats = reading.repeats.filter(|_| !is_on(reading.unweighted));
        let (lost, option) = match repeats.filter(|&rule| merged_otherwise(&self.notes, rule)) {
            Some(rule) => {
                ("repeated edges were merged by another rule", format!("repeats={}", rule.name()))
            }
            None if is_on(reading.directed) && self.has_open_direction() => {
                ("the edges lost their direction", "directed=true".into())
            }
            None => return Ok(()),
        };
        Err(Error::usage(format!("{lost} when this input was read; read it with `{option}`")))
    }

    /// Whether its edges were taken as undirected for want of a word on that.
    fn has_open_direction(&self) -> bool {
        self.is_table && self.graph().is_ok_and(|graph| !graph.is_directed())
    }

    pub(crate) fn graph(&self) -> Result<&Graph> {
        match &self.shape {
            Shape::Graph(graph) => Ok(graph),
            _ => Err(Error::input("this is a hypergraph, where a graph is needed")),
        }
    }

    pub(crate) fn hypergraph(&self) -> Result<&Hypergraph> {
        match &self.shape {
            Shape::Hypergraph(hypergraph) => Ok(hypergraph),
            _ => Err(Error::input("this is a graph, where a hypergraph is needed")),
        }
    }

    /// The vertex that `option` calls `name`.
    pub(crate) fn vertex(&self, option: &str, name: &str) -> Result<u32> {
        let found = self.names.find(name);
        found.ok_or_else(|| Error::input(format!("`{option}`: there is no vertex {name:?}")))
    }

    pub(crate) fn to_arrays(&self) -> Arrays {
        let (names, notes) = (Names::clone(&self.names), self.notes.clone());
        match &self.shape {
            Shape::Graph(graph) => Arrays::Edges(Edges {
                names,
                ends: graph.edges().map(|(u, v, _)| (u, v)).collect(),
                weights: graph.is_weighted().then(|| graph.edges().map(|edge| edge.2).collect()),
                directed: (!self.has_open_direction()).then(|| graph.is_directed()),
                terminals: self.terminals,
                notes,
            }),
            Shape::Hypergraph(hypergraph) => {
                let all = hypergraph.hyperedges();
                Arrays::Hyperedges(Hyperedges {
                    names,
                    members: all.clone().flat_map(|(members, _)| members).copied().collect(),
                    sizes: all.clone().map(|(members, _)| members.len()).collect(),
                    weights: hypergraph.is_weighted().then(|| all.map(|edge| edge.1).collect()),
                    notes,
                })
            }
        }
    }

    /// Writes the network under `names`, and returns what the format could not hold.
    pub(crate) fn write(
        &self,
        writer: Writer,
        out: impl Write,
        names: &Names,
    ) -> io::Result<Vec<String>> {
        let writer = writer
            .keep(&self.kept)
            .with(self.terminals, |writer, (from, to)| writer.terminals(from, to));
        match &self.shape {
            Shape::Graph(graph) => writer.write_graph(out, graph, names),
            Shape::Hypergraph(hypergraph) => writer.write_hypergraph(out, hypergraph, names),
        }
    }
}
