//! Simulated annealing of single nodes.

use graph_core::Partition;
use graph_core::seed::Rng;
use rand::Rng as _;

use super::moves::{best, climb, turns, visiting_order};
use super::state::{Choice, State};
use crate::stop::Stop;

/// A choice this many temperatures below the best is never taken.
const HOPELESS: f64 = 10.0;
/// Where this share of a large level's nodes moves in a sweep, more heat has nothing left to melt.
const MOLTEN: f64 = 0.9;

struct Bath<'a> {
    state: State<'a>,
    order: Vec<u32>,
    /// For how many sweeps each node is passed over.
    naps: Vec<u8>,
    choices: Vec<Choice>,
    odds: Vec<f64>,
    /// The nodes that moved in the last sweep.
    moved: usize,
    /// The value now, less that at the start.
    gain: f64,
    best_gain: f64,
    best_labels: Vec<u32>,
}

/// Heats `state` until it has lost the share `melt` of its score, and cools it in `sweeps` sweeps.
/// Returns the best partition on the way, and the last.
pub(super) fn anneal(
    state: State,
    sweeps: usize,
    melt: f64,
    rng: &mut Rng,
    stop: &Stop,
) -> (Partition, Partition) {
    let nodes = state.level.node_count();
    let total: f64 = state.level.edges.iter().map(|(edge, _)| edge.weight).sum();
    let joint = state.joint_score().max(0.05 * total);
    let mut bath = Bath {
        order: visiting_order(state.level, rng),
        naps: vec![0; nodes],
        choices: Vec::new(),
        odds: Vec::new(),
        moved: 0,
        gain: 0.0,
        best_gain: 0.0,
        best_labels: state.labels().to_vec(),
        state,
    };
    let mut temperature = 0.03 * joint / nodes as f64;
    for _ in 0..40 {
        bath.sweep(temperature, rng, stop);
        let is_molten = bath.state.level.is_large() && bath.moved as f64 > MOLTEN * nodes as f64;
        if is_molten || bath.best_gain - bath.gain > melt * joint || stop.is_due() {
            break;
        }
        temperature *= 1.25;
    }
    // The temperature falls evenly toward a tenth, and in the last eighth of the sweeps to zero.
    for sweep in (0..sweeps).take_while(|_| !stop.is_due()) {
        let left = 1.0 - sweep as f64 / sweeps as f64;
        bath.sweep(temperature * (0.1 + 0.9 * left) * (left * 8.0).min(1.0), rng, stop);
    }
    bath.gain += climb(&mut bath.state, 0.0, rng, stop);
    bath.keep_if_best();
    (Partition::new(bath.best_labels), bath.state.into_partition())
}

impl Bath<'_> {
    fn sweep(&mut self, temperature: f64, rng: &mut Rng, stop: &Stop) {
        let coldness = 1.0 / temperature;
        self.moved = 0;
        for i in turns(self.order.len(), stop) {
            if self.naps[i] > 0 {
                self.naps[i] -= 1;
                continue;
            }
            self.naps[i] = self.visit(self.order[i], coldness, rng);
        }
        self.keep_if_best();
    }

    /// Draws the part of `node`, and returns for how many sweeps the node can be left alone.
    #[inline]
    fn visit(&mut self, node: u32, coldness: f64, rng: &mut Rng) -> u8 {
        let degree = self.state.level.incident(node).len();
        let random: u64 = rng.random();
        let pick = (((random >> 32) * degree as u64) >> 32) as usize;
        let extra = if degree > 0 { self.state.rival(node, pick) } else { None };
        self.state.choices(node, extra, &mut self.choices);
        let top = best(&self.choices, 0.0);
        let (mut sum, mut margin) = (0.0, 30.0_f64);
        self.odds.clear();
        for choice in &self.choices {
            let deficit = (top.value - choice.value) * coldness;
            if choice.part == top.part {
                sum += 1.0;
            } else {
                margin = margin.min(deficit);
                if deficit < HOPELESS {
                    sum += f64::from((-deficit as f32).exp());
                }
            }
            self.odds.push(sum);
        }
        let target = sum * f64::from(random as u32) / 2_f64.powi(32);
        let drawn = self.odds.iter().position(|&odds| odds > target).unwrap_or(0);
        if drawn != 0 {
            self.gain += self.choices[drawn].value - self.choices[0].value;
            self.state.shift(node, self.choices[drawn].part);
            self.moved += 1;
            return 0;
        }
        (margin * 0.4) as u8
    }

    fn keep_if_best(&mut self) {
        if self.gain > self.best_gain + self.state.model.tolerance() {
            self.best_gain = self.gain;
            self.best_labels.copy_from_slice(self.state.labels());
        }
    }
}
