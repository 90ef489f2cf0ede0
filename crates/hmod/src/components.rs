//! Splitting parts into the pieces that hyperedges hold together.

use graph_core::forest::root;
use graph_core::{Hypergraph, Partition};

use crate::Objective;
use crate::modularity::{Shares, counted};

/// The finest partition in which each hyperedge scores as in `partition`. For strict modularity this
/// is the canonical representative of Theorem 3.3, and never pays more tax (Lemma 3.2).
pub(crate) fn scoring_components(
    hypergraph: &Hypergraph,
    partition: &Partition,
    objective: Objective,
) -> Partition {
    let mut parents: Vec<_> = hypergraph.vertices().collect();
    let mut shares = Shares::new(partition);
    // For each part, its first member in the hyperedge at hand, if it scores there.
    let mut anchors = vec![None; partition.part_count()];
    for (members, _) in counted(hypergraph) {
        shares.of(members, |part, first, count| {
            anchors[part] = (objective.score(members.len(), count) > 0.0).then_some(first);
        });
        for &v in members {
            if let Some(anchor) = anchors[partition.labels()[v as usize] as usize] {
                let (joining, anchor) = (root(&mut parents, v), root(&mut parents, anchor));
                parents[joining as usize] = anchor;
            }
        }
    }
    Partition::new(hypergraph.vertices().map(|v| root(&mut parents, v)).collect())
}
