//! The file formats and their names.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::Error;

/// A file format for graphs or hypergraphs. It parses from, and displays as, its [name](Self::name).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `edges`: one edge per row, with any separator, with or without a header.
    Edges,
    /// `matrix`: an adjacency matrix as a table, usually with names on its rows and columns.
    Matrix,
    /// `mtx`: Matrix Market.
    MatrixMarket,
    /// `metis`: METIS adjacency lists.
    Metis,
    /// `gml`: the Graph Modelling Language.
    Gml,
    /// `graphml`: GraphML.
    GraphMl,
    /// `pajek`: a Pajek network.
    Pajek,
    /// `dimacs`: a DIMACS max-flow, shortest-path or edge problem.
    Dimacs,
    /// `hyperedges`: one hyperedge per row.
    Hyperedges,
    /// `incidence`: one row per pair of a vertex and a hyperedge it is in.
    Incidence,
    /// `hmetis`: hMETIS.
    HMetis,
    /// `hif`: the Hypergraph Interchange Format.
    Hif,
    /// `gexf`: GEXF, Gephi's format.
    Gexf,
    /// `node-link`: JSON with lists of nodes and links, as NetworkX, D3 and Cytoscape write it.
    NodeLink,
    /// `sif`: Cytoscape's Simple Interaction Format.
    Sif,
    /// `adjlist`: a vertex and its neighbours in each row.
    AdjacencyList,
    /// `two-mode`: a matrix whose rows and columns are different things, such as people and events.
    /// It is read as a bipartite graph or as a hypergraph, and never written.
    TwoMode,
}

/// Each format, its name, and its extensions.
const FORMATS: [(Format, &str, &[&str]); 17] = [
    (Format::Edges, "edges", &["edges", "edgelist", "el", "ncol"]),
    (Format::Matrix, "matrix", &[]),
    (Format::MatrixMarket, "mtx", &["mtx", "mm"]),
    (Format::Metis, "metis", &["metis", "graph"]),
    (Format::Gml, "gml", &["gml"]),
    (Format::GraphMl, "graphml", &["graphml", "xml"]),
    (Format::Pajek, "pajek", &["net", "paj", "pajek"]),
    (Format::Dimacs, "dimacs", &["dimacs", "max", "col", "clq", "gr"]),
    (Format::Hyperedges, "hyperedges", &["hyperedges"]),
    (Format::Incidence, "incidence", &["incidence"]),
    (Format::HMetis, "hmetis", &["hgr", "hmetis"]),
    (Format::Hif, "hif", &["hif", "json"]),
    (Format::Gexf, "gexf", &["gexf"]),
    (Format::NodeLink, "node-link", &[]),
    (Format::Sif, "sif", &["sif"]),
    (Format::AdjacencyList, "adjlist", &["adjlist"]),
    (Format::TwoMode, "two-mode", &[]),
];

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|entry| entry.0)
    }

    /// The name by which options ask for it.
    pub fn name(self) -> &'static str {
        FORMATS[self as usize].1
    }

    /// The format that a file name suggests, looking past `.gz`. Extensions such as `.csv` and
    /// `.txt`, which several formats use, suggest none.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = extension(path.as_ref());
        FORMATS.iter().find(|entry| entry.2.contains(&&*extension)).map(|entry| entry.0)
    }

    /// Whether the format holds values for vertices, such as their communities.
    pub fn has_attributes(self) -> bool {
        matches!(self, Self::GraphMl | Self::Gml | Self::Gexf | Self::NodeLink | Self::Hif)
    }

    /// Whether the format holds a hypergraph rather than a graph.
    pub fn is_hypergraph(self) -> bool {
        matches!(self, Self::Hyperedges | Self::Incidence | Self::HMetis | Self::Hif)
    }
}

/// The extension before any `.gz`, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all().find(|format| format.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let known = FORMATS.map(|entry| entry.1).join(", ");
            Error::InvalidParameter {
                name: "format",
                reason: format!("must be one of {known}, found {name:?}"),
            }
        })
    }
}
