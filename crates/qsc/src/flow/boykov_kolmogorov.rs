//! Augmenting paths between two search trees that are repaired rather than rebuilt (Boykov and
//! Kolmogorov, 2004). Very fast when paths are short, with no polynomial bound: the caller limits
//! its work. The flow is feasible whenever [`Trees::advance`] returns.

use std::collections::VecDeque;

use super::amount::Amount;
use super::network::{Arc, Network};

const ROOT: u32 = u32::MAX;
const ORPHAN: u32 = u32::MAX - 1;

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

pub(super) struct Trees {
    nodes: Vec<Node>,
    active: VecDeque<u32>,
    orphans: VecDeque<u32>,
    clock: u32,
    /// Arcs scanned and tree edges walked so far.
    work: u64,
}

impl Trees {
    pub(super) fn new<A: Amount>(network: &mut Network<A>) -> Self {
        send_along_single_arcs(network);
        let node = |&balance: &A| {
            let side = match balance.cmp(&A::ZERO) {
                std::cmp::Ordering::Greater => Side::Source,
                std::cmp::Ordering::Less => Side::Sink,
                std::cmp::Ordering::Equal => Side::Free,
            };
            Node { arc: ROOT, parent: ROOT, stamp: 0, depth: 1, side, queued: side != Side::Free }
        };
        let nodes: Vec<Node> = network.balance.iter().map(node).collect();
        let active = (0..nodes.len() as u32).filter(|&v| nodes[v as usize].queued).collect();
        Self { nodes, active, orphans: VecDeque::new(), clock: 0, work: 0 }
    }

    /// Works until the flow is maximum (true) or the total work passes `limit` (false).
    pub(super) fn advance<A: Amount>(&mut self, network: &mut Network<A>, limit: u64) -> bool {
        while let Some(&v) = self.active.front() {
            if self.work > limit || self.clock == u32::MAX {
                return false;
            }
            let bridge = match self.nodes[v as usize].side {
                Side::Free => None,
                Side::Source => self.grow::<A, true>(network, v),
                Side::Sink => self.grow::<A, false>(network, v),
            };
            let Some(bridge) = bridge else {
                self.nodes[v as usize].queued = false;
                self.active.pop_front();
                continue;
            };
            self.clock += 1;
            self.augment(network, bridge);
            while let Some(orphan) = self.orphans.pop_front() {
                if self.nodes[orphan as usize].side == Side::Source {
                    self.adopt::<A, true>(network, orphan);
                } else {
                    self.adopt::<A, false>(network, orphan);
                }
            }
        }
        true
    }

    /// The vertices of the source's tree: once the flow is maximum, all that the source reaches.
    pub(super) fn source_side(&self) -> Vec<bool> {
        self.nodes.iter().map(|node| node.side == Side::Source).collect()
    }

    #[inline]
    fn activate(&mut self, v: u32) {
        if !std::mem::replace(&mut self.nodes[v as usize].queued, true) {
            self.active.push_back(v);
        }
    }

    /// Adds the free neighbors of `v` to its tree, until an arc from the source's tree to the
    /// sink's is found.
    #[inline]
    fn grow<A: Amount, const SOURCE: bool>(&mut self, net: &Network<A>, v: u32) -> Option<usize> {
        let me = self.nodes[v as usize];
        let row = net.row(v);
        for (a, &Arc { head, sister, residual }) in row.clone().zip(&net.arcs[row.clone()]) {
            let other = &mut self.nodes[head as usize];
            let shortcut = other.stamp <= me.stamp && other.depth > me.depth.saturating_add(1);
            if other.side == me.side && !shortcut {
                continue;
            }
            if A::ZERO == if SOURCE { residual } else { net.arcs[sister as usize].residual } {
                continue;
            }
            let was = other.side;
            if was != me.side && was != Side::Free {
                self.work += (a + 1 - row.start) as u64;
                return Some(if SOURCE { a } else { sister as usize });
            }
            *other =
                Node { arc: sister, parent: v, depth: me.depth + 1, queued: other.queued, ..me };
            if was == Side::Free {
                self.activate(head);
            }
        }
        self.work += row.len() as u64;
        None
    }

    fn augment<A: Amount>(&mut self, network: &mut Network<A>, bridge: usize) {
        let Arc { head, sister, residual } = network.arcs[bridge];
        let tail = network.arcs[sister as usize].head;
        let amount = residual
            .min(self.bottleneck::<A, true>(network, tail))
            .min(self.bottleneck::<A, false>(network, head));
        network.push(bridge, amount);
        self.send::<A, true>(network, tail, amount);
        self.send::<A, false>(network, head, amount);
    }

    #[inline]
    fn bottleneck<A: Amount, const SOURCE: bool>(&mut self, net: &Network<A>, mut v: u32) -> A {
        let mut least = None;
        loop {
            let Node { arc, parent, .. } = self.nodes[v as usize];
            if arc == ROOT {
                let balance = net.balance[v as usize];
                let room = if SOURCE { balance } else { -balance };
                return least.map_or(room, |least| room.min(least));
            }
            let room = net.arcs[forward::<A, SOURCE>(net, arc)].residual;
            least = Some(least.map_or(room, |least| room.min(least)));
            self.work += 2;
            v = parent;
        }
    }

    #[inline]
    fn send<A: Amount, const SOURCE: bool>(&mut self, net: &mut Network<A>, mut v: u32, amount: A) {
        loop {
            let Node { arc, parent, .. } = self.nodes[v as usize];
            let left = if arc == ROOT {
                net.balance[v as usize] += if SOURCE { -amount } else { amount };
                net.balance[v as usize]
            } else {
                let a = forward::<A, SOURCE>(net, arc);
                net.push(a, amount);
                net.arcs[a].residual
            };
            if left == A::ZERO {
                self.nodes[v as usize].arc = ORPHAN;
                self.orphans.push_front(v);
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
        let (mut v, mut steps) = (start, 0);
        let above = loop {
            let node = &mut self.nodes[v as usize];
            if node.arc == ORPHAN {
                break None;
            } else if node.stamp == self.clock {
                break Some(node.depth);
            } else if node.arc == ROOT {
                (node.stamp, node.depth) = (self.clock, 1);
                break Some(1);
            }
            steps += 1;
            v = node.parent;
        };
        self.work += u64::from(steps);
        let depth = above? + steps;
        v = start;
        for step in 0..steps {
            let node = &mut self.nodes[v as usize];
            (node.stamp, node.depth) = (self.clock, depth - step);
            v = node.parent;
        }
        Some(depth)
    }

    /// Hangs `v` from its shallowest possible parent, or else frees it and orphans its children.
    fn adopt<A: Amount, const SOURCE: bool>(&mut self, net: &Network<A>, v: u32) {
        let side = if SOURCE { Side::Source } else { Side::Sink };
        let row = net.row(v);
        self.work += row.len() as u64;
        let open = |a: usize| net.arcs[forward::<A, SOURCE>(net, a as u32)].residual > A::ZERO;
        let mut best = (u32::MAX, 0, 0);
        for a in row.clone() {
            let head = net.arcs[a].head;
            if self.nodes[head as usize].side == side
                && open(a)
                && let Some(depth) = self.rooted_depth(head)
                && depth < best.0
            {
                best = (depth, a as u32, head);
                if depth == 1 {
                    break;
                }
            }
        }
        let node = &mut self.nodes[v as usize];
        let (depth, arc, parent) = best;
        if depth < u32::MAX {
            *node = Node { arc, parent, stamp: self.clock, depth: depth + 1, ..*node };
            return;
        }
        node.side = Side::Free;
        for a in row {
            let head = net.arcs[a].head;
            let other = &mut self.nodes[head as usize];
            if other.side == side {
                if other.arc < ORPHAN && other.parent == v {
                    other.arc = ORPHAN;
                    self.orphans.push_back(head);
                }
                if open(a) {
                    self.activate(head);
                }
            }
        }
    }
}

/// Of the arc to a parent and its sister, the one that flow toward the sink uses.
#[inline]
fn forward<A, const SOURCE: bool>(network: &Network<A>, to_parent: u32) -> usize {
    (if SOURCE { network.arcs[to_parent as usize].sister } else { to_parent }) as usize
}

/// Fills the paths of three arcs, which need no trees.
fn send_along_single_arcs<A: Amount>(network: &mut Network<A>) {
    for v in 0..network.vertex_count() {
        let mut supply = network.balance[v];
        if supply <= A::ZERO {
            continue;
        }
        for a in network.row(v as u32) {
            let Arc { head, residual, .. } = network.arcs[a];
            let amount = supply.min(residual).min(-network.balance[head as usize]);
            if amount > A::ZERO {
                network.push(a, amount);
                network.balance[head as usize] += amount;
                supply -= amount;
            }
        }
        network.balance[v] = supply;
    }
}
