//! The undirected graph that the methods work on, and its coarser versions.
//!
//! A node of a coarse level stands for several vertices. Loops are kept apart from the rows, and
//! weights have single precision.

use graph_core::Graph;
use graph_core::accumulator::Accumulator;
use graph_core::prefetch::{prefetch, prefetch_lines};
use multiversion::multiversion;
use rayon::prelude::*;

use crate::points::{LANES, TileColumn};
use crate::weight::MeanWeight;

/// Weights are raised to this many mean weights, which single precision still holds.
const LEAST_WEIGHT: f64 = 1e-30;
/// The rows that a thread takes at a time.
const ROWS_PER_TASK: usize = 4096;
/// How many rows or arcs ahead of their use scattered values are asked for.
const AHEAD: usize = 16;
const UNSEEN: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Level {
    pub(crate) offsets: Vec<usize>,
    pub(crate) targets: Vec<u32>,
    /// All above 0.
    pub(crate) weights: Option<Vec<f32>>,
    /// Twice the weight within each node.
    pub(crate) loops: Vec<f64>,
    /// The sum of each node's row, and its loops.
    pub(crate) strengths: Vec<f64>,
    /// The vertices in each node.
    pub(crate) sizes: Vec<u32>,
    /// The sum of the strengths.
    pub(crate) volume: f64,
}

/// The vertices of a graph that have an edge to another, in breadth-first order, so that
/// neighbours lie near each other in memory.
pub(crate) struct Ordered {
    /// The graph on them, with a mean weight of 1.
    pub(crate) level: Level,
    /// The vertex behind each node.
    pub(crate) vertices: Vec<u32>,
    /// Each node's depth in the search, modulo 2: the two sides, if the graph is bipartite.
    pub(crate) parities: Vec<u8>,
}

impl Ordered {
    /// `graph` must be undirected and without negative weights.
    pub(crate) fn new(graph: &Graph) -> Self {
        let (unit, arcs) = (MeanWeight::of(graph), graph.targets().len());
        let mut level = Level::with_room(arcs, graph.is_weighted());
        let mut nodes = vec![UNSEEN; graph.vertex_count()];
        let (mut vertices, mut parities) = (Vec::new(), Vec::new());
        for root in graph.vertices() {
            let is_joined = || graph.weighted_neighbors(root).any(|(u, w)| u != root && w > 0.0);
            if nodes[root as usize] != UNSEEN || !is_joined() {
                continue;
            }
            nodes[root as usize] = vertices.len() as u32;
            vertices.push(root);
            parities.push(0);
            while let Some(&v) = vertices.get(level.len()) {
                if let Some(&[.., soon, _, _, _, later]) = vertices[level.len()..].get(..AHEAD / 2)
                {
                    let start = graph.offsets()[soon as usize];
                    prefetch(graph.offsets(), later as usize);
                    prefetch_lines(graph.targets(), start);
                    graph.weights().inspect(|weights| prefetch_lines(weights, start));
                }
                let (parity, mut own) = (1 - parities[level.len()], 0.0);
                for (u, weight) in graph.weighted_neighbors(v).filter(|edge| edge.1 > 0.0) {
                    if u == v {
                        own = 2.0 * unit.count(weight);
                        continue;
                    }
                    if nodes[u as usize] == UNSEEN {
                        nodes[u as usize] = vertices.len() as u32;
                        vertices.push(u);
                        parities.push(parity);
                    }
                    level.targets.push(nodes[u as usize]);
                    if let Some(weights) = &mut level.weights {
                        weights.push(unit.count(weight).max(LEAST_WEIGHT) as f32);
                    }
                }
                level.end_row(own, 1);
            }
        }
        Self { level, vertices, parities }
    }
}

impl Level {
    fn with_room(arcs: usize, is_weighted: bool) -> Self {
        let weights = is_weighted.then(|| Vec::with_capacity(arcs));
        Self { offsets: vec![0], targets: Vec::with_capacity(arcs), weights, ..Self::default() }
    }

    /// Makes a node of the arcs that were added since the last.
    fn end_row(&mut self, loops: f64, size: u32) {
        let row = self.offsets[self.len()]..self.targets.len();
        let strength = loops
            + (self.weights.as_ref())
                .map_or(row.len() as f64, |all| all[row].iter().map(|&w| f64::from(w)).sum());
        self.offsets.push(self.targets.len());
        self.loops.push(loops);
        self.strengths.push(strength);
        self.sizes.push(size);
        self.volume += strength;
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub(crate) fn row(&self, v: usize) -> std::ops::Range<usize> {
        self.offsets[v]..self.offsets[v + 1]
    }

    #[inline]
    pub(crate) fn neighbors(&self, v: usize) -> &[u32] {
        &self.targets[self.row(v)]
    }

    /// Calls `visit` with each neighbour of `v` and the weight of the edge to it.
    #[inline(always)]
    pub(crate) fn for_edges(&self, v: usize, mut visit: impl FnMut(usize, f64)) {
        if let Some(weights) = &self.weights {
            for (&u, &weight) in self.neighbors(v).iter().zip(&weights[self.row(v)]) {
                visit(u as usize, weight.into());
            }
        } else {
            for &u in self.neighbors(v) {
                visit(u as usize, 1.0);
            }
        }
    }

    /// Adds the edges of `v` to `links`, by the `labels` of their far ends.
    #[inline(always)]
    pub(crate) fn tally_row(&self, v: usize, labels: &[u32], links: &mut Accumulator) {
        let classes = self.neighbors(v).iter().map(|&u| labels[u as usize]);
        match &self.weights {
            Some(weights) => {
                links.add_all(classes.zip(weights[self.row(v)].iter().map(|&w| w.into())))
            }
            None => links.add_all(classes.map(|class| (class, 1.0))),
        }
    }

    /// The level with a node for each of `count` groups, none of them empty.
    pub(crate) fn contract(&self, groups: &[u32], count: usize) -> Self {
        let mut ends = vec![0; count + 1];
        groups.iter().for_each(|&group| ends[group as usize + 1] += 1);
        (0..count).for_each(|group| ends[group + 1] += ends[group]);
        let mut members = vec![0; self.len()];
        for (v, &group) in (0u32..).zip(groups) {
            members[ends[group as usize]] = v;
            ends[group as usize] += 1;
        }
        let (mut coarse, mut links) = (Self::with_room(0, true), Accumulator::new(count));
        let mut next = 0;
        for (group, &end) in ends[..count].iter().enumerate() {
            let (mut loops, mut size) = (0.0, 0);
            for i in std::mem::replace(&mut next, end)..end {
                if let Some(&soon) = members.get(i + AHEAD / 4) {
                    let start = self.offsets[soon as usize];
                    prefetch_lines(&self.targets, start);
                    self.weights.as_ref().inspect(|weights| prefetch_lines(weights, start));
                }
                let v = members[i] as usize;
                self.tally_row(v, groups, &mut links);
                (loops, size) = (loops + self.loops[v], size + self.sizes[v]);
            }
            for (other, weight) in links.iter().filter(|link| link.0 != group) {
                coarse.targets.push(other as u32);
                coarse.weights.get_or_insert_default().push(weight as f32);
            }
            coarse.end_row(loops + links.get(group), size);
            links.clear();
        }
        coarse
    }

    /// Sets each row of `out` to `factors` times the weighted sum of the neighbours' `rows`, plus
    /// `shift` times its own.
    pub(crate) fn multiply(
        &self,
        factors: &[f32],
        shift: f32,
        rows: &[TileColumn],
        out: &mut [TileColumn],
    ) {
        out.par_chunks_mut(ROWS_PER_TASK).enumerate().for_each(|(task, out)| {
            multiply(self, factors, shift, rows, task * ROWS_PER_TASK, out);
        });
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn multiply(
    level: &Level,
    factors: &[f32],
    shift: f32,
    rows: &[TileColumn],
    first: usize,
    out: &mut [TileColumn],
) {
    for (v, out) in (first..).zip(out) {
        let mut sum = [0.0; LANES];
        for arc in level.row(v) {
            if let Some(&soon) = level.targets.get(arc + 2 * AHEAD) {
                prefetch(rows, soon as usize);
            }
            let weight = level.weights.as_ref().map_or(1.0, |weights| weights[arc]);
            let row = rows[level.targets[arc] as usize].0;
            sum = std::array::from_fn(|j| sum[j] + weight * row[j]);
        }
        out.0 = std::array::from_fn(|j| factors[v] * sum[j] + shift * rows[v].0[j]);
    }
}
