#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod arrays;
mod decode;
mod detect;
mod draft;
mod error;
mod files;
mod format;
mod formats;
mod hyperdraft;
mod labels;
mod limits;
mod names;
mod negative;
mod numbers;
mod output;
mod reader;
mod rewrite;
mod source;
mod surprises;
mod table;
mod vocabulary;
mod writer;

pub use error::Error;
pub use files::{GraphFile, HypergraphFile, Network, Text};
pub use format::Format;
pub use graph_core::{Graph, Hypergraph, Partition, Repeats};
pub use labels::Labels;
pub use names::Names;
pub use negative::NegativeWeights;
pub use output::Output;
pub use reader::{Reader, WeightRange, read_graph, read_hypergraph, read_labels};
pub use source::Source;
pub use table::write::TableWriter;
pub use writer::Writer;
