//! Graphs as petgraph's graphs.

use petgraph::EdgeType;
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use crate::error::check_count;
use crate::{Error, Graph, GraphBuilder};

impl Graph {
    /// Copies any petgraph graph, keeping its direction. Vertex `i` is the node with index `i`,
    /// `weight` gives each edge's weight, and parallel edges add up. If all weights are then 1, the
    /// graph is unweighted.
    pub fn from_petgraph<G>(
        graph: G,
        mut weight: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self, Error>
    where
        G: IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        check_count(graph.node_bound())?;
        let id = |node| graph.to_index(node) as u32;
        let edges = graph.edge_references().map(|e| (id(e.source()), id(e.target()), weight(e)));
        let copy = GraphBuilder::new(graph.node_bound())
            .directed(graph.is_directed())
            .build_weighted(edges)?;
        let all_one = copy.edges().all(|(_, _, w)| w == 1.0);
        Ok(if all_one { copy.into_unweighted() } else { copy })
    }

    /// A petgraph graph whose node `i` is vertex `i`, with the weights on its edges. As
    /// `petgraph::Directed`, an undirected edge becomes two arcs; as `petgraph::Undirected`, a
    /// directed graph is first passed through [`to_undirected`](Self::to_undirected).
    pub fn to_petgraph<Ty: EdgeType>(&self) -> Result<petgraph::Graph<(), f64, Ty>, Error> {
        let source =
            if Ty::is_directed() { std::borrow::Cow::Borrowed(self) } else { self.to_undirected() };
        let edges = if Ty::is_directed() { source.targets().len() } else { source.edge_count() };
        check_count(edges)?;
        let mut copy = petgraph::Graph::with_capacity(self.vertex_count(), edges);
        for _ in self.vertices() {
            copy.add_node(());
        }
        for u in source.vertices() {
            for (v, w) in source.weighted_neighbors(u).filter(|&(v, _)| Ty::is_directed() || u <= v)
            {
                copy.add_edge(u.into(), v.into(), w);
            }
        }
        Ok(copy)
    }
}
