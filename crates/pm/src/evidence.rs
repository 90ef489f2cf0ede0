//! How far a partition beats chance: the nats that it saves in describing the graph.
//!
//! evidence = m·KL(p ‖ s) − ln(n!/Π n(c)!) − ln C(n − 1, K − 1) − ln m
//!
//! The first term is what a degree-corrected planted partition gains over no structure: p is the
//! share of the weight within the K communities, s the share that the degrees would put there, and
//! KL the divergence between two coins. It counts only if p is above s. The rest is the cost of
//! naming the communities and p. Negative edges have a first and a last term of their own, which
//! counts if their p is below s.
//!
//! m is the effective number of edges, (Σw)²/Σw², so that the unit of weight does not matter and a
//! few heavy edges are not taken for many. Such edges must not hide what the others show, so a weighted
//! graph is also taken without its weights, and the larger evidence counts. Self-loops, and vertices with no other edge, are left out.

use std::sync::Arc;

use graph_core::{Graph, Partition, planted, scale};
use rayon::prelude::*;

use crate::null::{Null, Within};

/// The two sides of the evidence, and its s.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(into = "f64"))]
pub(crate) struct Evidence {
    pub(crate) saved: f64,
    pub(crate) cost: f64,
    /// The share of the positive weight that chance puts within communities: 1/K if they are alike.
    pub(crate) coarseness: f64,
}

impl Evidence {
    pub(crate) fn nats(self) -> f64 {
        self.saved - self.cost
    }
}

impl From<Evidence> for f64 {
    fn from(evidence: Evidence) -> Self {
        evidence.nats()
    }
}

/// What chance would do in one graph.
pub(crate) struct Chance {
    pub(crate) null: Arc<Null>,
    /// The effective numbers of positive and of negative edges.
    edges: [f64; 2],
    /// If the graph is weighted, the null without the weights.
    unweighted: Option<Null>,
}

impl Chance {
    /// `null` is that of the graph's modularity.
    pub(crate) fn new(graph: &Graph, null: &Arc<Null>) -> Self {
        let null = match graph.self_loop_count() {
            0 => Arc::clone(null),
            _ => Null::of_graph(graph, null.is_signed(), false).into(),
        };
        let of_sign = |volume: f64, sign: f64| match graph.is_weighted() {
            _ if volume == 0.0 => 0.0,
            true => effective_edges(graph, volume, sign),
            false => volume / 2.0,
        };
        let unweighted = graph.is_weighted().then(|| Null::of_counts(graph, null.is_signed()));
        Self {
            edges: [of_sign(null.volumes[0], 1.0), of_sign(null.volumes[1], -1.0)],
            null,
            unweighted,
        }
    }

    /// The evidence for `partition`, of which [`null`](Self::null) has the `expected` shares.
    pub(crate) fn weigh(
        &self,
        partition: &Partition,
        within: &Within,
        expected: [f64; 2],
    ) -> Evidence {
        let cost = self.naming(partition);
        let of = |null: &Null, edges: [f64; 2], within: [f64; 2], expected: [f64; 2]| {
            let mut evidence = Evidence { saved: 0.0, cost, coarseness: expected[0].max(0.0) };
            for sign in (0..2).filter(|&sign| edges[sign] > 0.0) {
                let found = (within[sign] / null.volumes[sign]).min(1.0);
                if (found > expected[sign]) == (sign == 0) {
                    evidence.saved += edges[sign] * planted::fit(found, expected[sign]).max(0.0);
                }
                evidence.cost += edges[sign].ln();
            }
            evidence
        };
        let weighted = of(&self.null, self.edges, within.edges, expected);
        let counted = |null: &Null| {
            of(null, null.volumes.map(|v| v / 2.0), within.counts, null.expected(partition))
        };
        let unweighted = self.unweighted.as_ref().map(counted);
        unweighted.filter(|other| other.nats() > weighted.nats()).unwrap_or(weighted)
    }

    fn naming(&self, partition: &Partition) -> f64 {
        let mut sizes = vec![0u32; partition.part_count()];
        // The first term of each sign has the strengths.
        let terms = &self.null.terms;
        let negative = if self.null.is_signed() { terms.len() / 2 } else { 0 };
        let strengths = terms[0].masses.iter().zip(&terms[negative].masses);
        for (&label, (plus, minus)) in partition.labels().iter().zip(strengths) {
            sizes[label as usize] += u32::from(plus + minus > 0.0);
        }
        planted::naming(sizes)
    }
}

/// (Σw)²/Σw² over the edges of one `sign`, whose strengths add up to `volume`.
fn effective_edges(graph: &Graph, volume: f64, sign: f64) -> f64 {
    let unit = scale::power_below(volume);
    let of_vertex = |v: u32| {
        let others = graph.weighted_neighbors(v).filter(|edge| edge.0 != v);
        others.map(|(_, weight)| (sign * weight / unit).max(0.0).powi(2)).sum::<f64>()
    };
    let vertices = graph.vertices().into_par_iter().with_min_len(1 << 12);
    let squares: f64 = vertices.map(of_vertex).collect::<Vec<_>>().iter().sum();
    let rows = if graph.is_directed() { 1.0 } else { 2.0 };
    ((volume / unit / 2.0).powi(2) / (squares / rows)).max(1.0)
}
