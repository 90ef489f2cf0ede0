//! Runs two processes' work on two threads, which talk over the loopback interface.

use std::io::Write;

use pm_timely::{Clusterer, Hosts, Input};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (graph, _) = synth::blocks::Planted::new(20_000, 200_000, 40).generate()?;
    let mut file = std::io::BufWriter::new(tempfile::NamedTempFile::new()?);
    graph.edges().try_for_each(|(u, v, _)| writeln!(file, "{u} {v}"))?;
    let file = file.into_inner()?;

    let process = |number: usize| {
        let hosts = Hosts::new(["127.0.0.1:2101", "127.0.0.1:2102"], number)?;
        Clusterer::new().run(&hosts, &Input::shared(file.path()))
    };
    let found = std::thread::scope(|scope| {
        scope.spawn(|| process(1));
        process(0)
    })?;
    let (count, sent) = (found.partition().part_count(), found.usage().bytes_sent());
    println!("{count} communities, modularity {:.4}, {sent} bytes sent", found.modularity());
    Ok(())
}
