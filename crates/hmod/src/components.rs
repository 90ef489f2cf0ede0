//! Splitting parts into the pieces that hyperedges hold together.

use graph_core::forest::root;
use graph_core::{Hypergraph, Partition};

use crate::Objective;
use crate::modularity::{counted, leading_part};

/// The finest partition in which each hyperedge scores as in `partition`. For strict modularity this
/// is the canonical representative of Theorem 3.3, and never pays more tax (Lemma 3.2).
pub(crate) fn scoring_components(
    hypergraph: &Hypergraph,
    partition: &Partition,
    objective: Objective,
) -> Partition {
    let part_of = |v: u32| partition.labels()[v as usize];
    let mut parents: Vec<_> = hypergraph.vertices().collect();
    for (members, _) in counted(hypergraph) {
        let (leader, count) = leading_part(members.iter().map(|&v| part_of(v)));
        if objective.score(members.len(), count) > 0.0 {
            let mut first = None;
            for &v in members.iter().filter(|&&v| part_of(v) == leader) {
                let root = root(&mut parents, v);
                parents[root as usize] = *first.get_or_insert(root);
            }
        }
    }
    Partition::new(hypergraph.vertices().map(|v| root(&mut parents, v)).collect())
}
