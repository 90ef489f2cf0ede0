//! Beam search from the last bucket to the first.
//!
//! A state is the labels of those variables so far that later tables still mention, and is rated by
//! the buckets' bound on any assignment that completes it. States with the same labels merge, and
//! only the best go on. Exact buckets need no search: their labels are read off at the end.

use foldhash::HashMap;

use super::buckets::Bucket;
use super::table::Table;
use crate::map::Request;
use crate::map::model::score::closed;
use crate::map::model::term::FORBIDDEN;

const WORDS: usize = 4;
/// Labels, packed in bits.
type Labels = [u64; WORDS];

/// Where a variable's label lies in a state.
#[derive(Clone, Copy, Default)]
struct Slot {
    word: usize,
    shift: u32,
    mask: u64,
}

#[derive(Clone, Copy)]
struct State {
    labels: Labels,
    bound: f64,
    /// The state that it came from, and the label that was added.
    origin: (u32, u32),
}

pub(super) struct Search<'a> {
    pub(super) tables: &'a [Table],
    pub(super) buckets: &'a [Bucket],
    pub(super) sizes: &'a [usize],
}

/// What a search found: labels if any beat the floor, and a bound on the states that it dropped.
pub(super) struct Found {
    pub(super) labels: Option<Vec<u32>>,
    pub(super) dropped: f64,
}

impl Search<'_> {
    /// The variables that need a search, from the first to be labelled.
    pub(super) fn open(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.buckets.len()).rev().filter(|&v| !self.buckets[v].is_exact)
    }

    /// Looks for labels that beat `floor`, with at most `width` states at a time. All values include
    /// the `constant`. Gives nothing if the run is stopped or the states need too many bits.
    pub(super) fn run(
        &self,
        constant: f64,
        floor: f64,
        width: usize,
        request: &Request<'_>,
    ) -> Option<Found> {
        let of_roots =
            self.tables.iter().filter(|table| table.scope.is_empty()).map(|table| table.values[0]);
        let root =
            State { labels: [0; WORDS], bound: constant + of_roots.sum::<f64>(), origin: (0, 0) };
        // The variables that leave the states after each step.
        let mut last_step = vec![0; self.sizes.len()];
        for v in self.open() {
            let scopes = self.buckets[v].tables.iter().flat_map(|&table| &self.tables[table].scope);
            scopes.for_each(|&u| last_step[u as usize] = v);
        }
        let mut leaving = vec![Vec::new(); self.sizes.len()];
        self.open().for_each(|v| leaving[last_step[v]].push(v));

        let (mut slots, mut used) = (vec![Slot::default(); self.sizes.len()], [0; WORDS]);
        let (mut states, mut origins, mut dropped) = (vec![root], Vec::<Vec<_>>::new(), FORBIDDEN);
        states.retain(|root| !closed(floor, root.bound));
        for v in self.open() {
            if request.should_stop() {
                return None;
            }
            slots[v] = allocate(&mut used, self.sizes[v])?;
            leaving[v]
                .iter()
                .for_each(|&u| used[slots[u].word] &= !(slots[u].mask << slots[u].shift));
            states = self.children(&states, v, &slots, floor);
            if !leaving[v].is_empty() {
                merge(&mut states, used);
            }
            if states.len() > width {
                let (_, next, _) =
                    states.select_nth_unstable_by(width, |a, b| b.bound.total_cmp(&a.bound));
                dropped = dropped.max(next.bound);
                states.truncate(width);
            }
            origins.push(states.iter().map(|state| state.origin).collect());
        }
        // All variables have left, so one state at most remains.
        Some(Found { labels: (!states.is_empty()).then(|| self.labels(&origins)), dropped })
    }

    /// The `states` with each label of `v` that leaves them a bound above `floor`.
    fn children(&self, states: &[State], v: usize, slots: &[Slot], floor: f64) -> Vec<State> {
        let (bucket, size) = (&self.buckets[v], self.sizes[v]);
        let (mut children, mut bounds, mut places) = (Vec::new(), Vec::new(), Vec::new());
        // Some states at a time, so that their labels stay in the cache from table to table.
        for (chunk, states) in states.chunks(512).enumerate() {
            bounds.clear();
            bounds.extend(states.iter().flat_map(|state| std::iter::repeat_n(state.bound, size)));
            for (&table, is_maximum) in bucket
                .tables
                .iter()
                .map(|t| (t, false))
                .chain(bucket.maxima.iter().map(|t| (t, true)))
            {
                let table = &self.tables[table];
                places.clear();
                places.resize(states.len(), 0);
                for (u, stride) in table.strides(self.sizes).filter(|&(u, _)| u as usize != v) {
                    let Slot { word, shift, mask } = slots[u as usize];
                    for (place, state) in places.iter_mut().zip(states) {
                        *place += (state.labels[word % WORDS] >> shift & mask) as usize * stride;
                    }
                }
                let (sign, step) =
                    if is_maximum { (-1.0, 0) } else { (1.0, table.values.len() / size) };
                for (bounds, place) in bounds.chunks_mut(size).zip(&places) {
                    bounds
                        .iter_mut()
                        .enumerate()
                        .for_each(|(x, bound)| *bound += sign * table.values[place + x * step]);
                }
            }
            for (i, (state, bounds)) in states.iter().zip(bounds.chunks(size)).enumerate() {
                for (x, &bound) in
                    bounds.iter().enumerate().filter(|&(_, &bound)| !closed(floor, bound))
                {
                    let mut labels = state.labels;
                    labels[slots[v].word] |= (x as u64) << slots[v].shift;
                    children.push(State {
                        labels,
                        bound,
                        origin: ((512 * chunk + i) as u32, x as u32),
                    });
                }
            }
        }
        children
    }

    /// The labels of the first state of the last step, and the best ones for the exact buckets.
    fn labels(&self, origins: &[Vec<(u32, u32)>]) -> Vec<u32> {
        let (mut labels, mut state) = (vec![0; self.sizes.len()], 0);
        let open = (0..self.buckets.len()).filter(|&v| !self.buckets[v].is_exact);
        for (v, origins) in open.zip(origins.iter().rev()) {
            (state, labels[v]) = origins[state as usize];
        }
        for (v, bucket) in
            self.buckets.iter().enumerate().rev().filter(|(_, bucket)| bucket.is_exact)
        {
            let mut best = (0, FORBIDDEN);
            for x in 0..self.sizes[v] as u32 {
                labels[v] = x;
                let value = bucket
                    .tables
                    .iter()
                    .map(|&table| self.tables[table].at(&labels, self.sizes))
                    .sum();
                best = if value > best.1 { (x, value) } else { best };
            }
            labels[v] = best.0;
        }
        labels
    }
}

/// Takes free bits for a variable with so many `labels`.
fn allocate(used: &mut Labels, labels: usize) -> Option<Slot> {
    let bits = labels.next_power_of_two().ilog2();
    let mask = (1 << bits) - 1;
    let mut places = (0..WORDS).flat_map(|word| {
        (0..=u64::BITS - bits.max(1)).map(move |shift| Slot { word, shift, mask })
    });
    places
        .find(|slot| used[slot.word] & mask << slot.shift == 0)
        .inspect(|slot| used[slot.word] |= mask << slot.shift)
}

/// Keeps the best of the states that agree in the bits that are still `used`.
fn merge(states: &mut Vec<State>, used: Labels) {
    let mut places =
        HashMap::<Labels, u32>::with_capacity_and_hasher(states.len(), Default::default());
    for i in 0..states.len() {
        let state = State {
            labels: std::array::from_fn(|word| states[i].labels[word] & used[word]),
            ..states[i]
        };
        let next = places.len() as u32;
        let place = *places.entry(state.labels).or_insert(next);
        if place == next || state.bound > states[place as usize].bound {
            states[place as usize] = state;
        }
    }
    states.truncate(places.len());
}
