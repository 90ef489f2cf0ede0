//! The iterations: where they start, and when they stop.

use graph_core::{Partition, seed};

use super::cycle::{Cycle, connected};
use super::moving::State;
use super::rows::Rows;
use crate::mass::Mass;
use crate::patience::Patience;
use crate::{Error, Hierarchy, Objective, Problem, Solution};

const MAX_ITERATIONS: usize = 10;
/// The least gain, as a share of the total weight, for which an iteration is worth another.
const WORTHWHILE: f64 = 0.001;
/// The same on a large graph.
const WORTHWHILE_IF_LARGE: f64 = 0.005;

#[derive(Clone, Copy)]
pub(super) struct Method {
    pub(super) refine: bool,
    /// Unless they go on while they pay.
    pub(super) iterations: Option<usize>,
    /// Whether a warm start is known to be far from the answer.
    pub(super) repairs: bool,
}

/// The iterations that lead up to a cold start, each with factors on the resolution and on the cap.
///
/// Where communities fill up, or every vertex costs the same, whoever comes first takes the room.
/// Stricter rules let the dense cores form before that. A laxer last stage gets over the ties that a
/// round resolution makes, and over joins that the stricter ones put off. The factors were measured
/// on social, e-mail and collaboration graphs.
fn lead_up(problem: &Problem) -> &'static [(f64, f64)] {
    match problem.null().objective {
        _ if problem.limits().max_size.is_some() => &[(16.0, 0.5), (2.0, 1.0), (0.8, 1.0)],
        Objective::Cpm => &[(8.0, 1.0), (2.0, 1.0), (0.8, 1.0)],
        Objective::Directed => &[(2.0, 1.0)],
        Objective::Modularity => &[],
    }
}

pub(super) fn iterate<R: Rows, M: Mass>(
    problem: &Problem,
    rows: &R,
    masses: &[M],
    Method { refine, iterations, repairs }: Method,
) -> Result<Solution, Error> {
    let limits = problem.limits();
    let state_of = |start: Option<&Partition>| match start {
        Some(start) => State::new(start.labels().to_vec(), start.part_count(), masses),
        None => State::singletons(masses),
    };
    let finish = |state: State<M>| match refine {
        true => limits.reunite(connected(problem, rows, masses, &state)),
        false => Partition::new(state.labels),
    };
    let is_cold = problem.warm_start().is_none();
    let alone = || limits.fixed.is_some().then(|| Partition::singletons(masses.len()));
    let mut start = problem.warm_start().cloned().or_else(alone).map(|start| limits.admit(start));
    if is_cold && iterations.is_none() {
        for (number, &(resolution, cap)) in (0..).zip(lead_up(problem)) {
            let stage = problem.stricter(resolution, cap);
            let stage = stage.with_seed(seed::derive(!problem.seed(), number));
            let state =
                Cycle::new(&stage, refine, 0, 0.0).run(rows, masses, state_of(start.as_ref()));
            start = Some(Partition::new(state.labels));
        }
    }

    let worthwhile = if problem.is_large() { WORTHWHILE_IF_LARGE } else { WORTHWHILE };
    // An update does only the work that could be worthwhile, which negative edges leave unbounded.
    let updates = !is_cold
        && !repairs
        && iterations.is_none()
        && problem.is_large()
        && !problem.null().is_signed();
    let mut best = start.map(|start| if updates { start } else { finish(state_of(Some(&start))) });
    let (mut best_maps, mut best_value, mut patience) = (None, None, Patience::default());
    for iteration in 0..iterations.unwrap_or(MAX_ITERATIONS) {
        let spare = if updates && iteration == 0 { worthwhile } else { 0.0 };
        let mut cycle = Cycle::new(problem, refine, iteration, spare);
        let partition = finish(cycle.run(rows, masses, state_of(best.as_ref())));
        let (mut gain, mut keep) = (cycle.gain_down, true);
        // Moves made in the same round can undo each other's gain, so only the true value counts.
        if let Some(start) = &best {
            let before = best_value.unwrap_or_else(|| problem.quality(start));
            let after = problem.quality(&partition);
            gain = problem.share_of_quality(after - before);
            (keep, best_value) = (after >= before, Some(after.max(before)));
        }
        if keep {
            (best, best_maps) = (Some(partition), Some(cycle.maps));
        }
        let goes_on = match iterations {
            Some(_) => iteration == 0 || !patience.runs_out(gain > 0.0),
            None => gain >= worthwhile,
        };
        if !goes_on || problem.progress().is_cancelled() {
            break;
        }
    }
    let mut partition = best.ok_or(Error::Cancelled)?;
    if updates && best_maps.is_none() {
        partition = finish(state_of(Some(&partition)));
    }
    // The last contraction's groups became the communities.
    let mut maps = best_maps.unwrap_or_default();
    maps.pop();
    let hierarchy = Hierarchy::from_contractions(maps, partition.clone());
    Ok(Solution::with_hierarchy(partition, hierarchy))
}
