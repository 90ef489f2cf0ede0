//! Draws the encoder paper's three simulations, and prints how clear their blocks are.

use synth::blocks::Simulation;

fn main() -> Result<(), synth::Error> {
    for simulation in Simulation::ALL {
        let (graph, blocks) = simulation.as_run(3000).generate()?;
        let modularity = graph_core::modularity(&graph, &blocks)?;
        println!(
            "{simulation:?}: {} edges, blocks of {:?}, modularity {modularity:.3}",
            graph.edge_count(),
            blocks.sizes()
        );
    }
    Ok(())
}
