//! Random energies on a graph.
