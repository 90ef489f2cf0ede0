//! Why communities have no evidence.

use graph_core::{Graph, Partition};
use pm::Clusterer;

/// A component is small if the largest community has at least so many times its vertices.
const SMALL: usize = 2;

/// Says so if `partition` has evidence, by `scorer`, once the small components that it leaves whole are
/// left out. Each costs more to name than its few edges save.
pub(super) fn blame_components(
    scorer: &Clusterer,
    graph: &Graph,
    partition: &Partition,
) -> Option<String> {
    let (labels, largest) = (partition.labels(), partition.sizes().into_iter().max()?);
    let components = graph.components().parts();
    // A vertex on its own does not count in the evidence.
    let is_small = |members: &&[u32]| {
        (2..=largest / SMALL).contains(&members.len())
            && members.iter().all(|&v| labels[v as usize] == labels[members[0] as usize])
    };
    let (small, others): (Vec<_>, Vec<_>) = components.iter().partition(is_small);
    let which = match small.len() {
        0 => return None,
        1 => "a small component is the cause: without it".into(),
        count => format!("{count} small components are the cause: without them"),
    };
    let rest = others.concat();
    let parts = Partition::new(rest.iter().map(|&v| labels[v as usize]).collect());
    let nats = scorer.score(&graph.induced_subgraph(&rest).ok()?, &parts).ok()?.evidence();
    (nats > 0.0).then(|| format!("{which} it is {nats:.1}"))
}
