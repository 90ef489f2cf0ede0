//! What the pictures of all tasks are told of the vertices.

use graph_core::Graph;
use graph_io::Names;
use partita_plot::Grouping;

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

/// The number of edges at a vertex, in and out.
pub(super) fn degrees(graph: &Graph) -> impl Fn(u32) -> f64 {
    let mut arriving = vec![0u32; if graph.is_directed() { graph.vertex_count() } else { 0 }];
    if graph.is_directed() {
        graph.targets().iter().for_each(|&v| arriving[v as usize] += 1);
    }
    move |v| graph.degree(v) as f64 + arriving.get(v as usize).map_or(0.0, |&count| count.into())
}
