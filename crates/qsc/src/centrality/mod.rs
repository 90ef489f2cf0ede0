//! Betweenness centrality, exact or estimated.
//!
//! The betweenness of `v` is the sum, over pairs `s ≠ v ≠ t`, of the share of shortest paths from
//! `s` to `t` that pass through `v`, and likewise for an edge. Brandes's algorithm (`search`) finds
//! all terms of one source in one pass, with `dijkstra` if there are lengths, and `batch` those of
//! many sources that lie close together. `blocks` cuts the graph into pieces that are solved apart,
//! `pivots` chooses the sources and what each stands for, and `total` adds the passes up, in an order
//! that does not depend on the threads.

mod batch;
mod blocks;
mod dijkstra;
mod options;
mod path_count;
mod pivots;
mod queue;
mod result;
mod search;
mod subject;
mod total;

pub use options::{Centrality, betweenness};
pub use result::Betweenness;
