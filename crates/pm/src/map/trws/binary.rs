//! TRW-S on binary variables, where a belief or a message is a single number.
//!
//! The model is rewritten as c + Σ hᵢxᵢ + Σ wᵢⱼxᵢxⱼ. An edge is stored once, at its earlier
//! variable, with the message that was last sent over it: the forward pass pushes messages to later
//! variables and the backward pass pulls them from there, so both stream through memory.

use super::messages::{Messages, share};
use crate::map::Model;
use crate::map::model::term::{FORBIDDEN, larger};

#[derive(Clone, Copy, Default)]
struct Node {
    linear: f64,
    share: f64,
    /// `linear` plus the messages from earlier variables. From its visit in the backward pass
    /// until the next forward pass it is γ times the whole belief instead.
    belief: f64,
    /// `linear` plus the weights of the edges to earlier variables that are set to 1.
    given: f64,
}

#[derive(Clone, Copy)]
struct Edge {
    weight: f64,
    message: f64,
    to: u32,
}

pub(super) struct Binary {
    constant: f64,
    nodes: Vec<Node>,
    /// Where each variable's edges end.
    ends: Vec<u32>,
    edges: Vec<Edge>,
}

impl Binary {
    /// `None` unless all variables are binary with an allowed label, and no edge forbids anything.
    pub(super) fn new(model: &Model) -> Option<Self> {
        if !model.is_binary() {
            return None;
        }
        let mut constant = model.constant();
        let mut nodes = vec![Node::default(); model.variable_count()];
        let mut ends = Vec::with_capacity(nodes.len());
        let mut edges = Vec::with_capacity(model.edge_count());
        for (v, &[zero, one]) in model.variables().zip(model.all_unary().as_chunks().0) {
            let later = model.later_links(v);
            let mut linear = nodes[v as usize].linear;
            for &link in later {
                let [t00, t01, t10, t11] = model.corners(link);
                let weight = (t11 - t10) - (t01 - t00);
                if !weight.is_finite() {
                    return None;
                }
                constant += t00;
                linear += t10 - t00;
                nodes[link.to as usize].linear += t01 - t00;
                edges.push(Edge { weight, message: 0.0, to: link.to });
            }
            // A forbidden label gets a finite loss that its edges cannot make up for.
            let loss = || {
                let corners = model.links(v).iter().flat_map(|&link| model.corners(link));
                1.0 + 2.0 * corners.map(f64::abs).sum::<f64>()
            };
            let (zero, one) = match (zero == FORBIDDEN, one == FORBIDDEN) {
                (false, false) => (zero, one),
                (true, false) => (one - loss(), one),
                (false, true) => (zero, zero - loss()),
                (true, true) => return None,
            };
            constant += zero;
            linear += one - zero;
            let share = share(model.links(v).len(), later.len());
            nodes[v as usize] = Node { linear, share, belief: linear, given: linear };
            ends.push(edges.len() as u32);
        }
        Some(Self { constant, nodes, ends, edges })
    }

    fn backward(&mut self) {
        let mut end = self.edges.len();
        for i in (0..self.nodes.len()).rev() {
            let start = if i == 0 { 0 } else { self.ends[i - 1] as usize };
            let mut belief = self.nodes[i].belief;
            // The nearest neighbour comes last, since its belief is the last to be ready.
            for edge in self.edges[start..end].iter_mut().rev() {
                let input = self.nodes[edge.to as usize].belief - edge.message;
                edge.message = larger(input + edge.weight, 0.0) - larger(input, 0.0);
                belief += edge.message;
            }
            self.nodes[i].belief = self.nodes[i].share * belief;
            end = start;
        }
    }

    fn forward(&mut self, labels: &mut [u32]) -> (f64, f64) {
        self.nodes
            .iter_mut()
            .for_each(|node| (node.belief, node.given) = (node.linear, node.linear));
        let (mut value, mut bound, mut start) = (self.constant, self.constant, 0);
        for (i, (&end, label)) in self.ends.iter().zip(labels).enumerate() {
            let edges = &mut self.edges[start..end as usize];
            start = end as usize;
            let node = self.nodes[i];
            let ahead = edges.iter().fold(0.0, |sum, edge| sum + edge.message);
            let belief = node.belief + ahead;
            *label = u32::from(node.given + ahead > 0.0);
            let x = f64::from(*label);
            value += x * node.given;
            let mut kept = (1.0 - node.share * edges.len() as f64) * larger(belief, 0.0);
            for edge in edges {
                let input = node.share * belief - edge.message;
                let offset = larger(input, 0.0);
                edge.message = larger(input + edge.weight, 0.0) - offset;
                kept += offset;
                let next = &mut self.nodes[edge.to as usize];
                next.belief += edge.message;
                next.given += x * edge.weight;
            }
            bound += kept;
            // `given` has served, and keeps the belief for `deficits`.
            self.nodes[i].given = belief;
        }
        (value, bound)
    }
}

impl Messages for Binary {
    fn iterate(&mut self, labels: &mut [u32]) -> (f64, f64) {
        self.backward();
        self.forward(labels)
    }

    fn deficits(&self) -> Vec<f64> {
        let both = |node: &Node| [larger(node.given, 0.0), larger(-node.given, 0.0)];
        self.nodes.iter().flat_map(both).collect()
    }
}
