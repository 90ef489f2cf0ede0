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
/// The first temperature, as a share of the mean score at a node. Only near ties move at that.
const FIRST_HEAT: f64 = 0.03;
/// A partition that scores next to nothing is heated as if it scored this share of all weight.
const LEAST_SCORE: f64 = 0.05;
/// Heating goes in steps small enough not to overshoot the melting, up to 7,500 times the first heat.
const HEATING: f64 = 1.25;
const HEATING_SWEEPS: usize = 40;
/// The temperature falls evenly toward this share of its peak, since the parts form in that range,
const LAST_HEAT: f64 = 0.1;
/// and in this last share of the sweeps to zero, so that greedy moves have little left to do.
const QUENCH: f64 = 0.125;
/// A node whose next best part is so many temperatures behind is passed over for this share as many
/// sweeps, which saves most visits once it is cold. The cap lets it notice that its neighbours moved.
const NAP: f64 = 0.4;
const MAX_MARGIN: f64 = 30.0;

struct Annealer<'a> {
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
/// Returns the best partition on the way.
pub(super) fn anneal(
    state: State,
    sweeps: usize,
    melt: f64,
    rng: &mut Rng,
    stop: &Stop,
) -> Partition {
    let nodes = state.level.node_count();
    let total: f64 = state.level.edges.iter().map(|(edge, _)| edge.weight).sum();
    let joint = state.joint_score().max(LEAST_SCORE * total);
    let mut annealer = Annealer {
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
    let mut temperature = FIRST_HEAT * joint / nodes as f64;
    for _ in 0..HEATING_SWEEPS {
        annealer.sweep(temperature, rng, stop);
        let is_molten =
            annealer.state.level.is_large() && annealer.moved as f64 > MOLTEN * nodes as f64;
        if is_molten || annealer.best_gain - annealer.gain > melt * joint || stop.is_due() {
            break;
        }
        temperature *= HEATING;
    }
    for sweep in (0..sweeps).take_while(|_| !stop.is_due()) {
        let left = 1.0 - sweep as f64 / sweeps as f64;
        annealer.sweep(
            temperature * (LAST_HEAT + (1.0 - LAST_HEAT) * left) * (left / QUENCH).min(1.0),
            rng,
            stop,
        );
    }
    annealer.gain += climb(&mut annealer.state, 0.0, rng, stop);
    annealer.keep_if_best();
    Partition::new(annealer.best_labels)
}

impl Annealer<'_> {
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
        let (mut sum, mut margin) = (0.0, MAX_MARGIN);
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
        (margin * NAP) as u8
    }

    fn keep_if_best(&mut self) {
        if self.gain > self.best_gain + self.state.model.tolerance() {
            self.best_gain = self.gain;
            self.best_labels.copy_from_slice(self.state.labels());
        }
    }
}
