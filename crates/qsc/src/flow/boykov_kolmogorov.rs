//! Augmenting paths between two search trees that are repaired rather than rebuilt (Boykov and
//! Kolmogorov, 2004). Very fast when paths are short, with no polynomial bound: the caller limits
//! its work. The flow is feasible whenever [`Trees::advance`] returns.
//!
//! Short paths rarely leave a range of consecutive vertices, such as a band of an image. So a large
//! network is first cut into such regions, which are solved in parallel. The whole then takes over
//! their trees, and has only the borders to look at again.

use std::collections::VecDeque;

use graph_core::Progress;
use rayon::prelude::*;

use super::amount::Amount;
use super::network::{Arc, Network};
use super::window::Window;

const ROOT: u32 = u32::MAX;
const ORPHAN: u32 = u32::MAX - 1;
/// The least vertices in a region, and the most regions.
const REGION: usize = 1 << 14;
const MAX_REGIONS: usize = 16;
/// The passes that a region may take over its own arcs.
const REGION_PASSES: u64 = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Side {
    Free,
    Source,
    Sink,
}

#[derive(Debug, Clone, Copy)]
struct Node {
    /// The arc to the parent, `ROOT` or `ORPHAN`.
    arc: u32,
    parent: u32,
    /// The augmentation at which `depth` was last known to be right.
    stamp: u32,
    depth: u32,
    side: Side,
    queued: bool,
}

#[derive(Default)]
struct Agenda {
    active: VecDeque<u32>,
    orphans: VecDeque<u32>,
    /// The vertices that were found to have an arc out of the region.
    border: Vec<u32>,
    clock: u32,
    /// Arcs scanned and tree edges walked so far.
    work: u64,
}

pub(super) struct Trees {
    nodes: Vec<Node>,
    agenda: Agenda,
}

/// A range of vertices with their arcs. Arcs that leave it are passed over.
struct Region<'a, A> {
    first: &'a [u32],
    arcs: Window<'a, Arc<A>>,
    balance: Window<'a, A>,
    nodes: Window<'a, Node>,
    agenda: Agenda,
}

impl Trees {
    /// With `in_regions`, a large network's regions are solved already.
    pub(super) fn new<A: Amount>(
        network: &mut Network<A>,
        in_regions: bool,
        progress: &Progress,
    ) -> Self {
        let n = network.vertex_count();
        let count = if in_regions { (n / REGION).clamp(1, MAX_REGIONS) } else { 1 };
        let count = 1 << count.ilog2();
        let free =
            Node { arc: ROOT, parent: ROOT, stamp: 0, depth: 1, side: Side::Free, queued: false };
        let mut nodes = vec![free; n];
        let mut whole = Region::new(network, &mut nodes, Agenda::default());
        let regions: Vec<_> = (1..=count).map(|i| whole.split_off(n * i / count)).collect();
        let solve = |mut region: Region<A>| {
            region.plant();
            if count > 1 {
                let size = region.arcs.range().len() + region.nodes.range().len();
                let mut passes = (1..=REGION_PASSES).take_while(|_| !progress.is_cancelled());
                passes.any(|pass| region.advance(pass * size as u64));
            }
            for v in std::mem::take(&mut region.agenda.border) {
                region.activate(v);
            }
            region.agenda
        };
        let mut agenda = Agenda::default();
        for own in regions.into_par_iter().with_max_len(1).map(solve).collect::<Vec<_>>() {
            agenda.active.extend(own.active);
            agenda.clock = agenda.clock.max(own.clock);
        }
        Self { nodes, agenda }
    }

    /// Works until the flow is maximum (true) or the total work passes `limit` (false).
    pub(super) fn advance<A: Amount>(&mut self, network: &mut Network<A>, limit: u64) -> bool {
        let mut whole = Region::new(network, &mut self.nodes, std::mem::take(&mut self.agenda));
        let done = whole.advance(limit);
        self.agenda = whole.agenda;
        done
    }

    /// The vertices of the source's tree: once the flow is maximum, all that the source reaches.
    pub(super) fn source_side(&self) -> Vec<bool> {
        self.nodes.iter().map(|node| node.side == Side::Source).collect()
    }
}

impl<'a, A: Amount> Region<'a, A> {
    fn new(network: &'a mut Network<A>, nodes: &'a mut [Node], agenda: Agenda) -> Self {
        let (arcs, balance) = (Window::new(&mut network.arcs), Window::new(&mut network.balance));
        Self { first: &network.first, arcs, balance, nodes: Window::new(nodes), agenda }
    }

    /// Gives away the vertices before `end`.
    fn split_off(&mut self, end: usize) -> Self {
        Self {
            first: self.first,
            arcs: self.arcs.split_off(self.first[end] as usize),
            balance: self.balance.split_off(end),
            nodes: self.nodes.split_off(end),
            agenda: Agenda::default(),
        }
    }

    /// Fills the paths of three arcs, which need no trees, and makes a root of each vertex that
    /// still has a balance. A root among roots of its own side has nowhere to grow, and stays passive.
    fn plant(&mut self) {
        let vertices = self.nodes.range().map(|v| v as u32);
        let sign = |balance: A| balance.cmp(&A::ZERO);
        let (mut mixed, mut count) = (vec![0; vertices.len() + 1], 0);
        for v in vertices.clone() {
            let (own, mut differs) = (sign(self.balance[v]), false);
            for a in self.row(v) {
                differs |=
                    self.balance.get(self.arcs[a].head).is_none_or(|other| sign(*other) != own);
            }
            mixed[count] = v;
            count += usize::from(differs & own.is_ne());
        }
        for &v in &mixed[..count] {
            let mut supply = self.balance[v];
            for a in self.row(v).take(if supply > A::ZERO { usize::MAX } else { 0 }) {
                let Arc { head, residual, .. } = self.arcs[a];
                let Some(balance) = self.balance.get(head) else { continue };
                let amount = supply.min(residual).min(-*balance).surplus();
                *balance += amount;
                supply -= amount;
                self.push(a, amount);
            }
            self.balance[v] = supply;
        }
        for v in vertices {
            self.nodes[v].side =
                [Side::Sink, Side::Free, Side::Source][(sign(self.balance[v]) as i8 + 1) as usize];
        }
        for &v in &mixed[..count] {
            if self.nodes[v].side != Side::Free {
                self.activate(v);
                continue;
            }
            for a in self.row(v) {
                let head = self.arcs[a].head;
                if self.nodes.get(head).is_some_and(|other| other.side != Side::Free) {
                    self.activate(head);
                }
            }
        }
    }

    fn advance(&mut self, limit: u64) -> bool {
        while let Some(&v) = self.agenda.active.front() {
            if self.agenda.work > limit || self.agenda.clock == u32::MAX {
                return false;
            }
            let bridge = match self.nodes[v].side {
                Side::Free => None,
                Side::Source => self.grow::<true>(v),
                Side::Sink => self.grow::<false>(v),
            };
            let Some(bridge) = bridge else {
                self.nodes[v].queued = false;
                self.agenda.active.pop_front();
                continue;
            };
            self.agenda.clock += 1;
            self.augment(bridge);
            while let Some(orphan) = self.agenda.orphans.pop_front() {
                if self.nodes[orphan].side == Side::Source {
                    self.adopt::<true>(orphan);
                } else {
                    self.adopt::<false>(orphan);
                }
            }
        }
        true
    }

    #[inline(always)]
    fn row(&self, v: u32) -> std::ops::Range<u32> {
        self.first[v as usize]..self.first[v as usize + 1]
    }

    #[inline(always)]
    fn push(&mut self, a: u32, amount: A) {
        self.arcs[a].residual -= amount;
        let sister = self.arcs[a].sister;
        self.arcs[sister].residual += amount;
    }

    /// Of the arc to a parent and its sister, the one that flow toward the sink uses.
    #[inline(always)]
    fn forward<const SOURCE: bool>(&self, to_parent: u32) -> u32 {
        if SOURCE { self.arcs[to_parent].sister } else { to_parent }
    }

    #[inline(always)]
    fn room<const SOURCE: bool>(&self, to_parent: u32) -> A {
        self.arcs[self.forward::<SOURCE>(to_parent)].residual
    }

    #[inline(always)]
    fn activate(&mut self, v: u32) {
        if !std::mem::replace(&mut self.nodes[v].queued, true) {
            self.agenda.active.push_back(v);
        }
    }

    /// Adds the free neighbors of `v` to its tree, until an arc from the source's tree to the
    /// sink's is found.
    #[inline]
    fn grow<const SOURCE: bool>(&mut self, v: u32) -> Option<u32> {
        let (me, row) = (self.nodes[v], self.row(v));
        for a in row.clone() {
            let Arc { head, sister, residual } = self.arcs[a];
            let Some(other) = self.nodes.get(head) else {
                if self.agenda.border.last() != Some(&v) {
                    self.agenda.border.push(v);
                }
                continue;
            };
            let shortcut = (other.stamp <= me.stamp) & (other.depth > me.depth + 1);
            if (other.side == me.side) & !shortcut {
                continue;
            }
            if A::ZERO == if SOURCE { residual } else { self.arcs[sister].residual } {
                continue;
            }
            let was = other.side;
            if was != me.side && was != Side::Free {
                self.agenda.work += u64::from(a + 1 - row.start);
                return Some(if SOURCE { a } else { sister });
            }
            *other =
                Node { arc: sister, parent: v, depth: me.depth + 1, queued: other.queued, ..me };
            if was == Side::Free {
                self.activate(head);
            }
        }
        self.agenda.work += row.len() as u64;
        None
    }

    fn augment(&mut self, bridge: u32) {
        let Arc { head, sister, residual } = self.arcs[bridge];
        let tail = self.arcs[sister].head;
        let amount = self.bottleneck::<true>(tail, residual);
        let amount = self.bottleneck::<false>(head, amount);
        self.push(bridge, amount);
        self.send::<true>(tail, amount);
        self.send::<false>(head, amount);
    }

    #[inline]
    fn bottleneck<const SOURCE: bool>(&mut self, mut v: u32, mut least: A) -> A {
        loop {
            let Node { arc, parent, .. } = self.nodes[v];
            if arc == ROOT {
                return least.min(if SOURCE { self.balance[v] } else { -self.balance[v] });
            }
            least = least.min(self.room::<SOURCE>(arc));
            self.agenda.work += 2;
            v = parent;
        }
    }

    #[inline]
    fn send<const SOURCE: bool>(&mut self, mut v: u32, amount: A) {
        loop {
            let Node { arc, parent, .. } = self.nodes[v];
            let left = if arc == ROOT {
                self.balance[v] += if SOURCE { -amount } else { amount };
                self.balance[v]
            } else {
                let a = self.forward::<SOURCE>(arc);
                self.push(a, amount);
                self.arcs[a].residual
            };
            if left == A::ZERO {
                self.nodes[v].arc = ORPHAN;
                self.agenda.orphans.push_front(v);
            }
            if arc == ROOT {
                return;
            }
            v = parent;
        }
    }

    /// The depth of `start` if it still hangs from a root. Stamps the path, to cut later walks short.
    #[inline]
    fn rooted_depth(&mut self, start: u32) -> Option<u32> {
        let (mut v, mut steps, clock) = (start, 0, self.agenda.clock);
        let above = loop {
            let node = &mut self.nodes[v];
            if node.arc == ORPHAN {
                break None;
            } else if node.stamp == clock {
                break Some(node.depth);
            } else if node.arc == ROOT {
                (node.stamp, node.depth) = (clock, 1);
                break Some(1);
            }
            steps += 1;
            v = node.parent;
        };
        self.agenda.work += u64::from(steps);
        let depth = above? + steps;
        v = start;
        for step in 0..steps {
            let node = &mut self.nodes[v];
            (node.stamp, node.depth) = (clock, depth - step);
            v = node.parent;
        }
        Some(depth)
    }

    /// Hangs `v` from its shallowest possible parent, or else frees it and orphans its children.
    fn adopt<const SOURCE: bool>(&mut self, v: u32) {
        let side = if SOURCE { Side::Source } else { Side::Sink };
        let row = self.row(v);
        self.agenda.work += row.len() as u64;
        let mut best = (u32::MAX, 0, 0);
        for a in row.clone() {
            let head = self.arcs[a].head;
            if self.nodes.get(head).is_some_and(|other| other.side == side)
                && self.room::<SOURCE>(a) > A::ZERO
                && let Some(depth) = self.rooted_depth(head)
                && depth < best.0
            {
                best = (depth, a, head);
                if depth == 1 {
                    break;
                }
            }
        }
        let (node, (depth, arc, parent)) = (&mut self.nodes[v], best);
        if depth < u32::MAX {
            *node = Node { arc, parent, stamp: self.agenda.clock, depth: depth + 1, ..*node };
            return;
        }
        node.side = Side::Free;
        for a in row {
            let head = self.arcs[a].head;
            if let Some(other) = self.nodes.get(head).filter(|other| other.side == side) {
                if other.arc < ORPHAN && other.parent == v {
                    other.arc = ORPHAN;
                    self.agenda.orphans.push_back(head);
                }
                if self.room::<SOURCE>(a) > A::ZERO {
                    self.activate(head);
                }
            }
        }
    }
}
