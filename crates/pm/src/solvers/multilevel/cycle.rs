//! One iteration: up through ever smaller graphs, and down again.
//!
//! On the way up, each level moves its vertices and is contracted. On the way down, each level takes
//! over the communities of the one above and moves the vertices on their borders, which undoes early
//! contractions that turned out badly.
//!
//! From singletons, a few communities would swallow their surroundings before the rest have formed.
//! So a cold start goes up at a higher resolution, contracting whole communities, and lowers it as
//! they stop growing. It stays a little above the true one, since rough borders overstate the weight
//! between communities. The last joins are made once the input's own borders are sharp.
//!
//! From communities, Leiden contracts their refined pieces. On the way down from a cold start it
//! does that on the small levels, where a cycle costs little.

use graph_core::seed;
use rayon::prelude::*;

use super::groups::{Groups, contract};
use super::moving::{Bits, State, all_vertices};
use super::refine::split;
use super::rows::{Level, Rows};
use super::sweeps::{Until, move_vertices};
use crate::Problem;
use crate::mass::{Mass, Rules};

// The constants were measured on social, web, collaboration, mesh, nearest-neighbour and planted graphs.

/// Levels shrink geometrically; this bounds the recursion should one input not.
const MAX_DEPTH: usize = 200;
/// The largest communities are the likeliest to have come apart, and refining a few costs little. So
/// at most this share of the expected weight is spared.
const MOST_SPARED: f64 = 0.97;
/// The least gain for which a sweep over a small level is worth another.
const NEGLIGIBLE: f64 = 1e-5;
/// On a large level it is this many times as much.
const LARGE_FACTOR: f64 = 10.0;

/// A cold start, which begins at this multiple of the resolution.
pub(super) const COLD: Start = Start::Cold(6.0);
/// The multiple is divided by this when more than [`SLOW`] of a level's vertices are left.
const COOLING: f64 = 1.4;
const SLOW: f64 = 0.5;
/// A level of which more is left is not worth contracting, and is moved again at the lower multiple.
const STUCK: f64 = 0.8;
/// The factor on the resolution above the input's level, while the borders are rough.
const ROUGH: f64 = 1.15;
/// The sweeps of a cold level end when one adds this share to their gain. The way down does the rest.
const COLD_SHARE: f64 = 0.1;
/// The same for a warm level that is large.
const WARM_SHARE: f64 = 0.01;
/// If a large contraction keeps this share of the arcs, the communities are too faint to be trusted,
/// and the levels above are refined.
const FAINT: f64 = 0.8;
/// The least gain for which the last joins are followed by moving the input's vertices again.
const WORTHWHILE_JOINS: f64 = 1e-4;

/// A cycle gains about this share of what the way down from a cold start did.
const AFTER_DOWN: f64 = 0.2;
/// On the input, it gains at least this multiple of what the repeats of the small levels did.
const AFTER_REPEATS: f64 = 2.0;
/// The repeats of a level may cost this share of a cycle on the input.
const REPEAT_BUDGET: f64 = 0.6;
const MAX_REPEATS: u64 = 3;
/// A level below this share of the input's size is repeated whatever is expected of it.
const CHEAP: f64 = 0.03;
/// The gain that would pay for a repeat of the input's size.
const REPEAT_PRICE: f64 = 0.001;

/// What a level starts from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// Singletons, or as near to them as the limits allow, at this multiple of the resolution.
    Cold(f64),
    /// Communities whose vertices may want to move.
    Warm,
    /// The same, where it is not worth refining for this share of the total weight.
    Update(f64),
    /// Communities whose vertices have just stopped moving.
    Settled,
}

/// One iteration's settings, and what it has found so far. Gains are shares of the total weight.
pub(super) struct Cycle<'a> {
    problem: &'a Problem<'a>,
    refine: bool,
    /// See [`NEGLIGIBLE`].
    least: f64,
    /// The size of the input's level.
    input: usize,
    /// For each contraction from the last, the group of each vertex.
    pub(super) maps: Vec<Vec<u32>>,
    gain: f64,
    /// What the latest level gained on the way down.
    down: f64,
    /// Whether joins wait for the input's borders.
    has_joins: bool,
    /// What further cycles on the small levels gained.
    gain_of_repeats: f64,
}

impl<'a> Cycle<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, refine: bool) -> Self {
        Self {
            problem,
            refine,
            least: NEGLIGIBLE,
            input: 0,
            maps: Vec::new(),
            gain: 0.0,
            down: 0.0,
            has_joins: false,
            gain_of_repeats: 0.0,
        }
    }

    /// The same, with sweeps that go on until they gain less than `least`.
    pub(super) fn down_to(self, least: f64) -> Self {
        Self { least, ..self }
    }

    /// A new cycle with the same settings.
    fn another(&self, refine: bool) -> Self {
        Self { least: self.least, input: self.input, ..Self::new(self.problem, refine) }
    }

    /// What an iteration is likely to gain after this cold one.
    pub(super) fn promise(&self) -> f64 {
        (AFTER_REPEATS * self.gain_of_repeats).max(AFTER_DOWN * self.down)
    }

    /// Improves `state` on the input graph, with the random numbers of this `stream`.
    pub(super) fn run<R: Rows, M: Mass>(
        &mut self,
        rows: &R,
        masses: &[M],
        state: State<M>,
        start: Start,
        stream: u64,
    ) -> State<M> {
        let seed = seed::derive(self.problem.seed(), stream);
        let level = Level::new(rows, masses, Rules::of(self.problem), seed);
        self.input = rows.size();
        let state = self.level(&level, state, start, 0);
        if !self.has_joins {
            return state;
        }
        let mut joins = self.another(false);
        let state = joins.level(&level, state, Start::Settled, 0);
        self.down += joins.down;
        state
    }

    fn until<R, M>(&self, level: &Level<R, M>, share: f64) -> Until {
        Until { gain: if level.large { LARGE_FACTOR * self.least } else { self.least }, share }
    }

    /// Improves `state` on `level` and those above it.
    fn level<R: Rows, M: Mass>(
        &mut self,
        level: &Level<R, M>,
        mut state: State<M>,
        mut start: Start,
        depth: usize,
    ) -> State<M> {
        let (problem, n) = (self.problem, level.rows.len());
        let mut spare = 0.0;
        match start {
            Start::Cold(factor) => start = Start::Cold(self.grow(level, &mut state, factor)),
            Start::Settled => {}
            Start::Warm | Start::Update(_) => {
                let until = self.until(level, if level.large { WARM_SHARE } else { 0.0 });
                let gain = move_vertices(problem, level, &mut state, all_vertices(n), until);
                self.gain += gain;
                if let Start::Update(worthwhile) = start
                    && gain < worthwhile
                {
                    spare = worthwhile;
                }
            }
        }
        if depth == MAX_DEPTH || problem.progress().is_cancelled() {
            return state;
        }
        let mut map = state.labels.clone();
        let mut groups = Groups::new(&mut map, state.volumes.len());
        let communities = groups.len();
        if communities == n {
            return state;
        }
        let is_cold = matches!(start, Start::Cold(_));
        let mut homes = None;
        if self.refine && !is_cold {
            let spared = self.spared(level, &state, &groups, spare);
            let positions = groups.positions();
            let pieces = split(level, &groups, &positions, &spared);
            if pieces.len() < n {
                groups = pieces;
            }
            let home = |&first: &u32| map[groups.members[first as usize] as usize];
            homes = Some(groups.offsets[..groups.len()].iter().map(home).collect());
            map = groups.labels(positions);
        }
        let (rows, masses) = contract(level, &groups, &map);
        let coarse = match homes {
            Some(homes) => State::new(homes, communities, &masses),
            None => State::singletons(&masses),
        };
        let mut labels = state.labels;
        drop((groups, state.volumes));

        let above = Level::new(&rows, &masses, level.rules, seed::derive(level.seed, 2));
        let before = self.gain;
        let coarse = match is_cold {
            true => self.above_cold(level, above, coarse, start, depth + 1),
            false => self.level(&above, coarse, Start::Warm, depth + 1),
        };
        let until = self.until(level, 0.0);
        let is_stirred = is_cold || self.gain - before > if level.large { until.gain } else { 0.0 };
        let stirred = match start == Start::Settled && !self.refine {
            true => joined_vertices(&coarse),
            false => border_vertices(&rows, &coarse.labels),
        };
        drop((rows, masses));

        let project = |(labels, groups): (&mut [u32], &[u32])| {
            let mut word = 0;
            for (bit, (label, &group)) in labels.iter_mut().zip(groups).enumerate() {
                *label = coarse.labels[group as usize];
                word |= (stirred[group as usize / 64] >> (group % 64) & 1) << bit;
            }
            word
        };
        let words = labels.par_chunks_mut(64).zip(map.par_chunks(64)).with_min_len(256);
        let active = words.map(project).collect();
        self.maps.push(map);
        let mut state = State { labels, volumes: coarse.volumes };
        self.down = 0.0;
        if is_stirred {
            self.down = move_vertices(problem, level, &mut state, active, until);
            self.gain += self.down;
        }
        state
    }

    /// Solves the contraction `above` of the cold level `below`.
    fn above_cold<R: Rows, A: Rows, M: Mass>(
        &mut self,
        below: &Level<R, M>,
        above: Level<A, M>,
        state: State<M>,
        start: Start,
        depth: usize,
    ) -> State<M> {
        let is_faint = above.rows.arc_count() as f64 >= FAINT * below.rows.arc_count() as f64
            && above.rows.size() >= self.input / 4;
        let (start, factor) = if is_faint { (Start::Warm, 1.0) } else { (start, ROUGH) };
        let rough = Level { rules: Rules::of(self.problem).stricter(factor), ..above };
        let mut state = self.level(&rough, state, start, depth);
        if self.refine {
            state = self.repeat(&rough, state, depth);
        }
        if depth > 1 {
            return state;
        }
        let mut joins = self.another(false);
        let joined = joins.level(&above, state.clone(), Start::Settled, depth);
        self.has_joins = joins.gain >= WORTHWHILE_JOINS;
        if self.has_joins { state } else { joined }
    }

    /// Moves the vertices of a cold level at `factor` times the resolution, or at less if they hardly
    /// join at that. Returns the factor for the level above.
    fn grow<R: Rows, M: Mass>(
        &self,
        level: &Level<R, M>,
        state: &mut State<M>,
        mut factor: f64,
    ) -> f64 {
        let (n, until) = (level.rows.len(), self.until(level, COLD_SHARE));
        let alone = (0..n as u32).filter(|&v| level.rows.row(v).len() == 0).count();
        loop {
            let strict = Level { rules: level.rules.stricter(factor), hasty: true, ..*level };
            move_vertices(self.problem, &strict, state, all_vertices(n), until);
            let left = state.count().saturating_sub(alone) as f64 / (n - alone).max(1) as f64;
            let was_last = factor == 1.0;
            if left > SLOW {
                factor = (factor / COOLING).max(1.0);
            }
            if was_last || left < STUCK {
                return factor;
            }
        }
    }

    /// Runs Leiden's cycles on a level that has just been settled, while they pay for its size.
    fn repeat<R: Rows, M: Mass>(
        &mut self,
        level: &Level<R, M>,
        mut state: State<M>,
        depth: usize,
    ) -> State<M> {
        let cost = level.rows.size() as f64 / self.input as f64;
        let mut expected = if cost < CHEAP { 1.0 } else { AFTER_DOWN * self.down };
        for repeat in 1..=((REPEAT_BUDGET / cost) as u64).min(MAX_REPEATS) {
            if expected < (REPEAT_PRICE * cost).max(self.least) {
                break;
            }
            let level = Level { seed: seed::derive(level.seed, 2 + repeat), ..*level };
            let mut again = self.another(true);
            state = again.level(&level, state, Start::Settled, depth);
            (self.maps, expected) = (again.maps, again.gain);
            self.gain_of_repeats += again.gain;
        }
        state
    }

    /// Which `communities` need no refining. Splitting one gains at most the weight that is expected
    /// in it, so the smallest are spared until that adds up to `spare`.
    fn spared<R: Rows, M: Mass>(
        &self,
        level: &Level<R, M>,
        state: &State<M>,
        communities: &Groups,
        spare: f64,
    ) -> Vec<bool> {
        if spare == 0.0 {
            return Vec::new();
        }
        let at_stake = |community: usize| {
            let first = communities.members[communities.offsets[community] as usize];
            let volume = state.volumes[state.labels[first as usize] as usize];
            (self.problem.share(volume.price(&level.rules).cost(volume)), community)
        };
        let mut stakes: Vec<_> = (0..communities.len()).map(at_stake).collect();
        stakes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let limit = spare.min(MOST_SPARED * stakes.iter().map(|stake| stake.0).sum::<f64>());
        let (mut spared, mut total) = (vec![false; stakes.len()], 0.0);
        for (stake, community) in stakes {
            total += stake;
            spared[community] = total < limit;
        }
        spared
    }
}

/// The vertices with a neighbour in another community.
fn border_vertices<R: Rows>(rows: &R, labels: &[u32]) -> Bits {
    let word = |(index, chunk): (usize, &[u32])| {
        let on_border = |(bit, &label): (usize, &u32)| {
            let mut row = rows.row((64 * index + bit) as u32);
            u64::from(row.any(|(u, _)| labels[u as usize] != label)) << bit
        };
        chunk.iter().enumerate().map(on_border).sum()
    };
    labels.par_chunks(64).enumerate().with_min_len(64).map(word).collect()
}

/// The vertices that are not alone.
fn joined_vertices<M>(state: &State<M>) -> Bits {
    let mut sizes = vec![0u32; state.volumes.len()];
    state.labels.iter().for_each(|&label| sizes[label as usize] += 1);
    let bit = |(bit, &label): (usize, &u32)| u64::from(sizes[label as usize] > 1) << bit;
    state.labels.chunks(64).map(|chunk| chunk.iter().enumerate().map(bit).sum()).collect()
}
