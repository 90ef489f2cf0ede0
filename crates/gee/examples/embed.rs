//! Finds the blocks of a simulated graph, and their number, with both methods.

use gee::{Ensemble, Method};
use synth::blocks::Simulation;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (graph, blocks) = Simulation::Three.as_run(3000).generate()?;
    for method in [Method::Likelihood, Method::Paper] {
        let found = Ensemble::new().method(method).k(2..=10).run(&graph)?;
        let agreement = graph_core::ari(found.partition(), &blocks)?;
        println!("{method:?}: K = {}, ARI {agreement:.2} with the planted blocks", found.k());
    }
    Ok(())
}
