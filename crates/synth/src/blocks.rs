//! Graphs with planted blocks.
