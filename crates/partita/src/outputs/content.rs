//! What an output holds, and which file names may stand for that.

use graph_io::Format;

/// Extensions that promise a format which no task writes.
const FOREIGN: [&str; 64] = [
    // Pictures and documents.
    "png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "svgz", "pdf", "eps", "ps", "emf",
    "html", "htm", "tex", "doc", "docx", "pptx", // Networks.
    "gephi", "gdf", "dot", "gv", "cyjs", "cys", "cx", "xgmml", "graphmlz", "gt", "dl", "lgl",
    "clu", "tgf", "g6", // Tables, arrays and models.
    "xls", "xlsx", "ods", "feather", "arrow", "npy", "npz", "mat", "h5", "h5ad", "hdf5", "pkl",
    "pickle", "rds", "rdata", "sqlite", "jsonl", "ndjson", "yaml", "yml", "lp",
    // Archives.
    "zip", "tar", "tgz", "bz2", "xz", "zst", "lz4", "7z", "rar",
];

/// What a task writes to one of its outputs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Table,
    /// A table whose first columns are the ends of edges.
    Edges,
    /// A table of a graph's vertices, or the graph with their parts as an attribute.
    GraphParts,
    /// The same of a hypergraph.
    HypergraphParts,
    /// A network in this format.
    Network(Format),
    /// A graph, in the format that the name suggests.
    Graph,
    /// The same of a hypergraph.
    Hypergraph,
    Svg,
    Uai,
    Mps,
    /// Text that has no extension of its own, and what it is.
    Text(&'static str),
}

impl Content {
    /// Whether a name with this extension tells the truth about the content, or says nothing.
    pub(crate) fn fits(self, extension: &str) -> bool {
        let is_table = |format| {
            use Format::{Edges, Hyperedges, Incidence, Matrix};
            matches!(format, Edges | Matrix | Hyperedges | Incidence)
        };
        match (extension, Format::from_path(format!("name.{extension}")), self) {
            (_, Some(named), Self::Network(format)) if named == format => true,
            ("json", _, Self::Network(Format::NodeLink)) => true,
            // Such a name is given to any table of a network.
            (_, Some(Format::Edges), Self::Network(format)) => is_table(format),
            (_, Some(named), Self::Edges) => named == Format::Edges,
            (_, Some(named), Self::GraphParts) => named.has_attributes(),
            (_, Some(named), Self::HypergraphParts) => named == Format::Hif,
            (_, Some(named), Self::Hypergraph) => named.is_hypergraph() || named == Format::Edges,
            (_, Some(_), content) => content == Self::Graph,
            ("parquet", ..) if cfg!(not(feature = "formats")) => false,
            ("parquet", _, Self::Network(format)) => {
                is_table(format) && format != Format::Hyperedges
            }
            ("csv" | "tsv" | "tab", _, Self::Network(format)) => {
                is_table(format) || format == Format::AdjacencyList
            }
            ("csv" | "tsv" | "tab" | "parquet", _, content) => {
                !matches!(content, Self::Svg | Self::Uai | Self::Mps | Self::Text(_))
            }
            ("svg", _, content) => content == Self::Svg,
            ("uai", _, content) => content == Self::Uai,
            ("mps", _, content) => content == Self::Mps,
            _ => !FOREIGN.contains(&extension),
        }
    }

    /// What it is, and the extensions to use.
    pub(crate) fn advice(self) -> String {
        match self {
            Self::Table | Self::Edges => "a table; use .tsv, .csv or .parquet",
            Self::GraphParts => "a table or the labelled graph; use .tsv, .csv, .parquet, .graphml, .gml or .gexf",
            Self::HypergraphParts => "a table or the labelled hypergraph; use .tsv, .csv, .parquet or .hif",
            Self::Network(format) => {
                return format!("the format {format}; use its extension or .txt");
            }
            Self::Graph => "a network; use .tsv, .csv, .parquet, .graphml, .gml, .gexf, .net, .mtx, .metis or .hif",
            Self::Hypergraph => "a hypergraph; use .hyperedges, .incidence, .hgr or .hif",
            Self::Svg => "SVG; use .svg",
            Self::Uai => "a UAI model; use .uai",
            Self::Mps => "MPS; use .mps",
            Self::Text(what) => return format!("{what}; use .txt"),
        }
        .into()
    }
}
