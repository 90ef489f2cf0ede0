//! What a partition must obey: a cap on size, and fixed vertices.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use graph_core::Partition;

use crate::{Error, ids};

#[derive(Debug, Clone, Default)]
pub(crate) struct Limits {
    /// The most vertices in a community.
    pub(crate) max_size: Option<usize>,
    /// Vertices with the same class are in one community, and those with different ones are not.
    pub(crate) fixed: Option<Arc<[Option<u32>]>>,
}

impl Limits {
    pub(crate) fn is_free(&self) -> bool {
        self.max_size.is_none() && self.fixed.is_none()
    }

    pub(crate) fn class(&self, vertex: usize) -> Option<u32> {
        self.fixed.as_ref()?[vertex]
    }

    /// Fails unless some partition obeys the limits.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let Some(cap) = self.max_size else { return Ok(()) };
        let mut classes: Vec<_> = self.fixed.iter().flat_map(|all| all.iter().flatten()).collect();
        classes.sort_unstable();
        let size = classes.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
        if size > cap {
            let reason = format!(
                "must be at least {size}, as so many vertices are `fixed` together, found {cap}"
            );
            return Err(Error::parameter("max_size", reason));
        }
        Ok(())
    }

    /// The same for some of the vertices.
    pub(crate) fn restricted(&self, members: &[u32]) -> Self {
        let restrict = |fixed: &Arc<[_]>| members.iter().map(|&v| fixed[v as usize]).collect();
        Self { max_size: self.max_size, fixed: self.fixed.as_ref().map(restrict) }
    }

    /// Joins the communities that hold vertices of the same class. None may hold two classes.
    pub(crate) fn reunite(&self, partition: Partition) -> Partition {
        let Some(fixed) = &self.fixed else { return partition };
        let (mut homes, mut joined) =
            (HashMap::new(), Vec::from_iter(0..partition.part_count() as u32));
        for (&label, class) in partition.labels().iter().zip(fixed.iter()) {
            if let Some(class) = class {
                joined[label as usize] = *homes.entry(class).or_insert(label);
            }
        }
        Partition::new(partition.labels().iter().map(|&label| joined[label as usize]).collect())
    }

    /// A partition near `start` that obeys the limits. Each class gathers in the community that has
    /// most of it, and the free vertices of a community that is too large are left alone.
    pub(crate) fn admit(&self, mut start: Partition) -> Partition {
        if let Some(fixed) = &self.fixed {
            let mut classes = vec![None; start.part_count()];
            ids::inherit(&start, fixed, &mut classes);
            let place = |(&label, class): (&u32, &Option<u32>)| {
                class.or(classes[label as usize]).ok_or(label)
            };
            start = Partition::from_labels(start.labels().iter().zip(fixed.iter()).map(place));
        }
        let Some(cap) = self.max_size else { return start };
        let sizes = start.sizes();
        let mut firsts = vec![None; sizes.len()];
        let place = |(v, &label): (u32, &u32)| {
            let stays = sizes[label as usize] <= cap || self.class(v as usize).is_some();
            if stays { *firsts[label as usize].get_or_insert(v) } else { v }
        };
        Partition::new((0..).zip(start.labels()).map(place).collect())
    }
}
