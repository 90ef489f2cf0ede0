//! One level of the hierarchy: a hypergraph whose nodes are sets of vertices.

use graph_core::Partition;

use super::volumes::Volumes;
use crate::edges::Edges;

/// A tally with room for more entries than this is searched through an index.
pub(super) const NARROW: u32 = 96;

/// From this many nodes, or this much work in a sweep, sweeps are made only while they raise the value.
const LARGE_NODES: usize = 1 << 12;
const LARGE_INCIDENCES: usize = 1 << 16;
/// A move costs about as much in an indexed tally as in this many others.
const INDEXED_COST: usize = 16;

/// A node's view of one of its hyperedges. It repeats what the gain of a move needs, so that the
/// hyperedge's tally is the only memory read out of order.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Incidence {
    /// Where the hyperedge's pins, and its tally, begin.
    pub(super) start: u32,
    /// How many of its members lie in the node.
    pub(super) count: u32,
    pub(super) size: u32,
    pub(super) weight: f32,
}

#[derive(Debug)]
pub(super) struct Level {
    pub(super) edges: Edges,
    pub(super) volumes: Volumes,
    offsets: Vec<u32>,
    incidences: Vec<Incidence>,
    sweep_cost: usize,
}

impl Level {
    pub(super) fn new(edges: Edges, volumes: Volumes) -> Self {
        let shared = edges.iter().filter(|(_, pins)| pins.len() > 1);
        let mut offsets = vec![0; volumes.len() + 1];
        for pin in shared.clone().flat_map(|(_, pins)| pins) {
            offsets[pin.node as usize + 1] += 1;
        }
        let mut total = 0;
        for cursor in &mut offsets[1..] {
            total += std::mem::replace(cursor, total);
        }
        let mut incidences = vec![Incidence::default(); total as usize];
        for (edge, pins) in shared {
            let (start, size, weight) = (edge.start, edge.size, edge.weight as f32);
            for pin in pins {
                let cursor = &mut offsets[pin.node as usize + 1];
                incidences[*cursor as usize] = Incidence { start, count: pin.count, size, weight };
                *cursor += 1;
            }
        }
        let wide = edges.iter().map(|(edge, _)| edge.len).filter(|&len| len > NARROW);
        let sweep_cost = incidences.len().max(INDEXED_COST * wide.sum::<u32>() as usize);
        Self { edges, volumes, offsets, incidences, sweep_cost }
    }

    /// The level with one node for each of `groups`.
    pub(super) fn contract(&self, groups: &Partition) -> Self {
        let volumes = self.volumes.grouped(groups.labels(), groups.part_count());
        Self::new(self.edges.contract(groups.labels()), volumes)
    }

    pub(super) fn node_count(&self) -> usize {
        self.volumes.len()
    }

    pub(super) fn incidence_count(&self) -> usize {
        self.incidences.len()
    }

    pub(super) fn is_large(&self) -> bool {
        self.node_count() >= LARGE_NODES || self.sweep_cost >= LARGE_INCIDENCES
    }

    /// The work of a sweep in which most nodes move, in incidences.
    pub(super) fn sweep_cost(&self) -> usize {
        self.sweep_cost
    }

    /// The hyperedges that `node` shares with another node.
    #[inline]
    pub(super) fn incident(&self, node: u32) -> &[Incidence] {
        let node = node as usize;
        &self.incidences[self.offsets[node] as usize..self.offsets[node + 1] as usize]
    }
}

/// `partition` as a partition of `groups`, which must refine it.
pub(super) fn project(partition: &Partition, groups: &Partition) -> Partition {
    let mut labels = vec![0; groups.part_count()];
    for (&group, &part) in groups.labels().iter().zip(partition.labels()) {
        labels[group as usize] = part;
    }
    Partition::new(labels)
}

/// A partition of `groups` as a partition of their members.
pub(super) fn lift(coarse: &Partition, groups: &Partition) -> Partition {
    Partition::new(groups.labels().iter().map(|&group| coarse.labels()[group as usize]).collect())
}
