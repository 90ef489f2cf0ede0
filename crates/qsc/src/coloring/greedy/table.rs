//! The sparse table of degrees `D[v, j]` for one direction.
//!
//! A vertex has one record per color that it has an edge to, so its records fit in the stretch that
//! its edges have in the graph. Each edge knows the record it counts toward, as in Paige and
//! Tarjan's refinement, so that moving it to another color needs no search.

use graph_core::prefetch::{prefetch, prefetch_lines};

use crate::coloring::degrees::{Direction, Sum};

/// In place of a cell or a slot: no longer followed, because it can never be above q.
pub(super) const DROPPED: u32 = u32::MAX;
const UNTOUCHED: u32 = u32::MAX;

/// How many records ahead a loop asks for memory.
const AHEAD: usize = 24;

/// The address of a record: its vertex, and its place among that vertex's records.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Key {
    pub(super) vertex: u32,
    pub(super) slot: u32,
}

/// A record that is to join a new cell.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub(super) key: Key,
    pub(super) degree: f64,
}

/// What became of a record of the cell `cell` when its color lost members.
pub(super) struct Change {
    pub(super) cell: u32,
    pub(super) vertex: u32,
    pub(super) before: f64,
    /// `None` if no edge is left.
    pub(super) after: Option<f64>,
}

#[derive(Clone, Copy)]
struct Record {
    edges: u32,
    cell: u32,
}

const UNUSED: Record = Record { edges: 0, cell: DROPPED };

/// The edges from one vertex into the vertices that move.
#[derive(Clone, Copy)]
struct Touch {
    key: Key,
    edges: u32,
}

pub(super) struct Table<'a> {
    direction: Direction<'a>,
    tolerance: f64,
    starts: &'a [usize],
    /// The number of records of each vertex.
    lens: Vec<u32>,
    records: Vec<Record>,
    /// Beside `records`, if the graph is weighted.
    sums: Vec<Sum>,
    /// For each edge of `direction.columns`, the slot of the record that it counts toward.
    slots: Vec<u32>,
    /// Scratch: the touches, their sums if the graph is weighted, and each vertex's place in both.
    touches: Vec<Touch>,
    touch_sums: Vec<Sum>,
    touch_of: Vec<u32>,
}

impl<'a> Table<'a> {
    /// A table without records.
    pub(super) fn new(direction: Direction<'a>, tolerance: f64) -> Self {
        let graph = direction.rows;
        let edges = graph.targets().len();
        Self {
            direction,
            tolerance,
            starts: graph.offsets(),
            lens: vec![0; graph.vertex_count()],
            records: vec![UNUSED; edges],
            sums: vec![Sum::default(); if graph.is_weighted() { edges } else { 0 }],
            slots: vec![0; edges],
            touches: Vec::new(),
            touch_sums: Vec::new(),
            touch_of: vec![UNTOUCHED; graph.vertex_count()],
        }
    }

    #[inline]
    fn place(&self, key: Key) -> usize {
        self.starts[key.vertex as usize] + key.slot as usize
    }

    #[inline]
    fn degree_at(&self, place: usize) -> f64 {
        match self.sums.get(place) {
            Some(sum) => sum.value(self.tolerance),
            None => f64::from(self.records[place].edges),
        }
    }

    /// For a loop that is at `i`, starts loading the records that `key` says come soon.
    #[inline(always)]
    pub(super) fn look_ahead<T>(&self, items: &[T], i: usize, key: impl Fn(&T) -> Key) {
        if let Some(later) = items.get(i + 2 * AHEAD) {
            prefetch(self.starts, key(later).vertex as usize);
            prefetch(&self.lens, key(later).vertex as usize);
        }
        if let Some(soon) = items.get(i + AHEAD) {
            prefetch(&self.records, self.place(key(soon)));
        }
    }

    /// The same for the edges into `members`, and what their other ends touch.
    #[inline(always)]
    fn look_ahead_of_edges(&self, members: &[u32], i: usize) {
        let columns = self.direction.columns;
        if let Some(&[next, _, _, soon, _, _, _, later]) = members.get(i + 2..i + 10) {
            prefetch(columns.offsets(), later as usize);
            prefetch_lines(columns.targets(), columns.offsets()[soon as usize]);
            prefetch_lines(&self.slots, columns.offsets()[soon as usize]);
            columns
                .neighbors(next)
                .iter()
                .take(64)
                .for_each(|&v| prefetch(&self.touch_of, v as usize));
        }
    }

    /// The cell that a record belongs to, and its degree.
    #[inline]
    pub(super) fn get(&self, key: Key) -> (u32, f64) {
        let place = self.place(key);
        (self.records[place].cell, self.degree_at(place))
    }

    #[inline]
    pub(super) fn set_cell(&mut self, key: Key, cell: u32) {
        let place = self.place(key);
        self.records[place].cell = cell;
    }

    /// The records of `vertex`.
    pub(super) fn keys(&self, vertex: u32) -> impl Iterator<Item = Key> + use<> {
        (0..self.lens[vertex as usize]).map(move |slot| Key { vertex, slot })
    }

    /// Makes the records for the edges into a starting color, and lists them in `entries`.
    pub(super) fn add_color(&mut self, members: &[u32], entries: &mut Vec<Entry>) {
        self.collect_touches(members);
        for touch in 0..self.touches.len() {
            entries.push(self.add_record(touch));
        }
        self.relink(members);
    }

    /// Moves the edges into `members`, which have left one color for a new one, to records of their
    /// own. Lists those in `entries`, and tells `changed` of the old ones.
    pub(super) fn split_color(
        &mut self,
        members: &[u32],
        entries: &mut Vec<Entry>,
        mut changed: impl FnMut(Change),
    ) {
        self.collect_touches(members);
        for i in 0..self.touches.len() {
            self.look_ahead(&self.touches, i, |touch| touch.key);
            let Touch { key, edges } = self.touches[i];
            let Record { edges: all_edges, cell } = self.records[self.place(key)];
            if cell == DROPPED {
                self.touches[i].key.slot = DROPPED;
                continue;
            }
            let old = self.place(key);
            let before = self.degree_at(old);
            let after = if edges == all_edges {
                entries.push(Entry { key, degree: before });
                None
            } else {
                entries.push(self.add_record(i));
                self.records[old].edges -= edges;
                if let Some(sum) = self.touch_sums.get(i) {
                    self.sums[old].remove(sum);
                }
                Some(self.degree_at(old))
            };
            changed(Change { cell, vertex: key.vertex, before, after });
        }
        self.relink(members);
    }

    /// Adds up, for each vertex, its edges into `members` that are still followed.
    fn collect_touches(&mut self, members: &[u32]) {
        let (columns, weighted) = (self.direction.columns, self.direction.columns.is_weighted());
        for (i, &u) in members.iter().enumerate() {
            self.look_ahead_of_edges(members, i);
            let slots = &self.slots[columns.offsets()[u as usize]..];
            for ((vertex, weight), &slot) in columns.weighted_neighbors(u).zip(slots) {
                if slot == DROPPED {
                    continue;
                }
                let touch = &mut self.touch_of[vertex as usize];
                if *touch == UNTOUCHED {
                    *touch = self.touches.len() as u32;
                    self.touches.push(Touch { key: Key { vertex, slot }, edges: 0 });
                    self.touch_sums.extend(weighted.then(Sum::default));
                }
                self.touches[*touch as usize].edges += 1;
                if weighted {
                    self.touch_sums[*touch as usize].add(weight);
                }
            }
        }
    }

    /// Gives the edges of a touch a new record.
    #[inline]
    fn add_record(&mut self, touch: usize) -> Entry {
        let Touch { key, edges } = &mut self.touches[touch];
        let len = &mut self.lens[key.vertex as usize];
        (key.slot, *len) = (*len, *len + 1);
        let place = self.starts[key.vertex as usize] + key.slot as usize;
        self.records[place].edges = *edges;
        let degree = self.touch_sums.get(touch).map_or(f64::from(*edges), |sum| {
            self.sums[place] = *sum;
            sum.value(self.tolerance)
        });
        Entry { key: *key, degree }
    }

    /// Points the edges into `members` at the records of their touches, and forgets the touches.
    fn relink(&mut self, members: &[u32]) {
        let columns = self.direction.columns;
        for (i, &u) in members.iter().enumerate() {
            self.look_ahead_of_edges(members, i);
            let slots = &mut self.slots[columns.offsets()[u as usize]..];
            for (&vertex, slot) in columns.neighbors(u).iter().zip(slots) {
                let touch = self.touches.get(self.touch_of[vertex as usize] as usize);
                *slot = touch.map_or(DROPPED, |touch| touch.key.slot);
            }
        }
        for touch in self.touches.drain(..) {
            self.touch_of[touch.key.vertex as usize] = UNTOUCHED;
        }
        self.touch_sums.clear();
    }

    /// Makes the records of a graph that has one color, in the order of the rows.
    pub(super) fn add_only_color(&mut self, entries: &mut Vec<Entry>) {
        let rows = self.direction.rows;
        for vertex in rows.vertices().filter(|&v| rows.degree(v) > 0) {
            let place = self.starts[vertex as usize];
            self.lens[vertex as usize] = 1;
            self.records[place].edges = rows.degree(vertex) as u32;
            for &weight in rows.neighbor_weights(vertex).unwrap_or_default() {
                self.sums[place].add(weight);
            }
            entries.push(Entry { key: Key { vertex, slot: 0 }, degree: self.degree_at(place) });
        }
    }
}
