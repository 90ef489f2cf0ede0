//! The iterations: where they start, and when they stop.

use graph_core::{Partition, seed};

use super::connected::connected;
use super::cycle::{COLD, Cycle, Start};
use super::dispatch::KernelWork;
use super::moving::State;
use super::rows::Rows;
use crate::mass::Mass;
use crate::patience::Patience;
use crate::{Error, Hierarchy, Objective, Problem, Solution};

const MAX_ITERATIONS: usize = 10;
/// The least gain, as a share of the total weight, for which an iteration is worth another.
const WORTHWHILE: f64 = 0.001;
/// A graph of fewer edges is solved so soon that it gets a second iteration in any case.
const SMALL: usize = 1 << 16;
/// What is worthwhile on any other.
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
        Objective::Cpm => &[(8.0, 1.0), (3.0, 1.0), (1.5, 1.0), (0.7, 1.0)],
        Objective::Directed => &[(2.0, 1.0)],
        Objective::Modularity => &[],
    }
}

/// Whether the communities are many, and hardly denser inside than between them. A dense core may then
/// lie in pieces that gain nothing by joining two at a time. It forms when single vertices move at the
/// true resolution from the start.
fn is_faint(problem: &Problem, partition: &Partition) -> bool {
    /// The most modularity of such communities.
    const WEAK: f64 = 0.45;
    /// The most weight that is expected in them, as in 25 equal ones.
    const SCATTERED: f64 = 0.04;
    problem.is_plain()
        && problem.resolution() <= 1.0
        && problem.null().expected(partition)[0] < SCATTERED
        && problem.quality(partition) < WEAK
}

impl KernelWork for Method {
    type Output = Result<Solution, Error>;

    fn run<R: Rows, M: Mass>(self, problem: &Problem, rows: &R, masses: &[M]) -> Self::Output {
        iterate(problem, rows, masses, self)
    }
}

fn iterate<R: Rows, M: Mass>(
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
        true => limits.reunite(connected(rows, &state.labels, state.volumes.len())),
        false => Partition::new(state.labels),
    };
    let is_cold = problem.warm_start().is_none();
    let alone = || limits.fixed.is_some().then(|| Partition::singletons(masses.len()));
    let mut start = problem.warm_start().cloned().or_else(alone).map(|start| limits.admit(start));
    if is_cold && iterations.is_none() {
        for (number, &(resolution, cap)) in (0..).zip(lead_up(problem)) {
            let stage = problem.stricter(resolution, cap);
            let stage = stage.with_seed(seed::derive(!problem.seed(), number));
            let state = Cycle::new(&stage, refine).run(
                rows,
                masses,
                state_of(start.as_ref()),
                Start::Warm,
                0,
            );
            start = Some(Partition::new(state.labels));
        }
    }

    // What needs a lead-up also goes on gaining for longer.
    let is_small = match lead_up(problem) {
        [] => problem.graph().edge_count() < SMALL,
        _ => !problem.is_large(),
    };
    let worthwhile = if is_small { WORTHWHILE } else { WORTHWHILE_IF_LARGE };
    // An update does only the work that could be worthwhile, which negative edges leave unbounded.
    let updates = !is_cold
        && !repairs
        && iterations.is_none()
        && problem.is_large()
        && !problem.null().is_signed();
    let mut best = start.map(|start| if updates { start } else { finish(state_of(Some(&start))) });
    let (mut best_maps, mut patience) = (None, Patience::default());
    for iteration in 0..iterations.unwrap_or(MAX_ITERATIONS) {
        let from = match iteration {
            0 if is_cold && (iterations.is_some() || lead_up(problem).is_empty()) => COLD,
            0 if updates => Start::Update(worthwhile),
            0 => Start::Warm,
            _ => Start::Settled,
        };
        let mut cycle = Cycle::new(problem, refine);
        let mut partition =
            finish(cycle.run(rows, masses, state_of(best.as_ref()), from, iteration as u64));
        let (mut gain, mut keep) = (if is_small { 1.0 } else { cycle.promise() }, true);
        if from == COLD && is_faint(problem, &partition) {
            let mut plain = Cycle::new(problem, refine);
            let other = plain.run(rows, masses, state_of(best.as_ref()), Start::Warm, 0);
            let other = finish(other);
            if problem.gain(&partition, &other) > 0.0 {
                (partition, cycle, gain) = (other, plain, 1.0);
            }
        }
        // Moves made in the same round can undo each other's gain, so only the true value counts.
        if let Some(start) = &best {
            gain = problem.share_of_quality(problem.gain(start, &partition));
            keep = gain >= 0.0;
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
    Ok(solution(partition, best_maps.unwrap_or_default()))
}

/// `partition` with the levels of a cycle's [`maps`](Cycle::maps).
pub(super) fn solution(partition: Partition, mut maps: Vec<Vec<u32>>) -> Solution {
    // The last contraction's groups became the communities.
    maps.reverse();
    maps.pop();
    let hierarchy = Hierarchy::from_contractions(maps, partition.clone());
    Solution::with_hierarchy(partition, hierarchy)
}
