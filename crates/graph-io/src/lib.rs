//! Reads and writes graphs, hypergraphs and labels as people save them.
