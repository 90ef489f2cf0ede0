//! Chooses the types of rows and masses that a problem needs, for which the kernel is compiled apart.

use super::rows::{Counted, Rows, Weighted};
use crate::Problem;
use crate::mass::{Load, Mass};
use crate::null::MAX_TERMS;

/// Work for the kernel.
pub(super) trait KernelWork: Send {
    type Output: Send;

    fn run<R: Rows, M: Mass>(self, problem: &Problem, rows: &R, masses: &[M]) -> Self::Output;
}

pub(super) fn dispatch<K: KernelWork>(problem: &Problem, work: K) -> K::Output {
    // The many short parallel steps start faster from a thread of the pool.
    rayon::scope(|_| {
        problem.in_ordinary_units(|problem| match &problem.null().terms[..] {
            [term] if problem.limits().is_free() => on_rows(problem, &term.masses, work),
            [_] | [_, _] => on_rows(problem, &loads::<2>(problem), work),
            _ => on_weights(problem, &loads::<MAX_TERMS>(problem), work),
        })
    })
}

pub(super) fn loads<const TERMS: usize>(problem: &Problem) -> Vec<Load<TERMS>> {
    (0..problem.graph().vertex_count()).map(|v| Load::of_vertex(problem, v)).collect()
}

fn on_rows<M: Mass, K: KernelWork>(problem: &Problem, masses: &[M], work: K) -> K::Output {
    let graph = problem.graph();
    match graph.weights() {
        None if u32::try_from(graph.targets().len()).is_ok() => {
            work.run(problem, &Counted(graph), masses)
        }
        _ => on_weights(problem, masses, work),
    }
}

fn on_weights<M: Mass, K: KernelWork>(problem: &Problem, masses: &[M], work: K) -> K::Output {
    let graph = problem.graph();
    let ones = vec![1.0; if graph.is_weighted() { 0 } else { graph.targets().len() }];
    work.run(problem, &Weighted(graph, graph.weights().unwrap_or(&ones)), masses)
}
