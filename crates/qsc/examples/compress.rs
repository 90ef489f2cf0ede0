//! Colors a graph ever more finely, each time going on from the last coloring.

use qsc::Colorer;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = synth::graphs::barabasi_albert(20_000, 3, 0)?;
    let mut coloring = Colorer::new().colors(1).run(&graph)?;
    for q in [64.0, 16.0, 4.0, 0.0] {
        coloring = Colorer::new().q(q).refine(&graph, &coloring)?;
        let edges = coloring.quotient(&graph)?.graph().edge_count();
        println!("q = {q}: {} colors, joined by {edges} edges", coloring.color_count());
    }
    Ok(())
}
