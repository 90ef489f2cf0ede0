//! Partition-Merge on given parts: solve each, stitch, repair.
//!
//! Cutting an optimal partition along the parts loses at most the weight B of the cut edges from the
//! first term of modularity, and cannot raise the second. So when every part is solved exactly, the
//! stitched partition is within B/m of the optimum.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_core::{Graph, GraphBuilder, Partition, Parts};
use rayon::prelude::*;

use super::{Communities, Merge};
use crate::solvers::solve_checked;
use crate::{BallPartition, Error, Leiden, Problem, Solution, Solver};

pub(super) fn run(
    problem: &Problem,
    solver: &dyn Solver,
    balls: BallPartition,
    repair: Option<usize>,
) -> Result<Communities, Error> {
    let cut = Cut::new(problem, balls.partition());
    let solved = cut.solve_all(solver)?;
    let mut labels = vec![0; problem.graph().vertex_count()];
    let (mut count, mut cut_arcs, mut cut_weight, mut exact) = (0, 0, 0.0, true);
    for (members, part) in cut.parts.iter().zip(solved) {
        for (&v, label) in members.iter().zip(part.solution.partition.labels()) {
            labels[v as usize] = count + label;
        }
        count += part.solution.partition.part_count() as u32;
        cut_arcs += part.cut_edges;
        cut_weight += part.cut_weight;
        exact &= part.solution.optimal;
    }
    let mut partition = Partition::new(labels);
    let stitched = problem.modularity(&partition)?;
    let mut modularity = stitched;
    if repair != Some(0) {
        let start = match problem.warm_start() {
            Some(start) if problem.modularity(start)? > stitched => start,
            _ => &partition,
        };
        let leiden = repair.map_or(Leiden::new(), |rounds| Leiden::new().iterations(rounds));
        partition = leiden.solve(&problem.without_warm_start().with_warm_start(start)?)?.partition;
        modularity = problem.modularity(&partition)?;
    }
    // Each cut edge was met from both ends, so this is B/m.
    let loss_bound = problem.share(cut_weight);
    Ok(Communities {
        partition,
        modularity,
        upper_bound: exact.then_some((stitched + loss_bound).max(modularity)),
        hierarchy: None,
        merge: Some(Merge { balls, cut_edges: cut_arcs / 2, stitched, loss_bound }),
        symmetrized: false,
        interrupted: false,
    })
}

/// A problem cut into parts.
struct Cut<'a> {
    problem: &'a Problem<'a>,
    parts: Parts,
    /// Each vertex's part, and its number there.
    places: Vec<(u32, u32)>,
}

struct SolvedPart {
    solution: Solution,
    cut_edges: usize,
    cut_weight: f64,
}

impl<'a> Cut<'a> {
    fn new(problem: &'a Problem<'a>, partition: &Partition) -> Self {
        let mut sizes = vec![0; partition.part_count()];
        let place = |&part: &u32| {
            sizes[part as usize] += 1;
            (part, sizes[part as usize] - 1)
        };
        let places = partition.labels().iter().map(place).collect();
        Self { problem, parts: partition.parts(), places }
    }

    /// Threads take the parts from the largest down, so that none is left with a long one at the end.
    fn solve_all(&self, solver: &dyn Solver) -> Result<Vec<SolvedPart>, Error> {
        let mut order: Vec<usize> = (0..self.parts.len()).collect();
        order.sort_by_key(|&part| Reverse(self.parts[part].len()));
        let (done, total) = (AtomicU64::new(0), Some(self.places.len() as u64));
        let solve = |part: usize| {
            let solved = self.solve(solver, part);
            let size = self.parts[part].len() as u64;
            let done = done.fetch_add(size, Ordering::Relaxed) + size;
            let _ = self.problem.report("solving parts", done, total);
            (part, solved)
        };
        let mut solved: Vec<_> = order.into_iter().par_bridge().map(solve).collect();
        solved.sort_unstable_by_key(|&(part, _)| part);
        solved.into_iter().map(|(_, solved)| solved).collect()
    }

    fn solve(&self, solver: &dyn Solver, part: usize) -> Result<SolvedPart, Error> {
        let (problem, members) = (self.problem, &self.parts[part]);
        let graph = problem.graph();
        let (mut edges, mut weights) = (Vec::new(), graph.is_weighted().then(Vec::new));
        let (mut cut_edges, mut cut_weight) = (0, 0.0);
        for (i, &v) in (0..).zip(members) {
            for (u, weight) in graph.weighted_neighbors(v) {
                let (other, j) = self.places[u as usize];
                if other as usize != part {
                    (cut_edges, cut_weight) = (cut_edges + 1, cut_weight + weight);
                } else if i <= j {
                    edges.push((i, j));
                    weights.iter_mut().for_each(|weights| weights.push(weight));
                }
            }
        }
        let solution = if edges.is_empty() {
            Solution::optimal(Partition::singletons(members.len()))
        } else if problem.progress().is_cancelled() {
            Solution::new(Partition::whole(members.len()))
        } else {
            let subgraph = GraphBuilder::new(members.len()).build_from_columns(edges, weights)?;
            self.ask(solver, part, &subgraph)?
        };
        Ok(SolvedPart { solution, cut_edges, cut_weight })
    }

    fn ask(&self, solver: &dyn Solver, part: usize, subgraph: &Graph) -> Result<Solution, Error> {
        let members = self.parts[part].iter().map(|&v| v as usize);
        let strengths: Vec<f64> = members.clone().map(|v| self.problem.strengths()[v]).collect();
        let restrict = |start: &Partition| members.map(|v| start.labels()[v]).collect();
        let start = self.problem.warm_start().map(restrict).map(Partition::new);
        let problem = self.problem.for_part(part, subgraph, &strengths, start.as_ref());
        Ok(Solution { hierarchy: None, ..solve_checked(solver, &problem)? })
    }
}
