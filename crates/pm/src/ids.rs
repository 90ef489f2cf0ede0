//! Telling which community of one labelling carries on which of another.

use std::cmp::Reverse;

use foldhash::{HashSet, HashSetExt};
use graph_core::Partition;

use crate::Error;

/// Gives the communities that have no id yet the labels that they share most vertices with, the
/// largest overlap first. No id is given twice.
pub(crate) fn inherit(partition: &Partition, labels: &[Option<u32>], ids: &mut [Option<u32>]) {
    let (mut overlaps, mut met) = (Vec::new(), Vec::new());
    for (community, members) in partition.parts().iter().enumerate() {
        met.clear();
        met.extend(members.iter().filter_map(|&v| labels[v as usize]));
        met.sort_unstable();
        let runs = met.chunk_by(|a, b| a == b);
        overlaps.extend(runs.map(|run| (Reverse(run.len()), community, run[0])));
    }
    overlaps.sort_unstable();
    let mut taken = HashSet::new();
    taken.extend(ids.iter().flatten().copied());
    for (_, community, label) in overlaps {
        if ids[community].is_none() && taken.insert(label) {
            ids[community] = Some(label);
        }
    }
}

/// An id for each community, inherited from the first of `labellings` that has one to give. The
/// rest are numbered on from the largest label, so that none takes the id of one that has gone.
pub(crate) fn assign(
    partition: &Partition,
    labellings: &[&[Option<u32>]],
) -> Result<Vec<u32>, Error> {
    let mut ids = vec![None; partition.part_count()];
    labellings.iter().for_each(|labels| inherit(partition, labels, &mut ids));
    let largest = labellings.iter().copied().flatten().flatten().max();
    let mut fresh = (largest.map_or(0, |&id| u64::from(id) + 1)..).map(u32::try_from);
    let ids: Option<_> = ids.into_iter().map(|id| id.or_else(|| fresh.next()?.ok())).collect();
    ids.ok_or_else(|| {
        Error::InvalidInput(format!("a new community would need an id above {}", u32::MAX))
    })
}
