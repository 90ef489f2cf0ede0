//! Tables of delimited text: edges, matrices, hyperedges, incidences and labels.
//!
//! The splitter is our own rather than the `csv` crate's because it must also take runs of blanks
//! as one separator, start anywhere in the text so that threads can share a file, and keep a
//! trailing Python dictionary whole.

mod edge_plan;
mod edge_rows;
pub(crate) mod edges;
pub(crate) mod frame;
mod headings;
pub(crate) mod hyperedges;
pub(crate) mod incidence;
pub(crate) mod labels;
mod layout;
pub(crate) mod matrix;
mod separator;
pub(crate) mod split;
pub(crate) mod write;
