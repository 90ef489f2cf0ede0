//! Prints a graph file as GraphML: `to_graphml [FILE]`.

use graph_io::{Format, Output, Source, Writer};

fn main() -> Result<(), graph_io::Error> {
    let sample = || Source::bytes("sample.csv", "From;To;Weight\nZoë;Li;1,5\nLi;Sam;2\n");
    let file = graph_io::read_graph(std::env::args_os().nth(1).map_or_else(sample, Source::from))?;
    file.notes().iter().for_each(|note| eprintln!("note: {note}"));
    let writer = Writer::new(Format::GraphMl);
    Output::stdout().write(|out| writer.write_graph(out, file.graph(), file.names())).map(drop)
}
