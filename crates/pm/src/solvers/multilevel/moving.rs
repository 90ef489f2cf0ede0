//! Local moving: each vertex in turn joins the neighbouring community that gains most.
//!
//! Over being alone, a vertex gains its weight to a community less the cost of that one's [`Mass`].
//! It joins none that is full, or to which its edges do not add up to more than 0.
//! After the first sweep only the neighbours of moved vertices are visited again.

use graph_core::{MAX_VERTICES, seed};
use rand::seq::SliceRandom;

use super::lanes::Lanes;
use super::rows::{Level, Rows};
use super::tally::Table;
use crate::Problem;
use crate::mass::{Mass, Rules};

/// The destination of a vertex that is best off alone.
const ALONE: u32 = u32::MAX;
/// A smaller share of the total weight is not worth a sweep over a large level.
pub(super) const NEGLIGIBLE: f64 = 1e-5;
const MAX_SWEEPS: usize = 100;

/// A set of vertices, 64 to a word.
pub(super) type Bits = Vec<u64>;

pub(super) fn all_vertices(count: usize) -> Bits {
    let mut bits = vec![u64::MAX; count / 64];
    if !count.is_multiple_of(64) {
        bits.push((1 << (count % 64)) - 1);
    }
    bits
}

/// The communities of one level.
pub(super) struct State<M> {
    pub(super) labels: Vec<u32>,
    /// The mass of each community. Communities may be empty.
    pub(super) volumes: Vec<M>,
}

/// A move that pays in the state that it was chosen in.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) vertex: u32,
    pub(super) to: u32,
    /// The vertex's weight to its new community less that to its old one.
    pub(super) links: f64,
}

impl Move {
    /// The community joined, unless the vertex leaves to be alone.
    pub(super) fn target(&self) -> Option<u32> {
        (self.to != ALONE).then_some(self.to)
    }
}

impl<M: Mass> State<M> {
    pub(super) fn singletons(masses: &[M]) -> Self {
        Self { labels: (0..masses.len() as u32).collect(), volumes: masses.to_vec() }
    }

    /// `labels` must be below `bound`.
    pub(super) fn new(labels: Vec<u32>, bound: usize, masses: &[M]) -> Self {
        let mut volumes = vec![M::default(); bound];
        for (&label, &mass) in labels.iter().zip(masses) {
            volumes[label as usize] = volumes[label as usize] + mass;
        }
        Self { labels, volumes }
    }

    /// Makes the move if it still pays and fits with the present volumes, and returns the weight
    /// that it gains.
    #[inline(always)]
    pub(super) fn apply(&mut self, rules: &Rules, step: Move, mass: M) -> Option<f64> {
        let from = self.labels[step.vertex as usize] as usize;
        let joined = step.target().map_or(M::default(), |to| self.volumes[to as usize]);
        let gain = step.links - mass.price(rules).cost(joined - (self.volumes[from] - mass));
        if !(gain > 0.0 && mass.fits(joined, rules)) {
            return None;
        }
        let to = match step.target() {
            Some(to) => to as usize,
            None if self.volumes.len() >= MAX_VERTICES => return None,
            None => {
                self.volumes.push(M::default());
                self.volumes.len() - 1
            }
        };
        self.volumes[from] = self.volumes[from] - mass;
        self.volumes[to] = self.volumes[to] + mass;
        self.labels[step.vertex as usize] = to as u32;
        Some(gain)
    }
}

/// The best move of `vertex`, if one pays. Labels are below `bound`.
#[inline(always)]
pub(super) fn best_move<R: Rows, M: Mass>(
    level: &Level<R, M>,
    table: &mut Table<R::Weight>,
    vertex: u32,
    bound: usize,
    label: impl Fn(u32) -> u32,
    volume: impl Fn(u32) -> M,
) -> Option<Move> {
    let (rules, mass) = (&level.rules, level.masses[vertex as usize]);
    if mass.is_fixed() {
        return None;
    }
    let row = level.rows.row(vertex);
    let mut tally = table.tally(row.len() + 1, bound);
    let own = label(vertex);
    tally.add(own, R::Weight::default());
    for (u, weight) in row {
        if u != vertex {
            tally.add(label(u), weight);
        }
    }
    let price = mass.price(rules);
    let mut sums = tally.drain();
    let own_links: f64 = sums.next()?.1.into();
    let stay = own_links - price.cost(volume(own) - mass) + price.rounding(own_links, rules);
    let (mut best, mut to, mut links) =
        if stay < 0.0 { (0.0, ALONE, 0.0) } else { (stay, own, 0.0) };
    for (community, weight) in sums {
        let weight: f64 = weight.into();
        // Most candidates fail here, before the cache miss on their volume.
        if weight > if M::NEVER_REWARDS || !rules.signed { best } else { 0.0 } {
            let volume = volume(community);
            let gain = weight - price.cost(volume);
            (best, to, links) = std::hint::select_unpredictable(
                (gain > best) & mass.fits(volume, rules),
                (gain, community, weight),
                (best, to, links),
            );
        }
    }
    (to != own).then_some(Move { vertex, to, links: links - own_links })
}

/// What a sweep did.
#[derive(Default)]
pub(super) struct Sweep {
    pub(super) moved: usize,
    /// The weight gained.
    pub(super) gain: f64,
}

/// Sweeps the `active` vertices and then the neighbours of those that moved, until a sweep gains
/// little. Returns the gain as a share of the total weight.
pub(super) fn move_vertices<R: Rows, M: Mass>(
    problem: &Problem,
    level: &Level<R, M>,
    state: &mut State<M>,
    mut active: Bits,
    down: bool,
) -> f64 {
    let n = level.rows.len();
    let mut lanes = level.large.then(|| Lanes::new(level));
    let mut order: Vec<u32> = if level.large { Vec::new() } else { (0..n as u32).collect() };
    order.shuffle(&mut seed::rng(level.seed, 0));
    let mut table = Table::default();
    // The least gain, and the least share of the gain so far, for which a sweep is worth another. A
    // large level stops early on the way up, since the levels above finish its work at less cost.
    let (tolerance, least_share) = match (level.large, down) {
        (true, false) => (1e-4, 0.01),
        (true, true) => (NEGLIGIBLE, 0.0),
        (false, _) => (1e-7, 0.0),
    };
    // While most vertices move, finding their neighbours costs more than visiting everyone.
    let mut crowded = state.volumes.len() == n;
    let mut total = 0.0;
    for done in 0..MAX_SWEEPS {
        if problem.report("moving vertices", done as u64, None).is_break() {
            break;
        }
        let sweep = match &mut lanes {
            Some(lanes) => lanes.sweep(problem, level, state, &mut active, !crowded),
            None => sweep_in_order(level, state, &mut active, &order, &mut table),
        };
        let gain = problem.share(2.0 * sweep.gain);
        total += gain;
        if sweep.moved == 0 || gain < tolerance || gain < least_share * total {
            break;
        }
        if crowded && level.large {
            active = all_vertices(n);
        }
        crowded = sweep.moved > n / 4;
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
