//! What betweenness is measured of, and where its values are kept.

use graph_core::Graph;

/// What a shortest path counts for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    /// The vertices between its ends.
    Inner,
    /// Those, and its ends.
    WithEnds,
    Edges,
}

impl Subject {
    /// The number of values.
    pub(super) fn count(self, graph: &Graph) -> usize {
        if self == Self::Edges { graph.edge_count() } else { graph.vertex_count() }
    }

    /// The number of ordered pairs of vertices that can count for one value, or 1 if there is none.
    pub(super) fn pairs(self, graph: &Graph) -> f64 {
        let ends = graph.vertex_count().saturating_sub(usize::from(self == Self::Inner)) as f64;
        (ends * (ends - 1.0)).max(1.0)
    }
}

/// Finds an edge's place in [`Graph::edges`].
pub(super) struct EdgePlaces<'a> {
    graph: &'a Graph,
    /// Where the edges of each vertex end.
    ends: Vec<usize>,
}

impl<'a> EdgePlaces<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let mut end = 0;
        let ends = graph.vertices().map(|u| {
            let row = graph.neighbors(u);
            end += row.len() - row.partition_point(|&v| v < u && !graph.is_directed());
            end
        });
        Self { graph, ends: ends.collect() }
    }

    /// The place of an edge that exists.
    pub(super) fn of(&self, u: u32, v: u32) -> usize {
        let (u, v) = if self.graph.is_directed() { (u, v) } else { (u.min(v), u.max(v)) };
        let row = self.graph.neighbors(u);
        self.ends[u as usize] - (row.len() - row.partition_point(|&w| w < v))
    }

    /// The place of each of the [`Graph::targets`] of `graph`, which is the transpose if `backward`.
    pub(super) fn of_arcs(&self, graph: &Graph, backward: bool) -> Vec<usize> {
        let arcs = graph.vertices().flat_map(|u| graph.neighbors(u).iter().map(move |&v| (u, v)));
        arcs.map(|(u, v)| if backward { self.of(v, u) } else { self.of(u, v) }).collect()
    }
}
