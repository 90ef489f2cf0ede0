//! Partition-Merge around a solver of your own: `cargo run -p pm --example own_community_solver`.

use pm::{Clusterer, Error, Graph, Partition, Problem, Solution, Solver};

/// Keeps the edges that close at least `triangles` triangles and takes the components as
/// communities, for the number of triangles that gives the highest modularity.
struct TriangleFilter;

impl Solver for TriangleFilter {
    fn solve(&self, problem: &Problem<'_>) -> Result<Solution, Error> {
        let graph = problem.graph();
        let shared = |u: u32, v: u32| {
            graph.neighbors(u).iter().filter(|&&w| graph.weight(v, w).is_some()).count()
        };
        let mut best = (f64::NEG_INFINITY, Partition::singletons(graph.vertex_count()));
        for triangles in 0..4 {
            let edges = graph.edges().map(|(u, v, _)| (u, v));
            let strong = edges.filter(|&(u, v)| shared(u, v) >= triangles);
            let candidate = Graph::from_edges(graph.vertex_count(), strong)?.components();
            // This scores a part with the degrees and the total weight of the whole graph.
            let value = problem.modularity(&candidate)?;
            if value > best.0 {
                best = (value, candidate);
            }
            if problem.report("filtering edges", triangles as u64, Some(4)).is_break() {
                break;
            }
        }
        Ok(Solution::new(best.1))
    }
}

fn main() -> Result<(), Error> {
    // A ring of 100 cliques of 12 vertices.
    let cliques = (0..1200).flat_map(|v| (v / 12 * 12..v).map(move |u| (u, v)));
    let ring = (0..100).map(|c| (12 * c, (12 * c + 13) % 1200));
    let graph = Graph::from_edges(1200, cliques.chain(ring))?;

    let found = Clusterer::new().solver(TriangleFilter).part_size(100).run(&graph)?;
    if let Some(merge) = found.merge() {
        println!("{} parts, {} edges cut", merge.part_count(), merge.cut_edge_count());
        println!("modularity {:.4} as stitched", merge.modularity_before_repair());
    }
    let communities = found.partition().part_count();
    println!("modularity {:.4} after repair, in {communities} communities", found.modularity());
    Ok(())
}
