//! Tables of delimited text: edges, matrices, lists of neighbours, hyperedges, incidences and labels.
//!
//! The splitter is our own rather than the `csv` crate's because it must also take runs of blanks
//! as one separator, start anywhere in the text so that threads can share a file, and keep a
//! trailing Python dictionary whole.

mod doubts;
#[cfg(feature = "parquet")]
mod edge_columns;
mod edge_plan;
mod edge_rows;
pub(crate) mod edges;
pub(crate) mod frame;
pub(crate) mod grid;
pub(crate) mod headings;
pub(crate) mod hyperedges;
pub(crate) mod incidence;
pub(crate) mod labels;
mod layout;
pub(crate) mod matrix;
pub(crate) mod neighbours;
mod separator;
pub mod shards;
mod split;
mod stretches;
