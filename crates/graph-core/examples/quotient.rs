//! Contracts a ring of cliques, and shows that modularity survives.

use graph_core::{Graph, Partition, modularity};

fn main() -> Result<(), graph_core::Error> {
    let cliques = (0..30).flat_map(|v| (v / 5 * 5..v).map(move |u| (u, v)));
    let graph = Graph::from_edges(30, cliques.chain((0..6).map(|c| (5 * c, (5 * c + 6) % 30))))?;
    let parts = Partition::new(graph.vertices().map(|v| v / 5).collect());
    let small = graph.quotient(&parts)?;
    println!("{} edges became {}", graph.edge_count(), small.edge_count());
    println!("modularity {:.4}", modularity(&graph, &parts)?);
    println!("on the quotient {:.4}", modularity(&small, &Partition::singletons(6))?);
    Ok(())
}
