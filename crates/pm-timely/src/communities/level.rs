//! A graph whose rows are shared among the processes: scoring and contracting it.

use graph_core::accumulator::Accumulator;
use graph_core::prefetch::prefetch;
use graph_core::{Graph, Partition, scale};
use rayon::prelude::*;

use crate::Error;
use crate::block::Row;
use crate::net::Peers;
use crate::rows::{self, Shape};
use crate::sum::Sum;

/// What is maximised.
#[derive(Debug, Clone, Copy)]
pub(super) struct Goal {
    pub(super) is_cpm: bool,
    pub(super) resolution: f64,
}

pub(super) struct Level {
    /// A graph on all vertices, of which only the rows of this process's own count.
    pub(super) rows: Graph,
    /// The strength of every vertex, and their sum.
    pub(super) strengths: Vec<f64>,
    pub(super) volume: f64,
    /// How many of the input's vertices each stands for.
    sizes: Vec<f64>,
    /// What the input's weights were divided by.
    pub(super) unit: f64,
    /// The edges of all processes.
    pub(super) edges: usize,
    pub(super) is_weighted: bool,
}

impl Level {
    pub(super) fn new(peers: &mut Peers, mut rows: Graph) -> Result<Self, Error> {
        let (n, is_weighted) = (rows.vertex_count(), rows.is_weighted());
        let strength = |v: u32| {
            let row =
                rows.neighbor_weights(v).map_or(rows.degree(v) as f64, |row| row.iter().sum());
            row + own_loop(&rows, v)
        };
        let own = peers.owned(n).map(strength);
        let all: Vec<Vec<f64>> = match is_weighted {
            true => peers.gather(own.collect())?,
            false => (peers.gather::<u32>(own.map(|degree| degree as u32).collect())?.into_iter())
                .map(|degrees| degrees.into_iter().map(f64::from).collect())
                .collect(),
        };
        let mut strengths: Vec<f64> = (0..n).map(|v| all[v % all.len()][v / all.len()]).collect();
        let volume: f64 = strengths.iter().sum();
        if !volume.is_finite() {
            return Err(graph_core::Error::NonFiniteWeight(volume).into());
        }
        let unit = scale::unit(volume);
        if unit != 1.0 {
            rows = rows.in_units(unit).into_owned();
        }
        strengths.iter_mut().for_each(|strength| *strength /= unit);
        let (edges, sizes) = (count_edges(peers, &rows)?, vec![1.0; n]);
        Ok(Self { rows, strengths, volume: volume / unit, sizes, unit, edges, is_weighted })
    }

    pub(super) fn len(&self) -> usize {
        self.strengths.len()
    }

    /// `weight` as a share of the volume.
    pub(super) fn share(&self, weight: f64) -> f64 {
        if self.volume > 0.0 { weight / self.volume } else { 0.0 }
    }

    /// What each vertex adds to the mass of its community, whose square the `goal` taxes.
    pub(super) fn masses(&self, goal: Goal) -> &[f64] {
        if goal.is_cpm { &self.sizes } else { &self.strengths }
    }

    /// The weight that is expected between a vertex of this `mass` and each unit of other mass.
    #[inline]
    pub(super) fn price(&self, goal: Goal, mass: f64) -> f64 {
        match goal.is_cpm {
            true => (goal.resolution / self.unit * mass).min(f64::MAX),
            false => goal.resolution * self.share(mass),
        }
    }

    /// The sum of `term` over this process's vertices, in parallel.
    pub(super) fn sum<T: Send + std::iter::Sum>(
        &self,
        peers: &Peers,
        term: impl Fn(u32) -> T + Sync,
    ) -> T {
        let owned = (peers.own as u32..self.len() as u32).into_par_iter().step_by(peers.count);
        owned.map(&term).sum()
    }

    /// The share of the volume that lies within the communities.
    pub(super) fn within(&self, peers: &mut Peers, partition: &Partition) -> Result<f64, Error> {
        let labels = partition.labels();
        let inside =
            |v: u32| Sum::of(self.share(self.strengths[v as usize] - self.outward(v, labels)));
        Ok(peers.sum(self.sum(peers, inside))?.value())
    }

    /// The value of a partition that has this share `within`.
    pub(super) fn quality(&self, goal: Goal, partition: &Partition, within: f64) -> f64 {
        let masses = totals(self.masses(goal), partition).into_iter();
        if goal.is_cpm {
            let pairs: f64 = masses.map(|size| size * (size - 1.0) / 2.0).sum();
            return within * self.volume / 2.0 * self.unit - goal.resolution * pairs;
        }
        within - goal.resolution * masses.map(|mass| self.share(mass).powi(2)).sum::<f64>()
    }

    /// Has `visit` take the far end and the weight of each edge at `v` whose end is `wanted`. Ends are
    /// judged 64 at a time, so that no branch waits for what that reads.
    #[inline]
    pub(super) fn edges_where(
        &self,
        v: u32,
        wanted: impl Fn(u32) -> bool,
        mut visit: impl FnMut(u32, f64),
    ) {
        let weights = self.rows.neighbor_weights(v);
        for (first, ends) in (0..).step_by(64).zip(self.rows.neighbors(v).chunks(64)) {
            let mut bits =
                ends.iter().rev().fold(0, |bits: u64, &u| 2 * bits + u64::from(wanted(u)));
            while bits != 0 {
                let i = bits.trailing_zeros() as usize;
                visit(ends[i], weights.map_or(1.0, |weights| weights[first + i]));
                bits &= bits - 1;
            }
        }
    }

    /// The weight of the edges that leave the community of `v`.
    #[inline]
    pub(super) fn outward(&self, v: u32, labels: &[u32]) -> f64 {
        let own = labels[v as usize];
        let leaves = self.rows.neighbors(v).iter().map(|&u| labels[u as usize] != own);
        match self.rows.neighbor_weights(v) {
            Some(weights) => leaves.zip(weights).map(|(leaves, w)| f64::from(leaves) * w).sum(),
            None => leaves.map(u32::from).sum::<u32>().into(),
        }
    }

    /// Fetches the row of `v` into the cache.
    #[inline]
    pub(super) fn look_ahead(&self, v: u32) {
        let row = self.rows.neighbors(v);
        (0..row.len().min(128)).step_by(16).for_each(|at| prefetch(row, at));
    }

    /// The level with a vertex for each part. Weights are rounded to 2⁻⁵⁰ of the volume, so that they
    /// add up exactly, in any order.
    pub(super) fn contract(&self, peers: &mut Peers, parts: &Partition) -> Result<Self, Error> {
        let (labels, members, (own, count)) =
            (parts.labels(), parts.parts(), (peers.own, peers.count));
        let unit = (self.volume.log2().ceil() - 50.0).exp2().max(f64::MIN_POSITIVE);
        let rounded = |weight: f64| (weight / unit).round() * unit;
        let fill = |tally: &mut Accumulator, part: u32, row: &mut Row| {
            let mut inside = 0.0;
            let members = members[part as usize].iter().filter(|&&v| v as usize % count == own);
            let mut ahead = members.clone().skip(2);
            for &v in members {
                ahead.next().into_iter().for_each(|&later| self.look_ahead(later));
                inside += rounded(own_loop(&self.rows, v));
                inside += self.rows.neighbor_weights(v).map_or(self.rows.degree(v) as f64, |row| {
                    row.iter().map(|&weight| rounded(weight)).sum()
                });
                self.edges_where(
                    v,
                    |u| labels[u as usize] != part,
                    |u, weight| {
                        let weight = if self.is_weighted { rounded(weight) } else { weight };
                        tally.add(labels[u as usize], weight);
                        inside -= weight;
                    },
                );
            }
            row.extend(tally.iter().map(|(other, sum)| (other as u32, sum)));
            tally.clear();
            // An edge within the part was met from both ends, and a loop counted twice.
            row.extend((inside > 0.0).then_some((part, inside / 2.0)));
        };
        let shape = Shape { vertices: parts.part_count(), is_weighted: true, is_closed: false };
        let tally = || Accumulator::new(shape.vertices);
        let rows = rows::send(peers, shape, |part| part as usize % count, tally, fill)?;
        let (strengths, sizes) = (totals(&self.strengths, parts), totals(&self.sizes, parts));
        let edges = count_edges(peers, &rows)?;
        Ok(Self { rows, strengths, sizes, edges, is_weighted: true, ..*self })
    }

    /// The edges within the `parts`, as a graph on the process that each vertex goes `to`.
    /// A part must go to one.
    pub(super) fn send(
        &self,
        peers: &mut Peers,
        parts: &Partition,
        to: impl Fn(u32) -> usize + Sync,
    ) -> Result<Graph, Error> {
        let shape = Shape { vertices: self.len(), is_weighted: self.is_weighted, is_closed: true };
        let labels = parts.labels();
        let fill = |_: &mut (), v: u32, row: &mut Row| {
            let own = labels[v as usize];
            self.edges_where(v, |u| labels[u as usize] == own, |u, weight| row.push((u, weight)));
        };
        rows::send(peers, shape, to, || (), fill)
    }
}

/// The weight of the loop at `v`, or 0.
pub(super) fn own_loop(rows: &Graph, v: u32) -> f64 {
    if rows.self_loop_count() > 0 { rows.weight(v, v).unwrap_or(0.0) } else { 0.0 }
}

/// The sum of the `values` in each part.
pub(super) fn totals(values: &[f64], partition: &Partition) -> Vec<f64> {
    let mut totals = vec![0.0; partition.part_count()];
    partition.labels().iter().zip(values).for_each(|(&part, value)| totals[part as usize] += value);
    totals
}

/// An edge stands in the rows of both its ends, and a loop in one.
fn count_edges(peers: &mut Peers, rows: &Graph) -> Result<usize, Error> {
    Ok(peers.total(rows.targets().len() + rows.self_loop_count())? / 2)
}
