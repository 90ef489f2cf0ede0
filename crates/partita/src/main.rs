//! Communities, MAP inference, coloring, max-flow and linear programs from the command line.
fn main() {}
