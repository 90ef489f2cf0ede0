//! A partition of a level that knows the gain of each move.

use graph_core::Partition;
use graph_core::prefetch::prefetch;

use super::level::{Incidence, Level};
use super::model::Model;
use super::tallies::Tallies;
use super::volumes::Volumes;
use crate::edges::{Edge, Pin};

/// A hyperedge is far from scoring if more nodes than this would have to join its leading part.
const NEAR_MOVES: u64 = 2;
/// Leaving out the far hyperedges repays the copy if less than this share of the incidences is left.
const NEAR_SHARE: f64 = 0.6;

/// A part that a node could be in, and how much better that is than being alone.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    pub(super) part: u32,
    pub(super) value: f64,
}

#[derive(Debug)]
pub(super) struct State<'a> {
    pub(super) level: &'a Level,
    pub(super) model: &'a Model,
    labels: Vec<u32>,
    /// The number of nodes in each part. There are as many parts as nodes, most of them empty.
    sizes: Vec<u32>,
    empty: Vec<u32>,
    volumes: Volumes,
    tallies: Tallies,
    /// Scratch space of `choices`: all 0 between calls, and the parts that are not.
    attraction: Vec<f64>,
    attracting: Vec<u32>,
}

impl<'a> State<'a> {
    pub(super) fn new(level: &'a Level, model: &'a Model, partition: &Partition) -> Self {
        let (nodes, labels) = (level.node_count(), partition.labels().to_vec());
        let mut sizes = vec![0; nodes];
        labels.iter().for_each(|&part| sizes[part as usize] += 1);
        Self {
            level,
            model,
            sizes,
            empty: (partition.part_count() as u32..nodes as u32).rev().collect(),
            volumes: level.volumes.grouped(&labels, nodes),
            tallies: Tallies::new(level, &labels),
            attraction: vec![0.0; nodes],
            attracting: vec![0; nodes + 1],
            labels,
        }
    }

    pub(super) fn labels(&self) -> &[u32] {
        &self.labels
    }

    pub(super) fn into_partition(self) -> Partition {
        Partition::new(self.labels)
    }

    pub(super) fn is_alone(&self, node: u32) -> bool {
        self.sizes[self.labels[node as usize] as usize] == 1
    }

    /// What the hyperedges score beyond what they would with each node alone.
    pub(super) fn joint_score(&self) -> f64 {
        let score = |(edge, pins): (Edge, &[Pin])| {
            let (scores, least) = self.model.row(edge.size);
            let leading = self.tallies.at(edge.start).iter().take_while(|e| e.count >= least);
            let together: f64 = leading.map(|entry| scores[entry.count as usize]).sum();
            edge.weight
                * (together - pins.iter().map(|pin| scores[pin.count as usize]).sum::<f64>())
        };
        self.level.edges.iter().map(score).sum()
    }

    /// The function being maximised, up to a constant of the level.
    pub(super) fn value(&self) -> f64 {
        let used = (0..self.sizes.len() as u32).filter(|&part| self.sizes[part as usize] > 0);
        self.joint_score() - used.map(|part| self.volumes.tax(part, self.model)).sum::<f64>()
    }

    /// The level without the hyperedges that are far from scoring, if that is much smaller.
    ///
    /// They score nothing now and never less, so what is gained without them is gained with them.
    pub(super) fn without_far_hyperedges(&self) -> Option<Level> {
        let is_near = |edge: Edge, pins: &[Pin]| {
            let leader = self.tallies.at(edge.start)[0];
            let missing = self.model.row(edge.size).1.saturating_sub(leader.count);
            let outside = pins.iter().filter(|pin| self.labels[pin.node as usize] != leader.part);
            outside.count() as u64 * u64::from(missing)
                <= NEAR_MOVES * u64::from(edge.size - leader.count)
        };
        let edges = &self.level.edges;
        let near: usize = edges.iter().filter(|e| is_near(e.0, e.1)).map(|e| e.1.len()).sum();
        ((near as f64) < NEAR_SHARE * self.level.incidence_count() as f64)
            .then(|| Level::new(edges.filter(is_near), self.level.volumes.clone()))
    }

    /// The part with most members in one hyperedge of `node`, other than the node's own.
    #[inline]
    pub(super) fn rival(&self, node: u32, incidence: usize) -> Option<u32> {
        let tally = self.tallies.at(self.level.incident(node)[incidence].start);
        let entry = tally[usize::from(tally[0].part == self.labels[node as usize])];
        (entry.count > 0).then_some(entry.part)
    }

    /// For a loop over `order` that stands at `i`, starts loading what the next nodes will read.
    #[inline]
    pub(super) fn look_ahead(&self, order: &[u32], i: usize) {
        const CACHED_INCIDENCES: usize = 1 << 16;
        if self.level.incidence_count() > CACHED_INCIDENCES
            && let Some(&[next, _, later]) = order.get(i + 1..i + 4)
        {
            let row = self.level.incident(later);
            (0..row.len().min(64)).step_by(4).for_each(|at| prefetch(row, at));
            for incidence in self.level.incident(next).iter().take(64) {
                let tally = self.tallies.at(incidence.start);
                prefetch(tally, 0);
                prefetch(tally, incidence.size.min(8) as usize);
            }
        }
    }

    /// Lists where `node` could be: its own part first, then each part where it would raise the score
    /// of a hyperedge, `extra`, and an empty part.
    #[inline]
    pub(super) fn choices(&mut self, node: u32, extra: Option<u32>, choices: &mut Vec<Choice>) {
        let own = self.labels[node as usize];
        let mut found = self.gather_attraction(node, own);
        if let Some(part) = extra.filter(|&part| self.attraction[part as usize] == 0.0) {
            self.attracting[found] = part;
            found += 1;
        }
        let unseen = if self.model.is_short_sighted() { self.beyond_reach(node, own) } else { 0.0 };
        let (nodes, model) = (&self.level.volumes, self.model);
        let alone = nodes.tax(node, model);
        let mut take = |part: u32| alone + std::mem::take(&mut self.attraction[part as usize]);
        choices.clear();
        let value = take(own) + unseen + self.volumes.tax_change(own, nodes, node, -1.0, model);
        choices.push(Choice { part: own, value });
        for &part in self.attracting[..found].iter().filter(|&&part| part != own) {
            let value = take(part) - self.volumes.tax_change(part, nodes, node, 1.0, model);
            choices.push(Choice { part, value });
        }
        if let Some(&part) = self.empty.last().filter(|_| !self.is_alone(node)) {
            choices.push(Choice { part, value: 0.0 });
        }
    }

    /// Sums for each part what the hyperedges of `node` score more with the node in it than alone,
    /// and returns the number of parts where that is not 0.
    #[inline]
    fn gather_attraction(&mut self, node: u32, own: u32) -> usize {
        let (attraction, attracting) = (&mut self.attraction[..], &mut self.attracting[..]);
        let (mut found, reach) = (0, self.model.reach(self.level.incident(node).len()));
        for incidence in self.level.incident(node) {
            let (scores, least) = self.model.row(incidence.size);
            let (mine, weight) = (incidence.count as usize, f64::from(incidence.weight));
            let needed = least.saturating_sub(incidence.count).max(1);
            let tally = self.tallies.at(incidence.start).iter().take(reach);
            for entry in tally.take_while(|entry| entry.count >= needed) {
                let others = entry.count as usize - if entry.part == own { mine } else { 0 };
                let gain = weight * (scores[others + mine] - scores[others] - scores[mine]);
                let sum = &mut attraction[entry.part as usize];
                attracting[found] = entry.part;
                found += usize::from((*sum == 0.0) & (gain > 0.0));
                *sum += if gain > 0.0 { gain } else { 0.0 };
            }
        }
        found
    }

    /// The attraction of its `own` part on `node`, where that is not among the leading parts. Without
    /// it a move could seem to gain, and lose.
    fn beyond_reach(&self, node: u32, own: u32) -> f64 {
        let incident = self.level.incident(node);
        let reach = self.model.reach(incident.len());
        let unseen = |incidence: &Incidence| {
            let at = Some(self.tallies.position(incidence, own)).filter(|&at| at >= reach)?;
            let (all, mine) =
                (self.tallies.at(incidence.start)[at].count as usize, incidence.count as usize);
            let scores = self.model.row(incidence.size).0;
            Some(f64::from(incidence.weight) * (scores[all] - scores[all - mine] - scores[mine]))
        };
        incident.iter().filter(|incidence| incidence.size as usize > reach).filter_map(unseen).sum()
    }

    /// Moves `node` to another of its [`choices`](Self::choices).
    #[inline]
    pub(super) fn shift(&mut self, node: u32, to: u32) {
        let from = std::mem::replace(&mut self.labels[node as usize], to);
        if self.sizes[to as usize] == 0 {
            self.empty.pop();
        }
        self.sizes[to as usize] += 1;
        self.sizes[from as usize] -= 1;
        if self.sizes[from as usize] == 0 {
            self.empty.push(from);
        }
        self.volumes.transfer(&self.level.volumes, node, from, to);
        for incidence in self.level.incident(node) {
            self.tallies.transfer(incidence, from, to);
        }
    }
}
