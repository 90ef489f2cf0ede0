//! Partition-Merge on given parts: solve each, stitch, repair.
//!
//! Cutting an optimal partition along the parts loses at most the weight B of the cut edges from the
//! first term of modularity, and cannot raise the second. So when every part is solved exactly, the
//! stitched partition is within B/m of the optimum.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_core::{Graph, Partition};
use rayon::prelude::*;

use super::places::Places;
use super::result::{Communities, Merge};
use super::score::Scorer;
use crate::solvers::solve_checked;
use crate::{BallPartition, Error, Leiden, Problem, Solution, Solver};

pub(super) fn run(
    problem: &Problem,
    scorer: &Scorer,
    solver: &dyn Solver,
    balls: BallPartition,
    repair: Option<usize>,
) -> Result<Communities, Error> {
    let cut = Cut { problem, places: Places::new(balls.partition()) };
    let solved = cut.solve_all(solver)?;
    let mut labels = vec![0; problem.graph().vertex_count()];
    let (mut count, mut cut_arcs, mut cut_weight, mut exact) = (0, 0, 0.0, problem.is_plain());
    for (members, part) in cut.places.parts().iter().zip(solved) {
        for (&v, label) in members.iter().zip(part.solution.partition.labels()) {
            labels[v as usize] = count + label;
        }
        count += part.solution.partition.part_count() as u32;
        cut_arcs += part.cut_edges;
        cut_weight += part.cut_weight;
        exact &= part.solution.optimal;
    }
    // Fixed vertices of one class may lie in several parts.
    let limits = problem.limits();
    let partition = limits.admit(limits.reunite(Partition::new(labels)));
    let mut found = scorer.score(partition, problem.resolution());
    let stitched = found.modularity;
    if repair != Some(0) {
        let start = match problem.warm_start().map(|start| limits.admit(start.clone())) {
            Some(start) if problem.quality(&start) > found.quality => start,
            _ => found.partition,
        };
        let leiden = Leiden::repairing(repair);
        let Solution { partition, hierarchy, .. } =
            leiden.solve(&problem.clone().with_warm_start(&start)?)?;
        found = Communities { hierarchy, ..scorer.score(partition, problem.resolution()) };
    }
    // Each cut edge was met from both ends, so this is B/m.
    let loss_bound = problem.share(cut_weight);
    Ok(Communities {
        upper_bound: exact.then_some((stitched + loss_bound).max(found.modularity)),
        merge: Some(Merge { balls, cut_edges: cut_arcs / 2, stitched, loss_bound }),
        ..found
    })
}

/// A problem cut into parts.
struct Cut<'a> {
    problem: &'a Problem<'a>,
    places: Places,
}

struct SolvedPart {
    solution: Solution,
    cut_edges: usize,
    cut_weight: f64,
}

impl Cut<'_> {
    /// Threads take the parts from the largest down, so that none is left with a long one at the end.
    fn solve_all(&self, solver: &dyn Solver) -> Result<Vec<SolvedPart>, Error> {
        let parts = self.places.parts();
        let mut order: Vec<usize> = (0..parts.len()).collect();
        order.sort_by_key(|&part| Reverse(parts[part].len()));
        let (done, total) = (AtomicU64::new(0), Some(self.problem.graph().vertex_count() as u64));
        let solve = |part: usize| {
            let solved = self.solve(solver, part);
            let size = parts[part].len() as u64;
            let done = done.fetch_add(size, Ordering::Relaxed) + size;
            let _ = self.problem.report("solving parts", done, total);
            (part, solved)
        };
        let mut solved: Vec<_> = order.into_iter().par_bridge().map(solve).collect();
        solved.sort_unstable_by_key(|&(part, _)| part);
        solved.into_iter().map(|(_, solved)| solved).collect()
    }

    fn solve(&self, solver: &dyn Solver, part: usize) -> Result<SolvedPart, Error> {
        let (problem, size) = (self.problem, self.places.parts()[part].len());
        let (mut cut_edges, mut cut_weight) = (0, 0.0);
        let subgraph = self.places.cut_out(problem.graph(), part, |weight| {
            (cut_edges, cut_weight) = (cut_edges + 1, cut_weight + weight.abs());
        });
        let solution = if subgraph.edge_count() == 0 {
            Solution::optimal(Partition::singletons(size))
        } else if problem.progress().is_cancelled() {
            let whole = problem.limits().is_free();
            Solution::new(if whole { Partition::whole(size) } else { Partition::singletons(size) })
        } else {
            self.ask(solver, part, &subgraph)?
        };
        Ok(SolvedPart { solution, cut_edges, cut_weight })
    }

    fn ask(&self, solver: &dyn Solver, part: usize, subgraph: &Graph) -> Result<Solution, Error> {
        let members = &self.places.parts()[part];
        let restrict =
            |start: &Partition| members.iter().map(|&v| start.labels()[v as usize]).collect();
        let start = self.problem.warm_start().map(restrict).map(Partition::new);
        let problem = self.problem.for_part(part, members, subgraph, start.as_ref());
        Ok(Solution { hierarchy: None, ..solve_checked(solver, &problem)? })
    }
}
