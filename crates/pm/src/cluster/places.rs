//! A graph's parts, as graphs of their own.

use graph_core::{Graph, Partition, Parts};

/// The members of each part, and where each vertex stands among them.
pub(super) struct Places {
    parts: Parts,
    /// Each vertex's part, and its number there.
    places: Vec<(u32, u32)>,
}

impl Places {
    pub(super) fn new(partition: &Partition) -> Self {
        let mut sizes = vec![0; partition.part_count()];
        let place = |&part: &u32| {
            sizes[part as usize] += 1;
            (part, sizes[part as usize] - 1)
        };
        Self { places: partition.labels().iter().map(place).collect(), parts: partition.parts() }
    }

    pub(super) fn parts(&self) -> &Parts {
        &self.parts
    }

    /// The subgraph on `part`. `leaving` hears the weight of each edge to another part.
    pub(super) fn cut_out(
        &self,
        graph: &Graph,
        part: usize,
        mut leaving: impl FnMut(f64),
    ) -> Graph {
        graph.subgraph_by(&self.parts[part], |u, weight| {
            let (other, number) = self.places[u as usize];
            if other as usize != part {
                leaving(weight);
            }
            (other as usize == part).then_some(number)
        })
    }
}
