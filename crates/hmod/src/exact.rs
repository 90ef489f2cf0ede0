//! The exact maximum of strict modularity, by search over canonical representatives.
//!
//! By Theorem 3.3 the parts of an optimum are the components of the hyperedges that it leaves uncut.
//! The search decides for each hyperedge in turn whether it is merged or stays cut, and drops a branch
//! in which one that was to stay cut no longer is, so it meets each representative once. Merging never
//! lowers the tax (Lemma 3.2), so a branch can reach at most the weight not yet ruled cut less the tax
//! so far; it is dropped if that does not beat the best. The search takes one thread.

use graph_core::Partition;

use crate::problem::Problem;
use crate::stop::Stop;
use crate::tax::{Load, add_load};
use crate::{Error, Objective};

/// There are at most 2^hyperedges representatives, and at most as many as partitions.
const MAX_HYPEREDGES: usize = 24;
const MAX_VERTICES: usize = 12;

pub(crate) fn optimum(problem: &Problem, stop: &Stop) -> Result<Partition, Error> {
    if problem.tax.objective() != Objective::Strict {
        return Err(Error::parameter("objective", "must be strict for the exact solver"));
    }
    let vertices = problem.loads.iter().filter(|load| !load.is_empty()).count();
    let hyperedges = problem.edges.len();
    if hyperedges > MAX_HYPEREDGES && vertices > MAX_VERTICES {
        return Err(Error::TooLarge(format!(
            "the exact solver takes at most {MAX_HYPEREDGES} distinct hyperedges or at most \
             {MAX_VERTICES} vertices in hyperedges, found {hyperedges} and {vertices}"
        )));
    }
    let labels: Vec<_> = (0..problem.loads.len() as u32).collect();
    let mut order: Vec<_> = (0..hyperedges as u32).collect();
    order.sort_by(|&a, &b| problem.edges.get(b).0.weight.total_cmp(&problem.edges.get(a).0.weight));
    let active =
        labels.iter().copied().filter(|&v| !problem.loads[v as usize].is_empty()).collect();
    let best = (f64::NEG_INFINITY, labels.clone());
    let mut search = Search { problem, stop, active, cut: Vec::new(), best, visited: 0 };
    let tax = problem.loads.iter().map(|load| problem.tax.of(load)).sum::<f64>();
    search.explore(&mut labels.clone(), &order, 1.0 - tax);
    Ok(Partition::new(search.best.1))
}

struct Search<'a> {
    problem: &'a Problem,
    stop: &'a Stop,
    /// The vertices that are not isolated.
    active: Vec<u32>,
    /// The hyperedges ruled cut on this branch.
    cut: Vec<u32>,
    best: (f64, Vec<u32>),
    visited: u64,
}

impl Search<'_> {
    /// Decides the `open` hyperedges. `bound` is the modularity if they were all uncut at no more tax.
    fn explore(&mut self, labels: &mut [u32], open: &[u32], mut bound: f64) {
        self.visited += 1;
        if self.visited % 4096 == 1 {
            self.stop.report("representatives", self.visited, None);
        }
        let ruled = self.cut.len();
        for (i, &e) in open.iter().enumerate() {
            if bound <= self.best.0 {
                break;
            }
            if !self.is_cut(labels, e) {
                continue;
            }
            if !self.stop.is_due() {
                let before: Vec<_> = self.active.iter().map(|&v| labels[v as usize]).collect();
                let bound = bound - self.merge(labels, e);
                if bound > self.best.0 && self.cut.iter().all(|&e| self.is_cut(labels, e)) {
                    self.explore(labels, &open[i + 1..], bound);
                }
                self.active.iter().zip(before).for_each(|(&v, label)| labels[v as usize] = label);
            }
            self.cut.push(e);
            bound -= self.problem.edges.get(e).0.weight / self.problem.tax.total_weight();
        }
        if bound > self.best.0 {
            self.best = (bound, labels.to_vec());
        }
        self.cut.truncate(ruled);
    }

    fn is_cut(&self, labels: &[u32], e: u32) -> bool {
        let pins = self.problem.edges.get(e).1;
        pins.iter().any(|pin| labels[pin.node as usize] != labels[pins[0].node as usize])
    }

    /// Merges the parts that `e` touches, and returns the rise of the tax.
    fn merge(&self, labels: &mut [u32], e: u32) -> f64 {
        let Problem { edges, tax, loads } = self.problem;
        let mut parts: Vec<_> =
            edges.get(e).1.iter().map(|pin| labels[pin.node as usize]).collect();
        parts.sort_unstable();
        parts.dedup();
        let (mut apart, mut merged) = (vec![Load::new(); parts.len()], Load::new());
        for &v in &self.active {
            if let Ok(i) = parts.binary_search(&labels[v as usize]) {
                add_load(&mut apart[i], &loads[v as usize]);
                add_load(&mut merged, &loads[v as usize]);
                labels[v as usize] = parts[0];
            }
        }
        tax.of(&merged) - apart.iter().map(|load| tax.of(load)).sum::<f64>()
    }
}
