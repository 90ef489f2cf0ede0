//! The hypergraph type.

use crate::error::{check_count, check_finite, check_len, check_non_negative, check_vertex};
use crate::{Error, memory};

/// An immutable hypergraph on the vertices `0..vertex_count()`, with incidence both ways.
///
/// A hyperedge is a multiset: a vertex may stand in it several times, and counts each time.
/// Hyperedges keep the order they were given in, may repeat, and may have any size, 0 and 1
/// included. Weights are finite and not negative; an unweighted hypergraph stores none.
///
/// Like a slice, an accessor panics if its vertex or hyperedge is out of range.
#[derive(Debug, Clone, PartialEq)]
pub struct Hypergraph {
    member_offsets: Vec<usize>,
    members: Vec<u32>,
    incident_offsets: Vec<usize>,
    incident: Vec<u32>,
    weights: Option<Vec<f64>>,
}

impl Hypergraph {
    /// An unweighted hypergraph from the members of each hyperedge.
    pub fn from_hyperedges<E: AsRef<[u32]>>(
        vertices: usize,
        hyperedges: impl IntoIterator<Item = E>,
    ) -> Result<Self, Error> {
        check_count(vertices)?;
        let (mut member_offsets, mut members) = (vec![0], Vec::new());
        for hyperedge in hyperedges {
            let start = members.len();
            members.extend_from_slice(hyperedge.as_ref());
            members[start..].sort_unstable();
            member_offsets.push(members.len());
        }
        check_count(member_offsets.len() - 1)?;
        let bytes = 8.0 * vertices as f64 + 4.0 * members.len() as f64;
        let what = format_args!("a hypergraph of {vertices} vertices");
        memory::check(bytes, what, "use a smaller hypergraph")?;

        let mut incident_offsets = vec![0; vertices + 1];
        for &v in &members {
            check_vertex(v, vertices)?;
            incident_offsets[v as usize + 1] += 1;
        }
        let mut start = 0;
        for cursor in &mut incident_offsets[1..] {
            start += std::mem::replace(cursor, start);
        }
        let mut incident = vec![0; members.len()];
        for (e, range) in member_offsets.windows(2).enumerate() {
            for &v in &members[range[0]..range[1]] {
                let cursor = &mut incident_offsets[v as usize + 1];
                incident[*cursor] = e as u32;
                *cursor += 1;
            }
        }
        Ok(Self { member_offsets, members, incident_offsets, incident, weights: None })
    }

    /// The same hypergraph with one weight per hyperedge.
    pub fn with_weights(mut self, weights: Vec<f64>) -> Result<Self, Error> {
        check_len("weights", self.hyperedge_count(), weights.len())?;
        check_finite(&weights)?;
        check_non_negative(Some(&weights))?;
        let volume: f64 = self
            .hyperedges()
            .map(|(members, _)| members.len() as f64)
            .zip(&weights)
            .map(|(size, w)| size * w)
            .sum();
        check_finite(&[volume])?;
        self.weights = Some(weights);
        Ok(self)
    }

    /// The number of vertices.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.incident_offsets.len() - 1
    }

    /// The vertex ids.
    #[inline]
    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count() as u32
    }

    /// The number of hyperedges.
    #[inline]
    pub fn hyperedge_count(&self) -> usize {
        self.member_offsets.len() - 1
    }

    /// The sum of the hyperedges' sizes.
    pub fn incidence_count(&self) -> usize {
        self.members.len()
    }

    /// Whether weights are stored.
    pub fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// The vertices of hyperedge `e`, ascending, with repeats.
    #[inline]
    pub fn members(&self, e: u32) -> &[u32] {
        &self.members[self.member_offsets[e as usize]..self.member_offsets[e as usize + 1]]
    }

    /// The hyperedges of vertex `v`, ascending, each as often as `v` stands in it.
    #[inline]
    pub fn incident(&self, v: u32) -> &[u32] {
        &self.incident[self.incident_offsets[v as usize]..self.incident_offsets[v as usize + 1]]
    }

    /// The weight of hyperedge `e`; 1 if the hypergraph is unweighted.
    #[inline]
    pub fn weight(&self, e: u32) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[e as usize])
    }

    /// The weighted degree of `v`: the sum of the weights of [`incident`](Self::incident).
    pub fn strength(&self, v: u32) -> f64 {
        self.incident(v).iter().fold(0.0, |sum, &e| sum + self.weight(e))
    }

    /// Each hyperedge's members and weight.
    pub fn hyperedges(&self) -> impl ExactSizeIterator<Item = (&[u32], f64)> + Clone {
        (0..self.hyperedge_count() as u32).map(|e| (self.members(e), self.weight(e)))
    }
}
