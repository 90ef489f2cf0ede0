//! Partitions of the vertices.

use std::collections::HashMap;
use std::hash::Hash;

use crate::Error;
use crate::error::{check_count, check_len, check_vertex};

const UNSEEN: u32 = u32::MAX;

/// A division of the vertices `0..vertex_count()` into non-empty parts.
///
/// Parts are numbered from 0 in the order of their smallest vertex, so two partitions are equal
/// exactly when they group the vertices alike.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "Vec<u32>", into = "Vec<u32>"))]
pub struct Partition {
    labels: Vec<u32>,
    parts: usize,
}

impl Partition {
    /// Puts vertices with equal labels together. The labels may be any numbers, and are renumbered.
    pub fn new(mut labels: Vec<u32>) -> Self {
        let bound = labels.iter().max().map_or(0, |&max| max as usize + 1);
        if bound > 4 * labels.len() {
            return Self::from_labels(labels);
        }
        let mut renumbered = vec![UNSEEN; bound];
        let mut parts = 0;
        for label in &mut labels {
            let part = &mut renumbered[*label as usize];
            if *part == UNSEEN {
                *part = parts as u32;
                parts += 1;
            }
            *label = *part;
        }
        Self { labels, parts }
    }

    /// As [`new`](Self::new), for labels of any type.
    pub fn from_labels<L: Hash + Eq>(labels: impl IntoIterator<Item = L>) -> Self {
        let mut seen = HashMap::new();
        let number = |label| {
            let next = seen.len() as u32;
            *seen.entry(label).or_insert(next)
        };
        let labels = labels.into_iter().map(number).collect();
        Self { labels, parts: seen.len() }
    }

    /// Builds from lists of members, which must name each of `0..vertices` exactly once.
    pub fn from_parts<P: IntoIterator<Item = u32>>(
        vertices: usize,
        parts: impl IntoIterator<Item = P>,
    ) -> Result<Self, Error> {
        check_count(vertices)?;
        let mut labels = vec![UNSEEN; vertices];
        let mut listed = 0;
        for (part, members) in parts.into_iter().enumerate() {
            for v in members {
                check_vertex(v, vertices)?;
                if std::mem::replace(&mut labels[v as usize], part as u32) != UNSEEN {
                    return Err(Error::RepeatedVertex(v));
                }
                listed += 1;
            }
        }
        check_len("vertices in the parts", vertices, listed)?;
        Ok(Self::new(labels))
    }

    /// Every vertex alone.
    pub fn singletons(vertices: usize) -> Self {
        Self { labels: (0..vertices as u32).collect(), parts: vertices }
    }

    /// All vertices together.
    pub fn whole(vertices: usize) -> Self {
        Self { labels: vec![0; vertices], parts: vertices.min(1) }
    }

    /// The number of vertices.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.labels.len()
    }

    /// The number of parts.
    #[inline]
    pub fn part_count(&self) -> usize {
        self.parts
    }

    /// The part of each vertex.
    #[inline]
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// The part of each vertex, by value.
    pub fn into_labels(self) -> Vec<u32> {
        self.labels
    }

    /// The number of vertices in each part.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.parts];
        for &part in &self.labels {
            sizes[part as usize] += 1;
        }
        sizes
    }

    /// The members of each part.
    pub fn parts(&self) -> Parts {
        let mut offsets = vec![0; self.parts + 1];
        let mut start = 0;
        for (offset, size) in offsets[1..].iter_mut().zip(self.sizes()) {
            *offset = start;
            start += size;
        }
        let mut members = vec![0; self.labels.len()];
        for (v, &part) in self.labels.iter().enumerate() {
            let cursor = &mut offsets[part as usize + 1];
            members[*cursor] = v as u32;
            *cursor += 1;
        }
        Parts { offsets, members }
    }

    /// Gives each vertex the value of its part.
    pub fn lift<T: Clone>(&self, values: &[T]) -> Result<Vec<T>, Error> {
        check_len("values, one per part", self.parts, values.len())?;
        Ok(self.labels.iter().map(|&part| values[part as usize].clone()).collect())
    }

    /// The coarsest partition that refines both this one and `other`.
    pub fn meet(&self, other: &Self) -> Result<Self, Error> {
        other.check_covers(self.vertex_count())?;
        Ok(Self::from_labels(self.labels.iter().zip(&other.labels)))
    }

    /// Fails with [`Error::LengthMismatch`] unless this partitions exactly `vertices` vertices.
    pub fn check_covers(&self, vertices: usize) -> Result<(), Error> {
        check_len("labels, one per vertex", vertices, self.labels.len())
    }
}

impl From<Vec<u32>> for Partition {
    fn from(labels: Vec<u32>) -> Self {
        Self::new(labels)
    }
}

impl From<Partition> for Vec<u32> {
    fn from(partition: Partition) -> Self {
        partition.labels
    }
}

/// The members of each part of a [`Partition`], ascending. `parts[i]` is part `i`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parts {
    offsets: Vec<usize>,
    members: Vec<u32>,
}

impl Parts {
    /// The number of parts.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether there are no parts.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The parts in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.len()).map(|part| &self[part])
    }
}

impl std::ops::Index<usize> for Parts {
    type Output = [u32];

    #[inline]
    fn index(&self, part: usize) -> &[u32] {
        &self.members[self.offsets[part]..self.offsets[part + 1]]
    }
}
