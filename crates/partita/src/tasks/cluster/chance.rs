//! Why communities have no evidence.

use graph_core::planted::MainPart;
use graph_core::{Graph, Partition};
use pm::Clusterer;

/// Says so if `partition` has evidence, by `scorer`, once the stray components are left out.
pub(super) fn blame_components(
    scorer: &Clusterer,
    graph: &Graph,
    partition: &Partition,
) -> Option<String> {
    let main = MainPart::of(graph)?;
    let nats = scorer.score(&main.graph, &main.share_of(partition)).ok()?.evidence();
    let which = match main.strays {
        1 => "a small component is the cause: without it".into(),
        count => format!("{count} small components are the cause: without them"),
    };
    (nats > 0.0).then(|| format!("{which} the evidence is {nats:.1}"))
}
