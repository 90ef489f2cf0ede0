//! Sweeps of local moving. After the first, only the neighbours of moved vertices are visited again.

use graph_core::seed;
use rand::seq::SliceRandom;

use super::lanes::ParallelSweep;
use super::moving::{Bits, State, Sweep, best_move};
use super::rows::{Level, Rows};
use super::tally::Table;
use crate::Problem;
use crate::mass::Mass;

const MAX_SWEEPS: usize = 100;

/// When sweeps end.
#[derive(Clone, Copy)]
pub(super) struct Until {
    /// The least gain, as a share of the total weight, for which a sweep is worth another.
    pub(super) gain: f64,
    /// The same as a share of the gain so far.
    pub(super) share: f64,
}

/// Sweeps the `active` vertices and then the neighbours of those that moved, until a sweep gains
/// little. Returns the gain as a share of the total weight.
pub(super) fn move_vertices<R: Rows, M: Mass>(
    problem: &Problem,
    level: &Level<R, M>,
    state: &mut State<M>,
    mut active: Bits,
    until: Until,
) -> f64 {
    let n = level.rows.len();
    let mut lanes = level.large.then(|| ParallelSweep::new(level));
    let mut order: Vec<u32> = if level.large { Vec::new() } else { (0..n as u32).collect() };
    order.shuffle(&mut seed::rng(level.seed, 0));
    let mut table = Table::default();
    let mut total = 0.0;
    for done in 0..MAX_SWEEPS {
        if problem.report("moving vertices", done as u64, None).is_break() {
            break;
        }
        let sweep = match &mut lanes {
            Some(lanes) => lanes.sweep(problem, level, state, &mut active),
            None => sweep_in_order(level, state, &mut active, &order, &mut table),
        };
        let gain = problem.share(2.0 * sweep.gain);
        total += gain;
        if sweep.moved == 0 || gain < until.gain || gain < until.share * total {
            break;
        }
    }
    total
}

fn sweep_in_order<R: Rows, M: Mass>(
    level: &Level<R, M>,
    state: &mut State<M>,
    active: &mut [u64],
    order: &[u32],
    table: &mut Table<R::Weight>,
) -> Sweep {
    let mut sweep = Sweep::default();
    for &v in order {
        let (word, bit) = (v as usize / 64, 1 << (v % 64));
        if active[word] & bit == 0 {
            continue;
        }
        active[word] &= !bit;
        let (label, volume) = (|u| state.labels[u as usize], |c| state.volumes[c as usize]);
        let step = best_move(level, table, v, state.volumes.len(), label, volume);
        let mass = level.masses[v as usize];
        let Some(gain) = step.and_then(|step| state.apply(&level.rules, step, mass)) else {
            continue;
        };
        sweep.moved += 1;
        sweep.gain += gain;
        let joined = state.labels[v as usize];
        for (u, _) in level.rows.row(v) {
            active[u as usize / 64] |= u64::from(state.labels[u as usize] != joined) << (u % 64);
        }
    }
    sweep
}
