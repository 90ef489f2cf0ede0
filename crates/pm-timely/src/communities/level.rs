//! A graph whose rows are shared among the processes: loading, scoring and contracting it.

use foldhash::{HashMap, HashSet};
use graph_core::{Graph, GraphBuilder, Partition, Repeats, scale};

use super::edges::{Batch, Edges};
use crate::net::{Peers, Words, Writes};
use crate::sum::Sum;
use crate::{Error, Input};

/// Words that a process sends in one round of a contraction.
const BATCH: usize = 1 << 20;

pub(super) struct Level {
    /// A directed graph on all vertices, with the rows of this process's own.
    pub(super) rows: Graph,
    /// The strength of every vertex, and their sum.
    pub(super) strengths: Vec<f64>,
    pub(super) volume: f64,
    /// The edges of all processes.
    pub(super) edges: usize,
}

/// Arcs on their way into rows.
pub(super) struct Arcs {
    pub(super) ends: Vec<(u32, u32)>,
    pub(super) weights: Option<Vec<f64>>,
}

impl Arcs {
    pub(super) fn new(weighted: bool) -> Self {
        Self { ends: Vec::new(), weights: weighted.then(Vec::new) }
    }

    pub(super) fn write(out: &mut Vec<u32>, u: u32, v: u32, weight: Option<f64>) {
        out.extend([u, v]);
        weight.into_iter().for_each(|weight| out.push_f64(weight));
    }

    pub(super) fn receive(&mut self, inboxes: Vec<Vec<u32>>) {
        for inbox in inboxes {
            let mut words = Words::new(&inbox);
            while let Some(u) = words.next() {
                self.ends.push((u, words.u32()));
                self.weights.iter_mut().for_each(|weights| weights.push(words.f64()));
            }
        }
    }

    pub(super) fn build(self, builder: GraphBuilder) -> Result<Graph, Error> {
        Ok(builder.build_from_columns(self.ends, self.weights)?)
    }
}

impl Level {
    /// Reads and trades the edges. Also returns each vertex's id in the input.
    pub(super) fn load(
        peers: &mut Peers,
        input: &Input,
        unweighted: bool,
        repeats: Option<Repeats>,
    ) -> Result<(Self, Vec<u32>), Error> {
        let _ = peers.progress.report("reading", 0, None);
        let Edges { mut batches, weighted } = Edges::read(input, peers.own, peers.count)?;
        let with = peers.total((weighted == Some(true)).into())?;
        let without = peers.total((weighted == Some(false)).into())?;
        let weighted = match (with, without) {
            (0, 0) => return Err(Error::file(input.path(), "there are no edges")),
            (0, _) => false,
            (_, 0) => !unweighted,
            _ => {
                return Err(Error::file(
                    input.path(),
                    "some lines have a weight and others do not",
                ));
            }
        };
        let ids = all_ids(peers, &batches)?;
        let dense = ids.last() == Some(&(ids.len() as u32 - 1));
        let numbers: HashMap<u32, u32> = ids.iter().copied().zip(0..).filter(|_| !dense).collect();
        let vertex = |id: u32| if dense { id } else { numbers[&id] };

        let mut arcs = Arcs::new(weighted);
        while peers.total(batches.len())? > 0 {
            let Batch { edges, weights } = batches.pop().unwrap_or_default();
            let mut outboxes = peers.outboxes();
            for (i, (u, v)) in edges.into_iter().enumerate() {
                let (u, v, weight) = (vertex(u), vertex(v), weighted.then(|| weights[i]));
                Arcs::write(&mut outboxes[peers.owner(u)], u, v, weight);
                if u != v {
                    Arcs::write(&mut outboxes[peers.owner(v)], v, u, weight);
                }
            }
            arcs.receive(peers.exchange(outboxes)?);
        }
        let (count, builder) = (arcs.ends.len(), GraphBuilder::new(ids.len()).directed(true));
        let rows = arcs.build(builder.repeats(repeats.unwrap_or(Repeats::Max)))?;
        if weighted && repeats.is_none() && rows.edge_count() < count {
            let reason = "a weighted edge is listed more than once; pass `repeats=max` if each edge \
                          stands both ways, or `repeats=sum` to add the weights";
            return Err(Error::file(input.path(), reason));
        }
        Ok((Self::new(peers, rows)?, ids))
    }

    fn new(peers: &mut Peers, mut rows: Graph) -> Result<Self, Error> {
        let (mut own, mut edges) = (Vec::new(), 0);
        for v in peers.owned(rows.vertex_count()) {
            own.push_f64(rows.strength(v) + rows.weight(v, v).unwrap_or(0.0));
            edges += rows.neighbors(v).partition_point(|&u| u <= v);
        }
        let mut strengths = vec![0.0; rows.vertex_count()];
        for (process, words) in peers.gather(own)?.iter().enumerate() {
            let theirs = strengths.iter_mut().skip(process).step_by(peers.count);
            theirs.zip(Words::new(words).floats()).for_each(|(strength, value)| *strength = value);
        }
        let volume: f64 = strengths.iter().sum();
        if !volume.is_finite() {
            return Err(graph_core::Error::NonFiniteWeight(volume).into());
        }
        let unit = scale::unit(volume);
        if unit != 1.0 {
            rows = rows.in_units(unit).into_owned();
        }
        strengths.iter_mut().for_each(|strength| *strength /= unit);
        Ok(Self { rows, strengths, volume: volume / unit, edges: peers.total(edges)? })
    }

    pub(super) fn len(&self) -> usize {
        self.strengths.len()
    }

    /// `weight` as a share of the volume.
    pub(super) fn share(&self, weight: f64) -> f64 {
        if self.volume > 0.0 { weight / self.volume } else { 0.0 }
    }

    pub(super) fn volumes(&self, partition: &Partition) -> Vec<f64> {
        let mut volumes = vec![0.0; partition.part_count()];
        for (&label, strength) in partition.labels().iter().zip(&self.strengths) {
            volumes[label as usize] += strength;
        }
        volumes
    }

    pub(super) fn modularity(
        &self,
        peers: &mut Peers,
        partition: &Partition,
        resolution: f64,
    ) -> Result<f64, Error> {
        let labels = partition.labels();
        let inside = |v: u32| {
            let row = self.rows.weighted_neighbors(v);
            let outside = row.filter(|&(u, _)| labels[u as usize] != labels[v as usize]);
            Sum::of(self.share(self.strengths[v as usize] - outside.map(|e| e.1).sum::<f64>()))
        };
        let inside = peers.owned(self.len()).map(inside).sum::<Sum>().across(peers)?.value();
        let expected: f64 = self.volumes(partition).iter().map(|&v| self.share(v).powi(2)).sum();
        Ok(inside - resolution * expected)
    }

    /// The level with a vertex for each part. Weights are rounded to 2⁻⁵⁰ of the volume, so that they
    /// add up exactly, in any order.
    pub(super) fn contract(&self, peers: &mut Peers, parts: &Partition) -> Result<Self, Error> {
        let labels = parts.labels();
        let unit = (self.volume.log2().ceil() - 50.0).exp2().max(f64::MIN_POSITIVE);
        let mut members: Vec<u32> = peers.owned(self.len()).collect();
        members.sort_by_key(|&v| labels[v as usize]);
        let mut groups = members.chunk_by(|&u, &v| labels[u as usize] == labels[v as usize]);
        let (mut sums, mut touched) = (vec![0.0; parts.part_count()], Vec::new());
        let mut arcs = Arcs::new(true);
        loop {
            let (mut outboxes, mut size) = (peers.outboxes(), 0);
            while size < BATCH
                && let Some(group) = groups.next()
            {
                let own = labels[group[0] as usize];
                for &v in group {
                    for (u, weight) in self.rows.weighted_neighbors(v) {
                        let other = labels[u as usize];
                        if sums[other as usize] == 0.0 {
                            touched.push(other);
                        }
                        // An edge within the part is met from both ends.
                        let share = if other == own && u != v { 0.5 } else { 1.0 };
                        sums[other as usize] += (weight / unit).round() * unit * share;
                    }
                }
                size += 4 * touched.len() + 1;
                for other in touched.drain(..) {
                    let weight = Some(std::mem::take(&mut sums[other as usize]));
                    Arcs::write(&mut outboxes[peers.owner(own)], own, other, weight);
                }
            }
            arcs.receive(peers.exchange(outboxes)?);
            if peers.total(size)? == 0 {
                break;
            }
        }
        Self::new(peers, arcs.build(GraphBuilder::new(parts.part_count()).directed(true))?)
    }

    /// The whole graph on process 0, and one without edges on the others.
    pub(super) fn gather(&self, peers: &mut Peers) -> Result<Graph, Error> {
        let mut outboxes = peers.outboxes();
        for (u, v, weight) in self.rows.edges().filter(|(u, v, _)| u <= v) {
            Arcs::write(&mut outboxes[0], u, v, Some(weight));
        }
        let mut arcs = Arcs::new(true);
        arcs.receive(peers.exchange(outboxes)?);
        arcs.build(GraphBuilder::new(self.len()))
    }
}

/// The ids that any process has read, ascending.
fn all_ids(peers: &mut Peers, batches: &[Batch]) -> Result<Vec<u32>, Error> {
    let mut own = HashSet::default();
    batches.iter().flat_map(|batch| &batch.edges).for_each(|&(u, v)| own.extend([u, v]));
    let distinct = |mut ids: Vec<u32>| {
        ids.sort_unstable();
        ids.dedup();
        ids
    };
    let mut outboxes = peers.outboxes();
    own.into_iter().for_each(|id| outboxes[peers.owner(id)].push(id));
    let owned = distinct(peers.exchange(outboxes)?.concat());
    Ok(distinct(peers.gather(owned)?.concat()))
}
