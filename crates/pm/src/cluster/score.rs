//! Measuring partitions of one graph.

use std::sync::Arc;

use graph_core::{Graph, Partition};

use super::options::Clusterer;
use super::result::Communities;
use crate::evidence::Chance;
use crate::null::{Null, Within};
use crate::{Error, Objective};

/// Gives a partition its objective's value, its modularity and its evidence, in one pass over the
/// edges.
pub(super) struct Scorer<'a> {
    /// The graph as the objective sees it: directed only if that is.
    pub(super) graph: &'a Graph,
    pub(super) objective: Arc<Null>,
    modularity: Arc<Null>,
    chance: Chance,
    symmetrized: bool,
}

impl<'a> Scorer<'a> {
    /// `undirected` is `graph` as A + Aᵀ.
    pub(super) fn new(
        options: &Clusterer,
        graph: &'a Graph,
        undirected: &'a Graph,
    ) -> Result<Self, Error> {
        let null_of = |graph: &Graph| {
            let signed = options.signed && graph.check_non_negative().is_err();
            Arc::new(Null::of_graph(graph, signed, true))
        };
        let modularity = null_of(undirected);
        let (seen, of_seen) = match options.objective {
            Objective::Directed => (graph, null_of(graph)),
            _ => (undirected, Arc::clone(&modularity)),
        };
        let chance = Chance::new(seen, &of_seen);
        let objective = match options.objective {
            Objective::Cpm => of_seen.potts(options.vertex_weights.as_deref())?.into(),
            _ => of_seen,
        };
        let symmetrized = graph.is_directed() && !seen.is_directed();
        Ok(Self { graph: seen, objective, modularity, chance, symmetrized })
    }

    /// A result that has `partition` and its measures, and nothing else.
    pub(super) fn score(&self, partition: Partition, resolution: f64) -> Communities {
        let within = Within::of(self.graph, partition.labels());
        let usual = self.modularity.expected(&partition);
        let expected = |null: &Arc<Null>| match Arc::ptr_eq(null, &self.modularity) {
            true => usual,
            false => null.expected(&partition),
        };
        // CPM's resolution is a density, which means nothing to modularity.
        let factor = if self.objective.objective == Objective::Cpm { 1.0 } else { resolution };
        Communities {
            resolution,
            quality: self.objective.value(&within, expected(&self.objective), resolution),
            modularity: self.modularity.value(&within, usual, factor),
            evidence: self.chance.weigh(&partition, &within, expected(&self.chance.null)),
            symmetrized: self.symmetrized,
            ..Communities::unmeasured(partition)
        }
    }

    /// `found` with another partition, which a later step has made of its own.
    pub(super) fn amend(&self, found: Communities, partition: Partition) -> Communities {
        let hierarchy = found.hierarchy.and_then(|hierarchy| hierarchy.ending_in(&partition));
        let (upper_bound, merge) = (found.upper_bound, found.merge);
        Communities { hierarchy, upper_bound, merge, ..self.score(partition, found.resolution) }
    }
}
