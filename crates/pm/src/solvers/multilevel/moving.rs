//! Local moving: each vertex in turn joins the neighbouring community that gains most.
//!
//! Over being alone, a vertex gains its weight to a community less the cost of that one's [`Mass`].
//! It joins none that is full, or to which its edges do not add up to more than 0.

use std::hint::select_unpredictable;

use graph_core::MAX_VERTICES;

use super::rows::{Level, Row, Rows, Weight};
use super::tally::{Table, room};
use crate::mass::{Mass, Rules};

/// The destination of a vertex that is best off alone.
const ALONE: u32 = u32::MAX;
/// A [hasty](Level::hasty) vertex weighs this many communities. After that it passes over those whose
/// weight is within [`TIE`] of the best gain: from singletons, most neighbours are such ties.
const TRIES: usize = 4;
/// About 0.4%, as a difference of [`order`].
const TIE: i64 = 1 << 44;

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
#[derive(Clone)]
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

    /// The number of communities that are not empty.
    pub(super) fn count(&self) -> usize {
        let mut seen = vec![false; self.volumes.len()];
        self.labels.iter().for_each(|&label| seen[label as usize] = true);
        seen.into_iter().filter(|&seen| seen).count()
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

/// Writes the label of each neighbour to `keys`. Returns the weight to `own`, and all weight.
// Apart from its caller, this loop has the registers to itself.
#[inline(never)]
fn gather<W: Weight>(
    row: impl Row<W>,
    keys: &mut [u32],
    own: u32,
    label: impl Fn(u32) -> u32,
) -> (f64, f64) {
    let (mut inside, mut all) = (W::default(), W::default());
    for ((u, weight), key) in row.zip(keys) {
        *key = label(u);
        (inside, all) = (inside + weight.kept_if(*key == own), all + weight);
    }
    (inside.into(), all.into())
}

/// An integer that compares with a number from 0 up as `gain` does. Choosing between integers needs
/// no branch.
#[inline(always)]
fn order(gain: f64) -> i64 {
    gain.to_bits().cast_signed()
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
    let (row, own) = (level.rows.row(vertex), label(vertex));
    let (inside, all) = gather(row.clone(), room(&mut table.keys, row.len()), own, label);
    let (price, own_links) = (mass.price(rules), inside - level.rows.loop_weight(vertex));
    let stay = own_links - price.cost(volume(own) - mass) + price.rounding(own_links, rules);
    // Without negative edges, no community gains more than its weight.
    if !rules.signed && stay >= all - inside {
        return None;
    }
    let (mut best, mut to, mut links) =
        if stay < 0.0 { (0, ALONE, 0) } else { (order(stay), own, 0) };
    let is_bounded = M::NEVER_REWARDS || !rules.signed;
    let (mut bar, mut tries) = (if is_bounded { best } else { 0 }, 0);
    for (community, weight) in table.sums(row.map(|edge| edge.1), bound) {
        let weight: f64 = weight.into();
        // Most candidates fail here, before the cache miss on their volume.
        if order(weight) > bar {
            let volume = volume(community);
            let gain = order(weight - price.cost(volume));
            let wins = (gain > best) & (community != own) & mass.fits(volume, rules);
            best = select_unpredictable(wins, gain, best);
            to = select_unpredictable(wins, community, to);
            links = select_unpredictable(wins, weight.to_bits(), links);
            tries += 1;
            if is_bounded {
                bar = best + if level.hasty && tries >= TRIES { TIE } else { 0 };
            }
        }
    }
    let links = f64::from_bits(links);
    (to != own).then_some(Move { vertex, to, links: links - own_links })
}

/// What a sweep did.
#[derive(Default)]
pub(super) struct Sweep {
    pub(super) moved: usize,
    /// The weight gained.
    pub(super) gain: f64,
}
