//! Random hypergraphs.
