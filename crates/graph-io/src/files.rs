//! What reading a file gives.

use std::sync::Arc;

use graph_core::{Graph, Hypergraph};

use crate::kept::Kept;
use crate::{Format, Names};

/// A graph, its vertices' names, and how its file was understood.
#[derive(Debug, Clone)]
pub struct GraphFile {
    pub(crate) graph: Graph,
    pub(crate) names: Names,
    pub(crate) format: Format,
    pub(crate) terminals: Option<(u32, u32)>,
    pub(crate) notes: Vec<String>,
    pub(crate) kept: Arc<Kept>,
}

impl GraphFile {
    /// The graph. It is unweighted if all weights in the file come to 1.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The vertices' names.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The format it was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The source and the sink, if the file names them (DIMACS max-flow).
    pub fn terminals(&self) -> Option<(u32, u32)> {
        self.terminals
    }

    /// What was assumed, merged or dropped, in sentences for people.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The graph and the names, by value.
    pub fn into_parts(self) -> (Graph, Names) {
        (self.graph, self.names)
    }
}

/// A hypergraph, its vertices' names, and how its file was understood.
#[derive(Debug, Clone)]
pub struct HypergraphFile {
    pub(crate) hypergraph: Hypergraph,
    pub(crate) names: Names,
    pub(crate) format: Format,
    pub(crate) notes: Vec<String>,
    pub(crate) kept: Arc<Kept>,
}

impl HypergraphFile {
    /// The hypergraph. Its hyperedges are sorted by their members, not in the file's order.
    pub fn hypergraph(&self) -> &Hypergraph {
        &self.hypergraph
    }

    /// The vertices' names.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The format it was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was assumed, merged or dropped, in sentences for people.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The hypergraph and the names, by value.
    pub fn into_parts(self) -> (Hypergraph, Names) {
        (self.hypergraph, self.names)
    }
}

/// Whichever of the two a file holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Network {
    /// A graph.
    Graph(GraphFile),
    /// A hypergraph.
    Hypergraph(HypergraphFile),
}

impl Network {
    /// What else the file holds.
    #[doc(hidden)]
    pub fn kept(&self) -> &Arc<Kept> {
        match self {
            Self::Graph(file) => &file.kept,
            Self::Hypergraph(file) => &file.kept,
        }
    }

    /// The vertices' names.
    pub fn names(&self) -> &Names {
        match self {
            Self::Graph(file) => file.names(),
            Self::Hypergraph(file) => file.names(),
        }
    }

    /// The format it was read as.
    pub fn format(&self) -> Format {
        match self {
            Self::Graph(file) => file.format(),
            Self::Hypergraph(file) => file.format(),
        }
    }

    /// What was assumed, merged or dropped, in sentences for people.
    pub fn notes(&self) -> &[String] {
        match self {
            Self::Graph(file) => file.notes(),
            Self::Hypergraph(file) => file.notes(),
        }
    }
}
