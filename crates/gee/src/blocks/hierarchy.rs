//! Ever coarser levels of a graph, made by joining nodes that are densely linked.
//!
//! Nodes move between groups as in the Louvain method, and the groups become the next level. At
//! resolution γ no group grows much beyond the share 1/γ of the weight. γ starts above the number
//! of nodes that is wanted and falls whenever the graph stops shrinking, so that the densest links
//! are the first to be closed.

use graph_core::Partition;
use graph_core::accumulator::Accumulator;
use graph_core::seed::Rng;
use rand::Rng as _;
use rand::seq::SliceRandom;

use super::{Blocks, Model, NODES_PER_STRETCH};
use crate::cost::Stop;
use crate::level::Level;

/// Sweeps on each level. Later ones change little that the next level would not.
const SWEEPS: usize = 2;
/// A level that keeps more than this share of the nodes lowers the resolution,
const STALLED: f64 = 0.7;
/// by this factor.
const COOLING: f64 = 0.7;
/// A level that has more than this share of the nodes below it is replaced by the next.
const WORTH_KEEPING: f64 = 0.6;
/// Nodes are visited in this many runs of consecutive ones, which suits the cache, in random order.
const RUNS: usize = 4096;
/// A node that sends less than this share of its weight to others may be joined with any like it.
const LOOSE: f64 = 1e-3;

/// Where coarsening ends: at this many nodes, or sooner at this many arcs.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) nodes: usize,
    pub(crate) arcs: usize,
}

pub(crate) struct Hierarchy<'a> {
    base: &'a Level,
    /// Each coarser level, and its node for each node of the level below.
    steps: Vec<(Level, Vec<u32>)>,
    /// The class of each node at the top.
    pub(crate) classes: Vec<u32>,
}

impl<'a> Hierarchy<'a> {
    /// Joins only nodes that have the same of `classes`, which must not outnumber the goal's nodes.
    /// There is no result if stopped.
    pub(crate) fn new(
        base: &'a Level,
        classes: Option<&[u32]>,
        goal: Goal,
        rng: &mut Rng,
        stop: Stop,
    ) -> Option<Self> {
        let classes = classes.map_or_else(|| vec![0; base.len()], <[u32]>::to_vec);
        let mut hierarchy = Self { base, steps: Vec::new(), classes };
        // Both vary, so that replicates differ in more than their order.
        let mut resolution = goal.nodes as f64 * rng.random_range(1.0..2.0);
        let bundle = rng.random_range(0.1..0.8_f64).powi(2);
        loop {
            let top = hierarchy.top();
            let is_sparse = top.targets.len() <= goal.arcs && top.len() <= goal.arcs;
            if top.len() <= goal.nodes || is_sparse {
                return Some(hierarchy);
            }
            let mut groups = Groups::new(top, &hierarchy.classes, goal.nodes);
            groups.gather(resolution, rng, stop)?;
            groups.bundle(bundle * top.volume / resolution);
            if groups.count as f64 > STALLED * top.len() as f64 {
                resolution *= COOLING;
            }
            if groups.count < top.len() {
                hierarchy.push(Partition::new(groups.labels));
            }
        }
    }

    pub(crate) fn top(&self) -> &Level {
        self.level(self.steps.len())
    }

    fn level(&self, height: usize) -> &Level {
        height.checked_sub(1).map_or(self.base, |step| &self.steps[step].0)
    }

    fn push(&mut self, groups: Partition) {
        let level = self.top().contract(groups.labels(), groups.part_count());
        let (mut groups, mut classes) = (groups.into_labels(), vec![0; level.len()]);
        groups.iter().zip(&self.classes).for_each(|(&group, &c)| classes[group as usize] = c);
        let is_near = |(_, below): &mut (Level, Vec<u32>)| {
            groups.len() as f64 > WORTH_KEEPING * below.len() as f64
        };
        if let Some((_, below)) = self.steps.pop_if(is_near) {
            groups = expand(&groups, &below);
        }
        self.steps.push((level, groups));
        self.classes = classes;
    }

    /// Labels of the top as labels of the base.
    pub(crate) fn project(&self, labels: &[u32]) -> Vec<u32> {
        self.steps.iter().rev().fold(labels.to_vec(), |labels, step| expand(&labels, &step.1))
    }

    /// Takes communities of the top down to the base, and refines them on each level below it.
    pub(crate) fn lower(&self, mut blocks: Blocks, stop: Stop) -> Blocks {
        for (height, (_, groups)) in self.steps.iter().enumerate().rev() {
            blocks.labels = expand(&blocks.labels, groups);
            if !stop() {
                blocks.refine(self.level(height), Model::Assortative, stop);
            }
        }
        blocks
    }
}

fn expand(labels: &[u32], groups: &[u32]) -> Vec<u32> {
    groups.iter().map(|&group| labels[group as usize]).collect()
}

/// The nodes of the next level, while they form. Each is named after one of its first members.
struct Groups<'a> {
    level: &'a Level,
    classes: &'a [u32],
    labels: Vec<u32>,
    members: Vec<u32>,
    volumes: Vec<f64>,
    count: usize,
    fewest: usize,
}

impl<'a> Groups<'a> {
    fn new(level: &'a Level, classes: &'a [u32], fewest: usize) -> Self {
        let (count, volumes) = (level.len(), level.strengths.clone());
        let (labels, members) = ((0..count as u32).collect(), vec![1; count]);
        Self { level, classes, labels, members, volumes, count, fewest }
    }

    /// Moves `v`, unless that would leave too few groups.
    fn shift(&mut self, v: usize, to: usize) -> bool {
        let from = self.labels[v] as usize;
        let empties = self.members[from] == 1;
        if from == to || (empties && self.count == self.fewest) {
            return false;
        }
        self.count -= usize::from(empties);
        (self.members[from], self.members[to]) = (self.members[from] - 1, self.members[to] + 1);
        self.volumes[from] -= self.level.strengths[v];
        self.volumes[to] += self.level.strengths[v];
        self.labels[v] = to as u32;
        true
    }

    /// Moves each node to the neighbouring group that raises modularity most, unless stopped.
    fn gather(&mut self, resolution: f64, rng: &mut Rng, stop: Stop) -> Option<()> {
        let (level, n) = (self.level, self.level.len());
        let run = n.div_ceil(RUNS);
        let mut starts: Vec<usize> = (0..n).step_by(run).collect();
        starts.shuffle(rng);
        let (mut links, mut active) = (Accumulator::new(n), vec![true; n]);
        for _ in 0..SWEEPS {
            let order = starts.iter().flat_map(|&start| start..n.min(start + run));
            for (visited, v) in (1..).zip(order) {
                if visited % NODES_PER_STRETCH == 0 && stop() {
                    return None;
                }
                if !std::mem::take(&mut active[v]) {
                    continue;
                }
                level.tally_row(v, &self.labels, &mut links);
                let (own, strength) = (self.labels[v] as usize, level.strengths[v]);
                let price = resolution * strength / level.volume;
                let mut best = (links.get(own) - price * (self.volumes[own] - strength), own);
                for (group, weight) in links.iter() {
                    let worth = weight - price * self.volumes[group];
                    if worth > best.0 && self.classes[group] == self.classes[v] {
                        best = (worth, group);
                    }
                }
                links.clear();
                if self.shift(v, best.1) {
                    level.neighbors(v).iter().for_each(|&u| active[u as usize] = true);
                }
            }
        }
        (!stop()).then_some(())
    }

    /// Packs the loose nodes of each class, such as small components, into groups of up to `volume`.
    /// Left alone, they would take the places of the rest.
    fn bundle(&mut self, volume: f64) {
        let mut open: Vec<Option<usize>> = vec![None; self.fewest];
        for v in 0..self.level.len() {
            let (own, strength) = (self.labels[v] as usize, self.level.strengths[v]);
            if self.members[own] > 1 || strength > volume {
                continue;
            }
            let (class, mut sent) = (self.classes[v], 0.0);
            self.level
                .for_edges(v, |u, weight| sent += weight * f64::from(self.classes[u] == class));
            if sent > LOOSE * strength {
                continue;
            }
            match open[class as usize].filter(|&group| self.volumes[group] + strength <= volume) {
                Some(group) => drop(self.shift(v, group)),
                None => open[class as usize] = Some(own),
            }
        }
    }
}
