//! A kinetic tournament: the highest of a changing set of lines, at a point that only moves right.
//!
//! Each node of a binary tree holds the winner of its subtree, and the point at which some match
//! below it will go the other way. Moving the point replays those matches only.

/// The line `height − slope · x`. Of equally high lines, the smallest `id` wins.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) height: f64,
    pub(super) slope: f64,
    pub(super) id: usize,
}

impl Line {
    #[inline]
    pub(super) fn at(&self, x: f64) -> f64 {
        self.height - self.slope * x
    }
}

#[derive(Clone, Copy)]
struct Node {
    winner: Line,
    expires: f64,
}

const VACANT: Node = Node {
    winner: Line { height: f64::NEG_INFINITY, slope: 0.0, id: usize::MAX },
    expires: f64::INFINITY,
};

#[derive(Default)]
pub(super) struct Tournament {
    /// Node i has the children 2i and 2i + 1. The second half are the slots.
    nodes: Vec<Node>,
    vacant: Vec<usize>,
    x: f64,
}

impl Tournament {
    /// Adds `line`, and returns its slot.
    pub(super) fn insert(&mut self, line: Line) -> usize {
        let slot = self.vacant.pop().unwrap_or_else(|| self.grow());
        self.set(slot, Node { winner: line, ..VACANT });
        slot
    }

    pub(super) fn remove(&mut self, slot: usize) {
        self.set(slot, VACANT);
        self.vacant.push(slot);
    }

    /// The highest line at `x`, which is at least the `x` of the call before.
    pub(super) fn highest(&mut self, x: f64) -> Option<Line> {
        if x > self.x && !self.nodes.is_empty() {
            self.x = x;
            self.replay_expired(1);
        }
        self.nodes.get(1).map(|root| root.winner).filter(|line| line.id != VACANT.winner.id)
    }

    /// Doubles the slots, and returns the first new one.
    fn grow(&mut self) -> usize {
        let old = self.nodes.len() / 2;
        let new = (2 * old).max(1);
        self.nodes.resize(2 * new, VACANT);
        self.nodes.copy_within(old..2 * old, new);
        (1..new).rev().for_each(|node| self.play(node));
        self.vacant.extend((old + 1..new).rev());
        old
    }

    fn set(&mut self, slot: usize, leaf: Node) {
        let mut node = self.nodes.len() / 2 + slot;
        self.nodes[node] = leaf;
        while node > 1 {
            node /= 2;
            self.play(node);
        }
    }

    fn replay_expired(&mut self, node: usize) {
        if self.nodes[node].expires <= self.x {
            self.replay_expired(2 * node);
            self.replay_expired(2 * node + 1);
            self.play(node);
        }
    }

    #[inline]
    fn play(&mut self, node: usize) {
        // A match replayed too early costs nothing but time.
        const EARLY: f64 = 1.0 - 1e-12;
        let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
        let (a, b) = (left.winner, right.winner);
        let (winner, loser) =
            if (a.at(self.x), b.id) > (b.at(self.x), a.id) { (a, b) } else { (b, a) };
        let mut expires = left.expires.min(right.expires);
        if loser.slope < winner.slope {
            let crossing = (winner.height - loser.height) / (winner.slope - loser.slope);
            expires = expires.min(EARLY * crossing);
        }
        self.nodes[node] = Node { winner, expires };
    }
}
