//! Runs the two algorithms in turn, until the bounds are close enough.

use graph_core::Progress;

use super::amount::{Amount, Unit};
use super::boykov_kolmogorov::Trees;
use super::cut::{Cut, best_cut};
use super::network::{Network, Problem};
use super::push_relabel::{Preflow, return_excess};
use super::result::Flow;
use crate::Error;

/// Arcs and their opposites are indexed by `u32`.
const MAX_ARCS: usize = (u32::MAX / 2 - 2) as usize;
/// Passes over the network that the search trees get where many vertices touch a terminal, as in
/// images, and elsewhere. Push-relabel finishes what they leave.
const SHORT_PATH_PASSES: u64 = 64;
const LONG_PATH_PASSES: u64 = 2;

/// When to stop.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Maximum,
    /// upper − lower ≤ gap · upper.
    Gap(f64),
    /// Whatever flow one pass over the network finds.
    OnePass,
}

pub(super) fn solve(problem: &Problem<'_>, goal: Goal, progress: &Progress) -> Result<Flow, Error> {
    let (capacities, arcs) = (problem.graph.weights(), problem.graph.targets().len());
    if arcs > MAX_ARCS {
        return Err(Error::InvalidInput(format!("a network has at most {MAX_ARCS} arcs")));
    }
    let mut ceiling = f64::INFINITY;
    loop {
        let unit = Unit::choose(capacities, arcs, ceiling).ok_or_else(|| negative(problem))?;
        // The short parallel steps start faster from a thread of the pool.
        let mut flow = rayon::scope(|_| match unit.bits {
            ..=30 => solve_in::<i32>(problem, &unit, goal, progress),
            31..=62 => solve_in::<i64>(problem, &unit, goal, progress),
            _ => solve_in::<i128>(problem, &unit, goal, progress),
        });
        if !flow.lower.is_finite() {
            return Err(Error::InvalidInput("the flow is too large for a 64-bit float".into()));
        }
        if unit.exact && (ceiling == f64::INFINITY || flow.lower == flow.upper) {
            return Ok(flow);
        }
        // Capacities too far apart for 128 bits were rounded down. No arc needs to carry more than
        // a cut allows, so a lower ceiling gives a finer unit.
        flow.upper = problem.cut_capacity(&flow.source_side).max(flow.lower);
        let lowered = 2.0 * flow.upper;
        if flow.interrupted || flow.upper == flow.lower || lowered >= ceiling / 2.0 {
            return Ok(flow);
        }
        ceiling = lowered;
    }
}

/// The error for a network that has a negative capacity.
pub(super) fn negative(problem: &Problem<'_>) -> Error {
    let (u, v, capacity) = problem.graph.edges().find(|edge| edge.2 < 0.0).unwrap_or_default();
    Error::InvalidInput(format!("the arc from {u} to {v} has the negative capacity {capacity}"))
}

fn solve_in<A: Amount>(
    problem: &Problem<'_>,
    unit: &Unit,
    goal: Goal,
    progress: &Progress,
) -> Flow {
    let mut network = Network::<A>::new(problem, unit);
    let mut watch = Watch { goal, progress, interrupted: false };
    let Cut { slack, mut source_side } = run(&mut network, &mut watch, problem.wants_flows);
    source_side[problem.source as usize] = true;
    source_side[problem.sink as usize] = false;
    let value = network.value();
    Flow {
        lower: unit.value(value),
        upper: unit.value(value + slack),
        arc_flows: if problem.wants_flows { network.arc_flows(problem, unit) } else { Vec::new() },
        source_side,
        colors: None,
        interrupted: watch.interrupted,
    }
}

struct Watch<'a> {
    goal: Goal,
    progress: &'a Progress,
    interrupted: bool,
}

impl Watch<'_> {
    /// The cut to stop with, if it is time to stop.
    fn check<A: Amount>(&mut self, network: &Network<A>, step: u64, due: bool) -> Option<Cut<A>> {
        self.interrupted = self.progress.report("maximum flow", step, None).is_break();
        match self.goal {
            _ if self.interrupted => Some(best_cut(network)),
            Goal::OnePass if step > 0 => Some(best_cut(network)),
            Goal::Gap(gap) if due => {
                let (cut, value) = (best_cut(network), network.value());
                (cut.slack.to_f64() <= gap * (value + cut.slack).to_f64()).then_some(cut)
            }
            _ => None,
        }
    }
}

fn run<A: Amount>(network: &mut Network<A>, watch: &mut Watch<'_>, wants_flows: bool) -> Cut<A> {
    let touching = network.balance.iter().filter(|&&balance| balance != A::ZERO).count();
    let short_paths = 8 * touching >= network.vertex_count();
    let passes = if short_paths { SHORT_PATH_PASSES } else { LONG_PATH_PASSES };
    let mut trees = Trees::new(network, short_paths && watch.goal != Goal::OnePass, watch.progress);
    for pass in 1..=passes {
        if trees.advance(network, pass * network.size()) {
            return Cut { slack: A::ZERO, source_side: trees.source_side() };
        }
        if let Some(cut) = watch.check(network, pass, pass.is_power_of_two()) {
            return cut;
        }
    }
    drop(trees);

    let before = network.balance.clone();
    let mut preflow = Preflow::new(network.vertex_count());
    let (mut rounds, mut next_check, mut early) = (0, 1, None);
    while early.is_none() && !preflow.round(network) {
        rounds += 1;
        // A check costs about as much as a round, so they come further and further apart.
        let due = rounds == next_check;
        if due {
            next_check += 1 + rounds / 2;
        }
        early = watch.check(network, passes + rounds, due);
    }
    // A preflow has its value already.
    if wants_flows || early.is_none() {
        return_excess(network, &before);
    }
    early.unwrap_or_else(|| best_cut(network))
}
