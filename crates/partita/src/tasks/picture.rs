//! What the pictures of all tasks are told of the vertices.

use graph_core::Graph;
use graph_io::Names;
use partita_plot::{Grouping, Panel};

pub(super) const UNDIRECTED: &str = "Direction is not drawn.";

/// Has `draw` use the vertices with these `names` and `labels`, as communities that go by their
/// numbers. Those of high `degree` stand out.
pub(super) fn of_vertices<T>(
    (names, labels): (&Names, &[u32]),
    degree: impl Fn(u32) -> f64,
    draw: impl FnOnce(Grouping<'_>) -> T,
) -> T {
    draw(Grouping {
        noun: ["community", "communities"],
        labels,
        group_name: &|label| label.to_string(),
        vertex_name: &|v| names.name(v).into(),
        importance: &degree,
        measure: "degree",
    })
}

/// As [`of_vertices`], by the weight of the edges at each vertex of `graph`: in and out, and of
/// either sign. The first panel says what it leaves out.
pub(super) fn of_graph(
    (graph, names, labels): (&Graph, &Names, &[u32]),
    draw: impl FnOnce(Grouping<'_>) -> Vec<Panel>,
) -> Vec<Panel> {
    let mut arriving = vec![0.0; if graph.is_directed() { graph.vertex_count() } else { 0 }];
    if graph.is_directed() {
        graph.edges().for_each(|(_, v, weight)| arriving[v as usize] += weight.abs());
    }
    let degree = |v: u32| {
        let sum = |weights: &[f64]| weights.iter().map(|weight| weight.abs()).sum();
        graph.neighbor_weights(v).map_or(graph.degree(v) as f64, sum)
            + arriving.get(v as usize).unwrap_or(&0.0)
    };
    let measure = if graph.is_weighted() { "weighted degree" } else { "degree" };
    let mut panels =
        of_vertices((names, labels), degree, |grouping| draw(Grouping { measure, ..grouping }));
    panels[0] = std::mem::take(&mut panels[0]).noting(graph.is_directed(), UNDIRECTED);
    panels
}
