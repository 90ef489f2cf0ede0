//! Random problems under every objective, and the definitions as sums over pairs of vertices.

use pm::{Clusterer, Graph, GraphBuilder, Objective, Partition};
use proptest::collection::vec;
use proptest::prelude::*;

#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub(crate) graph: Graph,
    pub(crate) objective: Objective,
    pub(crate) signed: bool,
    /// For CPM.
    pub(crate) weights: Vec<f64>,
    pub(crate) gamma: f64,
    pub(crate) seed: u64,
}

/// Perhaps directed, weighted, signed, disconnected and with self-loops.
pub(crate) fn case(max_vertices: u32) -> impl Strategy<Value = Case> {
    let objectives = vec![Objective::Modularity, Objective::Directed, Objective::Cpm];
    (1..=max_vertices, prop::sample::select(objectives), any::<[bool; 4]>()).prop_flat_map(
        |(n, objective, [directed, weighted, signed, heavy])| {
            let edges =
                vec((0..n, 0..n, if signed { -2.0..3.0 } else { 0.1..3.0 }), 0..3 * n as usize);
            let builder = GraphBuilder::new(n as usize)
                .directed(directed || objective == Objective::Directed);
            (edges, vec(0.0..2.0, n as usize), 0.05..1.5, any::<u64>()).prop_map(
                move |(edges, weights, gamma, seed)| {
                    let graph = builder.build_weighted(edges).unwrap();
                    let graph = if weighted || signed { graph } else { graph.into_unweighted() };
                    let weights = if heavy { weights } else { vec![1.0; n as usize] };
                    Case { graph, objective, signed, weights, gamma, seed }
                },
            )
        },
    )
}

/// The adjacency matrix of the edges of one sign. An undirected edge stands twice.
fn matrix(graph: &Graph, sign: f64, loops: bool) -> Vec<Vec<f64>> {
    let mut matrix = vec![vec![0.0; graph.vertex_count()]; graph.vertex_count()];
    for (u, v, weight) in graph.edges().filter(|&(u, v, w)| sign * w > 0.0 && (loops || u != v)) {
        matrix[u as usize][v as usize] += weight.abs();
        if !graph.is_directed() {
            matrix[v as usize][u as usize] += weight.abs();
        }
    }
    matrix
}

/// A matrix's sum, the part of that within communities, and the part that its margins predict.
fn sums(matrix: &[Vec<f64>], labels: &[u32]) -> [f64; 3] {
    let total: f64 = matrix.iter().flatten().sum();
    let (mut found, mut expected) = (0.0, 0.0);
    for (u, row) in matrix.iter().enumerate() {
        for v in (0..labels.len()).filter(|&v| labels[u] == labels[v] && total > 0.0) {
            found += row[v];
            expected +=
                row.iter().sum::<f64>() * matrix.iter().map(|row| row[v]).sum::<f64>() / total;
        }
    }
    [total, found, expected]
}

pub(crate) fn modularity(graph: &Graph, partition: &Partition, gamma: f64) -> f64 {
    let [plus, minus] =
        [1.0, -1.0].map(|sign| sums(&matrix(graph, sign, true), partition.labels()));
    let excess = |[_, found, expected]: [f64; 3]| found - gamma * expected;
    (excess(plus) - excess(minus)) / (plus[0] + minus[0]).max(f64::MIN_POSITIVE)
}

impl Case {
    /// All but the resolution.
    pub(crate) fn unscaled(&self) -> Clusterer {
        let options =
            Clusterer::new().objective(self.objective).signed(self.signed).seed(self.seed);
        if self.objective == Objective::Cpm {
            options.vertex_weights(self.weights.clone())
        } else {
            options
        }
    }

    pub(crate) fn options(&self) -> Clusterer {
        self.unscaled().resolution(self.gamma)
    }

    fn seen(&self) -> Graph {
        match self.objective {
            Objective::Directed => self.graph.clone(),
            _ => self.graph.to_undirected().into_owned(),
        }
    }

    pub(crate) fn quality(&self, partition: &Partition, gamma: f64) -> f64 {
        if self.objective != Objective::Cpm {
            return modularity(&self.seen(), partition, gamma);
        }
        let label = |v: u32| partition.labels()[v as usize];
        let within: f64 =
            self.graph.edges().filter(|&(u, v, _)| label(u) == label(v)).map(|edge| edge.2).sum();
        let pairs = |members: &[u32]| {
            let n: f64 = members.iter().map(|&v| self.weights[v as usize]).sum();
            n * (n - 1.0) / 2.0
        };
        within - gamma * partition.parts().iter().map(pairs).sum::<f64>()
    }

    pub(crate) fn evidence(&self, partition: &Partition) -> f64 {
        let graph = self.seen();
        let signs = graph.edges().map(|(u, v, w)| (u, v, if w == 0.0 { 0.0 } else { w.signum() }));
        let builder = GraphBuilder::new(graph.vertex_count()).directed(graph.is_directed());
        let unweighted = builder.build_weighted(signs).unwrap();
        Self::evidence_in(&graph, partition).max(Self::evidence_in(&unweighted, partition))
    }

    fn evidence_in(graph: &Graph, partition: &Partition) -> f64 {
        let mut evidence = 0.0;
        let edges: Vec<_> = graph.edges().filter(|&(u, v, _)| u != v).collect();
        for sign in [1.0, -1.0] {
            let [total, found, expected] = sums(&matrix(graph, sign, false), partition.labels());
            let weights = || edges.iter().map(|edge| sign * edge.2).filter(|&weight| weight > 0.0);
            if total > 0.0 {
                let m = weights().sum::<f64>().powi(2) / weights().map(|w| w * w).sum::<f64>();
                let (p, s) = (found / total, expected / total);
                let term = |p: f64, s: f64| if p > 1e-13 { p * (p / s).ln() } else { 0.0 };
                let fit =
                    if sign * (p - s) > 1e-13 { term(p, s) + term(1.0 - p, 1.0 - s) } else { 0.0 };
                evidence += m * fit - m.ln();
            }
        }
        let is_linked = |&v: &u32| edges.iter().any(|edge| edge.0 == v || edge.1 == v);
        let linked = graph.vertices().filter(is_linked).map(|v| partition.labels()[v as usize]);
        let linked = Partition::from_labels(linked);
        let (n, k) = (linked.vertex_count(), linked.part_count());
        let ln_factorial = |n: usize| (1..=n).map(|i| (i as f64).ln()).sum::<f64>();
        if n > 0 {
            evidence -= ln_factorial(n) - linked.sizes().into_iter().map(ln_factorial).sum::<f64>();
            evidence -= ln_factorial(n - 1) - ln_factorial(k - 1) - ln_factorial(n - k);
        }
        evidence
    }

    /// The graph of the edges that can hold a community together.
    pub(crate) fn attracting(&self) -> Graph {
        let undirected = self.graph.to_undirected();
        let edges = undirected.edges().filter(|edge| edge.2 >= 0.0).map(|(u, v, _)| (u, v));
        Graph::from_edges(self.graph.vertex_count(), edges).unwrap()
    }
}
