//! A graph is stored as its edge list, and checked again when it is loaded.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Graph, GraphBuilder};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Graph")]
struct Stored {
    vertices: usize,
    directed: bool,
    edges: Vec<(u32, u32)>,
    weights: Option<Vec<f64>>,
}

impl Serialize for Graph {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            vertices: self.vertex_count(),
            directed: self.is_directed(),
            edges: self.edges().map(|(u, v, _)| (u, v)).collect(),
            weights: self.is_weighted().then(|| self.edges().map(|(_, _, w)| w).collect()),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Graph {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { vertices, directed, edges, weights } = Stored::deserialize(deserializer)?;
        let builder = GraphBuilder::new(vertices).directed(directed);
        builder.build_from_columns(edges, weights).map_err(serde::de::Error::custom)
    }
}
