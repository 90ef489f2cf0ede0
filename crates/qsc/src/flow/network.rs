//! The residual network that the solvers share.
//!
//! Source and sink are not part of it. Their arcs are folded into one signed balance per vertex,
//! which on image networks removes two rows as long as the graph and sends most of the flow.

use graph_core::Graph;

use super::amount::{Amount, Unit};

/// One direction of an edge.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arc<A> {
    pub(super) head: u32,
    /// The index of the opposite arc.
    pub(super) sister: u32,
    pub(super) residual: A,
}

/// A graph with its source and sink.
#[derive(Debug, Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) graph: &'a Graph,
    pub(super) source: u32,
    pub(super) sink: u32,
    /// Whether the answer is to have the flow on each arc.
    pub(super) wants_flows: bool,
}

pub(super) struct Network<A> {
    /// Where each vertex's arcs start: first those of the graph, in its order, then the opposites
    /// that the graph lacks.
    pub(super) first: Vec<u32>,
    pub(super) arcs: Vec<Arc<A>>,
    /// Positive: what the vertex can still draw from the source. Negative: what it can still give
    /// to the sink.
    pub(super) balance: Vec<A>,
    /// The capacity of all arcs into the sink.
    pub(super) into_sink: A,
}

impl Problem<'_> {
    #[inline]
    pub(super) fn is_terminal(&self, v: u32) -> bool {
        v == self.source || v == self.sink
    }

    #[inline]
    pub(super) fn capacity(&self, entry: usize) -> f64 {
        self.graph.weights().map_or(1.0, |weights| weights[entry])
    }

    #[inline]
    pub(super) fn row(&self, v: u32) -> std::ops::Range<usize> {
        self.graph.offsets()[v as usize]..self.graph.offsets()[v as usize + 1]
    }

    /// The capacity of the arcs that leave the source side, with compensated rounding.
    pub(super) fn cut_capacity(&self, source_side: &[bool]) -> f64 {
        let mut total = (0.0, 0.0);
        for u in self.graph.vertices().filter(|&u| source_side[u as usize]) {
            let leaving =
                self.graph.weighted_neighbors(u).filter(|arc| !source_side[arc.0 as usize]);
            leaving.for_each(|(_, capacity)| add(&mut total, capacity));
        }
        total.0 + total.1
    }
}

/// Adds `term` to a sum, and what that rounds away to the number beside it.
pub(super) fn add((sum, lost): &mut (f64, f64), term: f64) {
    let (large, small) = if sum.abs() >= term.abs() { (*sum, term) } else { (term, *sum) };
    *sum += term;
    *lost += (large - *sum) + small;
}

impl<A: Amount> Network<A> {
    pub(super) fn vertex_count(&self) -> usize {
        self.balance.len()
    }

    /// Vertices plus arcs, the yardstick for work.
    pub(super) fn size(&self) -> u64 {
        (self.balance.len() + self.arcs.len()) as u64
    }

    #[inline]
    pub(super) fn row(&self, v: u32) -> std::ops::Range<usize> {
        self.first[v as usize] as usize..self.first[v as usize + 1] as usize
    }

    /// Sends `amount` along arc `a`.
    #[inline]
    pub(super) fn push(&mut self, a: usize, amount: A) {
        let arc = &mut self.arcs[a];
        arc.residual -= amount;
        let sister = arc.sister as usize;
        self.arcs[sister].residual += amount;
    }

    /// What has reached the sink.
    pub(super) fn value(&self) -> A {
        self.balance.iter().fold(self.into_sink, |value, &balance| value - (-balance).surplus())
    }

    /// The flow on each arc of the graph, in the order of its targets.
    pub(super) fn arc_flows(&self, problem: &Problem<'_>, unit: &Unit) -> Vec<f64> {
        let targets = problem.graph.targets();
        let mut flows = Vec::with_capacity(targets.len());
        for u in problem.graph.vertices() {
            let mut a = self.first[u as usize] as usize;
            flows.extend(problem.row(u).map(|entry| {
                let v = targets[entry];
                let unused = if u == problem.sink || v == problem.source || u == v {
                    return 0.0;
                } else if u == problem.source {
                    self.balance[v as usize].surplus()
                } else if v == problem.sink {
                    (-self.balance[u as usize]).surplus()
                } else {
                    a += 1;
                    self.arcs[a - 1].residual
                };
                unit.value((unit.count::<A>(problem.capacity(entry)) - unused).surplus())
            }));
        }
        flows
    }
}
