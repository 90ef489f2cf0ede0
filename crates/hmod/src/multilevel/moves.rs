//! Greedy moves of single nodes.

use graph_core::Partition;
use graph_core::seed::Rng;
use rand::seq::SliceRandom;

use super::level::Level;
use super::model::Model;
use super::state::{Choice, State};
use crate::stop::Stop;

/// Bounds the sweeps where a limited reach makes the gains inexact, so that moves could cycle.
const MAX_SWEEPS: usize = 64;

/// The nodes in random order.
pub(super) fn visiting_order(level: &Level, rng: &mut Rng) -> Vec<u32> {
    let nodes = 0..level.node_count() as u32;
    let mut order: Vec<_> = nodes.collect();
    order.shuffle(rng);
    order
}

/// The positions in an order of `nodes`, ending soon after the search is stopped.
pub(super) fn turns(nodes: usize, stop: &Stop) -> impl Iterator<Item = usize> {
    const BETWEEN_CHECKS: usize = 4096;
    (0..nodes).take_while(|turn| turn % BETWEEN_CHECKS != 0 || !stop.is_due())
}

/// The best of `choices`. One must beat those before it by more than `tolerance`.
#[inline]
pub(super) fn best(choices: &[Choice], tolerance: f64) -> Choice {
    let better = |a: Choice, &b: &Choice| if b.value > a.value + tolerance { b } else { a };
    choices[1..].iter().fold(choices[0], better)
}

/// Moves each node to its best part, until a sweep gains at most `settled` of what all sweeps have,
/// or on a large level next to nothing. Returns the gain.
pub(super) fn climb(state: &mut State, settled: f64, rng: &mut Rng, stop: &Stop) -> f64 {
    let order = visiting_order(state.level, rng);
    let (mut total, mut choices) = (0.0, Vec::new());
    for _ in 0..MAX_SWEEPS {
        let mut gain = 0.0;
        for i in turns(order.len(), stop) {
            let node = order[i];
            state.look_ahead(&order, i);
            state.choices(node, None, &mut choices);
            let choice = best(&choices, state.model.tolerance());
            if choice.part != choices[0].part {
                gain += choice.value - choices[0].value;
                state.shift(node, choice.part);
            }
        }
        total += gain;
        if gain <= settled * total || (state.level.is_large() && gain < state.model.worthwhile()) {
            break;
        }
    }
    total
}

/// Small, tightly knit groups within the parts of `fences`: in one sweep, each node that is still
/// alone joins its best group.
pub(super) fn knit(
    level: &Level,
    model: &Model,
    fences: &Partition,
    rng: &mut Rng,
    stop: &Stop,
) -> Partition {
    let mut state = State::new(level, model, &Partition::singletons(level.node_count()));
    let (fences, mut choices) = (fences.labels(), Vec::new());
    let order = visiting_order(level, rng);
    for i in turns(order.len(), stop) {
        let node = order[i];
        state.look_ahead(&order, i);
        if !state.is_alone(node) {
            continue;
        }
        state.choices(node, None, &mut choices);
        // A group keeps the node it is named after.
        choices.retain(|choice| fences[choice.part as usize] == fences[node as usize]);
        let choice = best(&choices, model.tolerance());
        if choice.part != node {
            state.shift(node, choice.part);
        }
    }
    state.into_partition()
}
