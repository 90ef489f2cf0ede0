//! Clusters one hypergraph by each objective, and compares with the planted blocks.

use hmod::Objective;
use synth::hypergraphs::Planted;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (hypergraph, blocks) = Planted::new(500, 2000, 5).sizes(2..=6).strays(0.1).generate()?;
    for objective in [Objective::Strict, Objective::Majority, Objective::Linear] {
        let found = hmod::cluster(&hypergraph, objective)?;
        let planted = hmod::modularity(&hypergraph, &blocks, objective)?;
        let agreement = graph_core::ari(found.partition(), &blocks)?;
        println!(
            "{objective:?}: {:.4} (planted {planted:.4}), ARI {agreement:.2}",
            found.modularity()
        );
    }
    Ok(())
}
